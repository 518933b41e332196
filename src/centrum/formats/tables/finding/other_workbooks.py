"""Excel's .xls and .xlsb workbooks, and LibreOffice's .ods."""

import io
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from typing import Any
from xml.etree import ElementTree

from centrum.formats.tables import dates
from centrum.formats.tables.finding.grid import Merge, Sheet, as_text

_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
# The record of an .xls that sets the 1904 dates, with the start of the record that follows it.
_MAC_DATES = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"


def other_sheets(data: bytes, *, is_ods: bool) -> list[Sheet]:
    """Return a workbook's sheets."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    loaded = cache(book.get_sheet_by_name)

    def merges(name: str) -> list[Merge]:
        if is_ods:
            return _ods_merges(data, name)
        ranges = loaded(name).merged_cell_ranges or ()
        return [(top, bottom, left, right) for (top, left), (bottom, right) in ranges]

    return [
        Sheet(
            about.name,
            partial(_rows, loaded, about.name),
            about.visible != SheetVisibleEnum.Visible,
            partial(merges, about.name),
            day_zero=dates.MAC_DAY_ZERO if _MAC_DATES in data else dates.EXCEL_DAY_ZERO,
        )
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    ]


def _rows(loaded: Any, name: str) -> Iterator[list[str]]:
    for row in loaded(name).to_python(skip_empty_area=False):
        yield list(map(as_text, row))


def _ods_merges(data: bytes, name: str) -> list[Merge]:
    """python-calamine does not give these."""
    content = zipfile.ZipFile(io.BytesIO(data)).read("content.xml")
    if b"-spanned" not in content:
        return []

    def times(element: ElementTree.Element, what: str) -> int:
        return int(element.get(f"{_ODS}number-{what}", 1))

    tables = ElementTree.fromstring(content).iter(f"{_ODS}table")
    merges, top = [], 0
    for row in next(t for t in tables if t.get(f"{_ODS}name") == name).iter(f"{_ODS}table-row"):
        left = 0
        for cell in row:
            down, across = times(cell, "rows-spanned"), times(cell, "columns-spanned")
            if down * across > 1:
                merges.append((top, top + down - 1, left, left + across - 1))
            left += times(cell, "columns-repeated")
        top += times(row, "rows-repeated")
    return merges
