"""What the importers of tables share."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from centrum.formats.importers.incoming import ImportedData
from centrum.formats.tables.columns import Column
from centrum.formats.tables.dates import DateOrder
from centrum.formats.tables.meaning.animal_rows import one_row_each
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.meaning.understanding import prepared
from centrum.formats.tables.measures import length_column, with_measures
from centrum.formats.tables.remarks import Remarks
from centrum.formats.tables.specimens import is_simulated, read_specimens
from centrum.formats.tables.table import Table
from centrum.study import Specimen

# Of a table's further columns, these tell of the animal. The rest may tell of one reading.
_OF_THE_ANIMAL = ("maternal", "litter", "latitude", "longitude", "release_length", "release_date")


def measured(count: float, radii: list[float], edge: float | None) -> dict[str, Any]:
    """Return the fields of a reading with radii in mm, or else a count, or else neither."""
    if radii or edge:
        return {"bare_radii": {"unit": "mm", "bands": radii, "edge": edge}}
    return (
        {"readability": "unreadable", "unreadable_reason": "no age given"}
        if np.isnan(count)
        else {"bare_count": int(count)}
    )


def tools_table(path: Path, imported: ImportedData, wanted: Sequence[str]) -> Table:
    """Read a table that a program wrote. No one can correct it there, so a bad value loses only itself."""
    options = imported.options
    request = Request(sheet=options.sheet, columns=options.columns, others=wanted)
    return prepared(path, request, Remarks(str(path), skip=True, warnings=imported.warnings))


def with_ids(table: Table, ids: Sequence[str]) -> Table:
    """Return the table with these names for its rows' animals."""
    name = table.new_name("animal")
    return table.with_columns({name: Column.of(ids)}, id=name)


def specimens_in(
    table: Table, imported: ImportedData, order: DateOrder | None
) -> dict[str, Specimen]:
    """Return each animal by its id. The study takes any kind of length and units that it lacks."""
    study, animals = imported.study, one_row_each(table)
    length = length_column(animals, None, study.protocol.length_type)
    protocol = with_measures(
        study.protocol, study.specimens.values(), animals, length, imported.warnings
    )
    imported.study = replace(
        study,
        protocol=protocol,
        simulated=study.simulated or (not study.sections and is_simulated(table)),
    )
    used = {
        length,
        *(c for role in ("sex", "weight", "date", "maturity") for c in animals.candidates(role)),
    }
    imported.warnings += [
        f"{table.source}, column '{column}': {why} Until then it has none."
        for column, why in animals.unusable.items()
        if column in used
    ]
    specimens = read_specimens(
        replace(animals, unusable={}), length=length, date_order=order, units=protocol
    )
    kept = {column for role in _OF_THE_ANIMAL for column in animals.candidates(role)}
    return {
        own.id: own.replace(other={name: cell for name, cell in own.other.items() if name in kept})
        for own in specimens
    }
