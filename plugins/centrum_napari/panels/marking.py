"""The axis and the marks."""

from functools import partial

from qtpy.QtGui import QKeySequence, QShortcut
from qtpy.QtWidgets import QCheckBox, QComboBox, QPushButton

from centrum.outcomes import counted
from centrum.workflows.assistant import Assistant
from centrum.workflows.bench import Bench
from centrum_napari.desk import Desk, Tool
from centrum_napari.panels.panel import Panel, require
from centrum_napari.panels.profile_plot import ProfilePlot

_NO_AXIS = "Click the focus and the edge first."


class MarkingPanel(Panel):
    """Chooses the tool, asks for proposals, and shows the profile."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "2. Axis and marks")
        self._tools = {
            tool: self._tool_button(tool, text, key)
            for tool, text, key in (
                (Tool.AXIS, "Axis", "Q"),
                (Tool.BAND, "Band", "W"),
                (Tool.BIRTH, "Birth", "H"),
                (Tool.CHECK, "Check", "K"),
            )
        }
        self._propose = self.button(
            "propose",
            "Propose",
            lambda: desk.assist(Assistant.propose),
            "Propose marks, and the axis too if none is drawn. The reading is flagged as assisted.",
            "G",
        )
        polarity = QComboBox(objectName="polarity")
        for text, value in (
            ("dark or light", "auto"),
            ("dark bands", "dark"),
            ("light bands", "light"),
        ):
            polarity.addItem(text, value)
        polarity.activated.connect(
            lambda: setattr(desk.assistant, "polarity", polarity.currentData())
        )
        self._polarity = polarity
        self._counts = [
            self.button(
                name, text, partial(desk.assist, partial(Assistant.change_count, by=by)), key=key
            )
            for name, text, by, key in (
                ("fewer", "One fewer", -1, ","),
                ("more", "One more", 1, "."),
            )
        ]
        self._other_arm = self.button(
            "other_arm", "Other arm", lambda: desk.assist(Assistant.other_arm)
        )
        resolve = QCheckBox("Re-solve", objectName="resolve", checked=True)
        resolve.setToolTip(
            "After you add, move or delete a mark, fit the other proposed marks to it."
        )
        resolve.toggled.connect(lambda on: setattr(desk, "resolving", on))
        self._undo = self.button("undo", "Undo", lambda: desk.do(Bench.undo), "Ctrl+Z")
        self._redo = self.button("redo", "Redo", lambda: desk.do(Bench.redo), "Ctrl+Shift+Z")
        for key, button in (("Ctrl+Z", self._undo), ("Ctrl+Shift+Z", self._redo)):
            QShortcut(QKeySequence(key), button).activated.connect(button.click)
        self._delete = self.button(
            "delete", "Delete", desk.delete_selected, "Delete the selected mark", "Del"
        )
        self._clear = self.button(
            "clear", "Start again", desk.start_again, "Remove the axis and all marks"
        )
        self.plot = ProfilePlot(desk)
        self.row(*self._tools.values())
        self.row(self._propose, polarity, resolve)
        self.row(*self._counts, self._other_arm)
        self.row(self.plot)
        self.row(self._undo, self._redo, self._delete, self._clear)

    def show_bench(self, bench: Bench) -> None:
        reading = self.desk.reading or bench.reading
        summary = "" if reading.count is None else f": {counted(reading.count, 'band')}"
        if reading.lacks_birth_mark and bench.study.protocol.birth_mark:
            summary += ", no birth mark"
        self.heading.setText(f"2. Axis and marks{summary}")
        for tool, button in self._tools.items():
            button.setChecked(tool is self.desk.tool)
            require(button, tool is Tool.AXIS or reading.has_axis, _NO_AXIS)
        proposal = self.desk.proposal
        for button in self._counts:
            require(button, reading.has_axis, _NO_AXIS)
        require(
            self._other_arm,
            bool(proposal and proposal.other_arms),
            "Propose with no axis drawn first.",
        )
        if self.desk.assistant:
            self._polarity.setCurrentIndex(self._polarity.findData(self.desk.assistant.polarity))
        require(self._undo, bench.can_undo, "Nothing to undo.")
        require(self._redo, bench.can_redo, "Nothing to redo.")
        require(self._delete, self.desk.selected is not None, "Click a mark to select it first.")
        require(self._clear, bool(reading.axis), "Nothing is drawn yet.")
        self.plot.refresh(bench)

    def _tool_button(self, tool: Tool, text: str, key: str) -> QPushButton:
        button = self.button(
            f"tool_{text.lower()}", text, lambda: self.desk.take(tool), tool.value, key
        )
        button.setCheckable(True)
        return button
