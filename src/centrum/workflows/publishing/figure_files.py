"""A report's figures and tables as files of their own, for a paper."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from centrum.formats.files import write_atomically
from centrum.formats.tables.workbook_writing import number_or_text, write_workbook
from centrum.formats.tables.writing import write_frame
from centrum.report.page import Folded, Picture, Report
from centrum.report.tables import Cell, TextTable
from centrum.workflows.publishing.edited_files import remember_written, set_edited_aside

FIGURE_KINDS = ("svg", "png")
_OURS = re.compile(r"(figure|table|extra)-\d+(-simulated)?\.(svg|png|csv)")


def write_files(report: Report, page: Path) -> None:
    """Fill the folder beside a page, numbered as the page is. An earlier report's files are removed.

    Those that someone has edited are kept, under another name.
    """
    folder = page.with_name(f"{page.stem}-files")
    set_edited_aside(folder)
    suffix, captions, sheets = "-simulated" * report.simulated, {}, {}
    for name, block in _numbered(report):
        stem = name + suffix
        if isinstance(block, Picture):
            captions[stem] = block.caption
            for kind in FIGURE_KINDS:
                write_atomically(folder / f"{stem}.{kind}", block.drawing.file(kind))
        else:
            captions[stem] = block.title
            sheets[stem] = _full_numbers(block)
            write_frame(folder / f"{stem}.csv", sheets[stem])
    index = pd.DataFrame(list(captions.items()), columns=["name", "caption"])
    write_frame(folder / "contents.csv", index)
    write_workbook(folder / "tables.xlsx", {"contents": index, **sheets})
    for path in folder.iterdir():
        if _OURS.fullmatch(path.name) and path.stem not in captions:
            path.unlink(missing_ok=True)
    ours = [path.name for path in folder.iterdir() if _OURS.fullmatch(path.name)]
    remember_written(folder, [*ours, "contents.csv", "tables.xlsx"])


def _full_numbers(table: TextTable) -> pd.DataFrame:
    """Return a table's values unrounded, with a column for each part of a cell, such as its limits."""
    names, columns = [], []
    for place, heading in enumerate(table.columns):
        cells = [_parts(row[place]) for row in table.rows]
        for part in dict.fromkeys(own for cell in cells for own in cell) or [""]:
            # A heading such as "a (SE)" tells of the parts, which now have their own.
            bare = re.sub(r" \((SE|df|95%)\)$", "", heading or "Quantity")
            names.append(f"{bare} {part}".strip())
            columns.append([cell.get(part) for cell in cells])
    return pd.DataFrame(list(zip(*columns, strict=True)), columns=names, dtype=object)


def _parts(cell: str) -> Mapping[str, object]:
    if isinstance(cell, Cell):
        return cell.parts
    return {} if cell in ("", "-") else {"": number_or_text(cell)}


def _numbered(report: Report) -> Iterator[tuple[str, Picture | TextTable]]:
    """The page does not number its folded tables, so those are counted apart."""
    first = report.overview.blocks if report.overview else ()
    blocks = [*first, *(block for chapter in report.chapters for block in chapter.blocks)]
    kinds: dict[str, list[Picture | TextTable]] = {
        "figure": [block for block in blocks if isinstance(block, Picture)],
        "table": [block for block in blocks if isinstance(block, TextTable)],
        "extra": [one for block in blocks if isinstance(block, Folded) for one in block.tables],
    }
    for kind, items in kinds.items():
        yield from ((f"{kind}-{i:02}", item) for i, item in enumerate(items, 1))
