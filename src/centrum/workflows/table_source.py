"""A plain table as the source of an analysis."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from centrum.formats.radii_table import holds_radii, read_radii
from centrum.formats.summary_rows import without_summaries
from centrum.formats.table import ID_NAMES
from centrum.formats.table_files import read_table
from centrum.outcomes import CentrumError, some_of
from centrum.workflows.source import Reads, Source


class TableSource(Source):
    """A CSV file or a workbook."""

    def __init__(self, path: Path, readers: Sequence[str] = ()) -> None:
        self.path, self.name, self._readers = path, path.name, readers
        self.animals = without_summaries(read_table(path))
        if not self.animals.rows:
            raise CentrumError(f"{path}: there are no rows below the header. Check the file.")
        self.warnings = list(self.animals.warnings)
        self._checked: set[str] = set()
        ids = next(iter(self.animals.find_all(*ID_NAMES)), None)
        if ids and not holds_radii(self.animals) and (repeats := self.animals.repeats(ids)):
            self.warnings.append(
                f"{path}: the same id is in several rows: {some_of(repeats)}. Check that this is meant."
            )
        flags = self.animals.text(self.animals.find("simulated"))
        self.simulated = any(flag.casefold() == "true" for flag in flags)

    def labels(self) -> list[str]:
        return self.animals.labels()

    def length_column(self, chosen: str | None) -> str:
        column = super().length_column(chosen)
        if column not in self._checked:
            self._checked.add(column)
            self.warnings = [*self.warnings, *self.animals.far_out(column)]
        return column

    def reads(self, names: Sequence[str]) -> Reads:
        columns = [self.animals.column(name, option="--reads") for name in names]
        if len(set(columns)) < max(len(columns), 2):
            raise CentrumError(
                f"{self.path}: name two or more different columns of counts, as in --reads A,B. "
                f"Its columns are: {some_of(self.animals.columns, 30)}."
            )
        counts = {name: self.animals.numbers(name, must_be="zero or more") for name in columns}
        return Reads(pd.DataFrame(counts, self.labels()), np.zeros(len(self.animals.rows), bool))

    def radii(self, length: str | None = None) -> pd.DataFrame:
        radii = read_radii(self.animals, length)
        if not self._readers:
            return radii
        known = set(radii.get("reader", ()))
        if unknown := set(self._readers) - known:
            raise CentrumError(
                f"{self.path} has no reader '{unknown.pop()}'. "
                f"It has: {some_of(sorted(known)) or 'none'}."
            )
        return radii.assign(agreed=radii["reader"].isin(self._readers))
