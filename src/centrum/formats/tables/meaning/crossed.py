"""Tables whose headings are data: classes by sample, an age-length key, or one reader by another."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from centrum.formats.tables import cells, dates
from centrum.formats.tables.columns import Column, all_differ
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.meaning.structure import could_count, even_step, holds_counts
from centrum.formats.tables.names import MAYBE_COUNTS, ROLES, bare_name, key
from centrum.formats.tables.table import Table
from centrum.geometry import Floats
from centrum.outcomes import CentrumError

_NUMBERED = re.compile(
    r"(?:(?:age|edad|idade|length|len|[alx])[ _.]?)?(\d+(?:[.,]\d+)?)\+?", re.IGNORECASE
)
_TOTALS = ("total", "totals", "sum", "all", "grandtotal", "suma", "soma", "somme", "n")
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


def uncrossed(
    table: Table, request: Request, free: Sequence[str], taken: Sequence[str]
) -> Uncrossed | None:
    """Return a crossed table in its long form; None if it is not one."""
    numeric = [
        name
        for name, column in table.data.items()
        if name not in taken and column.rough is not None and not (column.known < 0).any()
    ]
    numbered = {
        name: heading
        for name in numeric
        for heading in table.names_of(name)[::-1]
        if _number_in(heading) is not None and not dates.is_year(heading)
    }
    evenly = even_step(np.array(list(map(_number_in, numbered.values())), float))
    if evenly and (found := _by_numbers(table, request, numbered)):
        return found
    role = "age" if "age" in request.needs and "length" not in request.needs else "length"
    classes = _class_column(table, role, free)
    if "reads" in request.needs or not classes:
        return None
    table, numeric, free = _with_whole_dates(table, numeric, free)
    dated = [name for name in numeric if name != classes and dates.looks_like_a_sample(name)]
    if len(dated) < 3:
        dated = [name for name in dated if any(letter.isdigit() for letter in name)]
    others = [
        n for n in numeric if n in free and n != classes and n not in dated and could_count(n)
    ]
    unused = [
        n for n in others if not table.data[n].known.size or _is_total(table, n, dated or others)
    ]
    table, others = table.without(unused), [name for name in others if name not in unused]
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
    return melted(table.with_columns({}, **roles), others, by, others)


def _with_whole_dates(table: Table, *lists: Sequence[str]) -> tuple[Table, list[str], list[str]]:
    """Name a month's column with the year that stands above it, in the table and in two lists."""
    whole = {
        name: max(filter(dates.looks_like_a_sample, table.names_of(name)), key=len, default=name)
        for name in table.data
    }
    if len(set(whole.values())) < len(whole):
        whole = {name: name for name in whole}
    first, second = ([whole[name] for name in own] for own in lists)
    return replace(table, data={whole[n]: own for n, own in table.data.items()}), first, second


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
    named = any(key(own) in _TOTALS for own in table.names_of(name))
    if len(terms) < 2:
        return bool(terms) and named
    return named or np.allclose(sum(terms), np.nan_to_num(table.numbers(name, [])))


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
    return replace(melted(table, dated, "date", list(map(str, days))), note=note)


def _by_numbers(table: Table, request: Request, headings: Mapping[str, str]) -> Uncrossed | None:
    """The `headings` of some columns are ages, lengths or a second reader's counts."""
    columns = list(headings)
    totals = [
        name
        for name, own in table.data.items()
        if name not in columns and own.rough is not None and _is_total(table, name, columns)
    ]
    # In a table that lies on its side, the column headed "Age" only holds the word "Number".
    captions = [c for c in table.columns[:1] if table.data[c].rough is None]
    captions = [c for c in captions if c in (*table.candidates("age"), *table.candidates("length"))]
    rest, kept = table.without([*columns, *totals, *captions]), table.without([*totals, *captions])
    values = np.array(list(map(_number_in, headings.values())), float)
    if any(map(cells.class_limits, headings.values())):
        values += (even_step(values) or 0) / 2
    plus = ("+" * heading.endswith("+") for heading in headings.values())
    labels = [text + sign for text, sign in zip(table.written(values).cells(), plus, strict=True)]
    empty = np.mean([np.nan_to_num(table.numbers(name, [])) == 0 for name in columns])
    has = {role: _class_column(rest, role, ()) for role in ("length", "age")}
    if "reads" in request.needs:
        first = rest.columns[0] if rest.columns else None
        square = len(table) <= 2 * len(columns) + 2 and values.min() <= 3
        if not (first and square and empty >= 0.25 and even_step(rest.data[first].known)):
            return None
        found = melted(kept, columns, "columns", labels)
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
    if across == "age" and has["length"]:
        kept = kept.with_columns(_shares_as_numbers(table, columns, totals))
    elif across == "age" and labels[-1].endswith("+") and not labels[0].endswith("+"):
        table.remarks.warn(f"{table.source}: '{columns[-1]}' holds several ages, and is left out.")
        kept, columns, labels = kept.without(columns[-1:]), columns[:-1], labels[:-1]
    found = melted(kept.with_columns({}, **roles), columns, across, labels)
    if across == "length":
        found = replace(found, table=found.table.with_columns({}, mid_length=found.headings))
    return found


def _shares_as_numbers(
    table: Table, columns: Sequence[str], totals: Sequence[str]
) -> dict[str, Column]:
    """A key whose rows each add up to 1, or to 100, has shares. Their class's total makes them numbers."""
    shares = np.nan_to_num([table.numbers(name, []) for name in columns])
    sums = shares.sum(axis=0)
    whole = next((n for n in (1, 100) if np.allclose(sums[sums > 0], n, rtol=0.03)), None)
    if not whole:
        return {}
    sizes = (np.nan_to_num(table.numbers(name, [])) for name in totals)
    size = next((own for own in sizes if not np.allclose(own, sums, rtol=0.03)), None)
    if size is None:
        if whole == 100 and not (shares % 1).any():
            return {}
        raise CentrumError(
            f"{table.source}: each row adds up to {whole}, so these are shares and not animals. "
            "Add a column 'n' with the number of animals in each row."
        )
    table.remarks.warn(
        f"{table.source}: the shares in each row are turned into numbers by its total."
    )
    return dict(zip(columns, map(table.written, np.round(shares * size / whole)), strict=True))


def melted(table: Table, columns: Sequence[str], across: str, labels: Sequence[str]) -> Uncrossed:
    """Return a row for each cell of some columns. A new column, `across`, has their labels."""
    counts = [np.nan_to_num(table.numbers(name, must_be="zero or more")) for name in columns]
    rest = table.without(columns)
    long, name = rest.only(np.tile(np.arange(len(table)), len(columns))), rest.new_name(across)
    headings = Column.of(labels).take(np.repeat(np.arange(len(columns)), len(table)))
    long = long.with_columns({name: headings}, **({across: name} if across in ROLES else {}))
    return Uncrossed(long, np.concatenate(counts), name, len(columns))
