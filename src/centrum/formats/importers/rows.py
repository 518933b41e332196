"""What the importers of tables share."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from centrum.formats.importers.incoming import ImportedData
from centrum.formats.tables.files import read_table
from centrum.formats.tables.measures import with_measures
from centrum.formats.tables.specimens import (
    is_simulated,
    length_column,
    read_specimens,
)
from centrum.formats.tables.summary_rows import without_summaries
from centrum.formats.tables.table import Table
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


def mapped_table(path: Path, imported: ImportedData) -> Table:
    """Read a table, with its columns under our names."""
    table = without_summaries(read_table(path))
    imported.warnings += table.warnings
    return table.renamed(imported.options.columns)


def specimen_of_each_row(
    table: Table, imported: ImportedData, ids: str, order: Any
) -> list[Specimen]:
    """Return each row's animal, as its first row describes it."""
    first, length = (
        table.first_of_each(ids),
        length_column(table, None, imported.study.protocol.length_type),
    )
    study = imported.study
    imported.study = replace(
        study,
        protocol=with_measures(
            study.protocol, study.specimens.values(), table, length, imported.warnings
        ),
        simulated=study.simulated or (not study.sections and is_simulated(table)),
    )
    known = {
        s.id: s.replace(other={})
        for s in read_specimens(first, length=length, id_column=ids, date_order=order)
    }
    return [known[name] for name in table.text(ids)]
