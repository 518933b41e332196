"""Specimens in a lab's spreadsheet, and in a study's specimens.csv."""

import re
from collections.abc import Sequence
from math import isnan
from pathlib import Path

from centrum.formats.tables import cells
from centrum.formats.tables.files import write_csv
from centrum.formats.tables.table import ID_NAMES, Table, bare_name
from centrum.outcomes import CentrumError, some_of
from centrum.study import Specimen

_COLUMNS = ("id", "sex", "length", "weight", "capture_date", "maturity")
WEIGHT_NAMES = ("weight", "mass", "total_weight")
DATE_NAMES = ("capture_date", "date", "catch_date", "date_of_capture", "date_caught")
MATURITY_NAMES = ("maturity", "mature", "maturity_stage")
_KINDS = {
    "TL": ("tl", "total_length"),
    "STL": ("stl", "stretched_total_length"),
    "FL": ("fl", "fork_length"),
    "PCL": ("pcl", "precaudal_length"),
    "DW": ("dw", "disc_width"),
}
# On any one animal, each of these is no longer than the next.
NESTED_LENGTHS = ("PCL", "FL", "TL", "STL")
_LENGTH_NAMES = ("length", "lencap", *(name for names in _KINDS.values() for name in names))


def length_kind(label: str) -> str:
    """Return "FL" for a label such as "Fork length (cm)", and "" if it names no kind."""
    words = re.sub(r"[\W_]+", "_", bare_name(label).casefold())
    return next(
        (
            kind
            for kind, names in _KINDS.items()
            if any(f"{words}_".startswith(f"{n}_") for n in names)
        ),
        "",
    )


def length_columns(table: Table) -> list[str]:
    """Return the columns that could hold the length at capture."""
    named = [column for column in table.find_all("length") if column in table.former]
    return named or table.find_all("length_at_capture") or table.find_all(*_LENGTH_NAMES)


def length_column(table: Table, chosen: str | None, usual: str = "") -> str | None:
    """Return the column of body lengths: the chosen one, or the only one that could be.

    Of several, the one of the `usual` kind is taken.
    A table that says its lengths are of several kinds is refused, since they cannot be pooled.
    """
    for column in table.find_all("length_type", "length_unit"):
        kinds = sorted({cell.casefold() for cell in table.text(column) if cell})
        if len(kinds) > 1:
            raise CentrumError(
                f"{table.path}, column '{column}': lengths are of more than one kind "
                f"({some_of(kinds)}). Convert them to one."
            )
    if chosen:
        return table.column(chosen, option="--length")
    found = length_columns(table)
    if len(found) > 1 and (kind := length_kind(usual)):
        found = [column for column in found if length_kind(column) == kind] or found
    if len(found) > 1:
        raise CentrumError(
            f"{table.path}: several columns hold lengths ({some_of(found)}). "
            "Choose one with --length."
        )
    return found[0] if found else None


def is_simulated(table: Table) -> bool:
    """Say whether a table is labelled as simulated, as centrum labels its own."""
    return any(map(cells.is_true, table.text(table.find("simulated"))))


def read_specimens(
    table: Table,
    *,
    length: str | None,
    id_column: str | None = None,
    date_order: cells.DateOrder | None = None,
    problems: list[str] | None = None,
) -> list[Specimen]:
    """Return one specimen for each row. `length` is the name of the column of lengths."""
    ids = table.column(*([id_column] if id_column else ID_NAMES), option="--id")
    sex = table.find("sex")
    weight = table.find(*WEIGHT_NAMES)
    captured = table.find(*DATE_NAMES)
    maturity = table.find(*MATURITY_NAMES)
    used = {ids, sex, length, weight, captured, maturity, ""}
    others = {name: table.text(name) for name in table.columns if name not in used}
    parsed = zip(
        table.ids(ids),
        table.parse(sex, cells.sex, problems),
        table.numbers(length, problems, must_be="above zero"),
        table.numbers(weight, problems, must_be="above zero"),
        table.dates(captured, date_order, problems),
        table.text(maturity),
        strict=True,
    )
    return [
        Specimen.model_validate(
            {
                name: None if isinstance(value, float) and isnan(value) else value
                for name, value in zip(_COLUMNS, values, strict=True)
            }
            | {"other": {name: column[i] for name, column in others.items()}}
        )
        for i, values in enumerate(parsed)
    ]


def specimen_cells(specimen: Specimen) -> dict[str, object]:
    """Return a specimen's row of specimens.csv: the standard columns, then the lab's own."""
    return {name: getattr(specimen, name) for name in _COLUMNS} | {
        f"other_{name}" if name.casefold() in _COLUMNS else name: value
        for name, value in specimen.other.items()
    }


def write_specimens(path: Path, specimens: Sequence[Specimen]) -> None:
    """Write specimens.csv."""
    rows = list(map(specimen_cells, specimens))
    columns = list(dict.fromkeys([*_COLUMNS, *(name for row in rows for name in row)]))
    write_csv(path, columns, (list(map(row.get, columns)) for row in rows))
