"""A SmartDots event's tables."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from centrum.formats.importers.incoming import ImportedData
from centrum.formats.importers.rows import mapped_table, measured, specimen_of_each_row
from centrum.outcomes import Exclusion


def read(paths: Sequence[Path], imported: ImportedData) -> None:
    """Take approved annotations as counts, with the radii of any dot distances given beside them."""
    tables = [mapped_table(path, imported) for path in paths]
    imported.protocol["birth_mark"] = False
    dots: dict[str, list[float]] = {}
    for table in (table for table in tables if table.find("distance")):
        for name, distance in zip(
            table.text(table.column("AnnotationID")),
            table.numbers("distance", must_be="above zero"),
            strict=True,
        ):
            dots.setdefault(name, []).append(distance)
    rounds: Counter[tuple[str, str]] = Counter()
    for table in [table for table in tables if not table.find("distance")] or tables:
        table = table.first_of_each(table.column("AnnotationID"))
        specimens = specimen_of_each_row(table, imported, table.column("FishID", "sample"), "dmy")
        ages = table.numbers(table.find("age"), must_be="a whole number")
        for row, age, specimen in zip(
            table.records("AnnotationID", "sample", "reader", "IsApproved", "AQ_Score"),
            ages,
            specimens,
            strict=True,
        ):
            where = f"annotation {row['AnnotationID']}"
            own = sorted(dots.get(row["AnnotationID"], ()))
            if row["IsApproved"].casefold() in ("false", "0", "no"):
                imported.skipped.append(Exclusion(where, "not approved"))
                continue
            fields = measured(age, own if np.isnan(age) or len(own) == age else [], None)
            if own and "bare_count" in fields:
                imported.warnings.append(
                    f"{where}: its age and its dots differ, so only the age is taken."
                )
            rounds[row["sample"], row["reader"]] += 1
            grade = {"AQ1": "good", "AQ2": "fair", "AQ3": "poor"}.get(row["AQ_Score"][:3].upper())
            about = {
                "section": row["sample"],
                "reader": imported.reader(row["reader"]),
                "round": imported.options.round - 1 + rounds[row["sample"], row["reader"]],
                "readability": grade,
            }
            imported.add(where, about | fields, specimen=specimen)
