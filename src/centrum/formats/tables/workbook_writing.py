"""Tables written as one Excel workbook."""

import io
import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from centrum.formats.files import write_atomically

_NUMBER = re.compile(r"-?(0|[1-9]\d{0,10})(\.\d+)?(e[+-]\d\d)?")
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def number_or_text(cell: str) -> object:
    """Return plain digits as a number. An id such as 007 stays text, and so does one too long for Excel."""
    if _NUMBER.fullmatch(cell):
        return int(cell) if cell.lstrip("-").isdigit() else float(cell)
    return cell


def write_workbook(path: Path, sheets: Mapping[str, pd.DataFrame]) -> None:
    """Write an xlsx in which text is always text, never a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    for title, frame in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for row in (
            frame.columns,
            *frame.astype(object).where(frame.notna(), None).itertuples(index=False),
        ):
            cells = list(row)
            for i, value in enumerate(cells):
                if isinstance(value, str) and value:
                    cells[i] = WriteOnlyCell(sheet, _NOT_XML.sub(" ", value))
                    cells[i].data_type = "s"
            sheet.append(cells)
    buffer = io.BytesIO()
    book.save(buffer)
    write_atomically(path, buffer.getvalue())
