"""What the panels, the mouse and the keys share: the bench, the tool in hand, and the selection."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

from qtpy.QtCore import QObject, QTimer, Signal
from qtpy.QtWidgets import QApplication

from centrum.formats.preferences import remember
from centrum.geometry import Point
from centrum.imaging import Proposal
from centrum.outcomes import CentrumError, counted, some_of
from centrum.study import Reading, edits
from centrum.study.reading import AXIS, CONSENSUS
from centrum.workflows.proposing.assistant import Assistant, Change
from centrum.workflows.reading.bench import Bench
from centrum_napari import prompts
from centrum_napari.background import Background, Job
from centrum_napari.proposing import Proposing
from centrum_napari.questions import confirm
from centrum_napari.tool import Tool

T = TypeVar("T")


class Controller(QObject):
    """Emits `changed` whenever anything that is shown may differ, and `pointed` as the cursor moves.

    `viewed` says that only the way of showing has changed, and `strip_moved` that the strip chose
    its `span`: the shares of the axis at its ends. `listed` are the sections that Next goes through,
    and `relisted` says that they changed. `companion` is a section to show beside this one, with its caption.
    While `measuring`, a click on the photograph measures and never marks. Keys such as G work only while
    it `takes_letters`. `asked_about` is a section opened from Results, at which settling then starts.
    """

    changed = Signal()
    pointed = Signal()
    viewed = Signal()
    relisted = Signal()
    edited_by_hand = Signal()
    strip_moved = Signal()
    scale_chosen = Signal(float)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.background, self.proposing = Background(self), Proposing(self)
        self.bench: Bench | None = None
        self.assistant: Assistant | None = None
        self.tool = Tool.AXIS
        self.proposing_unasked = self.measuring = self.takes_letters = False
        self.listed: list[str] | None = None
        self.trial: str | None = None
        self.before_settling: tuple[str, int, str | None] | None = None
        self.asked_about: str | None = None
        self.change = Change()
        self.job: Job | None = None
        self.span, self.tone = (0.0, 1.0), (1.0, 1.0)
        self.marks_hidden, self.shows_other_arm = False, True
        self.companion: tuple[str, str] | None = None
        self.measure_name = "centrum diameter"
        self._click: tuple[float, Reading, bool] | None = None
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
            said, self.working, self.job = self.message, "", None
            with self.acting():
                try:
                    result = future.result()
                except CancelledError:
                    self.message = "Stopped. What was finished is kept."
                else:
                    self.message = said
                    then(result)

        self.working = doing
        self.background.run(job, finish)
        self._announce()

    def work_long(self, doing: str, job: Callable[[Job], T], then: Callable[[T], object]) -> None:
        """Like `work`, for a job that reports its progress, and can therefore be cancelled."""
        self.job = progress = Job()
        self.message, self.failed = "", False
        self.work(doing, lambda: job(progress), then)

    def cancel(self) -> None:
        """Stop the long job at its next step."""
        if self.job:
            self.job.cancelled = True

    def confirm(self, title: str, question: str) -> bool:
        """Ask a question to which Enter says no."""
        return confirm(self.parent(), title, question)

    def may_leave(self) -> bool:
        """Say which sections have changes that are not saved, and ask whether to leave them so."""
        bench = self.bench
        changed = (
            [own for own in bench.section_ids if bench.state(own) == "changed"] if bench else []
        )
        if not (bench and changed):
            return True
        names = some_of(bench.assignment.labels[name] for name in changed)
        question = (
            f"Changed since saved: {names}. The changes are kept as drafts, but results use what was "
            "saved before. Quit all the same? No takes you to the first of them."
        )
        if self.confirm("Changes are not saved", question):
            return True
        self.do(lambda bench: bench.go_to(changed[0]))
        return False

    def edit(self, change: Callable[[Reading], Reading]) -> None:
        """Apply a change to the reading. Nothing else in it changes."""
        self.do(lambda bench: bench.apply(change(bench.reading)))

    def note_click(self, before: Reading) -> None:
        """Remember a click, which may turn out to be the first half of a double-click."""
        if self.bench:
            self._click = monotonic(), before, self.bench.reading != before

    def take_back_click(self) -> bool:
        """Undo a mark that the last click made. Return whether a double-click here is free to zoom."""
        click, self._click = self._click, None
        if (
            not (click and self.bench)
            or monotonic() - click[0] > 2 + QApplication.doubleClickInterval() / 1000
        ):
            return True
        _, before, edited = click
        now = self.bench.reading
        if self.scale_ends or (now.axis, now.measures) != (before.axis, before.measures):
            return False
        if edited:
            self.do(Bench.take_back)
        return True

    def open(
        self,
        path: str | Path,
        reader: str | None = None,
        round: int | None = None,
        section: str | None = None,
        *,
        trial: str | None = None,
        then: Callable[[], object] = lambda: None,
    ) -> None:
        """Open a study, a packet or a photograph, by default as the same reader as now.

        A consensus goes through every reading first, off the GUI thread. `then` is called once it is open.
        """
        name = reader or (self.bench.reader if self.bench else "")

        def opened() -> Bench:
            bench = Bench(path, name, round, waits=False, trial=trial)
            if section in bench.assignment.labels and not bench.assignment.blind:
                bench.go_to(section)
            return bench

        def show(bench: Bench) -> None:
            if self.bench:
                self.bench.flush()
            self.trial = trial
            self.attach(bench)
            then()

        with self.acting():
            if self.bench:
                self.bench.flush()
            if name.strip().casefold() == CONSENSUS:
                self.work("Comparing everyone's readings…", opened, show)
            else:
                show(opened())

    def reopen(self, message: str = "", notes: Sequence[str] = ()) -> None:
        """Open the same study again where it is, after a change to its files, and say what that was."""

        def say() -> None:
            self.message, self.notes = message, notes
            if self.bench:
                self.bench.revision += 1

        if bench := self.bench:
            round = None if bench.assignment.blind else bench.round
            self.open(bench.folder.path, None, round, bench.section.id, trial=self.trial, then=say)

    def stop_settling(self, message: str = "") -> None:
        """Go back from a consensus to the reader who began it."""
        if self.bench and self.before_settling:
            reader, round, trial = self.before_settling
            path, section = self.bench.folder.path, self.bench.section.id
            message = f"{message} You are {reader} again, and now see your own reading.".strip()
            self.open(
                path,
                reader,
                round,
                section,
                trial=trial,
                then=lambda: setattr(self, "message", message),
            )

    def attach(self, bench: Bench) -> None:
        """Show a bench, and follow it."""
        old = self.bench
        if not old or old.folder.path != bench.folder.path:
            self.message, self.before_settling = prompts.whose_readings(bench), None
        self.notes = ()
        if old:
            old.listeners.remove(self._follow)
            if old.enhancement != bench.enhancement:
                bench.enhance(old.enhancement)
        is_own_name = bench.reader not in (AXIS, CONSENSUS)
        remember(bench.folder.path, bench.reader if is_own_name else None)
        self.bench = bench
        self.assistant = Assistant(bench)
        self._shown_section = self.listed = None
        bench.waits = False
        bench.listeners.append(self._follow)
        self._follow()

    def look_at(self, span: tuple[float, float], *, from_strip: bool = False) -> None:
        """Choose the stretch of the axis that the strip shows."""
        if span != self.span:
            self.span = span
            self.viewed.emit()
            if from_strip:
                self.strip_moved.emit()

    def hide_marks(self, hidden: bool) -> None:
        """Hide the axis and the marks, or show them again."""
        self.marks_hidden = hidden
        self.viewed.emit()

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

    def pick(self, section: str) -> None:
        """Open a section that was clicked. The keys for reading then work, whatever the tab."""
        self.takes_letters = True
        self.do(lambda bench: bench.go_to(section))

    def step(self, by: int) -> None:
        """Move to the next or the previous of the listed sections."""
        self.do(lambda bench: bench.step(by, self.listed))

    def save(self, *, then_next: bool = False) -> None:
        """Finish the reading, and move on if asked."""

        def run(bench: Bench) -> None:
            was_blind = bool(bench.history.finished and bench.history.finished.blind)
            bench.save()
            self.message = prompts.saved(bench, was_blind=was_blind)
            if not then_next or bench.go_on(self.listed):
                return
            if bench.comparison:
                self.message += f" {prompts.all_settled(bench)}"
                self.stop_settling(self.message)
            else:
                self.message += f" {prompts.all_saved(bench, listed=self.listed is not None)}"

        self.do(run)

    def _follow(self) -> None:
        """Any change may renumber the marks, so the selection does not outlive it."""
        bench, self.selected, self.preview = self.bench, None, None
        self.change = Change()
        if bench and bench.section.id != self._shown_section:
            self._shown_section, self.scale_ends, self.cursor = bench.section.id, [], None
            self.span, self.companion, self._click, self.asked_about = (0.0, 1.0), None, None, None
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
                    self.proposing.start()
                return
        self.changed.emit()
