"""The reader's judgement of a section, saving, and the radii."""

from typing import get_args

from qtpy.QtWidgets import QComboBox, QFileDialog, QLineEdit

from centrum.study.reading import EdgeType, Readability
from centrum.workflows.bench import Bench
from centrum_napari.desk import Desk
from centrum_napari.panels.panel import Panel, require


class FinishingPanel(Panel):
    """Records the edge type, readability and note, and finishes the reading."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "3. Save")
        self._choices = {
            "edge_type": self._choice("edge_type", get_args(EdgeType)),
            "readability": self._choice("readability", get_args(Readability)),
        }
        self._note = QLineEdit(objectName="note", placeholderText="Note")
        self._note.textEdited.connect(lambda text: desk.edit(lambda r: r.edited(note=text)))
        self._note.returnPressed.connect(self._note.clearFocus)
        self._saves = (
            self.button("save_next", "Save and next", lambda: desk.save(then_next=True), key="N"),
            self.button("save", "Save", desk.save, key="U"),
        )
        export = self.button(
            "export",
            "Export radii…",
            lambda: desk.do(self._export),
            "A CSV of the study's saved readings",
        )
        self.row("Edge", self._choices["edge_type"], "Readability", self._choices["readability"])
        self.row(self._note)
        self.row(*self._saves, export)

    def show_bench(self, bench: Bench) -> None:
        reading = bench.reading
        if reading.finished:
            state = "saved"
        elif bench.is_finished(reading.section):
            state = "changed since it was saved"
        else:
            state = "not saved yet"
        self.heading.setText(f"3. Save: {state}")
        for field, choice in self._choices.items():
            choice.setCurrentText(getattr(reading, field) or "-")
        if self._note.text() != reading.note:
            self._note.setText(reading.note)
        for button in self._saves:
            require(
                button,
                reading.count is not None or reading.unreadable,
                "Draw an axis, or set the readability to unreadable.",
            )

    def _choice(self, field: str, values: tuple[str, ...]) -> QComboBox:
        choice = QComboBox(objectName=field)
        for value in (None, *values):
            choice.addItem(value or "-", value)
        choice.activated.connect(
            lambda: self.desk.edit(lambda r: r.edited(**{field: choice.currentData()}))
        )
        return choice

    def _export(self, bench: Bench) -> None:
        from centrum.workflows.exports import export_radii
        from centrum.workflows.sources import open_source

        usual = str(bench.folder.path / "radii.csv")
        if path := QFileDialog.getSaveFileName(self, "Export radii", usual, "CSV (*.csv)")[0]:
            source = open_source(bench.folder.path)
            written = export_radii(source, path if path.lower().endswith(".csv") else f"{path}.csv")
            unsaved = bench.reading.axis and not bench.reading.finished
            notes = ["The marks in view are not saved, and are not in it."] if unsaved else []
            self.desk.message = " ".join([f"Wrote {written}.", *notes, *source.warnings[:2]])
