"""The one reader of CSV, TSV and xlsx files, and the one writer of CSV."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Sequence
from datetime import datetime
from math import isnan
from pathlib import Path

from centrum.formats import cells
from centrum.formats.files import read_bytes, read_text, write_atomically
from centrum.formats.table import Table
from centrum.outcomes import CentrumError

_DELIMITERS = ("\t", ";", ",")
_LINES_ABOVE_HEADER = 10


def read_table(path: Path) -> Table:
    """Read a table: the first sheet of a workbook, or delimited text.

    Blank rows are skipped, and so are title lines of a single cell above the header.
    """
    if path.suffix.lower() in (".xls", ".ods", ".numbers"):
        raise CentrumError(f"{path}: this format cannot be read. Save it as .xlsx or CSV.")
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        grid, delimiter = _workbook_grid(path), ","
    else:
        grid, delimiter = _text_grid(path)
    trimmed = ([cells.unguard(cell.strip()) for cell in row] for row in grid)
    lines = [(number, row) for number, row in enumerate(trimmed, 1) if any(row)]
    if not lines:
        raise CentrumError(f"{path}: the file is empty. It needs a header row and data below it.")
    widths = [sum(map(bool, row)) for _, row in lines[:_LINES_ABOVE_HEADER]]
    start = next((i for i, width in enumerate(widths) if width > 1), 0)
    header, body = lines[start][1], lines[start + 1 :]
    for number, row in body:
        if any(row[len(header) :]):
            raise CentrumError(
                f"{path}, row {number}: more cells than the header has names. "
                f"Look for a stray '{delimiter}' in that row, or name the extra column."
            )
    return Table(
        path=path,
        columns=tuple(header),
        rows=tuple(tuple((row + [""] * len(header))[: len(header)]) for _, row in body),
        row_numbers=tuple(number for number, _ in body),
        delimiter=delimiter,
        known_decimal="." if path.suffix.lower() in (".xlsx", ".xlsm") else None,
    )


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


def _text_grid(path: Path) -> tuple[list[list[str]], str]:
    text = read_text(path)
    if declared := re.match(r"sep=(.)(?=[\r\n])", text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        lines = [
            line for line in re.sub(r'"[^"]*"', "x", text[:20_000]).splitlines() if line.strip()
        ]
        # The true delimiter is in the header too, which a decimal comma is not.
        delimiter = max(_DELIMITERS, key=lambda mark: sum(mark in line for line in lines[:50]))
        if not any(delimiter in line for line in lines):
            delimiter = ","
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    try:
        return list(reader), delimiter
    except csv.Error as error:
        raise CentrumError(
            f"{path}, near row {reader.line_num}: not a sound table ({error}). "
            "Look for an unpaired quotation mark."
        ) from None


def _workbook_grid(path: Path) -> list[list[str]]:
    import openpyxl

    data = read_bytes(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            sheet = openpyxl.load_workbook(io.BytesIO(data), data_only=True).worksheets[0]
    # openpyxl raises zip, XML and lookup errors alike for a damaged workbook.
    except Exception as error:
        raise CentrumError(
            f"{path}: not a workbook that can be read ({error}). Save it again from Excel."
        ) from None
    return [[_workbook_text(value) for value in row] for row in sheet.iter_rows(values_only=True)]


def _workbook_text(value: object) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat()
    return "" if value is None else str(value)
