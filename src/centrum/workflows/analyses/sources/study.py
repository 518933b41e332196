"""A study seen as tables."""

import re
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from centrum.formats.folder.study_folder import SPECIMENS_FILE, StudyFolder
from centrum.formats.tables.meaning.meaning import rows_with
from centrum.formats.tables.specimens import with_standard_roles
from centrum.formats.tables.table import Table
from centrum.geometry import Floats
from centrum.outcomes import ALL, CentrumError, Exclusion, counted, some_of
from centrum.study import Radii, Reading, Trial
from centrum.study.reading import CONSENSUS
from centrum.workflows.analyses.agreed_counts import age_rule, chosen_readings, gather_animals
from centrum.workflows.analyses.sources.interface import Reads, Source
from centrum.workflows.reading.reading_checks import warnings_about


class StudySource(Source):
    """A study's finished readings: by default everyone's but the machine's."""

    usual_grouping = "sex"
    has_radii = has_ages = has_readers = True

    def __init__(
        self, path: Path, readers: Sequence[str] = (), technique: str | None = None
    ) -> None:
        self.folder = StudyFolder(path)
        self.study = self.folder.load()
        self.path = self.folder.path
        self.name = self.study.name
        self.simulated = self.study.simulated
        self._technique = technique
        self.readings = chosen_readings(self.study, readers, technique)
        self._await_planned = not readers
        self._filters: tuple[str, ...] = ()
        self._gather()
        protocol = self.study.protocol
        self.birth_length, self.gestation = protocol.birth_length, protocol.gestation
        self.female_pups = protocol.female_pups
        self.mature = re.findall(r"[^,;\s][^,;]*", protocol.mature_stages or "")
        self.warnings = self.animals.remarks.warnings
        self.warnings += [
            *self.study.problems,
            *warnings_about(self.study, self.readings, self.gathered),
        ]

    @property
    def statement(self) -> str:
        aged = sum(animal.age is not None for animal in self.gathered)
        readers = sorted({reading.reader for reading in self.readings})
        only = f" ({', '.join(self._filters)})" * bool(self._filters)
        return (
            f"Study '{self.name}': {counted(len(self.gathered), 'animal')}{only}, {aged} with an "
            f"age. Read by {some_of(readers) or 'no one yet'}."
        )

    def of_trial(self, trial: Trial) -> "StudySource":
        """Return only the animals of a trial."""
        sections = (own for name in trial.sections if (own := self.study.sections.get(name)))
        return self._with_animals({own.specimen for own in sections}, f"trial '{trial.name}'")

    def only(self, column: str, values: str) -> Source:
        column = self.animals.column(column, option="--only")
        kept = set(np.compress(rows_with(self.animals, column, values), self.labels()).tolist())
        other = self._with_animals(kept, f"{column} = {values}")
        other.filters = self.filters_with(self.animals, column, values)
        return other

    def _with_animals(self, kept: set[str], why: str) -> "StudySource":
        study, other = self.study, copy(self)
        sections = {name: own for name, own in study.sections.items() if own.specimen in kept}
        other.study = replace(
            study,
            specimens={name: own for name, own in study.specimens.items() if name in kept},
            sections=sections,
            readings=tuple(r for r in study.readings if r.section in sections),
        )
        other.readings = [r for r in self.readings if r.section in sections]
        other._filters = (*self._filters, why)
        other._gather()
        return other

    def _gather(self) -> None:
        self.gathered = gather_animals(self.study, self.readings, await_planned=self._await_planned)
        table = self._animal_table()
        self.animals = replace(table, remarks=getattr(self, "animals", table).remarks)
        self.rule = age_rule(self.study.protocol)
        self._agreed = {id(animal.agreed) for animal in self.gathered}

    def is_agreed(self, reading: Reading) -> bool:
        """Say whether a reading is the one that stands for its animal."""
        return id(reading) in self._agreed

    def with_bands_per_year(self, bands_per_year: float) -> Source:
        other = copy(self)
        protocol = self.study.protocol.replace(
            bands_per_year=bands_per_year, change_age=None, later_bands_per_year=None
        )
        other.study = replace(self.study, protocol=protocol)
        other.ages_forced = True
        other._gather()
        return other

    def read_ages(self, names: Sequence[str]) -> Floats:
        counts = self.reads(() if list(names) == [ALL] else names).counts.to_numpy()
        ages = np.full(counts.shape, np.nan)
        for row, column in np.argwhere(~np.isnan(counts)):
            animal = self.gathered[row]
            edge = animal.agreed.edge_type if animal.agreed else None
            age = self.rule.age_at_capture(
                int(counts[row, column]), animal.specimen.capture_date, edge
            )
            ages[row, column] = np.nan if age is None else age
        return ages

    def labels(self) -> list[str]:
        return list(self.study.specimens)

    def length_column(self, chosen: str | None, option: str = "--length") -> str:
        if not chosen or chosen.casefold() == self.study.protocol.length_type.casefold():
            return "length"
        return self.animals.column(chosen, option=option)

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
        order = {name: i for i, name in enumerate(self.study.sections)}
        rows, further = [], set[str]()
        for reading in sorted(self.readings, key=lambda r: (order[r.section], r.reader, r.round)):
            about = self._about(reading)
            about |= {
                "length": lengths.get(str(about["id"]), np.nan),
                "agreed": self.is_agreed(reading),
            }
            extra = self.tag(reading) | self.measures(reading)
            further |= extra.keys()
            rows += [about | extra | mark for mark in _mark_rows(self.study.radii(reading))]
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
        radii = pd.DataFrame(rows, columns=list(dict.fromkeys([*_RADII_COLUMNS, *sorted(further)])))
        radii["band_age"] = self.band_ages(radii["band"])
        radii["length_type"] = self.length_label(column)
        return radii.assign(simulated=self.simulated)

    def tag(self, reading: Reading) -> dict[str, object]:
        """Return what a reading has of a chemical tag, with the unit in the name."""
        if reading.bands_after_tag is None or not (radii := self.study.radii(reading)):
            return {}
        return {f"tag_radius_{radii.unit}": radii.tag, "bands_after_tag": reading.bands_after_tag}

    def measures(self, reading: Reading) -> dict[str, object]:
        """Return a reading's named measures, with units in the names."""
        scale, found = self.study.sections[reading.section].mm_per_px, dict[str, object]()
        for own in reading.measures:
            name = re.sub(r"\s+", "_", own.name.casefold())
            found[f"measured_{name}_{'mm' if scale else 'px'}"] = own.length_px * (scale or 1)
        return found

    def reading_of(self, section: str) -> Reading:
        """Return the reading of a section that has marks: the agreed one, if it is on that section."""
        marked = [r for r in self.readings if r.section == section and r.has_axis]
        if not marked:
            raise CentrumError(
                f"{self.name} has no finished reading on a section '{section}'. See 'centrum status'."
            )
        return max(marked, key=self.is_agreed)

    def _about(self, reading: Reading) -> dict[str, object]:
        section = self.study.sections[reading.section]
        specimen, count = self.study.specimens.get(section.specimen), reading.count
        captured = specimen.capture_date if specimen else None
        return {
            "id": section.specimen,
            "sex": specimen and specimen.sex,
            "capture_date": captured,
            "section": section.id,
            "technique": section.technique,
            "vertebra": section.vertebra,
            "reader": reading.reader,
            "round": reading.round,
            "assisted": reading.assisted,
            "status": "unreadable" if reading.unreadable else "read",
            "readability": reading.readability,
            "edge_type": reading.edge_type,
            "unreadable_reason": reading.unreadable_reason,
            "note": reading.note,
            "count": count,
            "age": None
            if count is None
            else self.rule.age_at_capture(count, captured, reading.edge_type),
            "convention": self.study.protocol.radius if reading.has_axis else "",
        }

    def _animal_table(self) -> Table:
        rows = [
            {name: value for name, value in animal.specimen if name != "other"}
            | {
                "count": animal.agreed and animal.agreed.count,
                "age": animal.age,
                "edge_type": animal.agreed and animal.agreed.edge_type,
            }
            for animal in self.gathered
        ]
        standard = (
            "id",
            "sex",
            "length",
            "weight",
            "capture_date",
            "maturity",
            "count",
            "age",
            "edge_type",
        )
        for row, animal in zip(rows, self.gathered, strict=True):
            for name, value in animal.specimen.other.items():
                row[f"other_{name}" if name.casefold() in standard else name] = value
        columns = {
            name: ["" if row.get(name) is None else str(row[name]) for row in rows]
            for name in (rows[0] if rows else standard)
        }
        return with_standard_roles(Table.of(self.path / SPECIMENS_FILE, columns))


_RADII_COLUMNS = (
    *("id", "sex", "length", "length_type", "capture_date", "section", "technique", "vertebra"),
    *("reader", "round", "agreed", "assisted", "status", "readability", "edge_type"),
    *("unreadable_reason", "note", "simulated", "count", "age", "convention"),
    *("band", "band_age", "mark", "radius", "edge_radius", "unit"),
)


def _mark_rows(radii: Radii | None) -> list[dict[str, object]]:
    radii = radii or Radii(unit="mm")
    numbered = [(i, r) for i, r in enumerate((radii.birth, *radii.bands)) if r is not None]
    marks: list[dict[str, object]] = [
        {"band": i, "mark": "band" if i else "birth", "radius": r} for i, r in numbered
    ]
    edge: dict[str, object] = {"edge_radius": radii.edge or np.nan, "unit": radii.unit}
    return [mark | edge for mark in marks or [{"band": np.nan, "radius": np.nan}]]
