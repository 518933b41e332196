"""What an analysis draws on: a plain table, or a study seen as tables."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from centrum.formats import StudyFolder
from centrum.formats.radii_table import read_radii
from centrum.formats.specimen_table import length_column
from centrum.formats.study_folder import SPECIMENS_FILE, is_study
from centrum.formats.table import Table
from centrum.formats.table_files import read_table
from centrum.outcomes import CentrumError, Exclusion, some_of
from centrum.study import Radii, Reading
from centrum.study.reading import AUTO, AXIS, CONSENSUS
from centrum.workflows.agreed import age_rule, chosen_readings, gather_animals, read_name
from centrum.workflows.scales import odd_scales


@dataclass(frozen=True)
class Reads:
    """Counts with a row for each animal and a column for each read; NaN where there is none."""

    counts: pd.DataFrame
    assisted: np.ndarray
    reasons: Mapping[str, str] = field(default_factory=dict)


class Source(ABC):
    """Animals, their counts and their radii, with what any result from them must disclose."""

    path: Path
    name: str
    simulated: bool
    animals: Table
    warnings: Sequence[str] = ()
    age_rule: str = ""
    usual_grouping: str | None = None

    @abstractmethod
    def labels(self) -> list[str]:
        """Return a name for each row of `animals`."""

    @abstractmethod
    def reads(self, names: Sequence[str]) -> Reads:
        """Return the counts of these reads."""

    @abstractmethod
    def radii(self, length: str | None = None) -> pd.DataFrame:
        """Return the radii of every reading, laid out as in `centrum.formats.radii_table`."""

    def length_column(self, chosen: str | None) -> str:
        """Return the column of `animals` that holds lengths."""
        found = length_column(self.animals, chosen)
        return found or self.animals.column("length", option="--length")

    def length_label(self, column: str) -> str:
        """Return what to call a column of lengths on a figure."""
        return column

    def explained(self, exclusions: Iterable[Exclusion]) -> tuple[Exclusion, ...]:
        """Return the exclusions, each with the most telling reason that this source knows."""
        return tuple(exclusions)


class TableSource(Source):
    """A CSV file or a workbook."""

    def __init__(self, path: Path, readers: Sequence[str] = ()) -> None:
        self.path, self.name, self._readers = path, path.name, readers
        self.animals = read_table(path)
        if not self.animals.rows:
            raise CentrumError(f"{path}: there are no rows below the header. Check the file.")
        flags = self.animals.text(self.animals.find("simulated"))
        self.simulated = any(flag.casefold() == "true" for flag in flags)

    def labels(self) -> list[str]:
        return self.animals.labels()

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


class StudySource(Source):
    """A study's finished readings: by default everyone's but the machine's."""

    usual_grouping = "sex"

    def __init__(
        self, path: Path, readers: Sequence[str] = (), technique: str | None = None
    ) -> None:
        self.folder = StudyFolder(path)
        self.study = self.folder.load()
        self.path, self.name, self.simulated = (
            self.folder.path,
            self.study.name,
            self.study.simulated,
        )
        self._technique = technique
        self.readings = chosen_readings(self.study, readers, technique)
        self.gathered = gather_animals(self.study, self.readings, await_planned=not readers)
        self.animals = self._animal_table()
        self.age_rule = age_rule(self.study.protocol).describe()
        self.warnings = (*self.study.problems, *self.doubts)

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """What in the sound readings could still make a number wrong."""
        study, rule = self.study, age_rule(self.study.protocol)
        used = {id(reading) for reading in chosen_readings(study)}
        found = {
            "Outside the trial's design, and so in no result unless named: readings by {}.": [
                read_name(r)
                for r in study.readings
                if r.finished and id(r) not in used and r.reader not in (AUTO, AXIS)
            ],
            "Scale far from the rest: {}. Check it, since it scales every radius.": list(
                odd_scales(study.sections.values())
            ),
            "Read, but linked to no specimen and so in no result: {}. "
            "Fill in the specimen in sections.csv.": [
                r.section
                for r in self.readings
                if study.sections[r.section].specimen not in study.specimens
            ],
            "Bands but no birth mark, so the count may be one too high: {}.": [
                f"{r.section} ({read_name(r)})"
                for r in self.readings
                if study.protocol.birth_mark and r.lacks_birth_mark
            ],
            "Caught within a month of the band date, when an age can be one band out: {}.": [
                animal.specimen.id
                for animal in self.gathered
                if animal.agreed and rule.near_band_date(animal.specimen.capture_date)
            ],
        }
        return tuple(text.format(some_of(dict.fromkeys(ids))) for text, ids in found.items() if ids)

    def labels(self) -> list[str]:
        return list(self.study.specimens)

    def length_column(self, chosen: str | None) -> str:
        if not chosen or chosen.casefold() == self.study.protocol.length_type.casefold():
            return "length"
        return self.animals.column(chosen, option="--length")

    def length_label(self, column: str) -> str:
        return self.study.protocol.length_label if column == "length" else column

    def explained(self, exclusions: Iterable[Exclusion]) -> tuple[Exclusion, ...]:
        reasons = {animal.specimen.id: animal.reason for animal in self.gathered}
        return tuple(
            replace(e, reason=reasons.get(e.id) or e.reason)
            if e.reason in ("no age", "no agreed reading")
            else e
            for e in exclusions
        )

    def reads(self, names: Sequence[str]) -> Reads:
        animals = self.gathered
        if names:
            everyone = {reading.reader for reading in self.study.readings}
            animals = gather_animals(
                self.study, chosen_readings(self.study, everyone, self._technique)
            )
        readings = {name: reading for animal in animals for name, reading in animal.reads.items()}
        names = names or sorted(name for name, r in readings.items() if r.reader != CONSENSUS)
        if len(set(names)) < 2 or set(names) - set(readings):
            raise CentrumError(
                f"Precision needs two or more readers or rounds. {self.name} has finished readings "
                f"by: {some_of(sorted(readings), 30) or 'no one yet'}."
            )
        own = [{name: a.reads[name] for name in names if name in a.reads} for a in animals]
        counts = [{name: reading.count for name, reading in reads.items()} for reads in own]
        return Reads(
            counts=pd.DataFrame(counts, self.labels(), list(dict.fromkeys(names)), dtype=float),
            assisted=np.array([any(r.assisted for r in reads.values()) for reads in own], bool),
            reasons={
                label: f"unreadable to {some_of(by)}"
                for label, reads in zip(self.labels(), own, strict=True)
                if (by := [name for name, reading in reads.items() if reading.unreadable])
            },
        )

    def radii(self, length: str | None = None) -> pd.DataFrame:
        column = self.length_column(length)
        lengths = dict(zip(self.labels(), self.animals.numbers(column), strict=True))
        agreed = {id(animal.agreed) for animal in self.gathered}
        order = {name: i for i, name in enumerate(self.study.sections)}
        rows = []
        for reading in sorted(self.readings, key=lambda r: (order[r.section], r.reader, r.round)):
            about = self._about(reading)
            about |= {
                "length": lengths.get(str(about["id"]), np.nan),
                "agreed": id(reading) in agreed,
            }
            rows += [about | mark for mark in _mark_rows(self.study.radii(reading))]
        read = {row["id"] for row in rows}
        rows += [
            {
                "id": name,
                "length": lengths[name],
                "agreed": False,
                "status": "not read",
                **_mark_rows(None)[0],
            }
            for name in self.study.specimens
            if name not in read
        ]
        radii = pd.DataFrame(rows, columns=_RADII_COLUMNS)
        radii["length_type"] = self.length_label(column)
        return radii.assign(simulated=self.simulated)

    def reading_of(self, section: str) -> Reading:
        """Return the reading of a section that has marks: the agreed one, if it is on that section."""
        agreed = {id(animal.agreed) for animal in self.gathered}
        marked = [r for r in self.readings if r.section == section and r.has_axis]
        if not marked:
            raise CentrumError(
                f"{self.name} has no finished reading on a section '{section}'. See 'centrum status'."
            )
        return max(marked, key=lambda reading: id(reading) in agreed)

    def _about(self, reading: Reading) -> dict[str, object]:
        section = self.study.sections[reading.section]
        specimen = self.study.specimens.get(section.specimen)
        return {
            "id": section.specimen,
            "sex": specimen and specimen.sex,
            "capture_date": specimen and specimen.capture_date,
            "section": section.id,
            "technique": section.technique,
            "vertebra": section.vertebra,
            "reader": reading.reader,
            "round": reading.round,
            "assisted": reading.assisted,
            "status": "unreadable" if reading.unreadable else "read",
            "readability": reading.readability,
            "edge_type": reading.edge_type,
            "note": ": ".join(
                filter(None, [reading.unreadable * reading.unreadable_reason, reading.note])
            ),
            "count": reading.count,
            "convention": self.study.protocol.radius if reading.has_axis else "",
        }

    def _animal_table(self) -> Table:
        rows = [
            {name: value for name, value in animal.specimen if name != "other"}
            | {"count": animal.agreed and animal.agreed.count, "age": animal.age}
            for animal in self.gathered
        ]
        standard = ("id", "sex", "length", "weight", "capture_date", "maturity", "count", "age")
        for row, animal in zip(rows, self.gathered, strict=True):
            for name, value in animal.specimen.other.items():
                row[f"other_{name}" if name.casefold() in standard else name] = value
        return Table(
            path=self.path / SPECIMENS_FILE,
            columns=tuple(rows[0]) if rows else standard,
            rows=tuple(
                tuple(
                    "" if v is None else f"{v:.15e}" if isinstance(v, float) else str(v)
                    for v in row.values()
                )
                for row in rows
            ),
            row_numbers=tuple(range(2, len(rows) + 2)),
        )


_RADII_COLUMNS = (
    *("id", "sex", "length", "length_type", "capture_date", "section", "technique", "vertebra"),
    *("reader", "round", "agreed", "assisted", "status", "readability", "edge_type", "note"),
    *("simulated", "count", "convention", "band", "mark", "radius", "edge_radius", "unit"),
)


def _mark_rows(radii: Radii | None) -> list[dict[str, object]]:
    radii = radii or Radii(unit="mm")
    numbered = [(i, r) for i, r in enumerate((radii.birth, *radii.bands)) if r is not None]
    marks: list[dict[str, object]] = [
        {"band": i, "mark": "band" if i else "birth", "radius": r} for i, r in numbered
    ]
    edge: dict[str, object] = {"edge_radius": radii.edge or np.nan, "unit": radii.unit}
    return [mark | edge for mark in marks or [{"band": np.nan, "radius": np.nan}]]


def open_source(
    path: str | Path, readers: Sequence[str] = (), technique: str | None = None
) -> Source:
    """Open a study or a table. `readers` and `technique` narrow the readings that are used."""
    path = Path(path)
    if is_study(path):
        return StudySource(path, readers, technique)
    if technique:
        raise CentrumError(f"{path} is a table; --technique is for a study. Leave it out.")
    return TableSource(path, readers)
