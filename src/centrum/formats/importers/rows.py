"""What the importers of tables share."""

from pathlib import Path
from typing import Any

import numpy as np

from centrum.formats.importers.incoming import Haul
from centrum.formats.specimen_table import (
    check_same_lengths,
    length_column,
    length_labels,
    read_specimens,
)
from centrum.formats.summary_rows import without_summaries
from centrum.formats.table import Table
from centrum.formats.table_files import read_table
from centrum.study import Specimen


def measured(count: float, radii: list[float], edge: float | None) -> dict[str, Any]:
    """Return the fields of a reading with radii in mm, or else a count, or else neither."""
    if radii or edge:
        return {"bare_radii": {"unit": "mm", "bands": radii, "edge": edge}}
    return (
        {"readability": "unreadable", "unreadable_reason": "no age given"}
        if np.isnan(count)
        else {"bare_count": int(count)}
    )


def mapped_table(path: Path, haul: Haul) -> Table:
    """Read a table, with its columns under our names."""
    table = without_summaries(read_table(path))
    haul.warnings += table.warnings
    return table.renamed(haul.options.columns)


def specimen_of_each_row(table: Table, haul: Haul, ids: str, order: Any) -> list[Specimen]:
    """Return each row's animal, as its first row describes it."""
    first, length = table.first_of_each(ids), length_column(table, None)
    check_same_lengths(table, length, haul.study.protocol)
    haul.protocol |= {name: label for name, label in length_labels(length).items() if label}
    known = {
        s.id: s.replace(other={})
        for s in read_specimens(first, length=length, id_column=ids, date_order=order)
    }
    return [known[name] for name in table.text(ids)]
