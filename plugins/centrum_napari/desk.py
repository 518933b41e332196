"""What the panels, the mouse and the keys share: the bench, the tool in hand, and the selection."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum
from pathlib import Path

from qtpy.QtCore import QObject, Signal

from centrum.geometry import Point
from centrum.imaging import Proposal
from centrum.outcomes import CentrumError, counted
from centrum.study import Reading, edits
from centrum.workflows.assistant import Assistant
from centrum.workflows.bench import Bench, default_reader


class Tool(Enum):
    """What a click on the image does. The value is the instruction shown to the reader."""

    SCALE = "Click both ends of the scale bar, then type its length."
    AXIS = "Press G for a proposal, or click the focus, any bends, then the edge."
    BAND = "Click to add a band. Drag a mark to move it; right-click to delete it."
    BIRTH = "Click the birth mark, or the mark that should be it."
    CHECK = "Click a false band, or a mark that should not count."


class Desk(QObject):
    """Emits `changed` whenever anything that is shown may differ."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.bench: Bench | None = None
        self.tool = Tool.AXIS
        self.assistant: Assistant | None = None
        self.resolving = True
        self.selected: int | None = None
        self.scale_ends: list[Point] = []
        self.preview: Reading | None = None
        self.message, self.failed = "", False
        self._shown_section: str | None = None

    @property
    def reading(self) -> Reading | None:
        """The reading to show: during a drag, the one that letting go would make."""
        return self.preview or (self.bench.reading if self.bench else None)

    @property
    def proposal(self) -> Proposal | None:
        """The proposal behind the marks in view, if any."""
        advice = self.assistant and self.assistant.advice
        return advice.proposal if advice else None

    @contextmanager
    def acting(self) -> Iterator[None]:
        """Do one thing for the reader. A refusal is shown in the dock, not raised."""
        self.message, self.failed = "", False
        try:
            yield
        except CentrumError as error:
            self.message, self.failed = str(error), True
        self.changed.emit()

    def do(self, action: Callable[[Bench], object]) -> None:
        """Run an action on the bench, if one is open."""
        if self.bench:
            with self.acting():
                action(self.bench)

    def edit(self, change: Callable[[Reading], Reading]) -> None:
        """Apply a change to the reading. If it corrects a proposal, the rest may be solved again."""
        helper = self.assistant if self.resolving else None
        self.do(lambda bench: (helper or bench).apply(change(bench.reading)))

    def open(self, path: str | Path, reader: str | None = None, round: int | None = None) -> None:
        """Open a study or a photograph, by default as the same reader and round as now."""
        with self.acting():
            now = self.bench
            if now:
                now.flush()
            if reader is None:
                reader = now.reader if now else default_reader()
            self.attach(Bench(path, reader, round or (now.round if now else 1)))

    def attach(self, bench: Bench) -> None:
        """Show a bench, and follow it."""
        if self.bench:
            self.bench.listeners.remove(self._follow)
        self.bench, self.assistant, self._shown_section = bench, Assistant(bench), None
        bench.listeners.append(self._follow)
        self._follow()
        self.changed.emit()

    def take(self, tool: Tool) -> None:
        """Change what a click does."""
        with self.acting():
            self.tool, self.scale_ends = tool, []

    def select(self, index: int | None) -> None:
        """Choose the mark that the Delete key removes."""
        self.selected = index
        self.changed.emit()

    def delete_selected(self) -> None:
        """Remove the selected mark."""
        if (index := self.selected) is not None:
            self.edit(lambda reading: edits.remove_mark(reading, index))

    def start_again(self) -> None:
        """Remove the axis and the marks."""
        self.tool = Tool.AXIS
        self.edit(edits.cleared)

    def assist(self, action: Callable[[Assistant], None]) -> None:
        """Ask the assistant for something, and say what it found."""
        if not self.assistant:
            return
        with self.acting():
            action(self.assistant)
            if proposal := self.proposal:
                self.tool = Tool.BAND
                low, high = proposal.count_range or (0, 0)
                self.message = proposal.problem or (
                    f"Proposed {counted(len(proposal.bands), 'band')}"
                    + (f" (plausibly {low} to {high})." if low < high else ".")
                )

    def save(self, *, then_next: bool = False) -> None:
        """Finish the reading, and move on if asked."""

        def run(bench: Bench) -> None:
            bench.save()
            saved = bench.reading
            outcome = "unreadable" if saved.count is None else counted(saved.count, "band")
            self.message = f"Saved {saved.section}: {outcome}."
            if saved.lacks_birth_mark and bench.study.protocol.birth_mark:
                self.message += " It has no birth mark."
            if then_next and not bench.step(1):
                self.message += " That was the last section."

        self.do(run)

    def _follow(self) -> None:
        """Any change may renumber the marks, so the selection does not outlive it."""
        self.selected = self.preview = None
        if self.bench and self.bench.section.id != self._shown_section:
            self._shown_section, self.scale_ends = self.bench.section.id, []
            self.tool = Tool.BAND if self.bench.reading.has_axis else Tool.AXIS
        self.changed.emit()
