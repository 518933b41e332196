"""The study or the table that a command works on, with the options that say how to read it."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

from typer import Option

from centrum.cli import options
from centrum.cli.groups import Group, ThisCall
from centrum.outcomes import CentrumError

if TYPE_CHECKING:
    from centrum.workflows.analyses.sources.interface import Selection, Source
    from centrum.workflows.analyses.sources.study import StudySource

Command = TypeVar("Command", bound=Callable[..., None])
# The options that give a column its role, and those that name a column for another use.
_ROLES = ("age", "length", "weight", "maturity", "date", "count", "maternal")
_OTHERS = ("by", "weights", "radius", "of", "to")


def needs(
    *roles: str, uses: tuple[str, ...] = (), tallies: bool = True
) -> Callable[[Command], Command]:
    """Say what a command needs from a table, what it uses if it is there, and whether rows may be tallies."""

    def marked(command: Command) -> Command:
        vars(command).update(needs=roles, uses=uses, frequency=None if tallies else "none")
        return command

    return marked


def _selection(
    call: ThisCall,
    sheet: options.Sheet = None,
    column: options.Column = None,
    frequency: options.Frequency = None,
    only: options.Only = None,
    skip_bad_cells: options.SkipBadCells = False,
) -> "Selection":
    from centrum.workflows.analyses.sources.interface import Selection

    given, command = call.options, vars(call.command)
    needed, used = command.get("needs", ()), command.get("uses", ())
    if "age" in needed and given.get("reads"):
        # Reads can stand in for the ages.
        needed, used = tuple(role for role in needed if role != "age"), (*used, "age")
    return Selection(
        needs=needed,
        uses=used,
        sheet=sheet,
        columns=options.columns(column),
        named={role: given[role] for role in _ROLES if given.get(role)},
        reads=options.names(given.get("reads")),
        others=[given[name] for name in _OTHERS if given.get(name)],
        frequency=frequency or given.get("catch") or command.get("frequency"),
        only=options.filters(only),
        date_order=given.get("date_order"),
        skip_bad_cells=skip_bad_cells,
        mature=options.names(given.get("mature")),
    )


Selected = Annotated["Selection", Group(_selection)]


def _animals(
    path: options.StudyOrTable, selection: Selected, date_order: options.DateOrder = None
) -> "Source":
    return _readings(path, selection)


def _readings(
    path: options.StudyOrTable,
    selection: Selected,
    readers: options.Readers = None,
    technique: options.Technique = None,
    includes_birth_mark: Annotated[
        bool, Option("--includes-birth-mark", help="In a table of radii, band 1 is the birth mark.")
    ] = False,
    date_order: options.DateOrder = None,
) -> "Source":
    from centrum.workflows.analyses.sources.opening import open_source

    return open_source(
        path,
        replace(
            selection,
            readers=options.names(readers),
            technique=technique,
            includes_birth_mark=includes_birth_mark,
        ),
    )


def _counts(
    path: options.StudyOrTable, selection: Selected, technique: options.Technique = None
) -> "Source":
    return _readings(path, selection, technique=technique)


def further_table(
    path: Path | None,
    option: str,
    roles: tuple[str, ...],
    skip_bad_cells: bool,
    like: "Source | None" = None,
) -> "Source | None":
    """Open a second table or study. Of the options about the first, `like`, only filters apply."""
    from centrum.workflows.analyses.sources.interface import Selection
    from centrum.workflows.analyses.sources.opening import open_second

    if not path:
        return None
    try:
        source = open_second(path, Selection(roles, (), skip_bad_cells=skip_bad_cells))
    except CentrumError as error:
        if not re.search(r"--(?!skip)", str(error)):
            raise
        without_advice = re.sub(r"(?<=\. )[^.]*--(?!skip)[^.]*\.", "", str(error)).rstrip()
        raise CentrumError(
            f"{without_advice}\nOptions do not reach the table of {option}. Keep only the columns needed "
            f"in it, and head them {' and '.join(map(repr, roles))}. For a length, better say its "
            "kind and unit, as in 'TL (cm)'."
        ) from None
    if like:
        source, said = source.like(like.filters)
        like.warnings += said
    return source


def _study(
    study: options.Study, readers: options.Readers = None, technique: options.Technique = None
) -> "StudySource":
    from centrum.workflows.analyses.sources.study import StudySource

    return StudySource(study, options.names(readers), technique)


Animals = Annotated["Source", Group(_animals)]
Counts = Annotated["Source", Group(_counts)]
Readings = Annotated["Source", Group(_readings)]
Study = Annotated["StudySource", Group(_study)]


def _aged(
    call: ThisCall, source: Readings, bands_per_year: options.BandsPerYear = None
) -> "Source":
    reads = options.names(call.options.get("reads"))
    return source.with_counts_at(bands_per_year, reads) if bands_per_year else source


Aged = Annotated["Source", Group(_aged)]
