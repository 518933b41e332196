"""One reader at work on a study. The plugin shows this object; a script can drive it too."""

import getpass
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from math import isfinite
from pathlib import Path

from numpy.typing import NDArray

from centrum.formats import StudyFolder, read_image
from centrum.formats.study_folder import is_study
from centrum.imaging import Proposal, propose
from centrum.imaging.proposer import Polarity
from centrum.outcomes import CentrumError
from centrum.study import Reading, Section, edits
from centrum.study.reading import AUTO, CONSENSUS
from centrum.workflows.intake import study_of_image


def default_reader() -> str:
    """Return the name of whoever is logged in."""
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):
        return "reader"


class Bench:
    """The section in view, its reading, and the reading's history.

    Every edit is stored at once as a draft. `save` marks the reading finished, and only finished
    readings are analysed. `path` is a study or a single photograph.
    """

    def __init__(self, path: str | Path, reader: str | None = None, round: int = 1) -> None:
        path, start = Path(path), None
        if is_study(path):
            self.folder = StudyFolder(path)
        else:
            self.folder, start = study_of_image(path)
        self.study = self.folder.load()
        self.reader, self.round = self._spelling(reader or default_reader()), round
        if round < 1:
            raise CentrumError("Rounds are numbered from 1.")
        self.section_ids = [name for name, s in self.study.sections.items() if s.image]
        if not self.section_ids:
            raise CentrumError(f"{path}: no section has an image. Add some with 'centrum init'.")
        self.listeners: list[Callable[[], None]] = []
        self._own = {
            r.section: r for r in self.study.readings if (r.reader, r.round) == (self.reader, round)
        }
        self._behind = False
        unfinished = (name for name in self.section_ids if not self.is_finished(name))
        self.go_to(start or next(unfinished, self.section_ids[0]))

    @property
    def section(self) -> Section:
        """The section in view."""
        return self.study.sections[self._section_id]

    @property
    def reading(self) -> Reading:
        """The reading as it stands: the finished one if nothing differs from it, else a draft."""
        draft = self._history[self._position]
        if self._finished and draft == _as_draft(self._finished):
            return self._finished
        return draft.model_copy(update={"assisted": self._assisted})

    @property
    def can_undo(self) -> bool:
        """Whether there is an earlier state."""
        return self._position > 0

    @property
    def can_redo(self) -> bool:
        """Whether an undone edit can be made again."""
        return self._position < len(self._history) - 1

    def is_finished(self, section_id: str) -> bool:
        """Say whether this reader has saved a section in this round."""
        return section_id in self._own and self._own[section_id].finished

    def go_to(self, section_id: str) -> None:
        """Show a section. If its image or stored reading cannot be used, `problem` says why."""
        if section_id not in self.section_ids:
            raise CentrumError(f"{self.study.name} has no section '{section_id}' with an image.")
        self.flush()
        self._section_id = section_id
        self.image: NDArray | None = None
        problems, stored = [], []
        try:
            self.image = read_image(self.folder.image_path(self.section))
        except CentrumError as error:
            problems.append(str(error))
        try:
            stored = self.folder.reading_history(section_id, self.reader, self.round)
        except CentrumError as error:
            problems.append(str(error))
        blank = Reading(section=section_id, reader=self.reader, round=self.round)
        self._history = [_as_draft(reading) for reading in stored] or [blank]
        self._position = len(self._history) - 1
        self._finished = stored[0] if stored and stored[0].finished else None
        self._assisted = any(reading.assisted for reading in stored)
        then, now = self.reading.image_size, self.image_size
        if then and now and then != now:
            problems.append(
                f"The image is {now[0]} by {now[1]} pixels, but was {then[0]} by {then[1]} when "
                "read, so the marks are misplaced. Put the old image back, or start again."
            )
        self.problem = " ".join(problems)
        self._notify()

    def step(self, by: int) -> bool:
        """Go to the next section (1) or the previous (-1). Return False if there is none."""
        index = self.section_ids.index(self._section_id) + by
        if not 0 <= index < len(self.section_ids):
            return False
        self.go_to(self.section_ids[index])
        return True

    @property
    def image_size(self) -> tuple[int, int] | None:
        """The width and height of the photograph in view."""
        return None if self.image is None else (self.image.shape[1], self.image.shape[0])

    def apply(self, reading: Reading) -> None:
        """Make an edited reading the current one; see `centrum.study.edits`."""
        size = (self.reading.image_size or self.image_size) if reading.axis else None
        draft = _as_draft(reading).model_copy(update={"image_size": size})
        self._assisted |= reading.assisted
        if draft != self._history[self._position]:
            self._history[self._position + 1 :] = [draft]
            self._position += 1
        self._store()

    def undo(self) -> None:
        """Go back one edit. That proposals were shown cannot be undone."""
        self._position -= self.can_undo
        self._store()

    def redo(self) -> None:
        """Make the last undone edit again."""
        self._position += self.can_redo
        self._store()

    def save(self) -> None:
        """Mark the reading finished, and store it."""
        if not self.reading.finished:
            now = datetime.now(UTC).replace(microsecond=0)
            finished = self.reading.replace(finished=True, saved_at=now)
            self.folder.save_reading(finished)
            self._finished = self._own[finished.section] = finished
            self._behind = False
        self._notify()

    def set_scale(self, mm_per_px: float, *, all_unscaled: bool = False) -> int:
        """Set this section's scale, and if asked that of all with none. Return how many were set."""
        if not (isfinite(mm_per_px) and mm_per_px > 0):
            raise CentrumError("A scale must be a number above zero.")
        self.flush()
        names = [self._section_id]
        if all_unscaled:
            # Another reader may have set some since this study was opened.
            names += [s.id for s in self.folder.sections() if s.image and s.mm_per_px is None]
        self.folder.set_scales(dict.fromkeys(names, mm_per_px))
        stored = {section.id: section for section in self.folder.sections()}
        self.study = replace(self.study, sections={**self.study.sections, **stored})
        self._notify()
        return len(set(names))

    def flush(self) -> None:
        """Store the reading if an earlier attempt failed, so that leaving it loses nothing."""
        if self._behind:
            self.folder.save_reading(self.reading)
            self._behind = False

    def _store(self) -> None:
        self._behind = True
        try:
            self.flush()
        finally:
            self._notify()

    def _notify(self) -> None:
        for listener in self.listeners:
            listener()

    def _spelling(self, reader: str) -> str:
        """Return the name as the study already spells it, so that Ana and ana are one reader."""
        known = {name.casefold(): name for name in (AUTO, CONSENSUS)}
        known |= {r.reader.casefold(): r.reader for r in self.study.readings}
        name = known.get(reader.strip().casefold(), reader.strip())
        if not name or name == AUTO or "," in name:
            raise CentrumError(
                f"'{name}' cannot be a reader's name. Give your own, with no comma; "
                f"'{AUTO}' is kept for the machine's proposals."
            )
        return name


def _as_draft(reading: Reading) -> Reading:
    return reading.model_copy(update={"finished": False, "saved_at": None, "assisted": False})
