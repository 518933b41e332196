"""Excel's .xlsx and .xlsm workbooks.

openpyxl gives the values, and the formats that put zeros before an id. Reading quickly, it hides
merged cells and formulas, so those are looked for in the file's own XML.
"""

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from typing import Any
from xml.etree import ElementTree

from centrum.formats import limits
from centrum.formats.tables import cells, dates
from centrum.formats.tables.finding.grid import Merge, Sheet, as_text

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
# A formula whose result is empty text is marked t="str".
_NO_RESULT = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]+\d+)"(?:(?! t="str")[^>])*>\s*<(?:\w+:)?f\b(?:[^>]*/>|[^<]*<[^>]*>)'
    rb"\s*(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>"
)
_FORMULA = re.compile(rb"[<:]f[ >]")
_PIECE, _OVERLAP = 2**22, 2**14


def xlsx_sheets(data: bytes) -> list[Sheet]:
    """Return a workbook's sheets."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = _parts(archive)
    zero = dates.MAC_DAY_ZERO if book.epoch.year == 1904 else dates.EXCEL_DAY_ZERO

    def sheet(own: Any) -> Sheet:
        hidden = cache(partial(_unseen, archive, parts[own.title]))
        return Sheet(
            own.title,
            lambda: _rows(own, hidden()[1]),
            own.sheet_state != "visible",
            lambda: hidden()[0],
            day_zero=zero,
        )

    return [sheet(own) for own in book.worksheets]


def _parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the file in the archive that holds each sheet."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    return {
        sheet.get("name", ""): posixpath.normpath(targets[value]).lstrip("/")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).findall("{*}sheets/*")
        for name, value in sheet.items()
        if name.endswith("}id")
    }


def _unseen(archive: zipfile.ZipFile, part: str) -> tuple[list[Merge], dict[int, set[int]]]:
    """Return a sheet's merged cells; and by row, the columns with a formula but no result."""
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    merges: dict[Merge, None] = {}
    formulas: dict[int, set[int]] = {}
    with archive.open(part) as file:
        text = b""
        while piece := file.read(_PIECE):
            text = text[-_OVERLAP:] + piece
            for cells_merged in _MERGED.findall(text) if b"mergeCell" in text else ():
                left, top, right, bottom = range_boundaries(cells_merged.decode())
                merges[top - 1, bottom - 1, left - 1, right - 1] = None
            for cell in _NO_RESULT.findall(text) if _FORMULA.search(text) else ():
                row, column = coordinate_to_tuple(cell.decode())
                formulas.setdefault(row, set()).add(column - 1)
    return list(merges), formulas


def _rows(sheet: Any, formulas: dict[int, set[int]]) -> Iterator[list[str]]:
    sheet.reset_dimensions()
    blank = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        texts = [_text(cell) for cell in row[: limits.COLUMNS]]
        for column in formulas.get(number, ()):
            texts[column : column + 1] = [cells.NO_RESULT]
        # Formatting may run to the sheet's last row, so blank rows count only if more follows.
        if any(texts):
            yield from [[]] * blank
            yield texts
        blank = 0 if any(texts) else blank + 1


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int) and cell.has_style and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return as_text(value)
