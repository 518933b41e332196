"""A SmartDots event's tables."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from centrum.formats.importers.incoming import ImportedData
from centrum.formats.importers.rows import measured, specimens_in, tools_table, with_ids
from centrum.formats.tables.table import Table
from centrum.outcomes import Exclusion, some_of

_GRADES = {"AQ1": "good", "AQ2": "fair", "AQ3": "poor"}


def read(paths: Sequence[Path], imported: ImportedData) -> None:
    """Take approved annotations as counts, with the radii of any dot distances given beside them."""
    tables = [tools_table(path, imported, ["AnnotationID"]) for path in paths]
    imported.protocol["birth_mark"] = False
    dots: dict[str, list[float]] = {}
    for table in (table for table in tables if table.find("distance")):
        distances = table.numbers(table.column("distance"), must_be="above zero")
        for name, distance in zip(table.text(table.column("AnnotationID")), distances, strict=True):
            dots.setdefault(name, []).append(distance)
    rounds: Counter[tuple[str, str]] = Counter()
    unfit = []
    for table in [table for table in tables if not table.find("distance")] or tables:
        table = _with_animals(table.first_of_each(table.column("AnnotationID")))
        specimens = specimens_in(table, imported, "dmy")
        ages = table.numbers(next(iter(table.find_all("age")), None), must_be="a whole number")
        rows = table.records("AnnotationID", "sample", "reader", "IsApproved", "AQ_Score")
        for row, age, animal in zip(rows, ages, table.text(table.needed("id")), strict=True):
            where = f"annotation {row['AnnotationID']}"
            if row["IsApproved"].casefold() in ("false", "0", "no") or not animal:
                imported.skipped.append(Exclusion(where, "not approved" if animal else "no sample"))
                continue
            own = np.sort(dots.get(row["AnnotationID"], ()))
            count = len(own) if np.isnan(age) and len(own) else age
            sound = len(own) == count and np.isfinite(own).all() and (np.diff(own) > 0).all()
            if len(own) and not sound:
                unfit.append(row["AnnotationID"])
            section = row["sample"] or animal
            rounds[section, row["reader"]] += 1
            about = {
                "section": section,
                "reader": imported.reader(row["reader"]),
                "round": rounds[section, row["reader"]],
                "readability": _GRADES.get(row["AQ_Score"][:3].upper()),
            }
            fields = measured(count, own.tolist() if sound else [], None)
            imported.add(where, about | fields, specimen=specimens[animal])
    if unfit:
        imported.warnings.append(
            f"The dots do not fit the age, so only the age is taken, in annotations {some_of(unfit, 20)}."
        )


def _with_animals(table: Table) -> Table:
    """An event may give no `FishID`. Each sample is then an animal of its own."""
    if "id" in table.roles:
        return table
    table.column("FishID", "sampleID", "sample")
    rows = table.records("FishID", "sampleID", "sample")
    return with_ids(table, [next(filter(None, row.values()), "") for row in rows])
