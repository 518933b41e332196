"""A study as a folder of plain files."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from math import isnan
from pathlib import Path
from typing import Self

from centrum.formats.files import locked, read_bytes, write_atomically
from centrum.formats.folder.reading_files import ReadingFiles, StoredReading, format_needed
from centrum.formats.folder.settings import (
    FORMAT_VERSION,
    NEW_IN_PROTOCOL,
    Settings,
    read_settings,
    update_settings,
    write_settings,
)
from centrum.formats.tables.finding.sheets import read_table
from centrum.formats.tables.meaning.checks import far_out
from centrum.formats.tables.meaning.summary_rows import without_summaries
from centrum.formats.tables.specimens import (
    read_specimens,
    specimen_cells,
    with_standard_roles,
    write_specimens,
)
from centrum.formats.tables.table import Table
from centrum.formats.tables.writing import write_csv
from centrum.outcomes import CentrumError
from centrum.study import Protocol, Reading, Section, Specimen, Study

SETTINGS_FILE = "study.toml"
TAGS_FILE = "tags.csv"
SPECIMENS_FILE = "specimens.csv"
SECTIONS_FILE = "sections.csv"
# What centrum itself writes beside a table that it is given.
_EXPORTS = ("-frequencies", "-age-length", "-reads")
_SECTION_FIELDS = ("image", "specimen", "technique", "vertebra", "mm_per_px")


def is_study(path: Path) -> bool:
    """Say whether a path is meant as a study: a folder, or a study.toml."""
    return path.is_dir() or path.name == SETTINGS_FILE


def read_study(path: str | Path) -> Study:
    """Read a study from its folder. Whatever in it cannot be used is named in its `problems`."""
    return StudyFolder(path).load()


def write_study(path: str | Path, study: Study) -> None:
    """Write a study, without its photographs, into a folder that does not hold one."""
    StudyFolder.create(path, study)


class StudyFolder:
    """A study on disk, given its folder or its study.toml. Every write is atomic."""

    def __init__(self, path: str | Path) -> None:
        path = Path(path)
        self.path = path.parent if path.name == SETTINGS_FILE else path
        self.readings = ReadingFiles(self.path / "readings")

    @classmethod
    def create(cls, path: str | Path, study: Study) -> Self:
        """Write a new study into a folder that does not hold one."""
        folder = cls(path)
        folder.check_vacant()
        write_specimens(folder.path / SPECIMENS_FILE, list(study.specimens.values()))
        write_csv(
            folder.path / SECTIONS_FILE,
            ["section", *_SECTION_FIELDS],
            (list(_section_cells(section).values()) for section in study.sections.values()),
        )
        for reading in study.readings:
            folder.readings.save(reading)
        settings = Settings(
            name=study.name,
            simulated=study.simulated,
            protocol=study.protocol,
            trials=study.trials,
            calibrations=dict(study.calibrations),
        )
        # Last, so that a folder with a study.toml is always a whole study.
        write_settings(folder.path / SETTINGS_FILE, settings)
        return folder

    def exists(self) -> bool:
        """Say whether the folder has a study.toml."""
        return (self.path / SETTINGS_FILE).is_file()

    def check_vacant(self) -> None:
        """Refuse a folder in which a new study would overwrite something."""
        for name in (SETTINGS_FILE, SPECIMENS_FILE, SECTIONS_FILE, "readings"):
            if (self.path / name).exists():
                raise CentrumError(
                    f"{self.path / name} is already there, and a new study would replace it. "
                    "Choose another folder for the study."
                )

    def outline(self) -> Study:
        """Read all but the readings, which in a large study is far quicker than `load`."""
        settings = self._settings()
        problems: list[str] = []
        table = with_standard_roles(without_summaries(self._table(SPECIMENS_FILE, "id")))
        length = table.column("length")
        specimens = read_specimens(
            table, length=length, date_order=settings.date_order, problems=problems
        )
        problems += [*table.remarks.warnings, *far_out(table, length), *self._stray_copies()]
        sections = self.sections(problems)
        return Study(
            name=settings.name,
            protocol=settings.protocol,
            specimens={specimen.id: specimen for specimen in specimens},
            sections={section.id: section for section in sections},
            simulated=settings.simulated,
            problems=tuple(problems),
            trials=settings.all_trials,
            calibrations=settings.calibrations,
        )

    def load(self, *, counts_only: bool = False) -> Study:
        """Read the whole study. A bad cell or reading is named in `problems` and not used.

        With `counts_only`, readings become bare counts, which take a tenth of the memory.
        """
        study = self.outline()
        problems, readings = list(study.problems), []
        with _no_garbage_collection():
            for stored in self.readings.all(problems):
                reading = stored.reading
                if reading.section not in study.sections:
                    problems.append(
                        f"{_named(reading)} is not used: {SECTIONS_FILE} has no such section. "
                        "Put its row back."
                    )
                    continue
                if stored.unsaved:
                    problems.append(
                        f"{_named(reading)} was changed after it was saved; the saved one is used. "
                        "Open it, and save or undo the change."
                    )
                readings.append(_bare_count(reading) if counts_only else reading)
        return replace(study, readings=tuple(readings), problems=tuple(problems))

    def image_path(self, section: Section) -> Path:
        """Return where a section's photograph is."""
        if not section.image:
            raise CentrumError(f"Section {section.id} has no image. Name one in {SECTIONS_FILE}.")
        return self.path / section.image.replace("\\", "/")

    def reading_history(self, section: str, reader: str, round: int) -> list[Reading]:
        """Return the stored reading, if any, and then any changes to it that were not saved."""
        stored = self.readings.get(section, reader, round)
        return [r for r in (stored.reading, stored.unsaved) if r] if stored else []

    def save_reading(self, reading: Reading) -> StoredReading:
        """Store a reading. A draft is kept beside a finished reading, never in its place."""
        settings = self._settings()
        with locked(self.path):
            if format_needed(reading) > settings.format_version:
                update_settings(self.path / SETTINGS_FILE, self._migrated())
            return self.readings.save(reading)

    def withdraw_reading(self, draft: Reading) -> StoredReading:
        """Take a finished reading out of every result, and leave this draft in its place."""
        self._settings()
        with locked(self.path):
            return self.readings.withdraw(draft)

    def has_reading_file(self, reading: Reading) -> bool:
        """Say whether any file, sound or not, is in a reading's place."""
        return self.readings.path(reading.section, reading.reader, reading.round).exists()

    def configure(self, **changes: object) -> None:
        """Replace the `protocol`, the `trials` or the `calibrations`."""
        self._settings()
        with locked(self.path):
            protocol = changes.get("protocol") if len(changes) == 1 else None
            fits_format_1 = isinstance(protocol, Protocol) and not any(
                getattr(protocol, name) for name in NEW_IN_PROTOCOL
            )
            settings = self._settings() if fits_format_1 else self._migrated()
            update_settings(self.path / SETTINGS_FILE, settings.replace(**changes))

    def set_animal(self, name: str, values: Mapping[str, object]) -> None:
        """Add an animal, or change some of its values, leaving all other cells as they are."""
        self._update(SPECIMENS_FILE, "id", {name: values})

    def set_scales(self, mm_per_px: Mapping[str, float | None]) -> None:
        """Set the scale of some sections, leaving all other cells as they are."""
        self._update(SECTIONS_FILE, "section", {k: {"mm_per_px": v} for k, v in mm_per_px.items()})

    def set_specimen(self, section: str, specimen: str) -> None:
        """Link a section to an animal, leaving all other cells as they are."""
        self._update(SECTIONS_FILE, "section", {section: {"specimen": specimen}})

    def add(self, sections: Sequence[Section], specimens: Sequence[Specimen] = ()) -> None:
        """Append or update sections and specimens. A specimen's empty values change nothing."""
        rows = {
            s.id: {name: value for name, value in specimen_cells(s).items() if value}
            for s in specimens
        }
        self._update(SPECIMENS_FILE, "id", rows)
        self._update(SECTIONS_FILE, "section", {s.id: _section_cells(s) for s in sections})

    def _settings(self) -> Settings:
        if not self.exists():
            remedy = (
                f"Restore {SETTINGS_FILE} from a backup; the readings are untouched."
                if (self.path / SECTIONS_FILE).exists()
                else "Check the name, or make a study with 'centrum init'."
            )
            raise CentrumError(f"{self.path}: not a study, as it has no {SETTINGS_FILE}. {remedy}")
        return read_settings(self.path / SETTINGS_FILE)

    def _migrated(self) -> Settings:
        """Return the settings in today's format. The files of an older one are first kept aside."""
        old = self._settings()
        if old.format_version < FORMAT_VERSION:
            for name in (SETTINGS_FILE, SPECIMENS_FILE, SECTIONS_FILE):
                kept = self.path / f"format-{old.format_version}" / name
                write_atomically(kept, read_bytes(self.path / name))
        return old.replace(format_version=FORMAT_VERSION, trial=None, trials=old.all_trials)

    def _table(self, name: str, key: str) -> Table:
        table = read_table(self.path / name, [key])
        table.column(key)
        return table

    def _stray_copies(self) -> list[str]:
        """Dropbox and OneDrive keep one person's edit in a copy when two change a file at once."""
        return [
            f"{copy.name} looks like a copy of {name} that a synced drive made, and is not used. "
            f"Put any changes that it has into {name}, and delete it."
            for name in (SETTINGS_FILE, SPECIMENS_FILE, SECTIONS_FILE)
            for copy in sorted(self.path.glob(name.replace(".", "[ ._(-]*.")))
            if not copy.stem.endswith(_EXPORTS)
        ]

    def sections(self, problems: list[str] | None = None) -> list[Section]:
        """Read sections.csv alone. A bad scale is named in `problems`, and counts as none."""
        problems = [] if problems is None else problems
        table = self._table(SECTIONS_FILE, "section")
        rows = zip(
            table.ids(table.column("section")),
            table.text(table.column("image")),
            table.text(table.column("specimen")),
            table.text(table.find("technique")),
            table.text(table.find("vertebra")),
            (
                None if isnan(scale) else scale
                for scale in table.numbers(table.find("mm_per_px"), problems, must_be="above zero")
            ),
            strict=True,
        )
        return [
            Section.model_validate(dict(zip(("id", *_SECTION_FIELDS), row, strict=True)))
            for row in rows
        ]

    def _update(self, name: str, key: str, changes: Mapping[str, Mapping[str, object]]) -> None:
        """Change or append rows of a CSV as it is on disk now, since staff edit it in Excel."""
        if changes:
            self._settings()
            with locked(self.path):
                self._rewrite(name, key, changes)

    def _rewrite(self, name: str, key: str, changes: Mapping[str, Mapping[str, object]]) -> None:
        table = self._table(name, key)
        columns = list(table.columns)
        rows: dict[str, dict[int, object]] = {
            row_id: dict(enumerate(row))
            for row_id, *row in zip(
                table.ids(table.column(key)), *map(table.text, columns), strict=True
            )
        }
        for row_id, values in changes.items():
            for field, value in {key: row_id, **values}.items():
                column = table.find(field) if table.find_all(field) else field
                if column and column not in columns:
                    columns.append(column)
                rows.setdefault(row_id, {})[columns.index(column or field)] = value
        cells = ([row.get(i) for i in range(len(columns))] for row in rows.values())
        write_csv(table.path, columns, cells, like=table)


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Loading makes a million objects and no garbage. Python would search them again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _bare_count(reading: Reading) -> Reading:
    bare = {"axis": (), "marks": (), "bare_radii": None, "bare_count": reading.count}
    return reading.model_copy(update=bare)


def _named(reading: Reading) -> str:
    return f"{reading.reader}'s round {reading.round} reading of {reading.section}"


def _section_cells(section: Section) -> dict[str, object]:
    return {"section": section.id} | {name: getattr(section, name) for name in _SECTION_FIELDS}
