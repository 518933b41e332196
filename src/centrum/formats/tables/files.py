"""The one reader of CSV, TSV and xlsx files, and the one writer of CSV."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice, zip_longest
from math import isnan
from pathlib import Path
from typing import TYPE_CHECKING, Any

from centrum.formats import limits
from centrum.formats.files import read_bytes, write_atomically
from centrum.formats.tables import cells
from centrum.formats.tables.encodings import read_text
from centrum.formats.tables.table import Table, unit_of
from centrum.outcomes import CentrumError

if TYPE_CHECKING:
    import pandas as pd

_LINES_ABOVE_HEADER = 10
# Not "m", which alone in a row could be a male.
_UNITS = ("", "mm", "cm", "px", "pixels", "g", "kg", "years", "year", "yr", "yrs", "y")


def read_table(path: Path) -> Table:
    """Read a table: the first sheet of a workbook, or delimited text.

    Blank rows are skipped, and so are title lines above the header.
    """
    if path.suffix.lower() in (".ods", ".numbers") or (
        path.suffix.lower() == ".xls" and read_bytes(path, limits.TABLE_BYTES)[:2] == b"\xd0\xcf"
    ):
        raise CentrumError(f"{path}: this format cannot be read. Save it as .xlsx or CSV.")
    notes: list[str] = []
    is_workbook = path.suffix.lower() in (".xlsx", ".xlsm")
    grid, delimiter = (_workbook_grid(path, notes), ",") if is_workbook else _text_grid(path, notes)
    lines = []
    for number, row in enumerate(grid, 1):
        if number > limits.ROWS or len(row) > limits.COLUMNS:
            raise CentrumError(
                f"{path}: over the limit of {limits.ROWS:,} rows or {limits.COLUMNS:,} columns. Split it."
            )
        if any(trimmed := [cells.unguard(cell.strip()) for cell in row]):
            lines.append((number, trimmed))
    if not lines:
        raise CentrumError(f"{path}: the file is empty. It needs a header row and data below it.")
    start = _header_place(lines[:_LINES_ABOVE_HEADER])
    header, body = [" ".join(name.split()) for name in lines[start][1]], lines[start + 1 :]
    if body and (with_units := _with_units(header, body[0][1])):
        header, body = with_units, body[1:]
    for number, row in body:
        if any(row[len(header) :]):
            raise CentrumError(
                f"{path}, row {number}: more cells than the header has names. "
                f"Look for a stray '{delimiter}' in that row, or name the extra column."
            )
    if twice := [name for name, n in Counter(header).items() if name and n > 1]:
        raise CentrumError(f"{path}: two columns are named '{twice[0]}'. Rename one.")
    return Table(
        path=path,
        columns=tuple(header),
        rows=tuple(tuple((row + [""] * len(header))[: len(header)]) for _, row in body),
        row_numbers=tuple(number for number, _ in body),
        delimiter=delimiter,
        known_decimal="." if is_workbook else None,
        warnings=tuple(notes),
    )


def _with_units(header: list[str], row: list[str]) -> list[str] | None:
    """Return the header with the units of the row below it, if that row holds nothing else."""
    units = [cell.strip("()[] ") for cell in row]
    if len(row) > len(header) or not all(unit.casefold() in _UNITS for unit in units):
        return None
    return [
        f"{name} ({unit})" if unit and not unit_of(name) else name
        for name, unit in zip_longest(header, units)
    ]


def _header_place(lines: Sequence[tuple[int, list[str]]]) -> int:
    """A title has one cell; or it has no more cells than a line of names alone that follows it."""
    filled = [[cell for cell in row if cell] for _, row in lines]
    for i, row in enumerate(filled):
        below = filled[i + 1] if i + 1 < len(lines) else []
        set_off = bool(below) and (
            len(below) > len(row) + 1 or lines[i + 1][0] > lines[i][0] + 1 or row[0].startswith("#")
        )
        names_below = len(below) >= len(row) and not any(
            re.search(r"^[\d.,+-]+$", cell) for cell in below
        )
        if len(row) > 1 and not (set_off and names_below):
            return i
    return 0


def write_frame(path: Path, frame: "pd.DataFrame") -> None:
    """Write a data frame as a CSV."""
    write_csv(path, list(frame.columns), frame.astype(object).itertuples(index=False))


def write_csv(
    path: Path,
    columns: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    like: Table | None = None,
) -> None:
    """Write a CSV that Excel and R both open, with the delimiter and decimals of `like` if given.

    Plain ASCII is written as it is. Other text gets the byte-order mark that Excel needs.
    """
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=like.delimiter if like else ",")
    decimal = like.decimal if like else "."
    writer.writerows([_cell(value, decimal) for value in row] for row in [columns, *rows])
    text = buffer.getvalue()
    write_atomically(path, text.encode("ascii" if text.isascii() else "utf-8-sig"))


def _cell(value: object, decimal: str) -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        return "" if isnan(value) else f"{value:.12g}".replace(".", decimal)
    return "" if value is None else cells.guard(str(value))


def _text_grid(path: Path, notes: list[str]) -> tuple[Iterator[list[str]], str]:
    text = read_text(path, notes)
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        lines = [
            line for line in re.sub(r'"[^"]*"', "x", text[:20_000]).splitlines() if line.strip()
        ][:50]
        # Commas may be decimal, so they count only if tabs and semicolons do not.
        delimiter = next(
            (
                mark
                for mark in "\t;"
                if sum(mark in line for line in lines) >= 0.6 * len(lines)
                or (mark in "".join(lines[:1]) and "," not in lines[0])
            ),
            ",",
        )

    def rows() -> Iterator[list[str]]:
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, strict=True, skipinitialspace=True
        )
        try:
            yield from reader
        except csv.Error as error:
            raise CentrumError(
                f"{path}, near row {reader.line_num}: not a sound table ({error}). Look for "
                "an unpaired quotation mark."
            ) from None

    return rows(), delimiter


def _workbook_grid(path: Path, notes: list[str]) -> Iterator[list[str]]:
    import openpyxl

    data = io.BytesIO(read_bytes(path, limits.TABLE_BYTES))
    try:
        if (
            sum(member.file_size for member in zipfile.ZipFile(data).infolist())
            > 4 * limits.TABLE_BYTES
        ):
            raise ValueError(f"it unpacks to over {limits.TABLE_BYTES >> 18} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            sheet, *others = openpyxl.load_workbook(data, read_only=True, data_only=True).worksheets
            sheet.reset_dimensions()
            if any((other.max_row or 0) > 1 for other in others):
                notes.append(
                    f"{path} has several sheets; only the first, '{sheet.title}', is read."
                )
            grid = [
                [_workbook_text(cell) for cell in row[: limits.COLUMNS]]
                for row in islice(sheet.iter_rows(), limits.ROWS + 1)
            ]
    # openpyxl raises zip, XML and lookup errors alike for a damaged workbook.
    except Exception as error:
        raise CentrumError(
            f"{path}: not a workbook that can be read ({error}). Save it again from Excel."
        ) from None
    while grid and not any(grid[-1]):
        grid.pop()
    return iter(grid)


def _workbook_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, str):
        return cells.guard(value)
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value)
