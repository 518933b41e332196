"""Tables whose headings are data: classes by sample, an age-length key, or one reader by another."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from centrum.formats.tables import cells, dates
from centrum.formats.tables.columns import Column, all_differ
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.meaning.structure import could_count, even_step, holds_counts
from centrum.formats.tables.names import MAYBE_COUNTS, ROLES, bare_name, key, words_of
from centrum.formats.tables.table import Table
from centrum.geometry import Floats
from centrum.outcomes import CentrumError

_NUMBERED = re.compile(
    r"(?:(?:age|edad|idade|length|len|[alx])[ _.]?)?(\d+(?:[.,]\d+)?)", re.IGNORECASE
)
_TOTALS = ("total", "totals", "sum", "all", "grandtotal", "suma", "soma", "somme", "n")
_LOWER, _UPPER = (
    {"lower", "from", "min", "inferior", "inf", "desde"},
    {"upper", "to", "max", "superior", "sup", "hasta"},
)
# Samples that are headed by a month alone are put in this year.
_ANY_YEAR = 2001


@dataclass(frozen=True)
class Uncrossed:
    """A row for each cell of a crossed table, with the number of animals in that cell."""

    table: Table
    frequencies: Floats
    headings: str
    across: int
    reads: tuple[str, ...] = ()
    note: str = ""


def with_class_middles(table: Table) -> Table:
    """Turn length classes that are written as "20-24", or by their two limits, into their middles."""
    if table.candidates("mid_length"):
        return table
    limits = [
        [c for c in table.data if set(words_of(c)) & words and table.data[c].rough is not None]
        for words in (_LOWER, _UPPER)
    ]
    if [len(own) for own in limits] == [1, 1] and ROLES["age"].rank(limits[0][0]) is None:
        column = limits[0][0]
        lower, upper = (table.numbers(own[0], []) for own in limits)
        step = even_step(lower)
        if step and np.allclose(upper - lower, np.nanmedian(upper - lower), equal_nan=True):
            middles = {column: table.written(lower + step / 2)}
            return table.without(limits[1]).with_columns(middles, mid_length=column, length=column)
    for column in table.candidates("length") or table.columns[:1]:
        own = table.data[column]
        if own.rough is not None or len(own.used) > 2000 or table.find("id") == column:
            continue
        ends = {text: found for text in own.distinct() if (found := cells.class_limits(text))}
        step = even_step(np.array([low for low, _ in ends.values()]), with_gaps=True)
        if step and 2 * len(ends) > len(own.used):
            texts = table.written(np.array([low + step / 2 for low, _ in ends.values()])).cells()
            middle = dict(zip(ends, texts, strict=True))
            middles = {column: own.changed(lambda text, middle=middle: middle.get(text, text))}  # type: ignore[misc]
            return table.with_columns(middles, mid_length=column, length=column)
    return table


def uncrossed(
    table: Table, request: Request, free: Sequence[str], taken: Sequence[str]
) -> Uncrossed | None:
    """Return a crossed table in its long form; None if it is not one."""
    numeric = [
        name
        for name, column in table.data.items()
        if name not in taken and column.rough is not None and not (column.known < 0).any()
    ]
    numbered = {name: _number_in(name) for name in numeric if _number_in(name) is not None}
    if even_step(np.array(list(numbered.values()), float)) and not any(
        map(dates.is_year, numbered)
    ):
        found = _by_numbers(table, request, list(numbered))
        if found:
            return found
    role = "age" if "age" in request.needs and "length" not in request.needs else "length"
    classes = _class_column(table, role, free)
    if "reads" in request.needs or not classes:
        return None
    dated = [name for name in numeric if name != classes and dates.looks_like_a_sample(name)]
    if len(dated) < 3:
        dated = [name for name in dated if any(letter.isdigit() for letter in name)]
    others = [
        n for n in numeric if n in free and n != classes and n not in dated and could_count(n)
    ]
    others = [
        n for n in others if table.data[n].known.size and not _is_total(table, n, dated or others)
    ]
    roles = {role: classes} | ({"mid_length": classes} if role == "length" else {})
    if dated:
        return _by_date(table.with_columns({}, **roles), dated, others, request)
    counting = any(
        ROLES["frequency"].rank(n) is not None or MAYBE_COUNTS.rank(n) is not None for n in others
    )
    measures = {"age", "length", "weight", "maturity"} - {role}
    if len(others) < 2 or counting or any(table.candidates(other) for other in measures):
        return None
    rest = [table.data[name] for name in table.data if name not in others]
    if not all(holds_counts(table.data[name]) for name in others) or not all_differ(
        rest, len(table)
    ):
        return None
    by = "sex" if all(map(cells.is_sex, others)) else "sample"
    return _melted(table.with_columns({}, **roles), others, by, others)


def _class_column(table: Table, role: str, free: Sequence[str]) -> str | None:
    if role == "length" and (named := table.candidates("mid_length")):
        return named[0]
    found = table.candidates(role) or [c for c in table.columns[:1] if c in free]
    even = (c for c in found if len(table.data[c].known) > 3 and even_step(table.data[c].known))
    return next(even, None)


def _number_in(heading: str) -> float | None:
    if limits := cells.class_limits(heading):
        return limits[0]
    match = _NUMBERED.fullmatch(bare_name(heading))
    return cells.rough_number(match[1]) if match else None


def _is_total(table: Table, name: str, parts: Sequence[str]) -> bool:
    terms = [np.nan_to_num(table.numbers(part, [])) for part in parts if part != name]
    if len(terms) < 2:
        return bool(terms) and key(name) in _TOTALS
    return key(name) in _TOTALS or np.allclose(sum(terms), np.nan_to_num(table.numbers(name, [])))


def _by_date(
    table: Table, dated: Sequence[str], others: Sequence[str], request: Request
) -> Uncrossed:
    order = dates.date_order(dated) or request.date_order
    days, year, faults = [], _ANY_YEAR, []
    # A further heading with digits in it is a date with a slip, and its animals must not vanish.
    for name in (*dated, *(name for name in others if re.search(r"\d", name))):
        try:
            if re.search(r"\d", name):
                days.append(dates.sample_day(name, order, table.day_zero))
            else:
                year += bool(days) and dates.month(name) <= days[-1].month
                days.append(date(year, dates.month(name), 15))
        except ValueError as error:
            fault = str(error).removesuffix(", or leave the cell empty")
            faults.append(f"{table.source}: the sample heading '{name}' {fault}.")
    if faults:
        raise CentrumError("\n".join(faults))
    if others:
        table.remarks.warn(f"{table.source}: not used, as it is no date: {', '.join(others)}.")
    note = ""
    if not all(re.search(r"\d", name) for name in dated):
        note = f"The months have no year, and are put in {_ANY_YEAR}."
    elif any(map(dates.is_year, dated)):
        note = "A sample of a whole year is dated 1 July."
    return replace(_melted(table, dated, "date", list(map(str, days))), note=note)


def _by_numbers(table: Table, request: Request, columns: Sequence[str]) -> Uncrossed | None:
    """The headings are ages, lengths or a second reader's counts."""
    rest = table.without(
        c
        for c in table.data
        if c in columns or (_is_total(table, c, columns) and table.data[c].rough is not None)
    )
    values = np.array([_number_in(name) for name in columns], float)
    if any(map(cells.class_limits, columns)):
        values += (even_step(values) or 0) / 2
    labels = table.written(values).cells()
    empty = np.mean([np.nan_to_num(table.numbers(name, [])) == 0 for name in columns])
    has = {role: _class_column(rest, role, ()) for role in ("length", "age")}
    if "reads" in request.needs:
        first = rest.columns[0] if rest.columns else None
        if not first or empty < 0.25 or values.min() > 3 or not even_step(rest.data[first].known):
            return None
        found = _melted(
            table.without(set(rest.data) ^ set(table.data) ^ set(columns)),
            columns,
            "columns",
            labels,
        )
        return replace(found, reads=(first, found.headings))
    if has["length"] or has["age"]:
        across = "age" if has["length"] else "length"
        if request.wants(across) and empty < 0.25:
            return None
        across = across if request.wants(across) else "sample"
        roles = {"mid_length": has["length"], "length": has["length"]} if has["length"] else {}
    elif not any(rest.candidates(role) for role in has) and (
        wanted := [r for r in has if r in request.needs]
    ):
        across, roles = wanted[0], {}
    else:
        return None
    kept = table.without(set(table.data) - set(rest.data) - set(columns))
    found = _melted(kept.with_columns({}, **roles), columns, across, labels)
    if across == "length":
        found = replace(found, table=found.table.with_columns({}, mid_length=found.headings))
    return found


def _melted(table: Table, columns: Sequence[str], across: str, labels: Sequence[str]) -> Uncrossed:
    counts = [np.nan_to_num(table.numbers(name, must_be="zero or more")) for name in columns]
    rest = table.without(columns)
    long, name = rest.only(np.tile(np.arange(len(table)), len(columns))), rest.new_name(across)
    headings = Column.of(labels).take(np.repeat(np.arange(len(columns)), len(table)))
    long = long.with_columns({name: headings}, **({across: name} if across in ROLES else {}))
    return Uncrossed(long, np.concatenate(counts), name, len(columns))
