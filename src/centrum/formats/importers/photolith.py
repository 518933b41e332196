"""photolith's CSV."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from centrum.formats.importers.incoming import ImportedData
from centrum.formats.importers.rows import measured, specimens_in, tools_table, with_ids
from centrum.formats.tables.table import Table
from centrum.outcomes import Exclusion

_SEXES = {"1": "M", "2": "F"}
_GRADES = {"100": "good", "50": "fair", "0": "unreadable"}


def read(paths: Sequence[Path], imported: ImportedData) -> None:
    """Add up the increments. With one more of them than the age, the last runs to the edge."""
    imported.protocol["birth_mark"] = False
    rounds: Counter[tuple[str, str]] = Counter()
    for path in paths:
        table = _with_animals(tools_table(path, imported, ["annotated_by"]))
        ids, ages = (
            table.text(table.needed("id")),
            table.numbers(table.column("age"), must_be="a whole number"),
        )
        specimens = specimens_in(table, imported, imported.options.date_order)
        for name, row, age, steps in zip(
            ids, table.records("annotated_by", "rating"), ages, _increments(table), strict=True
        ):
            radii = [float(radius) for radius in steps.cumsum() if not np.isnan(radius)]
            if not name or (np.isnan(age) and not (radii or row["rating"])):
                imported.skipped.append(
                    Exclusion(name or path.name, "not annotated" if name else "no label")
                )
                continue
            edge = radii.pop() if len(radii) == age + 1 else None
            if radii and len(radii) != age:
                imported.warnings.append(
                    f"{name}: its age and its increments differ, so only the age is taken."
                )
                radii = []
            rounds[name, row["annotated_by"]] += 1
            about = {
                "section": name,
                "reader": imported.reader(row["annotated_by"]),
                "round": rounds[name, row["annotated_by"]],
                "readability": _GRADES.get(row["rating"]),
            }
            imported.add(name, about | measured(age, radii, edge), specimen=specimens[name])


def _with_animals(table: Table) -> Table:
    """A fish is a place on a slide; `sampleId` is its haul. Sexes are numbered."""
    if sex := table.role("sex"):
        coded = table.data[sex].changed(
            lambda text: _SEXES.get(text, "") if text.isdecimal() else text
        )
        table = table.with_columns({sex: coded})
    if "id" in table.roles or not table.find("individualLabel"):
        return table
    labels = table.records("slideLabel", "individualLabel")
    return with_ids(table, [" : ".join(filter(None, label.values())) for label in labels])


def _increments(table: Table) -> np.ndarray:
    """Return a row for each row. The export may have a column twice, with the same values."""
    found: dict[int, np.ndarray] = {}
    for column in table.columns:
        if match := re.fullmatch(r"growth_(\d+)", table.names_of(column)[-1]):
            own = table.numbers(column, must_be="above zero")
            found[int(match[1])] = np.where(np.isnan(own), found.get(int(match[1]), own), own)
    return np.reshape([found[number] for number in sorted(found)], (-1, len(table))).T
