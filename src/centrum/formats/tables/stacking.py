"""Several tables of one kind, put below each other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrum.formats.tables import cells
from centrum.formats.tables.columns import Column
from centrum.formats.tables.names import bare_name, key, unit_of
from centrum.formats.tables.table import Table
from centrum.formats.tables.units import factor
from centrum.outcomes import CentrumError, some_of


def stacked(tables: Sequence[Table], heading: str, labels: Sequence[str]) -> Table:
    """Return one table, with a column that has the label of the part that each row is from.

    Columns are matched by name. A column keeps the unit of the first part, and others are converted.
    """
    parts = [_by_key(table) for table in tables]
    names = {own: name for part in reversed(parts) for own, name in part.items()}
    order = dict.fromkeys(own for part in parts for own in part)
    if not set.intersection(*map(set, parts)):
        raise CentrumError(f"{tables[0].source}: these sheets share no column. Choose one.")
    data = {
        names[own]: Column.of(
            cell
            for table, part in zip(tables, parts, strict=True)
            for cell in _in_unit_of(names[own], table, part.get(own))
        )
        for own in order
    }
    if partial := [names[own] for own in order if not all(own in part for part in parts)]:
        tables[0].remarks.warn(f"{tables[0].source}: not every sheet has {some_of(partial)}.")
    if all(labels):
        rows = np.repeat(np.arange(len(tables)), list(map(len, tables)))
        data.setdefault(heading, Column.of(labels).take(rows))
    numbers = np.concatenate([table.row_numbers for table in tables])
    return replace(tables[0], data=data, row_numbers=numbers)


def _by_key(table: Table) -> dict[str, str]:
    """A unit is no part of a column's key, unless it alone tells two columns apart."""
    bare = [key(bare_name(name) if unit_of(name) else name) for name in table.columns]
    return {
        own if bare.count(own) == 1 else key(name): name
        for own, name in zip(bare, table.columns, strict=True)
    }


def _in_unit_of(wanted: str, table: Table, column: str | None) -> list[str]:
    own, unit = unit_of(column or ""), unit_of(wanted)
    if not column or own == unit:
        return table.text(column)
    if not (own and unit and factor(own, unit)):
        raise CentrumError(
            f"{table.source}: one part has '{wanted}' and another '{column}'. Give each its unit."
        )
    # A cell that names its unit is converted when it is parsed.
    return [
        text if np.isnan(cells.rough_number(text)) else f"{text} {own}"
        for text in table.text(column)
    ]
