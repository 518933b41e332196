"""A sheet's cells, before anything is known about where its table lies."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import islice, zip_longest

import numpy as np
from numpy.typing import NDArray

from centrum.formats import limits
from centrum.formats.tables import cells, dates
from centrum.formats.tables.columns import Column
from centrum.outcomes import CentrumError

# The first and last row and column of merged cells, counted from 0.
Merge = tuple[int, int, int, int]
_ROWS_AT_ONCE = 500
_INVISIBLE = " \t\r\n\xa0\u200b\u200e\u200f\u202f\ufeff\u3000"


@dataclass(frozen=True)
class Sheet:
    """`rows` reads it from the top each time. `merges` is called only on a sheet that is used."""

    name: str
    rows: Callable[[], Iterable[Sequence[str]]]
    hidden: bool = False
    merges: Callable[[], Sequence[Merge]] = tuple
    delimiter: str = ","
    known_decimal: str | None = "."
    day_zero: date = dates.EXCEL_DAY_ZERO


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank. `widths` says how many cells each had in the file."""

    columns: Sequence[Column]
    row_numbers: NDArray[np.int32]
    widths: NDArray[np.int32]

    def row(self, place: int) -> list[str]:
        """Return one row's cells."""
        return [column[place] for column in self.columns]


def grid_of(sheet: Sheet, source: str, most_rows: int | None = None) -> Grid:
    """Read a sheet, or its first rows. Each of some merged cells gets their value."""
    known: list[dict[str, int]] = []
    parts: list[list[NDArray[np.int32]]] = []
    widths: list[int] = []
    rows = iter(islice(sheet.rows(), most_rows))
    while chunk := list(islice(rows, _ROWS_AT_ONCE)):
        while len(known) < min(max(map(len, chunk)), limits.COLUMNS + 1):
            known.append({"": 0})
            parts.append([np.zeros(len(widths), np.int32)])
        widths += map(len, chunk)
        # The header, and some titles above it, are not counted.
        if len(widths) > 1.05 * limits.ROWS or len(known) > limits.COLUMNS:
            raise CentrumError(
                f"{source}: over the limit of {limits.ROWS:,} rows or {limits.COLUMNS:,} "
                "columns. Split it."
            )
        by_column = zip_longest(*chunk, fillvalue="")
        for own, codes in zip(known, parts, strict=True):
            texts = next(by_column, None) or [""] * len(chunk)
            codes.append(np.array([own.setdefault(text, len(own)) for text in texts], np.int32))
    columns = []
    while known:
        columns.append(_trimmed(Column(list(known.pop(0)), np.concatenate(parts.pop(0)))))
    if most_rows is None:
        _fill_merged(columns, sheet.merges())
    filled = np.zeros(len(widths), bool)
    for column in columns:
        filled |= column.codes != 0
    return Grid(
        [column.take(filled) for column in columns],
        np.flatnonzero(filled).astype(np.int32) + 1,
        np.array(widths, np.int32)[filled],
    )


def as_text(value: object) -> str:
    """Return a workbook's or a data frame's value as it would be typed."""
    if isinstance(value, str):
        return cells.guard(value)
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, float):
        # Excel shows 15 digits, and so hides the error in a sum such as 0.1 + 0.2.
        return f"{value:.15g}" if value == value else ""
    return "" if value is None else str(value)


def _trimmed(column: Column) -> Column:
    """The empty text stays the first value."""
    if all(text == text.strip(_INVISIBLE) and text[:1] != "'" for text in column.values):
        return column
    return column.changed(lambda text: cells.unguard(text.strip(_INVISIBLE)))


def _fill_merged(columns: list[Column], merges: Sequence[Merge]) -> None:
    """Cells merged downward share their value. Those merged across do so only in a header."""
    for top, bottom, left, _ in merges:
        if left < len(columns) and top < len(columns[left]):
            codes = columns[left].codes
            codes[top : bottom + 1] = codes[top]
