"""What the panels, the mouse and the keys share: the bench, the tool in hand, and the selection."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from qtpy.QtCore import QObject, QTimer, Signal

from centrum.geometry import Point
from centrum.imaging import Proposal
from centrum.outcomes import CentrumError, counted
from centrum.study import Reading, edits
from centrum.study.reading import CONSENSUS
from centrum.workflows.proposing.assistant import Advice, Assistant
from centrum.workflows.reading.bench import Bench
from centrum_napari.background import Background
from centrum_napari.prompts import whose_readings
from centrum_napari.tool import Tool

T = TypeVar("T")

# Under this confidence, about half of the proposed counts are wrong.
_LIKELY = 0.6


class Controller(QObject):
    """Emits `changed` whenever anything that is shown may differ, and `pointed` as the cursor moves."""

    changed = Signal()
    pointed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.background = Background(self)
        self.bench: Bench | None = None
        self.assistant: Assistant | None = None
        self.tool = Tool.AXIS
        self.resolving, self.proposing_unasked = True, False
        self.listed: set[str] | None = None
        self.selected: int | None = None
        self.scale_ends: list[Point] = []
        self.preview: Reading | None = None
        self.cursor: float | None = None
        self.message, self.failed, self.working = "", False, ""
        self.notes: Sequence[str] = ()
        self._shown_section: str | None = None
        self._just_opened, self._depth = False, 0
        # Decoding the next photograph at once would slow the painting of this one.
        self._prefetch = QTimer(self, singleShot=True, interval=250)
        self._prefetch.timeout.connect(lambda: self.bench and self.bench.prefetch())

    @property
    def reading(self) -> Reading | None:
        """The reading to show: during a drag, the one that letting go would make."""
        return self.preview or (self.bench.reading if self.bench else None)

    @property
    def proposal(self) -> Proposal | None:
        """The proposal behind the marks in view, if any."""
        advice = self.assistant and self.assistant.advice
        return advice.proposal if advice else None

    @property
    def ready(self) -> bool:
        """Whether what is on screen is the bench's section, and may be acted on."""
        return bool(self.bench and not self.bench.loading and not self.working)

    @contextmanager
    def acting(self) -> Iterator[None]:
        """Do one thing for the reader, and redraw once. A refusal is shown in the dock, not raised."""
        self.message, self.failed = "", False
        self._depth += 1
        try:
            yield
        except CentrumError as error:
            self.message, self.failed = str(error), True
        finally:
            self._depth -= 1
        self._announce()

    def do(self, action: Callable[[Bench], object]) -> None:
        """Run an action on the bench, if one is open."""
        if self.bench:
            with self.acting():
                action(self.bench)

    def work(self, doing: str, job: Callable[[], T], then: Callable[[T], object]) -> None:
        """Run a slow job off the GUI thread, saying what it is, and hand on its result."""

        def finish(future: Future[Any]) -> None:
            said, self.working = self.message, ""
            with self.acting():
                self.message = said
                then(future.result())

        self.working = doing
        self.background.run(job, finish)
        self._announce()

    def edit(self, change: Callable[[Reading], Reading]) -> None:
        """Apply a change to the reading. If it corrects a proposal, the rest may be solved again."""
        helper = self.assistant if self.resolving else None
        self.do(lambda bench: (helper or bench).apply(change(bench.reading)))

    def open(
        self,
        path: str | Path,
        reader: str | None = None,
        round: int | None = None,
        section: str | None = None,
        *,
        then: Callable[[], object] = lambda: None,
    ) -> None:
        """Open a study, a packet or a photograph, by default as the same reader as now.

        A consensus goes through every reading first, off the GUI thread. `then` is called once it is open.
        """
        name = reader or (self.bench.reader if self.bench else "")

        def opened() -> Bench:
            bench = Bench(path, name, round, waits=False)
            if section:
                bench.go_to(section)
            return bench

        def show(bench: Bench) -> None:
            if self.bench:
                self.bench.flush()
            self.attach(bench)
            then()

        with self.acting():
            if self.bench:
                self.bench.flush()
            if name.strip().casefold() == CONSENSUS:
                self.work("Comparing everyone's readings…", opened, show)
            else:
                show(opened())

    def attach(self, bench: Bench) -> None:
        """Show a bench, and follow it."""
        if not self.bench or self.bench.folder.path != bench.folder.path:
            self.message = whose_readings(bench)
        self.notes = ()
        if self.bench:
            self.bench.listeners.remove(self._follow)
            if self.bench.enhancement != bench.enhancement:
                bench.enhance(self.bench.enhancement)
        self.bench = bench
        self.assistant = Assistant(bench)
        self._shown_section = None
        self.listed = None
        bench.waits = False
        bench.listeners.append(self._follow)
        self._follow()

    def take(self, tool: Tool) -> None:
        """Change what a click does."""
        with self.acting():
            self.tool, self.scale_ends = tool, []

    def select(self, index: int) -> None:
        """Choose the mark that the Delete key removes."""
        with self.acting():
            self.selected = index
            if self.reading and (confidence := self.reading.marks[index].confidence) is not None:
                self.message = f"Proposed with {confidence:.0%} confidence."

    def point(self, along_px: float | None) -> None:
        """Put the cursor at a distance along the axis, on the image and on the strip."""
        if along_px != self.cursor:
            self.cursor = along_px
            self.pointed.emit()

    def delete_selected(self) -> None:
        """Remove the selected mark."""
        if (index := self.selected) is not None:
            self.edit(lambda reading: edits.remove_mark(reading, index))

    def retrace(self, step: Callable[[Bench], int]) -> None:
        """Undo or redo, and say so if that changed a scale, which nothing on the photograph shows."""

        def run(bench: Bench) -> None:
            if changed := step(bench):
                self.message = f"Changed back the scale of {counted(changed, 'section')}."

        self.do(run)

    def start_again(self) -> None:
        """Remove the marks, and the axis unless it is shared."""
        shared = self.bench and self.bench.assignment.shared_axis
        self.tool = Tool.BAND if shared else Tool.AXIS
        self.do(
            lambda b: b.apply(b.reading.edited(marks=()) if shared else edits.cleared(b.reading))
        )

    def propose(self) -> None:
        """Propose marks, off the GUI thread."""
        self.do(lambda _bench: self._start_proposing())

    def assist(self, action: Callable[[Assistant], None]) -> None:
        """Ask the assistant for something quick, and say what it found."""
        if self.assistant:
            with self.acting():
                action(self.assistant)
                self._describe_proposal()

    def step(self, by: int) -> None:
        """Move to the next or the previous of the listed sections."""
        self.do(lambda bench: bench.step(by, self.listed))

    def save(self, *, then_next: bool = False) -> None:
        """Finish the reading, and move on if asked."""

        def run(bench: Bench) -> None:
            was_blind = bool(bench.history.finished and bench.history.finished.blind)
            bench.save()
            saved = bench.reading
            outcome = "unreadable" if saved.count is None else counted(saved.count, "band")
            self.message = f"Saved {bench.label}: {outcome}."
            if saved.lacks_birth_mark and bench.study.protocol.birth_mark:
                self.message += " It has no birth mark."
            if was_blind and not saved.blind:
                self.message += " It replaces a blind reading, and the results will say so."
            if then_next and not bench.step(1, self.listed):
                self.message += f" {_go_to_what_is_left(bench, self.listed)}"

        self.do(run)

    def _start_proposing(self) -> None:
        assistant = self.assistant
        assert assistant
        asked_of = assistant.bench.reading

        def show(advice: Advice) -> None:
            if assistant is self.assistant and assistant.bench.reading == asked_of:
                assistant.accept(advice)
                self._describe_proposal()

        self.work("Proposing…", assistant.request(), show)

    def _describe_proposal(self) -> None:
        if proposal := self.proposal:
            self.tool = Tool.BAND
            low, high = proposal.count_range or (0, 0)
            plausibly = f" (plausibly {low} to {high})" if low < high else ""
            found = proposal.problem or (
                f"Proposed {counted(len(proposal.bands), 'band')}{plausibly}, "
                f"with {proposal.overall_confidence:.0%} confidence."
            )
            if not proposal.problem and proposal.overall_confidence < _LIKELY:
                found += " Check every mark."
            self.message = " ".join([self.message, found, *proposal.warnings]).strip()

    def _follow(self) -> None:
        """Any change may renumber the marks, so the selection does not outlive it."""
        bench, self.selected, self.preview = self.bench, None, None
        if bench and bench.section.id != self._shown_section:
            self._shown_section, self.scale_ends, self.cursor = bench.section.id, [], None
            self.tool, self._just_opened = Tool.BAND if bench.reading.has_axis else Tool.AXIS, True
        if bench and bench.loading:
            self.background.watch(
                bench.loading,
                lambda done: bench.finish_loading() if done is bench.loading else None,
            )
        elif not self._prefetch.isActive():
            self._prefetch.start()
        self._announce()

    def _announce(self) -> None:
        if self._depth:
            return
        bench = self.bench
        if bench and self.ready and self._just_opened:
            self._just_opened = False
            untouched = (
                not (bench.reading.marks or bench.reading.finished) and bench.image is not None
            )
            if self.proposing_unasked and bench.assignment.proposals and untouched:
                said = self.message
                with self.acting():
                    self.message = said
                    self._start_proposing()
                return
        self.changed.emit()


def _go_to_what_is_left(bench: Bench, listed: set[str] | None) -> str:
    left = [name for name in bench.section_ids if not bench.is_finished(name)]
    if not left:
        trial = bench.study.trial
        return "All are saved." + " Now send them back, from the Trial tab." * bool(
            trial and trial.packet
        )
    if listed is None and not bench.comparison:
        bench.go_to(left[0])
        return f"Back to the {len(left)} not saved."
    return "That was the last."
