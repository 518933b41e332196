"""Specimens in a lab's spreadsheet, and in a study's specimens.csv."""

from collections.abc import Sequence
from datetime import date
from math import isnan
from pathlib import Path

from centrum.formats.tables import cells, dates
from centrum.formats.tables.columns import Column
from centrum.formats.tables.table import Table
from centrum.formats.tables.writing import write_csv
from centrum.study import Protocol, Specimen

_COLUMNS = ("id", "sex", "length", "weight", "capture_date", "maturity")
_AS_THEY_ARE = Protocol()
# On any one animal, each of these is no longer than the next.
NESTED_LENGTHS = ("PCL", "FL", "TL", "STL")


def is_simulated(table: Table) -> bool:
    """Say whether a table is labelled as simulated, as centrum labels its own."""
    column = table.find("simulated")
    return column is not None and any(map(cells.is_true, table.data[column].distinct()))


def has_dates(table: Table) -> bool:
    """Say whether a table has a column of dates, or one each for the day, the month and the year."""
    return bool(table.candidates("date")) or all(map(table.candidates, ("year", "month", "day")))


def capture_dates(
    table: Table,
    order: dates.DateOrder | None,
    problems: list[str] | None = None,
    *,
    chosen: str | None = None,
    needs: Sequence[str] = ("year", "month", "day"),
) -> list[date | None]:
    """Return each row's date, from one column or from its parts; None where there is none.

    Unless it `needs` the day, a date may be only a month or a year.
    """
    samples = "day" not in needs
    if (column := table.role("date", chosen)) or not all(map(table.candidates, needs)):
        return table.dates(column, order, problems, samples=samples)
    parts: list[str] = []
    for role in ("year", "month", "day"):
        if not (found := table.role(role)):
            break
        parts.append(found)
    joined = Column.of(
        "" if any(map(cells.has_no_value, row[: len(needs)])) else _joined(row)
        for row in zip(*map(table.text, parts), strict=True)
    )
    name = table.new_name(", ".join(parts))
    return table.with_columns({name: joined}).dates(name, order, problems, samples=samples)


def read_specimens(
    table: Table,
    *,
    length: str | None,
    date_order: dates.DateOrder | None = None,
    units: Protocol = _AS_THEY_ARE,
    problems: list[str] | None = None,
) -> list[Specimen]:
    """Return one specimen for each row. `length` is the name of the column of lengths.

    Lengths and weights are turned into any `units` that a protocol states.
    """
    ids, sex, weight, maturity = table.needed("id"), *map(table.role, ("sex", "weight", "maturity"))
    if sex and len(table.data[sex].known):
        table.remarks.warn(
            f"{table.source}: the sexes in '{sex}' are numbers, which labs use in either order. They "
            "are kept as a further column. To use them, write F and M."
        )
        sex = None
    used = {ids, sex, length, weight, table.role("date"), maturity}
    others = {
        name: table.parse(name, str, [], missing=lambda cell: not cell)
        for name in table.columns
        if name not in used
    }
    parsed = zip(
        table.parse(sex, cells.sex_among(table.text(sex)), problems),
        table.numbers(length, problems, must_be="above zero", unit=units.length_unit),
        table.numbers(weight, problems, must_be="above zero", unit=units.weight_unit),
        capture_dates(table, date_order, problems),
        [stage or "" for stage in table.parse(maturity, str, problems, lambda cell: not cell)],
        strict=True,
    )
    return [
        Specimen.model_validate(
            {
                name: None if isinstance(value, float) and isnan(value) else value
                for name, value in zip(_COLUMNS, (own_id, *values), strict=True)
            }
            | {"other": {name: column[i] or "" for name, column in others.items()}}
        )
        for i, (own_id, values) in enumerate(zip(table.ids(ids), parsed, strict=True))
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


def with_standard_roles(table: Table) -> Table:
    """Give the roles of a study's own table to its standard columns, and to no others."""
    roles = {role: next(iter(table.find_all(role)), None) for role in _COLUMNS}
    roles |= {role: role for role in ("count", "age", "edge_type") if role in table.data}
    date_column = roles.pop("capture_date") or next(iter(table.find_all("date")), None)
    return table.with_columns({}, **roles, date=date_column, year=None, mid_length=None)


def _joined(parts: Sequence[str]) -> str:
    return " ".join(part for part in parts if not cells.has_no_value(part))
