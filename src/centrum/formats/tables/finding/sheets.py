"""The one reader of tables: it tells a file's format, and takes the sheet that has what is asked."""

import io
import zipfile
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from centrum.formats import limits
from centrum.formats.files import read_bytes, read_start
from centrum.formats.tables import cells
from centrum.formats.tables.finding.delimited import text_sheet
from centrum.formats.tables.finding.grid import Grid, Sheet, grid_of
from centrum.formats.tables.finding.headers import ROWS_COMPARED, Header, find_header
from centrum.formats.tables.finding.other_workbooks import other_sheets
from centrum.formats.tables.finding.r_frames import r_content, r_sheets
from centrum.formats.tables.finding.xlsx import xlsx_sheets
from centrum.formats.tables.remarks import BadCells, Remarks
from centrum.formats.tables.stacking import stacked
from centrum.formats.tables.table import Table
from centrum.outcomes import CentrumError, some_of

SEVERAL_SHEETS = "has several sheets that could serve"
TABLE_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    *(".rds", ".rda", ".rdata"),
)
# How well the top of a sheet has what a job needs. Sheets with the same first two parts tie.
Fit = Callable[[Table], tuple[int, ...]]
_STRAY = "has more cells than the header has names. Look for a stray '{}', or name the extra column"


def read_table(
    path: Path,
    wanted: Collection[str] = (),
    *,
    sheet: str | None = None,
    fit: Fit | None = None,
    remarks: Remarks | None = None,
) -> Table:
    """Read a table from text, a workbook or an R file, under any titles and without blank rows.

    `wanted` are names of columns. They help to find the header, and with `fit` the sheet.
    `sheet` may list several sheets with commas between them, to be read as one table.
    """
    remarks = remarks or Remarks(str(path))
    try:
        sheets = sheets_in(path, remarks.warnings)
        chosen = (
            _named(path, sheets, sheet) if sheet else [_best(path, sheets, wanted, fit, remarks)]
        )
        if len(sheets) > 1:
            remarks.source = f"{path}, sheet '{', '.join(own.name for own in chosen)}'"
        tables = [_table(path, own, wanted, remarks) for own in chosen]
    except (CentrumError, MemoryError):
        raise
    # The libraries raise zip, XML and lookup errors alike for a damaged file.
    except Exception as error:
        raise CentrumError(
            f"{path}: cannot be read as a table ({error}). If it has a password, remove that. "
            "Otherwise save it again as .xlsx or CSV."
        ) from None
    names = [own.name for own in chosen]
    return (
        tables[0]
        if len(names) == 1
        else replace(stacked(tables, "sheet", names), sheet=", ".join(names))
    )


def sheets_in(path: Path, warnings: list[str]) -> list[Sheet]:
    """Return a file's sheets. Its content tells its format, since a suffix may be wrong."""
    suffix = path.suffix.lower()
    is_r = suffix in (".rds", ".rda", ".rdata")
    if not (is_r or read_start(path, 4) in (b"\xd0\xcf\x11\xe0", b"PK\x03\x04")):
        return [text_sheet(path, warnings)]
    data = read_bytes(path, limits.TABLE_BYTES)
    if is_r:
        content = r_content(data, ".rds" if suffix == ".rds" else ".rda", 4 * limits.TABLE_BYTES)
        if found := r_sheets(content):
            return found
        raise CentrumError(
            f"{path}: holds no data frame. Save one from R with saveRDS or write.csv."
        )
    if data.startswith(b"\xd0\xcf"):
        return other_sheets(data, is_ods=False)
    members = {own.filename: own.file_size for own in zipfile.ZipFile(io.BytesIO(data)).infolist()}
    if sum(members.values()) > 4 * limits.TABLE_BYTES:
        raise CentrumError(f"{path}: unpacks to over {limits.TABLE_BYTES >> 18} MB. Split it.")
    if not members.keys() & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}:
        raise CentrumError(f"{path}: this format cannot be read. Save it as .xlsx or CSV.")
    try:
        found = xlsx_sheets(data) if "xl/workbook.xml" in members else []
    # openpyxl fails on styles that other programs write, where python-calamine reads the values.
    except Exception:
        found = []
    return found or other_sheets(data, is_ods="content.xml" in members)


def _named(path: Path, sheets: Sequence[Sheet], listed: str) -> list[Sheet]:
    known = {own.name.strip().casefold(): own for own in sheets}
    if not sheets[0].name:
        raise CentrumError(f"{path} has no sheets. Leave out --sheet.")
    for names in ([listed], listed.split(",")):
        if all(name.strip().casefold() in known for name in names):
            return list(dict.fromkeys(known[name.strip().casefold()] for name in names))
    raise CentrumError(
        f"{path}: no sheet named '{listed}'. Give --sheet with one of: "
        f"{some_of((own.name for own in sheets), 40)}."
    )


def _best(
    path: Path, sheets: Sequence[Sheet], wanted: Collection[str], fit: Fit | None, remarks: Remarks
) -> Sheet:
    shown = [own for own in sheets if not own.hidden] or sheets
    if len(shown) == 1:
        return shown[0]
    scores: dict[Sheet, tuple[int, ...]] = {}
    tops: dict[Sheet, Table] = {}
    for own in shown:
        try:
            tops[own] = top = _table(path, own, wanted, Remarks("", skip=True), ROWS_COMPARED)
        except CentrumError:
            continue
        if len(top):
            named = sum(bool(top.find_all(name)) for name in wanted)
            scores[own] = (named, *(fit(top) if fit else (0,)))
    if not scores:
        return shown[0]
    best = max(scores, key=lambda own: scores[own])
    rivals = [own for own in scores if own is not best and scores[own][:2] == scores[best][:2]]
    if rivals:
        alike = [own for own in rivals if set(tops[own].columns) == set(tops[best].columns)]
        together = ",".join(own.name for own in (best, *alike))
        remarks.warn(
            f"{path} {SEVERAL_SHEETS}. '{best.name}' is read, and not "
            f"{some_of((repr(own.name) for own in rivals), 12)}. Choose with --sheet"
            + (f', or read them as one with --sheet "{together}".' if alike else ".")
        )
    return best


def _table(
    path: Path,
    sheet: Sheet,
    wanted: Collection[str],
    remarks: Remarks,
    most_rows: int | None = None,
) -> Table:
    grid = grid_of(sheet, remarks.source, most_rows)
    if not len(grid.row_numbers):
        raise CentrumError(f"{remarks.source}: it is empty. It needs a header and data below it.")
    header = find_header(grid, wanted, sheet.merges())
    if not header.first_row:
        remarks.warn(
            f"{remarks.source}: no header was found, so row {grid.row_numbers[0]} is taken as data. "
            "The columns are called 'column A', 'column B' and so on."
        )
    body = np.arange(header.first_row, len(grid.row_numbers))
    if sheet.known_decimal is None and header.first_row:
        body = _without_stray_cells(grid, header, body, sheet.delimiter, remarks)
    named = {
        names: own
        for names, column, heading in zip(
            header.names(), grid.columns, header.headings, strict=True
        )
        if (own := column.take(body)).codes.any() or any(heading)
    }
    above = list(filter(None, grid.row(header.first_row - 2))) if header.first_row > 1 else []
    return Table(
        path,
        {names[0]: own for names, own in named.items()},
        grid.row_numbers[body],
        remarks,
        sheet.name,
        sheet.delimiter,
        sheet.known_decimal,
        sheet.day_zero,
        other_names={name: tuple(others) for name, *others in named if others},
        title=above[0] if len(above) == 1 else "",
    )


def _without_stray_cells(
    grid: Grid, header: Header, body: np.ndarray, delimiter: str, remarks: Remarks
) -> np.ndarray:
    """A row longer than the header has a note in the margin, or a stray delimiter that shifts it."""
    named = max((i for i, heading in enumerate(header.headings) if any(heading)), default=0) + 1
    width = max(named, int(grid.widths[header.first_row - 1]))
    long = np.zeros(len(body), bool)
    for column in grid.columns[width:]:
        long |= column.codes[body] != 0
    if not long.any():
        return body
    plain = [column.take(body[~long]) for column in grid.columns[:width]]
    numeric = [len(own.known) > 0 for own in plain]

    def is_shifted(row: Sequence[str]) -> bool:
        numbers = [not np.isnan(cells.rough_number(cell)) for cell in row]
        return any(numbers[width:]) or any(
            is_number != usual and not cells.has_no_value(cell)
            for cell, is_number, usual in zip(row, numbers, numeric, strict=False)
        )

    stray = [place for place in body[long].tolist() if is_shifted(grid.row(place))]
    remarks.report(
        BadCells(
            (int(grid.row_numbers[place]),),
            "",
            delimiter.join(grid.row(place)).rstrip(delimiter),
            _STRAY.format(delimiter),
        )
        for place in stray
    )
    return np.setdiff1d(body, stray)
