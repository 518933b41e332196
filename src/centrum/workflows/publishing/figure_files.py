"""A report's figures and tables as files of their own, for a paper."""

import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from centrum.formats.files import write_atomically
from centrum.formats.tables.workbook_writing import number_or_text, write_workbook
from centrum.formats.tables.writing import write_frame
from centrum.report.page import Folded, Picture, Report
from centrum.report.tables import TextTable

FIGURE_KINDS = ("svg", "png")
_OURS = re.compile(r"(figure|table|extra)-\d+(-simulated)?\.(svg|png|csv)")


def write_files(report: Report, page: Path) -> None:
    """Fill the folder beside a page, numbered as the page is. An earlier report's files are removed."""
    folder = page.with_name(f"{page.stem}-files")
    suffix, captions, sheets = "-simulated" * report.simulated, {}, {}
    for name, block in _numbered(report):
        stem = name + suffix
        if isinstance(block, Picture):
            captions[stem] = block.caption
            for kind in FIGURE_KINDS:
                write_atomically(folder / f"{stem}.{kind}", block.drawing.file(kind))
        else:
            captions[stem] = block.title
            rows = [
                [None if cell == "-" else number_or_text(cell) for cell in row]
                for row in block.rows
            ]
            sheets[stem] = pd.DataFrame(rows, columns=list(block.columns), dtype=object)
            write_frame(folder / f"{stem}.csv", sheets[stem])
    index = pd.DataFrame(list(captions.items()), columns=["name", "caption"])
    write_frame(folder / "contents.csv", index)
    write_workbook(folder / "tables.xlsx", {"contents": index, **sheets})
    for path in folder.iterdir():
        if _OURS.fullmatch(path.name) and path.stem not in captions:
            path.unlink(missing_ok=True)


def _numbered(report: Report) -> Iterator[tuple[str, Picture | TextTable]]:
    """The page does not number its folded tables, so those are counted apart."""
    blocks = [block for chapter in report.chapters for block in chapter.blocks]
    kinds: dict[str, list[Picture | TextTable]] = {
        "figure": [block for block in blocks if isinstance(block, Picture)],
        "table": [block for block in blocks if isinstance(block, TextTable)],
        "extra": [one for block in blocks if isinstance(block, Folded) for one in block.tables],
    }
    for kind, items in kinds.items():
        yield from ((f"{kind}-{i:02}", item) for i, item in enumerate(items, 1))
