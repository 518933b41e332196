"""The axis and the marks."""

from qtpy.QtWidgets import QPushButton

from centrum.outcomes import counted
from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import NO_AXIS, Panel, require, text_label
from centrum_napari.tool import Tool

_TOOLS = {
    Tool.AXIS: ("Axis", "Q"),
    Tool.BAND: ("Band", "W"),
    Tool.BIRTH: ("Birth", "H"),
    Tool.CHECK: ("Check", "K"),
    Tool.TAG: ("Tag", "C"),
}


class MarkingPanel(Panel):
    """Chooses the tool, and says what is marked."""

    stretches = True

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._tools = {tool: self._tool_button(tool, *named) for tool, named in _TOOLS.items()}
        self._undo = self.button(
            "undo", "Undo", lambda: controller.retrace(Bench.undo), key="Ctrl+Z"
        )
        self._redo = self.button(
            "redo",
            "Redo",
            lambda: controller.retrace(Bench.redo),
            key="Ctrl+Y Shift+Z Ctrl+Shift+Z",
        )
        self._delete = self.button(
            "delete", "Delete", controller.delete_selected, "Delete the selected mark", "Del"
        )
        self._clear = self.button(
            "clear", "Clear", controller.start_again, "Remove the axis and all marks"
        )
        self.row(*self._tools.values())
        self.row(self._undo, self._redo, self._delete, self._clear)
        self._count = self.heading()
        self._count.setObjectName("count")
        self._notes = text_label("readers_notes")
        self.row(self._notes)
        self.rows.addStretch()

    def show_bench(self, bench: Bench) -> None:
        reading = self.controller.reading or bench.reading
        summary = (
            "Unreadable"
            if reading.unreadable
            else "No axis yet"
            if reading.count is None
            else counted(reading.count, "band")
        )
        if reading.lacks_birth_mark and bench.study.protocol.birth_mark:
            summary += ", no birth mark"
        if (after := reading.bands_after_tag) is not None:
            summary += f", {after} after the tag"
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
        self._notes.setText(
            _readers_notes(bench) or "Hold X to see the photograph without the marks."
        )
        for tool, button in self._tools.items():
            button.setChecked(tool is self.controller.tool)
            if tool is Tool.AXIS:
                require(
                    button,
                    not (bench.assignment.shared_axis and reading.has_axis),
                    "This trial has one shared axis.",
                )
            else:
                require(button, reading.has_axis, NO_AXIS)
        require(self._undo, bench.history.can_undo, "Nothing to undo.")
        require(self._redo, bench.history.can_redo, "Nothing to redo.")
        require(
            self._delete, self.controller.selected is not None, "Click a mark to select it first."
        )
        require(self._clear, reading.axis, "Nothing is drawn yet.")

    def _tool_button(self, tool: Tool, text: str, key: str) -> QPushButton:
        button = self.button(
            f"tool_{text.lower()}", text, lambda: self.controller.take(tool), tool.value, key
        )
        button.setCheckable(True)
        return button


def _readers_notes(bench: Bench) -> str:
    """Return what each reader said of a section that is being settled."""
    readings = bench.comparison.readings if bench.comparison else {}
    said = {
        name: ", ".join(
            filter(
                None,
                [r.readability, r.unreadable_reason, r.edge_type and f"{r.edge_type} edge", r.note],
            )
        )
        for name, r in readings.items()
    }
    return "\n".join(f"{name}: {words}" for name, words in said.items() if words)
