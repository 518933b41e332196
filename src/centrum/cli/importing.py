"""centrum import"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from centrum.cli import options
from centrum.cli.output import left_out, print_json, show, warn
from centrum.outcomes import CentrumError, counted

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
        str | None, Option(metavar="NAME", help="Who read them, if the files do not say.")
    ] = None,
    round: Annotated[int, Option(min=1, metavar="N")] = 1,
    reads: Annotated[
        str | None, Option(metavar="A[,B...]", help="A table's columns of counts, each a reader.")
    ] = None,
    column: Annotated[
        list[str] | None,
        Option(metavar="OURS=THEIRS", help="Name a column, as in id=Fish. Repeat as needed."),
    ] = None,
    unit: Annotated[
        Literal["mm", "px"] | None, Option(help="Of radii or positions, if the file does not say.")
    ] = None,
    birth_mark: Annotated[
        bool | None,
        Option(
            "--birth-mark/--no-birth-mark",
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
    date_order: options.DateOrder = None,
    as_json: options.Json = False,
) -> None:
    """Bring in readings from ImageJ, RFishBC, SmartDots or any table."""
    from centrum.formats.importers.incoming import ImportOptions
    from centrum.workflows import importing

    if not all("=" in pair for pair in column or ()):
        raise CentrumError("Write --column as our name and yours, such as id=Fish.")
    columns = dict(pair.split("=", 1) for pair in column or ())
    chosen = ImportOptions(
        reader,
        round,
        section,
        options.names(reads),
        columns,
        unit,
        birth_mark,
        edge_is_band,
        date_order,
    )
    plan = importing.import_readings(study, tool.lower(), files, chosen, apply=apply)
    warn([*plan.warnings, *(f"Conflict, not imported: {c.id}: {c.reason}" for c in plan.conflicts)])
    if as_json:
        print_json(plan)
        return
    show(
        f"{'Added' if apply else 'Would add'} {counted(len(plan.added), 'reading')}, "
        f"{counted(len(plan.new_sections), 'section')} "
        f"and {counted(len(plan.new_specimens), 'specimen')}; {plan.unchanged} already there, "
        f"{len(plan.conflicts)} in conflict.",
        *(f"  {line}" for line in plan.added[:_SHOWN]),
        *["  ..."] * (len(plan.added) > _SHOWN),
        *left_out(plan.exclusions),
        *["Nothing was changed. To import, run this again with --apply."] * (not apply),
    )
