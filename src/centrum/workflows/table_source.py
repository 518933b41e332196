"""A plain table as the source of an analysis."""

from collections.abc import Sequence
from copy import copy
from pathlib import Path

import numpy as np
import pandas as pd

from centrum.ageing import AgeRule
from centrum.formats import cells
from centrum.formats.animal_rows import one_row_each
from centrum.formats.radii_table import holds_bands, holds_radii, read_radii
from centrum.formats.specimen_table import length_column
from centrum.formats.summary_rows import without_summaries
from centrum.formats.table import ID_NAMES
from centrum.formats.table_files import read_table
from centrum.geometry import Floats
from centrum.outcomes import CentrumError, some_of
from centrum.workflows.source import Reads, Selection, Source, only_agreed


class TableSource(Source):
    """A CSV file or a workbook. In one of radii, an animal counts once however many rows it has."""

    def __init__(self, path: Path, selection: Selection) -> None:
        if selection.technique:
            raise CentrumError(f"{path} is a table; --technique is for a study. Leave it out.")
        self.path, self.name, self._selection = path, path.name, selection
        self.date_order = selection.date_order
        self.animals = self._table = table = without_summaries(read_table(path)).renamed(
            selection.columns
        )
        if not table.rows:
            raise CentrumError(f"{path}: there are no rows below the header. Check the file.")
        self.warnings = list(table.warnings)
        self.simulated = any(map(cells.is_true, table.text(table.find("simulated"))))
        self.has_radii = holds_radii(table) and holds_bands(table)
        ids = next(iter(table.find_all(*ID_NAMES)), None)
        if ids and self.has_radii:
            self.animals = one_row_each(table, ids, self._chosen_rows())
        elif selection.readers or selection.includes_birth_mark:
            raise CentrumError(
                f"{path} has no ids with radii of bands, so --readers and --includes-birth-mark "
                "do not apply. Leave them out."
            )
        elif ids and (repeats := table.repeats(ids)):
            self._warn(
                f"{path}: the same id is in several rows: {some_of(repeats)}. Check that this is meant."
            )
        self._ages_from_counts = self.has_radii and not self.animals.find_all("age")
        self.has_ages = self.has_radii or bool(self.animals.find_all("age"))

    @property
    def age_rule(self) -> str:
        return self.rule.describe() if self._ages_from_counts else ""

    def labels(self) -> list[str]:
        return self.animals.labels()

    def length_column(self, chosen: str | None) -> str:
        column = super().length_column(chosen)
        self._warn(*self.animals.far_out(column))
        return column

    def ages(self, column: str | None) -> Floats:
        if column or not self._ages_from_counts:
            return super().ages(column)
        counts = pd.Series(self.animals.text(self.animals.column(*ID_NAMES))).map(self._counts())
        return np.asarray(self.band_ages(counts), float)

    def band_ages(self, bands: pd.Series) -> pd.Series:
        counts = self._counts()
        if not (self.marks()["band"] == 0).any():
            self._warn(
                f"{self.path} has no birth marks, so band 1 is taken as the first band after birth. "
                "If it is the birth mark, give --includes-birth-mark."
            )
        if not self._ages_from_counts:
            counts, ages = counts[counts >= 4], pd.Series(self.by_id(super().ages(None).tolist()))
            rate = (counts / ages).dropna().median() if len(counts) else np.nan
            if abs(np.log(rate / self.rule.bands_per_year)) > np.log(1.4):
                self._warn(
                    f"{self.path}: its ages suggest about {rate:.2g} bands a year, but bands are "
                    f"dated at {self.rule.bands_per_year:g} a year. Give --bands-per-year."
                )
        return super().band_ages(bands)

    def with_bands_per_year(self, bands_per_year: float) -> Source:
        if not self.has_radii:
            raise CentrumError(
                "A table's ages are taken as given. To make them from counts, use "
                "'centrum age from-counts'."
            )
        other = copy(self)
        other.rule = AgeRule(bands_per_year)
        return other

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
        return self._marks(length_column(self._table, length))

    def marks(self) -> pd.DataFrame:
        return self._marks(None)

    def _marks(self, length: str | None) -> pd.DataFrame:
        radii = read_radii(self._table, length)
        if self._selection.includes_birth_mark:
            if (radii["band"] == 0).any():
                raise CentrumError(
                    f"{self.path} has its birth marks as band 0. Leave out --includes-birth-mark."
                )
            radii["band"] -= 1
            radii["count"] = (radii["count"] - 1).where(radii["count"] > 0)
        if self._selection.readers:
            radii["agreed"] = radii["reader"].isin(self._selection.readers)
        return radii

    def _counts(self) -> pd.Series:
        """Return each animal's count by id: the one stated, or else the number of its last band."""
        radii = only_agreed(self.marks(), self.path)
        return radii["count"].fillna(radii["band"]).groupby(radii["id"]).max()

    def _chosen_rows(self) -> list[bool]:
        table, readers = self._table, self._selection.readers
        if readers:
            names = table.text(table.find("reader", "reading"))
            if unknown := set(readers) - set(names):
                raise CentrumError(
                    f"{self.path} has no reader '{unknown.pop()}'. "
                    f"It has: {some_of(sorted(set(names) - {''})) or 'none'}."
                )
            return [name in readers for name in names]
        agreed = table.find("agreed")
        return [not agreed or cells.is_true(cell) for cell in table.text(agreed)]

    def _warn(self, *warnings: str) -> None:
        self.warnings += [text for text in warnings if text not in self.warnings]
