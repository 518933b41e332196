"""A plain table as the source of an analysis."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property

import numpy as np
import pandas as pd

from centrum.ageing import AgeRule
from centrum.formats.tables import cells
from centrum.formats.tables.meaning.animal_rows import animal_of_each_row
from centrum.formats.tables.meaning.checks import far_out
from centrum.formats.tables.meaning.meaning import Meaning
from centrum.formats.tables.meaning.reads import read_numbers
from centrum.formats.tables.meaning.statement import statement
from centrum.formats.tables.measures import length_column, length_label
from centrum.formats.tables.periodicity import stated_periodicity
from centrum.formats.tables.radii import read_radii, reading_keys
from centrum.formats.tables.specimens import is_simulated
from centrum.formats.tables.table import Table
from centrum.formats.tables.units import factor
from centrum.geometry import Floats
from centrum.outcomes import ALL, CentrumError, some_of
from centrum.study.reading import CONSENSUS
from centrum.workflows.analyses.sources.interface import Reads, Source, only_agreed


class TableSource(Source):
    """A table whose meaning is settled. An animal counts once, however many rows it has or shares."""

    def __init__(self, meaning: Meaning, includes_birth_mark: bool = False) -> None:
        self.meaning, self._includes_birth_mark = meaning, includes_birth_mark
        self._table = table = meaning.table
        self.path, self.name, self.date_order = (
            table.path,
            table.path.name,
            meaning.request.date_order,
        )
        self.warnings, self._warn = table.remarks.warnings, table.remarks.warn
        self.simulated, self.has_radii = is_simulated(table), meaning.has_radii
        self.in_classes = meaning.row_is == "length class"
        self.usual_weights = meaning.frequency if meaning.means else None
        for option, given in (
            ("--readers", meaning.request.readers and not meaning.long_reads),
            ("--includes-birth-mark", includes_birth_mark),
        ):
            if given and not self.has_radii:
                raise CentrumError(
                    f"{table.source} has no radii of bands, so {option} does not apply. Leave it out."
                )
        has_age = bool(meaning.groups.candidates("age"))
        self._ages_from_counts = self.has_radii and not has_age
        self.has_readers = len(meaning.reads) > 1 or (
            self.has_radii and len(set(table.text(table.role("reader"))) - {""}) > 1
        )
        if includes_birth_mark:
            self._count_the_ages()
        self.has_ages = self.has_radii or has_age
        self._stated_rate = stated_periodicity(table)
        # The reads that an option has said are counts; and whether the ages are their median.
        self._counted_reads: Sequence[str] = ()
        self._ages_from_reads = False
        self.rule = AgeRule(self._stated_rate or 1.0)

    @cached_property
    def animals(self) -> Table:  # type: ignore[override]
        """A tally gets its row for each animal only if a job needs that."""
        return self.meaning.animals

    @property
    def statement(self) -> str:
        return statement(self.meaning)

    def only(self, column: str, values: str) -> Source:
        other = TableSource(self.meaning.only(column, values), self._includes_birth_mark)
        other.filters, other.mature = self.filters_with(self._table, column, values), self.mature
        if self._counted_reads:
            return other._with_counted_reads(self.rule.bands_per_year, self._counted_reads)
        return other.with_bands_per_year(self.rule.bands_per_year) if self.ages_forced else other

    def counted(self) -> tuple[Source, Floats]:
        if self.meaning.frequencies is None:
            return super().counted()
        return self._with_animals(self._table), self.meaning.frequencies

    def at_each_age(self) -> Source:
        several = self.meaning.row_is == "band" and not self.has_radii
        return self._with_animals(self._table) if several else self

    def _with_animals(self, table: Table) -> Source:
        other = copy(self)
        other.animals = table
        return other

    @property
    def band_rule(self) -> str:
        return (
            "" if self._table.find_all("band_age") and not self.ages_forced else super().band_rule
        )

    @property
    def states_periodicity(self) -> bool:
        return bool(self._stated_rate) or super().states_periodicity

    def age_rule(self, column: str | None = None) -> str:
        counted = self._ages_from_counts or self._ages_from_reads
        return self.band_rule if counted and not column else ""

    def labels(self) -> list[str]:
        labels = self.animals.labels()
        if self.meaning.frequencies is None or self.animals is self._table:
            return labels
        return [f"{label}, animal {i}" for i, label in enumerate(labels, 1)]

    def length_column(self, chosen: str | None, option: str = "--length") -> str:
        column = super().length_column(chosen, option)
        self._warn(*far_out(self.animals, column))
        return column

    def length_label(self, column: str) -> str:
        return length_label(self._table, column) if column else ""

    def ages(self, column: str | None) -> Floats:
        if self._ages_from_reads and not column:
            return pd.DataFrame(self.read_ages(self._counted_reads)).median(axis=1).to_numpy()
        if column or not self._ages_from_counts:
            return super().ages(column)
        return self._ages_at_last_band()

    def _ages_at_last_band(self) -> Floats:
        counts = pd.Series(self.animals.text(self.animals.needed("id"))).map(self._counts())
        return np.asarray(self.band_ages(counts), float)

    def band_ages(self, bands: pd.Series) -> pd.Series:
        if not self.band_rule:
            stated = pd.Series(
                self._table.numbers(self._table.column("band_age"), must_be="zero or more")
            )
            of_band = stated.groupby(self._table.numbers(self._table.role("band"))).median()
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
        if self._ages_from_reads:
            return self._with_counted_reads(bands_per_year, self._counted_reads)
        if not self.has_radii:
            raise CentrumError(
                "A table's ages are taken as given. To make them from counts, use "
                "'centrum age from-counts'."
            )
        other = copy(self)
        other.rule = AgeRule(bands_per_year)
        other._count_the_ages()
        return other

    def with_counts_at(self, bands_per_year: float, reads: Sequence[str]) -> Source:
        ages_agree = not self.has_ages or self._stated_rate == bands_per_year
        if reads and ages_agree and not self.has_radii:
            return self._with_counted_reads(bands_per_year, reads)
        return self.with_bands_per_year(bands_per_year)

    def _with_counted_reads(self, bands_per_year: float, reads: Sequence[str]) -> Source:
        other = copy(self)
        other.rule, other._counted_reads = AgeRule(bands_per_year), reads
        other._ages_from_reads, other.has_ages = self._ages_from_reads or not self.has_ages, True
        return other

    def read_ages(self, names: Sequence[str]) -> Floats:
        if not self._by_readers(names):
            counts = self.reads(() if list(names) == [ALL] else names).counts
            if self._counted_reads:
                if timed := [name for name in counts if self.animals.unit(name)]:
                    raise CentrumError(
                        f"{self.path}: '{timed[0]}' holds ages, not counts. Leave out --bands-per-year."
                    )
                return counts.to_numpy() / self.rule.bands_per_year
            years = [factor(self.animals.unit(name), "years") or 1.0 for name in counts]
            return counts.to_numpy() * years
        counts = self.reads(() if list(names) == [ALL] else names).counts
        since_last_band = self.ages(None) - self._ages_at_last_band()
        return np.asarray(counts.apply(self.band_ages), float) + since_last_band[:, None]

    def _by_readers(self, names: Sequence[str]) -> bool:
        """Say whether these reads are people in a column of readers, and not columns of counts."""
        has_column = self._table.role("reader")
        return bool(self.has_radii and has_column and not any(map(self.animals.find_all, names)))

    def reads(self, names: Sequence[str]) -> Reads:
        if self._by_readers(names):
            return self._readers_counts(names)
        table = self.animals
        columns = [table.column(name, option="--reads") for name in names] or self.meaning.reads
        if len(set(columns)) < max(len(columns), 2):
            if self.meaning.long_reads:
                raise CentrumError(
                    f"Precision needs two or more readers or rounds. {table.source} has reads by: "
                    f"{some_of(self.meaning.reads, 30)}."
                )
            raise CentrumError(
                f"{table.source}: name two or more different columns of counts, as in --reads A,B. "
                f"Its columns are: {some_of(table.columns, 30)}."
            )
        counts = dict(zip(columns, read_numbers(table, columns), strict=True))
        return Reads(pd.DataFrame(counts, self.labels()), np.zeros(len(table), bool))

    def radii(self, length: str | None = None) -> pd.DataFrame:
        return self._marks(length_column(self._table, length))

    def as_typed(self) -> tuple[Table, Sequence[int]]:
        if self.meaning.frequencies is not None and not self.meaning.means:
            sizes = self.meaning.frequencies.astype(int)
            return self._table.only(sizes > 0), (sizes.cumsum() - sizes)[sizes > 0].tolist()
        if self.animals is self._table:
            return super().as_typed()
        _, animal = animal_of_each_row(self._table.data[self._table.needed("id")])
        return self._table.only(animal >= 0), animal[animal >= 0].tolist()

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
        if self._includes_birth_mark:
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
        if readers := self.meaning.request.readers:
            radii["agreed"] = radii["reader"].isin(readers)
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
        ids = self.animals.text(self.animals.needed("id"))
        counts = readings.pivot(index="id", columns="read", values="count").reindex(ids)[names]
        shown = readings["id"][readings["assisted"].map(cells.is_true)]
        return Reads(counts.set_axis(self.labels()).rename_axis(columns=None), np.isin(ids, shown))
