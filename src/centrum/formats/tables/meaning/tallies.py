"""Which column, if any, says how many animals each row stands for."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrum.formats.tables.columns import all_differ, groups_of
from centrum.formats.tables.meaning.request import NO_FREQUENCY, Request
from centrum.formats.tables.meaning.structure import (
    could_count,
    even_step,
    holds_counts,
    numbers_rows,
)
from centrum.formats.tables.names import MAYBE_COUNTS, ROLES, has_a_role, key, words_of
from centrum.formats.tables.table import Table
from centrum.geometry import Floats
from centrum.outcomes import CentrumError, some_of

_MEANS = {"mean", "average", "avg", "media", "medio", "moyenne", "promedio"}
_MAY_NUMBER_ROWS = ("n", "no", "num", "number", "numero")
# Beside one animal, these may number it, or say how many were caught with it.
_ALSO_OF_A_HAUL = (*_MAY_NUMBER_ROWS, "catch", "captura", "total")
_EVERYONE = re.compile(
    r"(sexes )?(combined|pooled)( sexes)?|(all|both)( sexes)?|total|ambos( sexos)?|todos|tous",
    re.IGNORECASE,
)
_PIVOT = re.compile(
    r"(count|cuenta|recuento|contagem|nombre|sum|suma|soma|somme) (?:of|de) (.+)", re.IGNORECASE
)
# A column that follows age or length this closely is a count of bands.
_FOLLOWS = 0.75
# Classes by group fill at least this share of all the rows that they could have.
_FULL = 0.6


def frequency_column(
    table: Table, request: Request, free: Sequence[str], reads: Sequence[str]
) -> str | None:
    """Return the column that counts the animals in each row; None if a row is one animal.

    A column that may count them, where nothing settles it, is asked about.
    """
    if request.frequency and request.frequency.casefold() == NO_FREQUENCY:
        return None
    if named := request.frequency or table.roles.get("frequency"):
        return table.column(named, option="--frequency")
    for name in table.candidates("frequency") + table.find_all("count") * (not table.role("id")):
        if name in free and not table.data[name].filled.any():
            table.remarks.warn(
                f"{table.source}: '{name}' is empty, so each row is taken as one animal."
            )
    numeric = [
        name
        for name in free
        if len(table.data[name].known) and could_count(name) and name != table.roles.get("count")
    ]
    sure = [name for name in numeric if ROLES["frequency"].rank(name) is not None]
    numeric = [
        name
        for name in numeric
        if name in sure
        or not (
            _numbers_rows(table, name)
            or _numbers_groups(table, name)
            or _counts_bands(table, name, reads)
        )
    ]
    maybe = [name for name in numeric if MAYBE_COUNTS.rank(name) is not None]
    if table.role("id"):
        return _beside_ids(table, sure, [name for name in maybe if key(name) != "count"])
    if len(sure or maybe) > 1:
        raise _question(table, sure or maybe)
    if sure or maybe:
        name = (sure or maybe)[0]
        tallied = sure or (table.data[name].known == 1).all() or _is_tallied(table, name)
        if not tallied or (
            key(name) in _ALSO_OF_A_HAUL and _of_single_animals(table, name, request)
        ):
            raise _question(table, [name])
        return name
    classes = [name for name in numeric if _beside_classes(table, name, request)]
    if len(classes) == 1:
        return classes[0]
    if classes:
        raise _question(table, classes)
    for name in numeric:
        if holds_counts(table.data[name]) and _has_the_look(table, name, reads, request):
            if reads:
                raise _question(table, [name])
            table.remarks.warn(_may_count(table, name))
    return None


def holds_means(table: Table, frequency: str, request: Request) -> bool:
    """Say whether each row has the mean length of its animals at one age."""
    lengths, ages = table.candidates("length"), table.candidates("age")
    if not (lengths and ages):
        return False
    if set(words_of(lengths[0])) & _MEANS:
        return request.wants("length")
    if not request.wants("age"):
        return False
    groups = (name for name in _group_columns(table) if name not in (frequency, *lengths))
    rest = [table.data[name] for name in (ages[0], *groups)]
    once = len(table) > 3 and all_differ(rest, len(table))
    return once and not request.frequency and bool(np.median(table.data[frequency].known) > 1)


def with_pivot_roles(table: Table, request: Request) -> Table:
    """In a pivot table, "Count of Age" holds no ages: it counts the animals of each row's label."""
    found = [(name, match) for name in table.columns[1:] if (match := _PIVOT.fullmatch(name))]
    if len(found) != 1 or table.candidates("id") or len(table.data) > 2 or request.frequency:
        return table
    (name, match), labels = found[0], table.columns[0]
    counts = any(role.rank(match[2]) is not None for role in (ROLES["frequency"], MAYBE_COUNTS))
    if match[1][0] in "sS" and not counts:
        return table
    unnamed = not has_a_role(labels) and labels not in table.roles.values()
    roles = (r for r in ("age", "length") if unnamed and ROLES[r].rank(match[2]) is not None)
    return table.with_columns({}, frequency=name, **dict.fromkeys(roles, labels))


def without_subtotals(table: Table, frequency: str, request: Request) -> Table:
    """Leave out a group such as "Combined", whose animals are those of the other groups again."""
    counts = np.nan_to_num(table.numbers(frequency, []))
    for name in set(_group_columns(table)) - {table.find(own) for own, _ in request.only}:
        column = table.data[name]
        again = column.each(_EVERYONE.fullmatch, bool)
        if not again.any() or len(column.used) < 3 or counts[again].sum() < counts[~again].sum():
            continue
        label = column[int(again.argmax())]
        if not np.isclose(counts[again].sum(), counts[~again].sum()):
            raise CentrumError(
                f"{table.source}: the rows with '{label}' in '{name}' may repeat the other rows' "
                f'animals. Choose the rows to use, as with --only "{name}={label}".'
            )
        table.remarks.warn(
            f"{table.source}: the '{label}' rows repeat the others, and are left out."
        )
        return without_subtotals(table.only(~again), frequency, request)
    return table


def _group_columns(table: Table) -> list[str]:
    return [name for name, own in table.data.items() if len(own.used) <= len(table) / 2]


def _of_single_animals(table: Table, name: str, request: Request) -> bool:
    """Several animals seldom share a length that is measured to a decimal."""
    lengths = [table.data[column].known for column in table.candidates("length")]
    fine = any((own % 1).any() and not even_step(own, with_gaps=len(own) < 20) for own in lengths)
    many = len(table) >= 20 and np.median(table.data[name].known) > 1
    means = holds_means(table, name, replace(request, uses=("age", "length")))
    return bool(fine and many and not means and not table.candidates("mid_length"))


def _numbers_groups(table: Table, name: str) -> bool:
    """Say whether a column runs 1, 2, 3 and so on, starting again for each site or year."""
    column = table.data[name]
    if len(table) < 8 or not holds_counts(column):
        return False
    if np.mean(np.diff(column.known) == 1) >= 0.7:
        return True
    return any(
        np.ptp(column.known) < 1.5 * np.bincount(table.data[group].codes).max()
        and all_differ([column, table.data[group]], len(table))
        for group in _group_columns(table)
        if group not in (name, *_measures(table)) and 5 * len(table.data[group].used) <= len(table)
    )


def _beside_ids(table: Table, sure: Sequence[str], maybe: Sequence[str]) -> str | None:
    """Ids say that a row is an animal, unless they only number the rows of a plain tally."""
    ids = table.data[table.needed("id")]
    if len(sure) == 1 and numbers_rows(ids) and _is_tallied(table, sure[0]):
        return sure[0]
    for name in (*sure, *maybe):
        if (table.data[name].known > 1).any():
            table.remarks.warn(_may_count(table, name))
    return None


def _numbers_rows(table: Table, name: str) -> bool:
    column = table.data[name]
    if not holds_counts(column) or len(np.unique(column.known)) < len(column.known):
        return False
    if (np.diff(column.known) == 1).all() and len(table) > 2:
        return True
    # Some of the counts in a long tally are the same, but those of classes may all differ.
    if any(_is_full(table, measure, name) for measure in _measures(table)):
        return False
    return numbers_rows(column) or len(table) > (9 if key(name) in _MAY_NUMBER_ROWS else 40)


def _measures(table: Table) -> list[str]:
    roles = ("mid_length", "length", "age", "weight")
    return list(dict.fromkeys(column for role in roles for column in table.candidates(role)))


def _counts_bands(table: Table, name: str, reads: Sequence[str]) -> bool:
    own = table.data[name].rough
    if own is None or ROLES["count"].rank(name) is None:
        return False
    if key(name) != "count":
        return True
    measures = _measures(table)
    if not reads and len(measures) == 1 and _is_full(table, measures[0], name):
        return False
    others = (table.data[column].rough for column in (*reads, *measures))
    return any(_follows(own, other) for other in others if other is not None)


def _follows(one: Floats, other: Floats) -> bool:
    both = np.isfinite(one + other)
    vary = both.sum() > 2 and np.ptp(one[both]) > 0 and np.ptp(other[both]) > 0
    return bool(vary and np.corrcoef(one[both], other[both])[0, 1] > _FOLLOWS)


def _describing(table: Table, name: str) -> list[str]:
    """Return the columns beside one, without any that only numbers the rows."""
    return [
        other
        for other, column in table.data.items()
        if other != name
        and (
            other in _measures(table)
            or not (
                other == table.role("id") or (other.startswith("column ") and numbers_rows(column))
            )
        )
    ]


def _is_tallied(table: Table, name: str) -> bool:
    """In a tally, hardly any two rows describe the same animals."""
    groups = groups_of([table.data[other] for other in _describing(table, name)], len(table))
    return bool(groups.max() + 1 >= 0.9 * len(table))


def _is_full(table: Table, classes: str, name: str) -> bool:
    """Say whether nearly every class is there once, or once for each group."""
    values = table.data[classes].known
    step = even_step(values)
    times = [*table.candidates("year"), *table.candidates("month")]
    groups = (c for c in _describing(table, name) if table.data[c].rough is None or c in times)
    rest = [table.data[column] for column in groups]
    if (
        not step
        or len(np.unique(values)) < 4
        or not all_differ([table.data[classes], *rest], len(table))
    ):
        return False
    possible = (np.ptp(values) / step + 1) * (groups_of(rest, len(table)).max() + 1)
    return bool(len(table) >= _FULL * possible)


def _beside_classes(table: Table, name: str, request: Request) -> bool:
    measures = _measures(table)
    if len(measures) != 1 or "reads" in request.needs or table.candidates("maturity"):
        return False
    surely = bool(table.candidates("mid_length")) or measures[0] in table.candidates("age")
    return holds_counts(table.data[name], whole=not surely) and _is_full(table, measures[0], name)


def _has_the_look(table: Table, name: str, reads: Sequence[str], request: Request) -> bool:
    """A tally has no row twice, and many small counts. Of reads, those that agree are the commonest."""
    counts = table.data[name].rough
    keys = list(reads) or [
        c for role in request.needs if role in ROLES for c in table.candidates(role)
    ]
    keys += [c for c in table.data if table.data[c].rough is None]
    if (
        counts is None
        or len(table) < 5
        or not all_differ([table.data[c] for c in keys], len(table))
    ):
        return False
    if not reads:
        return bool(
            np.nanmin(counts) == 1
            and np.nanmax(counts) > 2
            and np.mean(counts == 1) > 0.4
            and np.mean(counts == 1) > np.mean(counts == 2) > np.mean(counts == 3)
        )
    values = [table.numbers(column, []) for column in reads]
    agree = np.isfinite(counts) & (np.ptp(values, axis=0) == 0)
    differ = np.isfinite(counts) & ~agree
    if not (agree.any() and differ.any()) or np.nanmin(counts) > 3 or np.nanmax(counts) < 6:
        return False
    return bool(counts[agree].mean() > 1.5 * counts[differ].mean())


def _may_count(table: Table, name: str) -> str:
    return (
        f"{table.source}: each row is taken as one animal. If '{name}' says how many animals a row "
        f'stands for, give --frequency "{name}".'
    )


def _question(table: Table, names: Sequence[str]) -> CentrumError:
    return CentrumError(
        f"{table.source}: {some_of(map(repr, names))} may say how many animals each row stands for. "
        f'If so, give --frequency "{names[0]}". If each row is one animal, give --frequency {NO_FREQUENCY}.'
    )
