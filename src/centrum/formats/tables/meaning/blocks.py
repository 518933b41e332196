"""Sheets that hold more than one table: side by side, or one below the other."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from centrum.formats.tables import cells
from centrum.formats.tables.names import ROLES, bare_name, has_a_role, key, words_of
from centrum.formats.tables.stacking import stacked
from centrum.formats.tables.table import Table
from centrum.outcomes import CentrumError, some_of

_SUMMARY_WORDS = {
    *("mean", "means", "average", "summary", "agreement", "total", "totals", "percent", "sd", "n"),
    *("media", "promedio", "resumen", "resumo", "moyenne", "resume"),
}
_MOST_HEADERS = 200


def as_one_table(table: Table) -> Table:
    """Join blocks that have the same headings, and leave out a summary below them."""
    return _from_blocks_below(_from_blocks_beside(table))


def _from_blocks_beside(table: Table) -> Table:
    """Blocks with the same ids are of the same animals, and stay side by side."""
    own = [_own_heading(table, column) for column in table.columns]
    keys, width = list(map(key, own)), len(set(map(key, own)))
    if not 1 < width < len(own) or keys != keys[:width] * (len(own) // width):
        return table
    parts, labels = [], []
    for start in range(0, len(own), width):
        columns = table.columns[start : start + width]
        data = {own[start + i]: table.data[column] for i, column in enumerate(columns)}
        part = replace(table, data=data, other_names={})
        parts.append(part.only(np.any([column.filled for column in data.values()], axis=0)))
        labels.append(re.sub(r"@[A-Z]+$", "", columns[0]).strip().removesuffix(own[start]).strip())
    if ids := parts[0].candidates("id"):
        place = list(parts[0].data).index(ids[0])
        names = [set(part.text(part.columns[place])) - {""} for part in parts]
        if len(set.union(*names)) < sum(map(len, names)):
            return table
    elif not parts[0].candidates("length"):
        return table
    table.remarks.warn(f"{table.source}: {len(parts)} blocks side by side are read as one table.")
    return _joined(parts, labels)


def _own_heading(table: Table, column: str) -> str:
    """Return a heading without the one above it, and without its letter."""
    name = re.sub(r" @[A-Z]+$", "", column)
    return next((own for own in table.names_of(column) if name.endswith(f" {own}")), name)


def _from_blocks_below(table: Table) -> Table:
    starts = _further_headers(table)
    if not starts:
        return table
    titles = [table.title, *(_title(table, place - 1) for place in starts)]
    ends = [place - bool(title) for place, title in zip(starts, titles[1:], strict=True)]
    parts = [table.only(np.arange(ends[0]))]
    for (header, _), end, title in zip(
        pairwise([*starts, 0]), [*ends[1:], len(table)], titles[1:], strict=True
    ):
        row, body = table.row(header), table.only(np.arange(header + 1, end))
        if (order := _order_of(table, row)) is None:
            _leave_out(table, header, title)
            break
        data = {row[i]: body.data[table.columns[i]] for i in order}
        same = {table.columns[i]: body.data[table.columns[i]] for i in order}
        parts.append(replace(body, data=same if _is_the_header(table, row) else data))
    return _joined(parts, titles[: len(parts)]) if len(parts) > 1 else parts[0]


def _further_headers(table: Table) -> list[int]:
    """Find the rows that have words over every column of numbers, and that start something new."""
    numeric = [own for own in table.data.values() if len(own.known)]
    if not numeric:
        return []
    worded = np.all([np.isnan(own.rough) for own in numeric if own.rough is not None], axis=0)
    found = []
    for place in np.flatnonzero(worded[1:-1])[: _MOST_HEADERS * 3] + 1:
        words = [own[place] for own in numeric if not cells.has_no_value(own[place])]
        row = list(filter(None, table.row(place)))
        if not words or len(set(row)) < max(len(row), 2) or any(w[0].isdigit() for w in words):
            continue
        after_a_gap = table.row_numbers[place] > table.row_numbers[place - 1] + 1
        titled = _title(table, place - 1) and (
            place > 1 and table.row_numbers[place - 1] > table.row_numbers[place - 2] + 1
        )
        named = sum(map(has_a_role, row))
        if titled or named >= 2 - after_a_gap or _is_the_header(table, table.row(place)):
            found.append(int(place))
    return found


def _title(table: Table, place: int) -> str:
    """Return a row's text if that is all it has, and a blank row or a header is above it."""
    first, *rest = [*filter(None, table.row(place))] or [""]
    apart = not place or table.row_numbers[place] > table.row_numbers[place - 1] + 1
    is_title = not rest and np.isnan(cells.rough_number(first)) and (apart or cells.is_sex(first))
    return first if is_title else ""


def _is_the_header(table: Table, row: Sequence[str]) -> bool:
    return all(
        not cell or cell in table.names_of(column) or column.startswith("column ")
        for cell, column in zip(row, table.columns, strict=True)
    )


def _order_of(table: Table, row: Sequence[str]) -> Sequence[int] | None:
    """Return the places of a further header's columns; None if they are not the table's own."""
    if _is_the_header(table, row):
        return range(len(row))
    filled = [i for i, cell in enumerate(row) if cell]
    own = sorted(key(bare_name(c)) for c in table.columns if not c.startswith("column "))
    return filled if sorted(key(bare_name(row[i])) for i in filled) == own else None


def _leave_out(table: Table, header: int, title: str) -> None:
    """More animals under other headings must not vanish, and cannot be joined by a guess."""
    row, number = list(filter(None, table.row(header))), table.row_numbers[header]
    is_summary = _SUMMARY_WORDS & {word for text in (title, *row) for word in words_of(text)}
    shared = [
        role
        for role in ("id", "age", "length", "count")
        if table.candidates(role) and any(ROLES[role].rank(cell) is not None for cell in row)
    ]
    if shared and not is_summary:
        raise CentrumError(
            f"{table.source}, row {number}: a second table starts here, with other headings "
            f"({some_of(row)}). Move it to a sheet or a file of its own."
        )
    table.remarks.warn(
        f"{table.source}, row {number}: another table starts here ({some_of(row)}). It and all "
        "below it are left out."
    )


def _joined(parts: Sequence[Table], labels: Sequence[str]) -> Table:
    of_sexes = all(map(cells.is_sex, labels)) and not parts[0].candidates("sex")
    return stacked(parts, "sex" if of_sexes else "block", labels)
