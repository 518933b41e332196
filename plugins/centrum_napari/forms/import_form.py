"""The form that brings in another tool's readings: first a preview, and then the change."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from qtpy.QtWidgets import QCheckBox, QFileDialog, QLineEdit, QPlainTextEdit, QSpinBox, QWidget

from centrum.outcomes import CentrumError, counted
from centrum.workflows.reading.bench import Bench
from centrum_napari import prompts
from centrum_napari.controller import Controller
from centrum_napari.forms.form import Form, typed_path
from centrum_napari.panels.panel import choice

if TYPE_CHECKING:
    from centrum.workflows.intake.importing import ImportPlan

_TOOLS = {
    "a table of counts or radii": "table",
    "ImageJ": "imagej",
    "ObjectJ": "objectj",
    "RFishBC": "rfishbc",
    "SmartDots": "smartdots",
    "photolith": "photolith",
}


class ImportForm(Form):
    """The options of `centrum import`. Any change to them asks for a new preview."""

    def __init__(self, controller: Controller, parent: QWidget, bench: Bench) -> None:
        super().__init__(controller, parent, "Import readings")
        self._path, self._previewed = bench.folder.path, object()
        self._tool = choice("tool", _TOOLS)
        self.fields.addRow("From", self._tool)
        self._file = self.add_path("File", "file", lambda: QFileDialog.getOpenFileName(self)[0])
        self._whole = QCheckBox("And the other such files in its folder", objectName="whole_folder")
        self._reader = QLineEdit(objectName="import_reader", placeholderText="as the files say")
        self._round = QSpinBox(objectName="import_round", specialValueText="as the files say")
        self._reads = QLineEdit(
            objectName="reads", placeholderText="in a table, one for each reader: Ana, Bo"
        )
        self._columns = QLineEdit(
            objectName="columns", placeholderText="if not found: id=Fish, edge_radius=Total"
        )
        self._unit = choice(
            "unit", {"as the files say": None, "mm": "mm", "µm": "um", "pixels": "px"}
        )
        self._birth = choice("birth", {"as usual for this tool": None, "yes": True, "no": False})
        self._exif = choice(
            "exif", {"as the marks show": None, "turned": "turned", "as stored": "stored"}
        )
        self._skip = QCheckBox("Leave cells that cannot be read empty", objectName="skip_bad_cells")
        self.add_row("", self._whole, self._skip)
        self.add_row("Reader, and round", self._reader, self._round)
        for caption, field in (
            ("Columns of counts", self._reads),
            ("Other columns", self._columns),
            ("Unit of radii or positions", self._unit),
            ("The first mark is the birth mark", self._birth),
            ("ImageJ showed rotated photographs", self._exif),
        ):
            self.fields.addRow(caption, field)
        self._plan = QPlainTextEdit(objectName="plan", readOnly=True, minimumHeight=150)
        self.fields.addRow(self._plan)
        self.add_button("Preview")
        self.stays_open = True

    def job(self) -> Callable[[], ImportPlan]:
        from centrum.formats.importers.incoming import ImportOptions
        from centrum.workflows.intake.importing import import_readings

        if not (file := typed_path(self._file)):
            raise CentrumError("Choose a file.")
        named = (pair.partition("=") for pair in self._columns.text().split(",") if pair.strip())
        options = ImportOptions(
            reader=self._reader.text().strip() or None,
            round=self._round.value() or None,
            reads=[name.strip() for name in self._reads.text().split(",") if name.strip()],
            columns={ours.strip(): theirs.strip() for ours, _, theirs in named},
            unit=self._unit.currentData(),
            birth_mark=self._birth.currentData(),
            skip_bad_cells=self._skip.isChecked(),
            exif=self._exif.currentData(),
        )
        files = [file.with_name(f"*{file.suffix}") if self._whole.isChecked() else file]
        asked = (self._tool.currentData(), files, options)
        apply, self._asked = asked == self._previewed, asked
        return partial(import_readings, self._path, *asked, apply=apply)

    def conclude(self, result: ImportPlan) -> None:
        self.stays_open, self._previewed = not result.applied, self._asked
        if result.applied:
            self.controller.reopen(f"Imported {counted(result.added, 'reading')}.")
            return
        self._plan.setPlainText(
            prompts.for_the_window("\n".join([*result.cautions, *result.lines(200)]))
        )
        self.go.setText("Import these (or preview again, after a change)")
