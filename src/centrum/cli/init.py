"""centrum init"""

from pathlib import Path
from typing import Annotated

from typer import Option

from centrum.cli import options
from centrum.cli.output import print_json, show, warn
from centrum.outcomes import counted


def init(
    study: options.Study,
    images: Annotated[Path | None, Option(metavar="DIR", help="The folder of photographs.")] = None,
    specimens: Annotated[
        Path | None, Option(metavar="TABLE", help="A CSV or xlsx table, one row an animal.")
    ] = None,
    pattern: Annotated[
        str | None,
        Option(help='How file names are made, such as "IMG_{specimen}_{technique}_v{vertebra}*".'),
    ] = None,
    id_column: Annotated[
        str | None, Option("--id", metavar="COL", help="The column of specimen ids.")
    ] = None,
    length: options.Length = None,
    date_order: options.DateOrder = None,
    copy: Annotated[
        bool, Option(help="Copy the photographs into the study, or leave them where they are.")
    ] = True,
    as_json: options.Json = False,
) -> None:
    """Make a study, or add photographs and animals to one."""
    from centrum.workflows.intake.new_study import init_study

    made = init_study(
        study,
        images,
        specimens,
        pattern=pattern,
        id_column=id_column,
        length=length,
        date_order=date_order,
        copy=copy,
    )
    warn(made.warnings)
    if as_json:
        print_json(made)
        return
    show(
        f"{made.path}: added {counted(made.sections_added, 'section')}; "
        f"it has {counted(made.specimens, 'specimen')}."
    )
    for heading, listed in (
        (
            "Images that paired with no specimen (choose it in the Study tab, or in sections.csv)",
            made.images_without_specimen,
        ),
        ("Specimens with no image", made.specimens_without_image),
        ("Skipped; export any photographs among these as TIFF, PNG or JPEG", made.files_skipped),
    ):
        if listed:
            show(f"\n{heading}:", *(f"  {name}" for name in listed))
    show(f'\nNext: centrum read "{made.path}" --reader YOUR_NAME')
