"""centrum import"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from centrum.cli import options
from centrum.cli.output import left_out, print_json, show, warn
from centrum.outcomes import counted, some_of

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
    warn([*plan.warnings, *(f"Conflict, not imported: {c.id}: {c.reason}" for c in plan.conflicts)])
    if as_json:
        print_json(plan)
        return
    animals: dict[str, list[str]] = {}
    for own in plan.counts:
        read = own.reader + f" round {own.round}" * (own.round > 1)
        count = "unreadable" if own.count is None else own.count
        animals.setdefault(own.specimen or f"{own.section} (no animal)", []).append(
            f"{count} by {read}"
        )
    counts = [own.count for own in plan.counts if own.count is not None]
    show(
        *filter(None, [plan.understood]),
        f"{'Added' if apply else 'Would add'} {counted(plan.added, 'reading')} of "
        f"{counted(len(animals), 'animal')}"
        + (f", with counts from {min(counts)} to {max(counts)}." if counts else "."),
        f"New to the study: {counted(len(plan.new_sections), 'section')} and "
        f"{counted(len(plan.new_specimens), 'specimen')}. {plan.unchanged} already there, "
        f"{len(plan.conflicts)} in conflict.",
        *(f"  {name}: {some_of(reads, 4)}" for name, reads in list(animals.items())[:_SHOWN]),
        *[f"  ... and {len(animals) - _SHOWN} more; --json lists all."] * (len(animals) > _SHOWN),
        *left_out(plan.exclusions),
        *["Nothing was changed. To import, run this again with --apply."] * (not apply),
    )
