"""One reader at work on a study. The plugin shows this object; a script can drive it too."""

from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from itertools import chain
from math import isfinite
from pathlib import Path
from typing import Literal

from numpy.typing import NDArray

from centrum.formats.folder.reading_files import State
from centrum.formats.folder.study_folder import StudyFolder, is_study
from centrum.formats.images.identity import same_picture
from centrum.formats.preferences import default_reader
from centrum.imaging.enhance import Enhancement
from centrum.outcomes import CentrumError
from centrum.study import Reading, Section
from centrum.study.reading import CONSENSUS
from centrum.workflows.intake.single_photograph import study_of_image
from centrum.workflows.reading.assignment import assign
from centrum.workflows.reading.consensus import Comparison, compare, starting_point
from centrum.workflows.reading.history import History, Scales
from centrum.workflows.reading.photographs import Photograph, Photographs
from centrum.workflows.trials.packets import unpack

_LOOK_AHEAD = 200


class Bench:
    """The section in view, its reading, and the reading's history.

    Every edit is stored at once as a draft. `save` marks the reading finished, and only finished
    readings are analysed. `path` is a study, a packet or a single photograph. If `waits` is false,
    `go_to` returns before the photograph is decoded; call `finish_loading` once `loading` is done.
    `study` is an outline: a reading is loaded only when its section is opened.
    `revision` rises with each change that an analysis would see.
    """

    def __init__(
        self,
        path: str | Path,
        reader: str | None = None,
        round: int | None = None,
        *,
        waits: bool = True,
        trial: str | None = None,
    ) -> None:
        path, start = Path(path), None
        if is_study(path):
            self.folder = StudyFolder(path)
        elif path.suffix.lower() == ".zip":
            self.folder = unpack(path)
        else:
            self.folder, start = study_of_image(path)
        self.study = self.folder.outline()
        self.assignment = assign(self.folder, self.study, reader or default_reader(), round, trial)
        self.reader, self.round = self.assignment.reader, self.assignment.round
        self.section_ids = list(self.assignment.labels)
        self.listeners: list[Callable[[], None]] = []
        self.waits, self.enhancement = waits, Enhancement()
        self.photograph: Photograph | None = None
        self.loading: Future[Photograph] | None = None
        self._own = self.folder.readings.round(self.reader, self.round)
        self._photographs, self._behind = Photographs(), False
        self.revision, self._outdated = 0, set(self.assignment.outdated)
        self._histories: dict[str, History] = {}
        # Opening a named photograph in a blind trial would tie its name to its code.
        self.go_to(
            start
            if start in self.assignment.labels and not self.assignment.blind
            else self._where_left_off()
        )

    @property
    def section(self) -> Section:
        """The section in view."""
        return self.study.sections[self._section_id]

    @property
    def label(self) -> str:
        """The name to show for the section in view: in a blind trial, its code."""
        return self.assignment.labels[self._section_id]

    @property
    def reading(self) -> Reading:
        """The reading as it stands."""
        return self.history.reading

    @property
    def image(self) -> NDArray | None:
        """The photograph's pixels; None while loading, or if it cannot be read."""
        return self.photograph.pixels if self.photograph else None

    @property
    def image_size(self) -> tuple[int, int] | None:
        """The width and height of the photograph in view."""
        return None if self.image is None else (self.image.shape[1], self.image.shape[0])

    @property
    def problem(self) -> str:
        """Why the photograph or the stored reading cannot be used, or ""."""
        problems = list(self._problems)
        then, now = self.reading.image_size, self.image_size
        if then and now and then != now:
            problems.append(
                f"The image is {now[0]} by {now[1]} pixels, but was {then[0]} by {then[1]} when "
                "read, so the marks are misplaced. Put the old image back, or start again."
            )
        elif (
            self.photograph
            and self.reading.image_id
            and not same_picture(self.reading.image_id, self.photograph.identity)
        ):
            problems.append(
                "This is not the photograph that these marks were made on. Put that one back, or start again."
            )
        return " ".join(problems)

    def state(self, section_id: str) -> State:
        """Say how far this reader has come with a section in this round."""
        return self._own.state(section_id)

    def is_finished(self, section_id: str) -> bool:
        """Say whether this reader has saved a section in this round."""
        return self._own.is_finished(section_id)

    def overruled_by(self) -> Reading | None:
        """Return a consensus on this section that has another count, if this reader may know of it."""
        with suppress(CentrumError):
            held = self.folder.readings.get(self._section_id, CONSENSUS, 1)
            if held and held.reading.finished and self.assignment.sees_results:
                return held.reading if held.reading.count != self.reading.count else None
        return None

    def go_to(self, section_id: str | None) -> None:
        """Show a section."""
        if section_id is None or section_id not in self.assignment.labels:
            raise CentrumError(f"Section '{section_id}' is not among those to read here.")
        self.flush()
        self.comparison: Comparison | None = self._compare(section_id)
        self._section_id, self._problems = section_id, []
        try:
            held = self.folder.readings.get(section_id, self.reader, self.round)
        except CentrumError as error:
            held = None
            self._problems.append(
                self._discreet(error, "Your stored reading is damaged. Read the section again.")
            )
        self._own.note(section_id, held)
        stored = [own for own in (held.reading, held.unsaved) if own] if held else []
        known = self._histories.get(section_id)
        if not (known and stored and known.reading == stored[-1]):
            self._histories[section_id] = History(stored, self._blank())
        self.history = self._histories[section_id]
        self._load()

    def step(self, by: int, order: Sequence[str] | None = None) -> bool:
        """Go to the next section (1) or the previous (-1), in an order. Return False if there is none."""
        if target := next(iter(self.ahead(order)[by < 0]), None):
            self.go_to(target)
        return target is not None

    def go_on(self, order: Sequence[str] | None = None) -> bool:
        """Go to the next section that still needs saving, from the start if need be."""
        after, before = self.ahead(order)
        if target := next(filter(self.needs_work, chain(after, before[::-1])), None):
            self.go_to(target)
        return target is not None

    def needs_work(self, section_id: str) -> bool:
        """Say whether a section is still to be saved. For a consensus, only a disputed one is."""
        if self.state(section_id) == "changed" or section_id in self._outdated:
            return True
        wanted = not self.assignment.to_settle or section_id in self.assignment.disputed
        return wanted and not self.is_finished(section_id)

    def ahead(self, order: Sequence[str] | None) -> tuple[list[str], list[str]]:
        """Return the sections after the one in view and those before it, each the nearest first."""
        listed = list(self.section_ids if order is None else order)
        if self._section_id not in listed:
            shown = {*listed, self._section_id}
            listed = [name for name in self.section_ids if name in shown]
        here = listed.index(self._section_id)
        return listed[here + 1 :], listed[:here][::-1]

    def prefetch(self) -> None:
        """Start on the next section's photograph."""
        if self.photograph:
            self._photographs.want(self._photograph_paths(), self.enhancement)

    def enhance(self, how: Enhancement) -> None:
        """Change how photographs are shown."""
        self.enhancement = how
        self._load()

    def finish_loading(self) -> None:
        """Wait for the photograph, and show it."""
        if self.loading:
            try:
                self.photograph = self.loading.result()
            except CentrumError as error:
                self._problems.append(
                    self._discreet(error, "This photograph cannot be read. Tell the coordinator.")
                )
            self.loading = None
        self._notify()

    def apply(self, reading: Reading) -> None:
        """Make an edited reading the current one; see `centrum.study.edits`."""
        if (
            self.assignment.shared_axis
            and self.reading.has_axis
            and reading.axis != self.reading.axis
        ):
            raise CentrumError("In this trial everyone reads along the same axis.")
        drawn = bool(reading.axis or reading.measures)
        size = (self.reading.image_size or self.image_size) if drawn else None
        known = self.reading.image_id or (self.photograph.identity if self.photograph else "")
        self.history.add(
            reading.model_copy(update={"image_size": size, "image_id": known if drawn else ""})
        )
        self._store()

    def take_back(self) -> None:
        """Undo the last edit, and leave nothing to redo."""
        self.history.take_back()
        self._store()

    def earlier_versions(self) -> list[Reading]:
        """Return the saved versions of this reading that differ from the one in view, the latest first."""
        earlier = self.folder.readings.earlier(self._section_id, self.reader, self.round)
        return [own for own in (self.history.finished, *earlier) if own and own != self.reading]

    def undo(self) -> int:
        """Go back one step. Return how many sections' scales that changed."""
        return self._move(-1)

    def redo(self) -> int:
        """Make the last undone step again. Return how many sections' scales that changed."""
        return self._move(1)

    def save(self) -> None:
        """Mark the reading finished, and store it."""
        if self.reading.unreadable and not self.reading.unreadable_reason.strip():
            raise CentrumError("Say why the section is unreadable.")
        if not self.reading.finished or self._section_id in self._outdated:
            now = datetime.now(UTC).replace(microsecond=0)
            # Someone who has saved a section with its name in view cannot unsee it.
            blind = self.assignment.blind and all(own.blind for own in self.earlier_versions())
            finished = self.reading.replace(finished=True, saved_at=now, blind=blind)
            self._write(finished)
            self.history.finished = finished
            self._outdated.discard(self._section_id)
            self.revision += 1
        self._notify()

    def withdraw(self) -> None:
        """Make a saved reading a draft again, so that it enters no result. Its marks stay."""
        self.flush()
        stored = self.folder.withdraw_reading(self.history.draft)
        self.history.finished = None
        self._own.note(self._section_id, stored)
        self.revision += 1
        self._notify()

    def set_scale(
        self, mm_per_px: float, also: Collection[str] | Literal["unscaled"] = ()
    ) -> list[str]:
        """Set the scale of this section, and of others too. Return those that were set."""
        if not (isfinite(mm_per_px) and mm_per_px > 0):
            raise CentrumError("A scale must be a number above zero.")
        # Another reader may have set some since this study was opened.
        now = {section.id: section.mm_per_px for section in self.folder.sections()}
        others = (
            [name for name in self.section_ids if not now.get(name)] if also == "unscaled" else also
        )
        after = dict.fromkeys([self._section_id, *others], mm_per_px)
        self._write_scales(after)
        self.history.add_scales({name: now.get(name) for name in after}, after)
        self._notify()
        return list(after)

    def set_specimen(self, specimen: str) -> None:
        """Say which animal this section is of; "" for none."""
        self.folder.set_specimen(self._section_id, specimen)
        self._reload_sections()
        self._notify()

    def reload(self) -> None:
        """Take in changes to the study's animals, protocol or calibrations."""
        self.revision += 1
        fresh = self.folder.outline()
        self.study = replace(fresh, sections={**self.study.sections, **fresh.sections})
        self._notify()

    def flush(self) -> None:
        """Store the reading if an earlier attempt failed, so that leaving it loses nothing."""
        if self._behind:
            self._write(self.reading)

    def _where_left_off(self) -> str:
        """Return the first unfinished section from the one last worked on; far ahead, the first unbegun."""
        times = list(map(self._own.changed, self.section_ids))
        last = times.index(max(times))
        onward = [*range(last, len(times)), *range(last)]
        near = (i for i in onward[:_LOOK_AHEAD] if self.needs_work(self.section_ids[i]))
        return self.section_ids[
            next(
                chain(near, (i for i in onward if not (times[i] or self.assignment.to_settle))),
                last,
            )
        ]

    def _compare(self, section_id: str) -> Comparison | None:
        if not self.assignment.to_settle:
            return None
        reads = self.assignment.to_settle[section_id]
        stored = [self.folder.readings.get(section_id, r.reader, r.round) for r in reads]
        if not all(stored):
            raise CentrumError(
                f"A reading of {section_id} has been removed. Press Settle disagreements again."
            )
        return compare([one.reading for one in stored if one])

    def _blank(self) -> Reading:
        blank = Reading(section=self._section_id, reader=self.reader, round=self.round)
        if self.comparison:
            return starting_point(
                blank, self.comparison, [own.main_reader for own in self.study.trials]
            )
        if author := self.assignment.shared_axis:
            with suppress(CentrumError):
                if stored := self.folder.readings.get(self._section_id, author, 1):
                    shared = stored.reading
                    return blank.edited(axis=shared.axis, image_size=shared.image_size)
        return blank

    def _photograph_paths(self) -> list[Path]:
        """Return the paths of the photograph in view and of the next."""
        here = self.section_ids.index(self._section_id)
        return [
            self.folder.image_path(self.study.sections[name])
            for name in self.section_ids[here : here + 2]
        ]

    def _load(self) -> None:
        self.photograph = None
        self.loading = self._photographs.want(self._photograph_paths()[:1], self.enhancement)
        if self.waits or self.loading.done():
            self.finish_loading()
        else:
            self._notify()

    def _move(self, by: int) -> int:
        if scales := self.history.scales_on(by):
            self._write_scales(scales)
        self.history.move(by)
        self._store()
        return len(scales)

    def _write_scales(self, scales: Scales) -> None:
        self.folder.set_scales(scales)
        self._reload_sections()

    def _reload_sections(self) -> None:
        self.revision += 1
        stored = {section.id: section for section in self.folder.sections()}
        self.study = replace(self.study, sections={**self.study.sections, **stored})

    def _store(self) -> None:
        self._behind = True
        try:
            self.flush()
        finally:
            self._notify()

    def _write(self, reading: Reading) -> None:
        try:
            stored = self.folder.save_reading(reading)
        except CentrumError as error:
            remedy = (
                "Your reading could not be saved. Check that the study's folder can be "
                "written to and the disk has room."
            )
            raise CentrumError(self._discreet(error, remedy)) from None
        self._behind = False
        self._own.note(reading.section, stored)

    def _discreet(self, error: CentrumError, instead: str) -> str:
        """An error names a file, and a file's name may name the animal."""
        return instead if self.assignment.blind else str(error)

    def _notify(self) -> None:
        for listener in self.listeners:
            listener()
