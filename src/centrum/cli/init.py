"""centrum init"""

from pathlib import Path
from typing import Annotated

from typer import Option

from centrum.cli import options
from centrum.cli.output import print_json, show, warn
from centrum.outcomes import CentrumError, counted, some_of


def init(
    study: options.Study,
    images: Annotated[Path | None, Option(metavar="DIR", help="The folder of photographs.")] = None,
    specimens: Annotated[
        Path | None, Option(metavar="TABLE", help="A table of the animals: CSV, Excel, ODS or R.")
    ] = None,
    pattern: Annotated[
        str | None,
        Option(help='How file names are made, such as "IMG_{specimen}_{technique}_v{vertebra}*".'),
    ] = None,
    id_column: Annotated[
        str | None, Option("--id", metavar="COL", help="The column of specimen ids.")
    ] = None,
    length: options.Length = None,
    sheet: options.Sheet = None,
    column: options.Column = None,
    only: options.Only = None,
    skip_bad_cells: options.SkipBadCells = False,
    date_order: options.DateOrder = None,
    plane: Annotated[
        str | None,
        Option(metavar="N|all", help="Which picture to take from files that hold several."),
    ] = None,
    scale_from_dpi: Annotated[
        bool,
        Option("--scale-from-dpi", help="Take dots per inch as the scale. True of scanners only."),
    ] = False,
    copy: Annotated[
        bool, Option(help="Copy the photographs into the study, or leave them where they are.")
    ] = True,
    as_json: options.Json = False,
) -> None:
    """Make a study, or add photographs and animals to one."""
    from centrum.workflows.intake.new_study import init_study

    if plane and plane != "all" and not (plane.isdecimal() and int(plane)):
        raise CentrumError(f"--plane {plane}: give a picture's number, counting from 1, or 'all'.")
    made = init_study(
        study,
        images,
        specimens,
        pattern=pattern,
        id_column=id_column,
        length=length,
        date_order=date_order,
        copy=copy,
        sheet=sheet,
        columns=options.columns(column),
        only=options.filters(only),
        skip_bad_cells=skip_bad_cells,
        plane="all" if plane == "all" else int(plane) if plane else None,
        scale_from_dpi=scale_from_dpi,
    )
    warn(made.warnings)
    if as_json:
        print_json(made)
        return
    show(
        *filter(None, [made.understood]),
        f"{made.path}: added {counted(made.sections_added, 'section')}; "
        f"it has {counted(made.specimens, 'specimen')}.",
    )
    scales: dict[str, list[str]] = {}
    for section, scale in made.scales.items():
        scales.setdefault(f"{scale:.6g}", []).append(section)
    for heading, listed in (
        (
            "Scales taken from the files",
            [f"{scale} mm a pixel: {some_of(names)}" for scale, names in scales.items()],
        ),
        (
            "Images that paired with no specimen (choose it in the Study tab, or in sections.csv)",
            made.images_without_specimen,
        ),
        ("Specimens with no image", made.specimens_without_image),
        ("Not used; export any photographs among these as TIFF, PNG or JPEG", made.files_skipped),
    ):
        if listed:
            show(f"\n{heading}:", *(f"  {name}" for name in listed))
    show(f'\nNext: centrum read "{made.path}" --reader YOUR_NAME')
