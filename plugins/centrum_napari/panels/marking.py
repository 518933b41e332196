"""The axis and the marks."""

from dataclasses import fields
from functools import partial

from qtpy.QtWidgets import QCheckBox, QPushButton

from centrum.imaging.enhance import Enhancement
from centrum.outcomes import counted
from centrum.workflows.assistant import Assistant
from centrum.workflows.bench import Bench
from centrum_napari.desk import Desk, Tool
from centrum_napari.panels.panel import Panel, choice, require
from centrum_napari.panels.profile_plot import ProfilePlot

_NO_AXIS = "Click the focus and the edge first."
_TOOLS = {
    Tool.AXIS: ("Axis", "Q"),
    Tool.BAND: ("Band", "W"),
    Tool.BIRTH: ("Birth", "H"),
    Tool.CHECK: ("Check", "K"),
}


class ViewPanel(Panel):
    """Enhancements, which change only what is shown."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._buttons = {}
        for name in (field.name for field in fields(Enhancement)):
            text = "CLAHE" if name == "clahe" else name.title()
            self._buttons[name] = self.button(
                f"view_{name}", text, self._change, "Changes the view only"
            )
            self._buttons[name].setCheckable(True)
        self.row("View", *self._buttons.values())

    def show_bench(self, bench: Bench) -> None:
        for name, button in self._buttons.items():
            button.setChecked(getattr(bench.enhancement, name))

    def _change(self) -> None:
        how = Enhancement(**{name: button.isChecked() for name, button in self._buttons.items()})
        self.desk.do(lambda bench: bench.enhance(how))


class ProposalPanel(Panel):
    """Asks for proposals. Hidden where a trial does not allow them."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        propose = self.button(
            "propose",
            "Propose",
            desk.propose,
            "Propose marks, and the axis too if none is drawn. The reading is flagged as assisted.",
            "G",
        )
        self._counts = [
            self.button(
                name,
                name.title(),
                partial(desk.assist, partial(Assistant.change_count, by=by)),
                f"Solve again for one band {name}",
                key,
            )
            for name, by, key in (("fewer", -1, ","), ("more", 1, "."))
        ]
        self._other_arm = self.button(
            "other_arm", "Other arm", lambda: desk.assist(Assistant.other_arm), key="/"
        )
        self._polarity = choice(
            "polarity", {"dark or light": "auto", "dark bands": "dark", "light bands": "light"}
        )
        self._polarity.activated.connect(
            lambda: setattr(desk.assistant, "polarity", self._polarity.currentData())
        )
        resolve = QCheckBox("Re-solve", objectName="resolve", checked=desk.resolving)
        resolve.setToolTip(
            "After you add, move or delete a mark, fit the other proposed marks to it."
        )
        resolve.toggled.connect(lambda on: setattr(desk, "resolving", on))
        unasked = QCheckBox("On opening", objectName="unasked")
        unasked.setToolTip(
            "Propose on each unread section as it opens, so that N alone accepts and moves on."
        )
        unasked.toggled.connect(lambda on: setattr(desk, "proposing_unasked", on))
        self.row(propose, *self._counts, self._other_arm)
        self.row(self._polarity, resolve, unasked)

    def show_bench(self, bench: Bench) -> None:
        self.setVisible(bench.assignment.proposals)
        self.setEnabled(self.desk.ready and bench.assignment.proposals)
        for button in self._counts:
            require(button, bench.reading.has_axis, _NO_AXIS)
        require(
            self._other_arm, bench.reading.has_axis and not bench.assignment.shared_axis, _NO_AXIS
        )
        if self.desk.assistant:
            self._polarity.setCurrentIndex(self._polarity.findData(self.desk.assistant.polarity))


class MarkingPanel(Panel):
    """Chooses the tool, and shows the strip and its profile."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._tools = {tool: self._tool_button(tool, *named) for tool, named in _TOOLS.items()}
        self._undo = self.button("undo", "Undo", lambda: desk.do(Bench.undo), key="Ctrl+Z")
        self._redo = self.button("redo", "Redo", lambda: desk.do(Bench.redo), key="Shift+Z")
        self._delete = self.button(
            "delete", "Delete", desk.delete_selected, "Delete the selected mark", "Del"
        )
        self._clear = self.button(
            "clear", "Clear", desk.start_again, "Remove the axis and all marks"
        )
        self.plot = ProfilePlot(desk)
        self.row(*self._tools.values())
        self._count = self.heading()
        self.row(self.plot, stretch=1)
        self.row(self._undo, self._redo, self._delete, self._clear)

    def show_bench(self, bench: Bench) -> None:
        reading = self.desk.reading or bench.reading
        summary = (
            "Unreadable"
            if reading.unreadable
            else "No axis yet"
            if reading.count is None
            else counted(reading.count, "band")
        )
        if reading.lacks_birth_mark and bench.study.protocol.birth_mark:
            summary += ", no birth mark"
        state = (
            "saved"
            if reading.finished
            else "changed since saved"
            if bench.is_finished(reading.section)
            else "not saved"
        )
        self._count.setText(
            f"{summary}; {state}" + ("" if bench.section.mm_per_px else "; no scale")
        )
        for tool, button in self._tools.items():
            button.setChecked(tool is self.desk.tool)
            if tool is Tool.AXIS:
                require(
                    button,
                    not (bench.assignment.shared_axis and reading.has_axis),
                    "This trial has one shared axis.",
                )
            else:
                require(button, reading.has_axis, _NO_AXIS)
        require(self._undo, bench.history.can_undo, "Nothing to undo.")
        require(self._redo, bench.history.can_redo, "Nothing to redo.")
        require(self._delete, self.desk.selected is not None, "Click a mark to select it first.")
        require(self._clear, reading.axis, "Nothing is drawn yet.")
        self.plot.refresh(bench)

    def _tool_button(self, tool: Tool, text: str, key: str) -> QPushButton:
        button = self.button(
            f"tool_{text.lower()}", text, lambda: self.desk.take(tool), tool.value, key
        )
        button.setCheckable(True)
        return button
