"""The one step that settles a table's meaning, before anything is computed from it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from centrum.formats.tables.columns import Column, all_differ
from centrum.formats.tables.finding.sheets import read_table
from centrum.formats.tables.meaning import checks
from centrum.formats.tables.meaning.class_limits import with_class_middles
from centrum.formats.tables.meaning.crossed import Uncrossed, uncrossed
from centrum.formats.tables.meaning.identities import with_ids, with_ids_in_full
from centrum.formats.tables.meaning.maturity_counts import counted_maturity, counted_stages
from centrum.formats.tables.meaning.meaning import Meaning, RowKind
from centrum.formats.tables.meaning.reads import (
    likely_reads,
    long_reads,
    read_numbers,
    reader_columns,
)
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.meaning.structure import even_step, free_columns
from centrum.formats.tables.meaning.summary_rows import only_data
from centrum.formats.tables.meaning.tallies import (
    frequency_column,
    holds_means,
    with_pivot_roles,
    without_subtotals,
)
from centrum.formats.tables.measures import with_one_unit_of_length
from centrum.formats.tables.names import ROLES, key, split_unit, words_of
from centrum.formats.tables.radii import holds_bands, read_radii
from centrum.formats.tables.remarks import Remarks
from centrum.formats.tables.table import Table, option_for
from centrum.formats.tables.units import measure_of
from centrum.outcomes import ALL, CentrumError, some_of

# Beyond so many steps, a tally's lengths are taken as measured, and not as classes.
_MOST_CLASSES = 80
_CLASS_WORDS = {"class", "classes", "clase", "classe", "bin", "mid", "interval", "group"}


def understand(path: Path, request: Request) -> Meaning:
    """Find a file's table, settle what its rows and columns are, and check what the job will use.

    All that is wrong is refused in one `BadTableError`.
    """
    remarks = Remarks(str(path), request.skip_bad_cells)
    with remarks.in_one_go() as problems:
        meaning = _shaped(prepared(path, request, remarks), request)
        for column, values in request.only:
            meaning = meaning.only(column, values)
        problems += _problems(meaning)
    return meaning


def prepared(path: Path, request: Request, remarks: Remarks) -> Table:
    """Return a file's rows of data, with what the user has said of its cells and columns."""
    table = read_table(
        path, request.names, sheet=request.sheet, fit=partial(_fit, request), remarks=remarks
    )
    for (row, column), text in request.corrections.items():
        if column in table.data:
            corrected = table.data[column].with_cells(table.row_numbers == row, text)
            table = table.with_columns({column: corrected})
    table = only_data(table)
    if not len(table):
        raise CentrumError(f"{table.source}: there are no rows below the header. Check the file.")
    return with_pivot_roles(_with_roles(table, request), request)


def _fit(request: Request, top: Table) -> tuple[int, ...]:
    """Score the top of a sheet: the needs that it meets, then how much data it seems to have."""

    def has(role: str) -> bool:
        if role == "reads":
            return bool(likely_reads(top) or reader_columns(top, request))
        if role == "radii":
            return holds_bands(top)
        found = top.candidates(role) + top.candidates("mid_length") * (role == "length")
        numeric = ROLES[role].measure or role == "count"
        return any(len(top.data[c].known) if numeric else top.data[c].filled.any() for c in found)

    met = sum(map(has, request.needs))
    return met, sum(map(has, request.uses)), any(len(own.known) for own in top.data.values())


def _with_roles(table: Table, request: Request) -> Table:
    roles, units, names, faults = dict(table.roles), dict(table.units), {}, []
    for ours, theirs in request.columns.items():
        bare, unit = split_unit(ours)
        role = next(
            (r for r, own in ROLES.items() if key(r) == key(bare) or own.rank(bare) == 0), None
        )
        role = "length" if not role and ROLES["length"].rank(bare) == 1 else role
        try:
            column = (
                table.column(theirs, option=option_for(role) if role else "--column")
                if theirs
                else None
            )
        except CentrumError as error:
            faults.append(str(error))
            continue
        if role:
            roles[role] = column
        if column and (not role or key(role) != key(bare)):
            names[column] = (*table.other_names.get(column, ()), bare)
        if column and unit:
            units[column] = unit
    if faults:
        raise CentrumError("\n".join(faults))
    return replace(table, roles=roles, units=units, other_names={**table.other_names, **names})


def _shaped(table: Table, request: Request) -> Meaning:
    """Decide what a row is."""
    rows = len(table)
    named = [name for name in request.reads if name != ALL]
    reads = [table.column(name) for name in named if table.find_all(name)]
    taken = [*reads, *(c for name in request.others if (c := table.find(name)))]
    if "length" in request.needs or (request.wants("length") and "id" not in request.needs):
        table = with_class_middles(table)
        if not table.roles.get("length") and (mids := table.candidates("mid_length")):
            table = table.with_columns({}, length=mids[0], mid_length=mids[0])
    table = with_one_unit_of_length(table)
    free = free_columns(table, taken)
    bands = table.without(reads)
    sought = "radii" in request.needs or ("radii" in request.uses and "id" in request.needs)
    if holds_bands(bands) and (sought or bands.candidates("edge_radius")):
        return _of_radii(table, request, free)
    if "reads" in request.needs and not request.reads:
        reads = likely_reads(table)
    by = [] if reads else reader_columns(table, request)
    needs_ids = "id" in request.needs or bool(by and "reads" in request.needs)
    table = with_ids(table, request, [c for c in free if c not in by], by, needed=needs_ids)
    free = [column for column in free if column not in (table.role("id"), *reads)]
    plain = Meaning(request, table, rows, wide_reads=reads)
    if long := long_reads(table, request, by, free):
        table = with_ids_in_full(table, long.by, long.value)
        return replace(plain, table=table, row_is="read", long_reads=long)
    if "id" in request.needs:
        return plain
    if crossed := _crossed(table, request, free, taken):
        found = replace(plain, table=crossed.table, crossed=crossed, wide_reads=crossed.reads)
        return replace(found, frequencies=crossed.frequencies, row_is=_kind_of_tally(found, True))
    if column := frequency_column(table, request, free, reads):
        return _of_a_tally(plain, column)
    return replace(plain, row_is="band") if _has_several_ages(table) else plain


def _crossed(
    table: Table, request: Request, free: Sequence[str], taken: Sequence[str]
) -> Uncrossed | None:
    if request.frequency or table.role("id") or set(request.reads) - {ALL}:
        return None
    by_maturity = "maturity" in request.needs and "maturity" not in table.roles
    staged = by_maturity and (counted_stages(table, request.mature) or counted_maturity(table))
    return staged or uncrossed(table, request, free, taken)


def _of_radii(table: Table, request: Request, free: Sequence[str]) -> Meaning:
    if request.frequency and request.frequency.casefold() != "none":
        raise CentrumError(f"{table.source} has radii, so it is no tally. Leave out --frequency.")
    band = (
        table.candidates("band")
        if table.candidates("radius") or table.candidates("increment")
        else []
    )
    within = [*band[:1], *reader_columns(table, Request())]
    table = with_ids(table, request, free, within, needed=True)
    if not table.role("id") and not band:
        name = table.new_name("row")
        ids = Column.of(f"row {number}" for number in table.row_numbers.tolist())
        table = table.with_columns({name: ids}, id=name)
    once = all_differ([table.data[table.needed("id")]], len(table))
    return Meaning(
        request, table, len(table), "band" if band else "animal" if once else "read", True
    )


def _of_a_tally(plain: Meaning, column: str) -> Meaning:
    table = plain.table.with_columns({}, frequency=column, id=None)
    table = without_subtotals(table, column, plain.request)
    counts = table.numbers(column, must_be="zero or more")
    if (empty := np.flatnonzero(~table.data[column].filled)).size:
        table.remarks.warn(
            f"{table.source}, {table.rows_text(empty)}: '{column}' is empty, and is taken as 0."
        )
    found = replace(plain, table=table, frequency=column, frequencies=np.nan_to_num(counts))
    if holds_means(table, column, plain.request):
        if list(plain.request.needs) == ["length"]:
            raise CentrumError(
                f"{table.source}: each row has the mean length at one age. This needs the lengths "
                "of the animals themselves, or their numbers in classes of length."
            )
        return replace(found, row_is="age class", means=True)
    return replace(found, row_is=_kind_of_tally(found, bool((counts == 0).any())))


def _kind_of_tally(meaning: Meaning, has_empty_classes: bool) -> RowKind:
    table, request = meaning.table, meaning.request
    lengths, ages = (table.candidates(role) * request.wants(role) for role in ("length", "age"))
    if meaning.wide_reads or bool(lengths) == bool(ages) or "maturity" in request.needs:
        return "tally"
    if ages:
        return "age class"
    values = table.data[lengths[0]].known
    step = even_step(values)
    if table.candidates("mid_length") or (step and set(words_of(lengths[0])) & _CLASS_WORDS):
        return "length class"
    if not step or len(lengths) > 1:
        return "tally"
    # Whole centimetres, counted, are the lengths as they were measured.
    measured = (step == 1 and not (values % 1).any()) or np.ptp(values) > _MOST_CLASSES * step
    return "tally" if measured and not has_empty_classes else "length class"


def _has_several_ages(table: Table) -> bool:
    """Say whether animals have several rows, each at another age, as back-calculated lengths do."""
    ids, ages = table.role("id"), table.candidates("age")
    if not ids or len(ages) != 1 or not table.candidates("length"):
        return False
    named = table.only(table.data[ids].filled)
    mostly = len(named.data[ids].used) < 0.7 * len(named)
    return mostly and all_differ([named.data[ids], named.data[ages[0]]], len(named))


def _problems(meaning: Meaning) -> list[str]:
    """Return what the table lacks for the job. Its bad cells go to its remarks."""
    request, problems = meaning.request, []
    table = meaning.table if meaning.row_is == "band" and not meaning.has_radii else meaning.groups
    steps = [
        partial(_check_role, meaning, table, role)
        for role in (*request.needs, *request.uses)
        if role in ROLES
    ]
    steps += [partial(_check_reads, meaning)] * bool(request.reads or "reads" in request.needs)
    steps += [partial(read_radii, meaning.table, needs_edge="radii" in request.needs)] * (
        meaning.has_radii and request.wants("radii")
    )
    for step in steps:
        try:
            step()
        except CentrumError as error:
            problems.append(str(error))
    if meaning.row_is == "animal" and not (meaning.has_radii or "id" in request.needs):
        table.remarks.warn(*checks.repeated_ids(table))
    return problems


def _check_role(meaning: Meaning, table: Table, role: str) -> None:
    request = meaning.request
    if role in request.needs and not (role == "age" and meaning.has_radii):
        column = table.needed(role)
    elif len(found := table.candidates(role)) == 1:
        column = found[0]
    else:
        return
    unit, measure = table.unit(column), ROLES[role].measure
    if measure and unit and measure_of(unit) != measure and role != "age":
        table.remarks.warn(f"{table.source}: '{column}' is used as {role}, but is in {unit}.")
    checks.check_role(table, role, column, request, samples=meaning.frequencies is not None)


def _check_reads(meaning: Meaning) -> None:
    table, named = meaning.groups, [name for name in meaning.request.reads if name != ALL]
    if meaning.has_radii and not any(map(table.find_all, named)):
        return
    if absent := [name for name in named if not table.find(name)]:
        known = meaning.reads if meaning.long_reads else table.columns
        what = "reader" if meaning.long_reads else "column named"
        raise CentrumError(
            f"{table.source}: no {what} {some_of(map(repr, absent))}. It has: {some_of(known, 40)}. "
            "Name two or more of these with --reads."
        )
    if not meaning.long_reads:
        read_numbers(table, meaning.reads)
