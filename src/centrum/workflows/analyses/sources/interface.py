"""What an analysis draws on."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd

from centrum.ageing import AgeRule
from centrum.formats.tables import cells
from centrum.formats.tables.dates import DateOrder
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.measures import length_column
from centrum.formats.tables.specimens import capture_dates, has_dates
from centrum.formats.tables.table import Table
from centrum.geometry import Floats
from centrum.outcomes import ALL, CentrumError, Exclusion, some_of

T = TypeVar("T")
Filters = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Reads:
    """Counts with a row for each animal and a column for each read; NaN where there is none."""

    counts: pd.DataFrame
    assisted: np.ndarray
    reasons: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Selection(Request):
    """Which animals and readings to use, and how to read a table.

    `named` has the columns that a job's own options, such as --age, gave to roles.
    """

    uses: Sequence[str] = ("length", "age")
    named: Mapping[str, str] = field(default_factory=dict)
    technique: str | None = None
    includes_birth_mark: bool = False


class Source(ABC):
    """Animals, their counts and their radii, with what any result from them must disclose."""

    path: Path
    name: str
    simulated: bool
    animals: Table
    warnings: list[str]
    rule = AgeRule()
    usual_grouping: str | None = None
    birth_length: float | None = None
    female_pups: float | None = None
    gestation: float | None = None
    date_order: DateOrder | None = None
    has_radii: bool
    has_ages: bool
    has_readers: bool
    # Whether an option has said how counts become ages.
    ages_forced = False
    # Whether the lengths are the middles of classes.
    in_classes = False
    # The column that says how many animals are behind each mean length.
    usual_weights: str | None = None
    # The columns and values that `only` has kept. The column of sexes is always called "sex".
    filters: Filters = ()
    # The stages that count as mature, where the words do not tell.
    mature: Sequence[str] = ()

    @property
    @abstractmethod
    def statement(self) -> str:
        """How the data were understood, in a line."""

    @abstractmethod
    def only(self, column: str, values: str) -> "Source":
        """Return only the animals that have a value in a column, or one of a list of values."""

    def like(self, filters: Filters) -> tuple["Source", list[str]]:
        """Return the animals that pass another table's filters, and say of each whether it could be used."""
        source, said = self, []
        for name, values in filters:
            sexes = source.animals.candidates("sex") if name == "sex" else []
            try:
                source = source.only(next(iter(sexes), name), values)
            except CentrumError:
                if sexes and set(source.groups(sexes[0])) - {""}:
                    raise
                said.append(
                    f"{self.name} has no animals marked as {name} = {values}, so all of them are used."
                )
            else:
                said.append(
                    f"Of {self.name} too, only the animals with {name} = {values} are used."
                )
        return source, said

    def same_column(self, name: str | None, other: "Source") -> str | None:
        """Return another source's column for one of this source's, if any. Sex may have any heading."""
        if name and self.animals.find(name) in self.animals.candidates("sex"):
            return next(iter(other.animals.candidates("sex")), None)
        return other.animals.find(name) if name else None

    def filters_with(self, table: Table, name: str, values: str) -> Filters:
        """Return `filters` with one more."""
        column = table.column(name, option="--only")
        return (*self.filters, ("sex" if column in table.candidates("sex") else column, values))

    def sexes(self) -> list[str]:
        """Return each animal's sex: F, M, or "" if unknown. Codes such as 1 and 2 are refused."""
        column = self.animals.role("sex")
        levels = self.groups(column) if column else self.animals.text(None)
        if len(known := set(levels) - {""}) > 1 and known - {"F", "M"}:
            raise CentrumError(
                f"{self.name}, column '{column}': the females cannot be told from {some_of(sorted(known))}. "
                f'Write F and M, or give the females\' code, as in --only "{column}={max(known)}".'
            )
        return [level if level in ("F", "M") else "" for level in levels]

    def each_group(self, by: str | None) -> dict[str, "Source"]:
        """Return the animals of each level of a column, apart."""
        if not by:
            return {}
        levels = self.counted()[0].groups(by)
        if "" in levels:
            self.warnings.append(f"Animals with no {by} are in '{ALL}' alone.")
        return {level: self.only(by, level) for level in sorted(set(levels) - {""})}

    def counted(self) -> tuple["Source", Floats]:
        """Return the same data with like animals in one row, if they are so given; and how many are."""
        return self, np.ones(len(self.animals))

    def at_each_age(self) -> "Source":
        """Return the same data with every length at age, of which an animal may have several."""
        return self

    @property
    def states_periodicity(self) -> bool:
        """Whether the ages are known to rest on `rule`'s number of bands a year."""
        return bool(self.age_rule())

    @property
    def band_rule(self) -> str:
        """How bands are given their ages, in words; "" if the table states those."""
        return self.rule.describe()

    def age_rule(self, column: str | None = None) -> str:
        """Say how `ages` come from counts; "" if they are taken as given."""
        return "" if column and column.casefold() != "age" else self.band_rule

    @abstractmethod
    def labels(self) -> list[str]:
        """Return a name for each row of `animals`."""

    @abstractmethod
    def reads(self, names: Sequence[str]) -> Reads:
        """Return the counts of these reads."""

    @abstractmethod
    def radii(self, length: str | None = None) -> pd.DataFrame:
        """Return the radii of every reading, laid out as in `centrum.formats.tables.radii`."""

    def as_typed(self) -> tuple[Table, Sequence[int]]:
        """Return the table as its file has it, and for each row its animal's place in `animals`."""
        return self.animals, range(len(self.animals))

    def marks(self) -> pd.DataFrame:
        """Like `radii`, for a job that has no use for lengths."""
        return self.radii()

    def dates(self, column: str | None) -> list[date | None]:
        """Return each animal's date of capture."""
        if not has_dates(self.animals):
            self.animals.needed("date", column)
        return capture_dates(self.animals, self.date_order, chosen=column)

    def length_column(self, chosen: str | None, option: str = "--length") -> str:
        """Return the column of `animals` that holds lengths. `option` is the flag that names it."""
        found = length_column(self.animals, chosen and self.animals.column(chosen, option=option))
        return found or self.animals.needed("length")

    def length_label(self, column: str) -> str:
        """Return what to call a column of lengths on a figure."""
        return column

    def groups(self, by: str | None) -> list[str]:
        """Return each animal's level of a column, "" for none. Spellings that differ in case are one."""
        table, by = self.animals, by or self.usual_grouping
        if not by:
            return table.text(None)
        column = table.column(by, option="--by")
        spellings: dict[str, str] = {}
        sex = cells.sex_among(table.data[column].distinct())

        def level(cell: str) -> str | None:
            if cell == ALL:
                raise ValueError("is the name of the pooled group. Rename it")
            if column in table.candidates("sex") and cells.is_sex(cell):
                return sex(cell)
            return spellings.setdefault(cell.casefold(), cell)

        return [name or "" for name in table.parse(column, level)]

    def by_id(self, values: Sequence[T]) -> dict[str, T]:
        """Return a column of `animals` by id, to join it to the radii."""
        return dict(zip(self.animals.text(self.animals.needed("id")), values, strict=True))

    def ages(self, column: str | None) -> Floats:
        """Return each animal's age in years."""
        if self.ages_forced and not self.age_rule(column):
            raise CentrumError(
                "--bands-per-year and --includes-birth-mark make ages from the counts. Leave out --age."
            )
        table = self.animals
        return table.numbers(table.needed("age", column), must_be="zero or more", unit="years")

    def read_ages(self, names: Sequence[str]) -> Floats:
        """Return the age that each of these reads gives each animal. In a table, reads are ages."""
        return self.reads(names).counts.to_numpy()

    @abstractmethod
    def with_bands_per_year(self, bands_per_year: float) -> "Source":
        """Return the same data under another periodicity."""

    def with_counts_at(self, bands_per_year: float, reads: Sequence[str]) -> "Source":
        """Like `with_bands_per_year`, for a job that takes its ages from `reads`, if any."""
        return self.with_bands_per_year(bands_per_year)

    def band_ages(self, bands: pd.Series) -> pd.Series:
        """Return the age at which each of these bands formed."""
        return bands.map(
            {band: self.rule.age_at_band(int(band)) for band in bands.dropna().unique()}
        )

    def explained(self, exclusions: Iterable[Exclusion]) -> tuple[Exclusion, ...]:
        """Return the exclusions, each with the most telling reason that this source knows."""
        return tuple(exclusions)


def only_agreed(radii: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Return the radii of the one reading that stands for each animal."""
    radii = radii[radii["agreed"].astype(bool)] if "agreed" in radii else radii
    if "reader" in radii and (radii.groupby("id")["reader"].nunique() > 1).any():
        raise CentrumError(
            f"{path}: some animals have radii by several readers "
            f"({some_of(radii['reader'].unique())}). Choose one with --readers."
        )
    return radii
