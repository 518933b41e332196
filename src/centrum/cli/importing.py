"""centrum import"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from centrum.cli import options
from centrum.cli.output import print_json, show, warn

_SHOWN = 15


def import_readings(
    tool: Annotated[
        str,
        Argument(metavar="TOOL", help="table, imagej, objectj, rfishbc, smartdots or photolith."),
    ],
    study: Annotated[
        Path, Argument(metavar="STUDY", help="The study to add to; it is made if need be.")
    ],
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Files, or folders of them.")],
    apply: Annotated[
        bool, Option("--apply", help="Make the change. Without it, only show it.")
    ] = False,
    reader: Annotated[
        str | None, Option(metavar="NAME", help="Who read them (default: as the files say).")
    ] = None,
    round: Annotated[
        int | None, Option(min=1, metavar="N", help="The round that they are.")
    ] = None,
    reads: Annotated[
        str | None, Option(metavar="A[,B...]", help="A table's columns of counts, each a reader.")
    ] = None,
    column: options.Column = None,
    length: options.Length = None,
    unit: Annotated[
        Literal["mm", "um", "cm", "px"] | None,
        Option(help="Of radii or positions, if the file does not say."),
    ] = None,
    birth_mark: Annotated[
        bool | None,
        Option(
            "--includes-birth-mark/--no-birth-mark",
            help="Whether the first mark is the birth mark (ImageJ: by the protocol; others: no).",
        ),
    ] = None,
    edge_is_band: Annotated[
        bool, Option("--edge-is-band", help="ImageJ: the farthest point is a band too.")
    ] = False,
    section: Annotated[
        str | None,
        Option(metavar="ID", help="ImageJ: the section, if the file's name does not say."),
    ] = None,
    exif: Annotated[
        Literal["turned", "stored"] | None,
        Option(help="ImageJ: how it showed a photograph that has a rotation tag."),
    ] = None,
    sheet: options.Sheet = None,
    skip_bad_cells: options.SkipBadCells = False,
    date_order: options.DateOrder = None,
    as_json: options.Json = False,
) -> None:
    """Bring in readings from ImageJ, RFishBC, SmartDots or any table."""
    from centrum.formats.importers.incoming import ImportOptions
    from centrum.workflows.intake import importing

    chosen = ImportOptions(
        reader=reader,
        round=round,
        section=section,
        reads=options.names(reads),
        columns=options.columns(column) | ({"length": length} if length else {}),
        unit=unit,
        birth_mark=birth_mark,
        edge_is_band=edge_is_band,
        date_order=date_order,
        sheet=sheet,
        skip_bad_cells=skip_bad_cells,
        exif=exif,
    )
    plan = importing.import_readings(study, tool.lower(), files, chosen, apply=apply)
    warn(plan.cautions)
    if as_json:
        print_json(plan)
        return
    show(
        *plan.lines(_SHOWN),
        *["Nothing was changed. To import, run this again with --apply."] * (not apply),
    )
