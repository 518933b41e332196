"""Which column names the animals."""

from collections.abc import Sequence

import numpy as np

from centrum.formats.tables import cells
from centrum.formats.tables.columns import Column, all_differ, groups_of
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.meaning.structure import could_count
from centrum.formats.tables.names import MAYBE_COUNTS, MAYBE_IDS, ROLES
from centrum.formats.tables.table import Table

# A column with no telling name needs so many animals, and so many of its lengths must rise.
_FEWEST_ANIMALS, _RISING = 5, 0.85
# Two reads of the same animals correlate at least so well.
_SAME_ANIMAL = 0.5


def with_ids(
    table: Table, request: Request, free: Sequence[str], within: Sequence[str], *, needed: bool
) -> Table:
    """Return the table with its column of ids settled, or with none.

    `within` are the columns that tell one animal's rows apart, if it may have several. Unless an
    id is `needed`, a column with no telling name is taken only if it repeats with rising ages.
    """
    named = [column for column in table.candidates("id") if table.data[column].filled.any()]
    likely = sorted(
        (column for column in free if MAYBE_IDS.rank(column) is not None),
        key=lambda column: MAYBE_IDS.rank(column) or 0,
    )
    rest = [c for c in free if c not in likely and ROLES["frequency"].rank(c) is None]
    tried = named or ([*likely, *rest] if needed else likely)
    if not named and request.is_known_id:
        tried = _most_known(table, [*likely, *rest], request) or likely
    found = None
    if within:
        found = next((c for c in tried if _has_rows_told_apart(table, c, within)), None)
    if not (found or named or within):
        found = next(
            (
                c
                for c in [*likely, *filter(could_count, rest)]
                if _has_rising_ages(table, c, c in likely)
            ),
            None,
        )
    if not found:
        alone = (
            c
            for c in tried
            if _names_each_row(table, c, c in likely or request.is_known_id is not None)
        )
        found = named[0] if named else next(alone, None)
    if not found:
        # An empty column of ids is better named as such than as absent.
        return table if needed and table.candidates("id") else table.with_columns({}, id=None)
    column = _blanked(table.data[found])
    return table.with_columns(
        {found: _filled_down(table, column, within) if within else column}, id=found
    )


def with_ids_in_full(table: Table, by: Sequence[str], value: str) -> Table:
    """Join the year or the site to ids that start again in each, in a table with a row for each read.

    If an id has much the same count in every year, those are rounds of one animal instead.
    """
    name, counts = table.needed("id"), table.data[value].rough
    ids, readers = table.data[name], [table.data[column] for column in by]
    if counts is None or not ids.filled.all() or all_differ([ids, *readers], len(table)):
        return table
    reads = groups_of([ids, *readers], len(table))
    order = np.argsort(reads, kind="stable")
    pairs = np.array([counts[order][:-1], counts[order][1:]])[:, np.diff(reads[order]) == 0]
    pairs = pairs[:, np.isfinite(pairs).all(axis=0)]
    if pairs.shape[1] < _FEWEST_ANIMALS or not np.ptp(pairs, axis=1).all():
        return table
    if np.corrcoef(pairs)[0, 1] > _SAME_ANIMAL:
        return table
    others = (c for c in table.data if c not in (name, value, *by))
    for other in sorted(others, key=lambda c: len(table.data[c].used)):
        if all_differ([ids, table.data[other], *readers], len(table)):
            full = table.new_name(f"{other} and {name}")
            texts = map(" ".join, zip(table.text(other), ids.cells(), strict=True))
            return table.with_columns({full: Column.of(texts)}, id=full)
    return table


def _blanked(column: Column) -> Column:
    """NA is no animal's name."""
    missing = ~column.filled
    return column.with_cells(missing, "") if missing.any() else column


def _most_known(table: Table, columns: Sequence[str], request: Request) -> list[str]:
    is_known = request.is_known_id or bool
    known = {c: sum(map(is_known, table.data[c].distinct())) for c in columns}
    return sorted((c for c in columns if known[c]), key=lambda c: -known[c])


def _filled_down(table: Table, column: Column, within: Sequence[str]) -> Column:
    """Labs may write an id on an animal's first row only."""
    filled = column.filled
    if filled.all() or not filled[0] or not all_differ([column.take(filled)], int(filled.sum())):
        return column
    whole = column.take(np.maximum.accumulate(np.where(filled, np.arange(len(filled)), 0)))
    return whole if all_differ([whole, *(table.data[c] for c in within)], len(table)) else column


def _has_rows_told_apart(table: Table, name: str, within: Sequence[str]) -> bool:
    column = _filled_down(table, table.data[name], within)
    rows = column.filled
    parts = [own.take(rows) for own in (column, *(table.data[c] for c in within))]
    size = int(rows.sum())
    return 2 * size > len(table) and not all_differ(parts[:1], size) and all_differ(parts, size)


def _names_each_row(table: Table, name: str, has_a_sign: bool) -> bool:
    column = table.data[name]
    if not has_a_sign and (column.rough is not None and MAYBE_COUNTS.rank(name) is None):
        return False
    filled = int(column.filled.sum())
    distinct = sum(not cells.is_missing(text) for text in column.distinct())
    return 2 * filled > len(table) and distinct >= 0.9 * filled


def _has_rising_ages(table: Table, name: str, has_a_sign: bool) -> bool:
    """Say whether each value's rows are one animal at several ages, growing longer."""
    column, found = table.data[name], [table.candidates(role) for role in ("age", "length")]
    if not all(found) or not _FEWEST_ANIMALS - 3 * has_a_sign <= len(column.used) < len(table):
        return False
    ages, lengths = (table.data[own[0]].rough for own in found)
    if ages is None or lengths is None:
        return False
    rows = np.flatnonzero(column.filled & np.isfinite(ages + lengths))
    order = rows[np.lexsort((ages[rows], column.codes[rows]))]
    same = np.diff(column.codes[order]) == 0
    older, longer = (np.diff(values[order])[same] > 0 for values in (ages, lengths))
    # Hauls of a few animals can pass by chance, but seldom are also listed together, by age.
    listed = (np.abs(np.diff(order)[same]) == 1).all()
    enough = same.sum() >= (_FEWEST_ANIMALS if listed else 8 * _FEWEST_ANIMALS)
    return bool(enough and older.all() and longer.mean() >= _RISING)
