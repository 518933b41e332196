"""photolith's CSV."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from centrum.formats.importers.incoming import ImportedData
from centrum.formats.importers.rows import mapped_table, measured, specimen_of_each_row


def read(paths: Sequence[Path], imported: ImportedData) -> None:
    """Add up the increments. With one more of them than the age, the last runs to the edge."""
    imported.protocol["birth_mark"] = False
    rounds: Counter[tuple[str, str]] = Counter()
    for table in (mapped_table(path, imported) for path in paths):
        columns = sorted(
            (c for c in table.columns if re.fullmatch(r"growth_\d+", c)), key=lambda c: int(c[7:])
        )
        increments = (
            np.array([table.numbers(c, must_be="above zero") for c in columns])
            .reshape(-1, len(table.rows))
            .T
        )
        ages = table.numbers(table.column("age"), must_be="a whole number")
        specimens = specimen_of_each_row(
            table, imported, table.id_column(), imported.options.date_order
        )
        for row, age, steps, specimen in zip(
            table.records("annotated_by", "rating"), ages, increments, specimens, strict=True
        ):
            radii = [float(radius) for radius in steps.cumsum() if not np.isnan(radius)]
            edge = radii.pop() if len(radii) == age + 1 else None
            if radii and len(radii) != age:
                imported.warnings.append(
                    f"{specimen.id}: its age and its increments differ, so only the age is taken."
                )
                radii = []
            rounds[specimen.id, row["annotated_by"]] += 1
            about = {
                "section": specimen.id,
                "reader": imported.reader(row["annotated_by"]),
                "round": imported.options.round - 1 + rounds[specimen.id, row["annotated_by"]],
            }
            grade = {"100": "good", "50": "fair", "0": "unreadable"}.get(row["rating"])
            imported.add(
                specimen.id,
                about | {"readability": grade} | measured(age, radii, edge),
                specimen=specimen,
            )
