"""A plain table as the source of an analysis."""

from collections.abc import Sequence
from copy import copy
from pathlib import Path

import numpy as np
import pandas as pd

from centrum.ageing import AgeRule
from centrum.formats.tables import cells
from centrum.formats.tables.animal_rows import one_row_each
from centrum.formats.tables.files import read_table
from centrum.formats.tables.measures import length_label
from centrum.formats.tables.radii import holds_bands, holds_radii, read_radii, reading_keys
from centrum.formats.tables.specimens import is_simulated, length_column
from centrum.formats.tables.summary_rows import without_summaries
from centrum.formats.tables.table import Table
from centrum.geometry import Floats
from centrum.outcomes import ALL, CentrumError, some_of
from centrum.study.reading import CONSENSUS
from centrum.workflows.analyses.sources.interface import Reads, Selection, Source, only_agreed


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
        self.simulated = is_simulated(table)
        self.has_radii = holds_radii(table) and holds_bands(table)
        ids = table.likely_id_column()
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
        self.has_readers = (
            self.has_radii and len(set(table.text(table.find("reader", "reading"))) - {""}) > 1
        )
        if selection.includes_birth_mark:
            self._count_the_ages()
        self.has_ages = self.has_radii or bool(self.animals.find_all("age"))

    @property
    def band_rule(self) -> str:
        return (
            "" if self._table.find_all("band_age") and not self.ages_forced else super().band_rule
        )

    def age_rule(self, column: str | None = None) -> str:
        return self.band_rule if self._ages_from_counts and not column else ""

    def labels(self) -> list[str]:
        return self.animals.labels()

    def length_column(self, chosen: str | None) -> str:
        column = super().length_column(chosen)
        self._warn(*self.animals.far_out(column))
        return column

    def length_label(self, column: str) -> str:
        return length_label(self._table, column) if column else ""

    def ages(self, column: str | None) -> Floats:
        if column or not self._ages_from_counts:
            return super().ages(column)
        return self._ages_at_last_band()

    def _ages_at_last_band(self) -> Floats:
        counts = pd.Series(self.animals.text(self.animals.id_column())).map(self._counts())
        return np.asarray(self.band_ages(counts), float)

    def band_ages(self, bands: pd.Series) -> pd.Series:
        if not self.band_rule:
            stated = pd.Series(
                self._table.numbers(self._table.column("band_age"), must_be="zero or more")
            )
            of_band = stated.groupby(self._table.numbers(self._table.find("band", "ann"))).median()
            if unknown := set(bands.dropna()) - set(of_band.dropna().index):
                raise CentrumError(
                    f"{self.path}: band {min(unknown):g} has no band_age. Fill it in, or give "
                    "--bands-per-year."
                )
            return bands.map(of_band)
        if not self._ages_from_counts:
            counts = self._counts().loc[lambda count: count >= 4]
            ages = pd.Series(self.by_id(super().ages(None).tolist()))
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
        other._count_the_ages()
        return other

    def read_ages(self, names: Sequence[str]) -> Floats:
        if not self._by_readers(names):
            return super().read_ages(names)
        counts = self.reads(() if list(names) == [ALL] else names).counts
        since_last_band = self.ages(None) - self._ages_at_last_band()
        return np.asarray(counts.apply(self.band_ages), float) + since_last_band[:, None]

    def _by_readers(self, names: Sequence[str]) -> bool:
        """Say whether these reads are people in a column of readers, and not columns of counts."""
        has_column = self._table.find("reader", "reading")
        return bool(self.has_radii and has_column and not any(map(self.animals.find, names)))

    def reads(self, names: Sequence[str]) -> Reads:
        if self._by_readers(names):
            return self._readers_counts(names)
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

    def as_typed(self) -> tuple[Table, Sequence[int]]:
        if self.animals is self._table:
            return super().as_typed()
        places, ids = (
            self.by_id(range(len(self.animals.rows))),
            self._table.text(self._table.id_column()),
        )
        named = [i for i, name in enumerate(ids) if name]
        return self._table.only(named), [places[ids[i]] for i in named]

    def marks(self) -> pd.DataFrame:
        return self._marks(None)

    def _count_the_ages(self) -> None:
        if not self._ages_from_counts:
            self._warn(
                f"{self.path}: its column of ages is set aside, and ages are made from the counts."
            )
        self._ages_from_counts = self.ages_forced = True

    def _marks(self, length: str | None) -> pd.DataFrame:
        radii = read_radii(self._table, length)
        if self._selection.includes_birth_mark:
            if (radii["band"] == 0).any():
                raise CentrumError(
                    f"{self.path} has its birth marks as band 0. Leave out --includes-birth-mark."
                )
            radii["band"] -= 1
            radii["count"] = (radii["count"] - 1).where(radii["count"] > 0)
        elif not (radii["band"] == 0).any():
            self._warn(
                f"{self.path} has no birth marks, so band 1 is taken as the first band after birth. "
                "If it is the birth mark, give --includes-birth-mark."
            )
        radii["count"] = radii["count"].fillna(
            radii.groupby(reading_keys(radii))["band"].transform("max")
        )
        if self._selection.readers:
            radii["agreed"] = radii["reader"].isin(self._selection.readers)
        return radii

    def _counts(self) -> pd.Series:
        """Return each animal's count by id: the one stated, or else the number of its last band."""
        return only_agreed(self.marks(), self.path).groupby("id")["count"].max()

    def _readers_counts(self, names: Sequence[str]) -> Reads:
        """Return the count of each reader and round in a table of radii."""
        radii = self.marks()
        readings = radii.drop_duplicates(reading_keys(radii)).reindex(
            columns=["id", "reader", "round", "assisted", "count"], fill_value=""
        )
        rounds = readings["round"]
        readings["read"] = readings["reader"] + (" round " + rounds).where(
            ~rounds.isin(("", "1")), ""
        )
        known = sorted(set(readings["read"][~readings["reader"].isin(("", CONSENSUS))]))
        names = list(dict.fromkeys(names or known))
        if len(names) < 2 or set(names) - set(readings["read"]):
            raise CentrumError(
                f"Precision needs two or more readers or rounds. {self.path} has radii by: "
                f"{some_of(known, 30)}."
            )
        readings = readings[readings["read"].isin(names) & (readings["id"] != "")]
        if readings.duplicated(["id", "read"]).any():
            raise CentrumError(
                f"{self.path}: a reader read several sections of one animal. Keep one, or make a study "
                "with 'centrum import table'."
            )
        ids = self.animals.text(self.animals.id_column())
        counts = readings.pivot(index="id", columns="read", values="count").reindex(ids)[names]
        shown = readings["id"][readings["assisted"].map(cells.is_true)]
        return Reads(counts.set_axis(self.labels()).rename_axis(columns=None), np.isin(ids, shown))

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
