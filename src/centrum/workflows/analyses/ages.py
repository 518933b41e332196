"""Counts into ages."""

import numpy as np
import pandas as pd

from centrum.ageing import (
    AgeRule,
)
from centrum.formats.tables.names import key
from centrum.formats.tables.table import Table
from centrum.outcomes import CentrumError
from centrum.workflows.analyses.sources.interface import Source

_EDGES = {
    **dict.fromkeys(("opaque", "o", "opaco", "opaca"), "opaque"),
    **dict.fromkeys(
        ("translucent", "t", "translucido", "translucida", "translucide"), "translucent"
    ),
    **dict.fromkeys(("hyaline", "h", "hialino", "hialina", "hyalin"), "translucent"),
}


def ages_from_counts(
    source: Source,
    rule: AgeRule,
    *,
    count: str | None = None,
    date: str | None = None,
    includes_birth_mark: bool = False,
) -> tuple[pd.DataFrame, list[str]]:
    """Return id, count and age for each row, and any warnings. With no count or date there is no age."""
    table = source.animals
    counts = (
        table.numbers(table.needed("count", count), must_be="a whole number") - includes_birth_mark
    )
    if (counts < 0).any():
        raise CentrumError(
            f"{source.path}, row {table.row_numbers[(counts < 0).argmax()]}: a count of 0 "
            "cannot include the birth mark."
        )
    days = source.dates(date) if rule.dated else [None] * len(counts)
    edges = edge_types(table, table.needed("edge_type") if rule.band_edge else None)
    ages = [
        None if np.isnan(n) else rule.age_at_capture(int(n), day, edge)
        for n, day, edge in zip(counts, days, edges, strict=True)
    ]
    rows = pd.DataFrame({"id": source.labels(), "count": counts, "age": np.array(ages, float)})
    return rows, rule.warnings(zip(rows["id"], counts, days, strict=True))


def edge_types(table: Table, column: str | None) -> list[str | None]:
    """Return a column as opaque or translucent, None where it is empty."""

    def parse(cell: str) -> str:
        if key(cell) not in _EDGES:
            raise ValueError("is not an edge type. Write opaque or translucent")
        return _EDGES[key(cell)]

    return table.parse(column, parse)
