"""Readings on disk: readings/<reader>/<round>/<section>.json."""

import codecs
import json
import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ValidationError
from pydantic_core import from_json

from centrum.formats import limits
from centrum.formats.files import read_bytes, write_atomically
from centrum.formats.folder.file_names import safe_name
from centrum.formats.folder.settings import (
    NewerFormatError,
    check_version,
    describe,
)
from centrum.outcomes import CentrumError
from centrum.study import Reading

State = Literal["to do", "draft", "saved", "unreadable", "changed"]


class DamagedReadingError(CentrumError):
    """A file whose content is not the reading that its name promises."""


@dataclass(frozen=True)
class StoredReading:
    """A file's content. `unsaved` holds edits made to a finished reading and not yet saved."""

    reading: Reading
    unsaved: Reading | None = None

    @property
    def state(self) -> State:
        """How far it has come."""
        return "changed" if self.unsaved else state_of(self.reading)


class _Glance(BaseModel):
    """The few fields that a list of thousands of readings needs."""

    section: str
    reader: str
    axis: list[Any] = []
    readability: str | None = None
    finished: bool = False
    unsaved: Any = None


def state_of(reading: Reading | _Glance) -> State:
    """Say how far a reading has come."""
    if reading.finished:
        return "unreadable" if reading.readability == "unreadable" else "saved"
    return "draft" if reading.axis else "to do"


class Round:
    """How far a reader has come. A file is opened when first asked about, and its marks are not checked."""

    def __init__(self, folder: Path) -> None:
        self._entries: dict[str, os.DirEntry[str]] = {}
        with suppress(OSError), os.scandir(folder) as entries:
            self._entries = {entry.name.casefold(): entry for entry in entries}
        self._states: dict[str, State] = {}

    def changed(self, section: str) -> float:
        """Return when a section's file last changed, in seconds; 0 if it had none."""
        with suppress(KeyError, OSError):
            return self._entries[_file_name(section).casefold()].stat().st_mtime
        return 0.0

    def state(self, section: str) -> State:
        """Say how far a section has come."""
        if section not in self._states:
            entry = self._entries.get(_file_name(section).casefold())
            seen = _glance(Path(entry)) if entry else None
            state: State = "to do"
            if seen and seen.section == section:
                state = "changed" if seen.unsaved else state_of(seen)
            # Another thread may have noted a newer state meanwhile.
            self._states.setdefault(section, state)
        return self._states[section]

    def is_finished(self, section: str) -> bool:
        """Say whether a section is saved, with a count or as unreadable."""
        return self.state(section) in ("saved", "unreadable", "changed")

    def note(self, section: str, stored: StoredReading | None) -> None:
        """Record what a section's file is now known to hold."""
        self._states[section] = stored.state if stored else "to do"


class ReadingFiles:
    """The readings folder of one study."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def path(self, section: str, reader: str, round: int) -> Path:
        """Return where a reading is kept."""
        return self._root.joinpath(*_place(section, reader, round))

    def get(self, section: str, reader: str, round: int) -> StoredReading | None:
        """Return one reading, or None if there is none."""
        path = self.path(section, reader, round)
        return _read(path, self._root, _place(section, reader, round)) if path.exists() else None

    def all(self, problems: list[str], reader: str | None = None) -> Iterator[StoredReading]:
        """Yield each sound reading, or each of one reader's. Any other file is named in `problems`."""
        for path, place in _files(self._root, *([safe_name(reader)] if reader else [])):
            try:
                yield _read(path, self._root, place)
            except CentrumError as error:
                problems.append(str(error))

    def readers(self) -> list[str]:
        """Return the name of everyone who has a reading, from one file of each."""
        firsts = (
            next(filter(None, (_glance(path) for path, _ in _files(folder))), None)
            for folder in sorted(self._root.glob("*"))
        )
        return list(dict.fromkeys(first.reader for first in firsts if first))

    def latest_round(self, reader: str, sections: Collection[str]) -> int:
        """Return the last round in which a reader has begun any of these sections, or 1."""
        folders = (self._root / safe_name(reader)).glob("*")
        rounds = sorted((int(f.name) for f in folders if f.name.isdecimal()), reverse=True)
        return next((n for n in rounds if any(map(self.round(reader, n).changed, sections))), 1)

    def round(self, reader: str, round: int) -> Round:
        """Return one reader's round."""
        return Round(self._root / safe_name(reader) / str(round))

    def earlier(self, section: str, reader: str, round: int) -> list[Reading]:
        """Return the saved versions that a reading has replaced, the latest first."""
        place, found = _place(section, reader, round), []
        for path in sorted(self._history(place).glob("*.json"), reverse=True):
            with suppress(CentrumError):
                found.append(_read(path, self._root, place).reading)
        return found

    def _history(self, place: Sequence[str]) -> Path:
        return self._root.with_name("history").joinpath(*place).with_suffix("")

    def save(self, reading: Reading) -> StoredReading:
        """Store a reading. A draft never displaces a finished reading: it is kept beside it.

        A finished reading that another replaces goes into the study's history.
        """
        key = (reading.section, reading.reader, reading.round)
        path = self.path(*key)
        try:
            stored = self.get(*key)
        except DamagedReadingError:
            write_atomically(path.with_suffix(f".damaged-{_stamp()}"), read_bytes(path))
            stored = None
        held = stored.reading if stored and stored.reading.finished else None
        if held and reading.finished and held != reading:
            self._keep_in_history(held)
        new = (
            StoredReading(held, reading)
            if held and not reading.finished
            else StoredReading(reading)
        )
        write_atomically(path, _to_json(new))
        return new

    def withdraw(self, draft: Reading) -> StoredReading:
        """Put a draft in the place of a finished reading, which goes into the study's history."""
        key, new = (draft.section, draft.reader, draft.round), StoredReading(draft)
        if (stored := self.get(*key)) and stored.reading.finished:
            self._keep_in_history(stored.reading)
        write_atomically(self.path(*key), _to_json(new))
        return new

    def _keep_in_history(self, reading: Reading) -> None:
        folder = self._history(_place(reading.section, reading.reader, reading.round))
        write_atomically(folder / f"{_stamp()}.json", _to_json(StoredReading(reading)))


def _stamp() -> str:
    return datetime.now(UTC).strftime("%Y%m%d-%H%M%S-%f")


def format_needed(reading: Reading) -> int:
    """Return the oldest format that can hold a reading. Tags and measures came with format 2."""
    tagged = any(mark.kind == "tag" for mark in reading.marks)
    return 2 if tagged or reading.measures or (reading.bare_radii and reading.bare_radii.tag) else 1


def _read(path: str | Path, root: Path, place: Sequence[str]) -> StoredReading:
    """`place` is the file's path from the root, in parts. It must be where its reading belongs."""
    data = read_bytes(path, limits.SMALL_FILE_BYTES)
    try:
        content = _parsed(data)
        if not isinstance(content, dict):
            raise ValueError("not a reading")
        check_version(path, content.pop("format_version", None))
        unsaved = content.pop("unsaved", None)
        reading = Reading.model_validate(content)
        stored = StoredReading(reading, Reading.model_validate(unsaved) if unsaved else None)
    except NewerFormatError:
        raise
    except (ValueError, CentrumError, RecursionError) as error:
        fault = describe(error) if isinstance(error, ValidationError) else str(error)
        raise DamagedReadingError(
            f"{path}: this reading is damaged and is not used "
            f"({fault.removeprefix(f'{path}: ').split('. ')[0]}). "
            "Restore it from a backup, or read the section again."
        ) from None
    expected = _place(reading.section, reading.reader, reading.round)
    if "/".join(place).casefold() != "/".join(expected).casefold():
        raise DamagedReadingError(
            f"{path}: not used, because this reading of {reading.section} by {reading.reader} "
            f"belongs at {root.joinpath(*expected)}. Move it there, or delete it if a copy."
        )
    return stored


def _parsed(data: bytes) -> object:
    """Pydantic's parser is the quicker. Python's also takes the encodings that Notepad saves in."""
    try:
        return from_json(data)
    except ValueError:
        return json.loads(data)


def _files(root: Path, *inside: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yield each file's path as text, which is much quicker than a Path, and its parts from the root."""
    for folder, inner, names in os.walk(root.joinpath(*inside)):
        inner.sort()
        parts = Path(folder).relative_to(root).parts
        for name in sorted(names):
            if name.lower().endswith(".json") and name[0] != ".":
                yield f"{folder}{os.sep}{name}", (*parts, name)


def _glance(path: str | Path) -> _Glance | None:
    try:
        data = read_bytes(path, limits.SMALL_FILE_BYTES)
        return _Glance.model_validate_json(data.removeprefix(codecs.BOM_UTF8))
    except (ValidationError, CentrumError):
        return None


def _place(section: str, reader: str, round: int) -> tuple[str, str, str]:
    return safe_name(reader), str(round), _file_name(section)


def _file_name(section: str) -> str:
    return f"{safe_name(section)}.json"


def _fields(reading: Reading) -> dict[str, Any]:
    """What format 1 lacks is written only if it is used."""
    fields = reading.model_dump(mode="json", exclude=None if reading.measures else {"measures"})
    if reading.bare_radii and not reading.bare_radii.tag:
        del fields["bare_radii"]["tag"]
    return fields


def _to_json(stored: StoredReading) -> bytes:
    """One field a line and one mark a line, so that a change shows well in a diff."""
    version = max(format_needed(own) for own in (stored.reading, stored.unsaved) if own)
    content = {"format_version": version} | _fields(stored.reading)
    if stored.unsaved:
        content["unsaved"] = _fields(stored.unsaved)

    def value(name: str, item: object) -> str:
        if name == "marks" and isinstance(item, list) and item:
            return "[\n" + ",\n".join(f"    {json.dumps(mark)}" for mark in item) + "\n  ]"
        return json.dumps(item, ensure_ascii=False)

    lines = (f'  "{name}": {value(name, item)}' for name, item in content.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()
