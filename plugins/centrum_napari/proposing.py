"""Ask the assistant for marks, and say what it found."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from centrum.workflows.proposing.assistant import Advice, Assistant, Change
from centrum_napari import prompts
from centrum_napari.tool import Tool

if TYPE_CHECKING:
    from centrum_napari.controller import Controller


class Proposing:
    """The controller's part that brings proposals into the reading in view."""

    def __init__(self, controller: "Controller") -> None:
        self._controller = controller

    def propose(self) -> None:
        """Propose marks, off the GUI thread."""
        if self._may_replace_marks():
            self._controller.do(lambda _bench: self.start())

    def assist(self, action: Callable[[Assistant], Change], *, replaces: bool = False) -> None:
        """Ask the assistant for something quick, and say what it found. It may be one that `replaces` all."""
        if self._controller.assistant and (not replaces or self._may_replace_marks(even_own=True)):
            with self._controller.acting():
                self._describe_proposal(action(self._controller.assistant))

    def _may_replace_marks(self, *, even_own: bool = False) -> bool:
        """A key that is pressed from habit must not undo work that is done."""
        bench = self._controller.bench
        if not bench or not bench.reading.marks:
            return True
        corrected = even_own and any(mark.origin != "proposed" for mark in bench.reading.marks)
        if not (bench.history.finished or corrected):
            return True
        why = "is saved already" if bench.history.finished else "has marks of your own"
        return self._controller.confirm(
            "Propose again", f"{bench.label} {why}. Put a new proposal in its place?"
        )

    def start(self) -> None:
        """Ask for a proposal, with no question first."""
        assistant = self._controller.assistant
        assert assistant
        asked_of = assistant.bench.reading

        def show(advice: Advice) -> None:
            if assistant is self._controller.assistant and assistant.bench.reading == asked_of:
                self._describe_proposal(assistant.accept(advice))

        self._controller.work("Proposing…", assistant.request(), show)

    def _describe_proposal(self, change: Change) -> None:
        if self._controller.proposal and self._controller.bench:
            self._controller.tool, self._controller.change = Tool.BAND, change
            found = prompts.proposed(
                self._controller.proposal, self._controller.bench.reading, change
            )
            self._controller.message = f"{self._controller.message} {found}".strip()
