"""Scales that are kept by name, and the ruler."""

from functools import partial

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QLineEdit, QListWidget, QListWidgetItem

from centrum.outcomes import CentrumError
from centrum.study import edits
from centrum.workflows.intake.details import set_calibration
from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import Panel, require, text_label
from centrum_napari.tool import Tool


class CalibrationsPanel(Panel):
    """A click on a calibration gives its scale to the sections that the Scale panel names."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._list = QListWidget(objectName="calibrations", maximumHeight=84)
        self._list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._list.itemClicked.connect(
            lambda item: controller.scale_chosen.emit(item.data(Qt.ItemDataRole.UserRole))
        )
        self._name = QLineEdit(objectName="calibration_name", placeholderText="Name, such as 10x")
        self._name.returnPressed.connect(partial(controller.do, self._keep))
        self._keep_it = self.button(
            "keep_scale", "Keep this scale", partial(controller.do, self._keep)
        )
        forget = self.button(
            "forget_scale",
            "Forget",
            partial(controller.do, self._forget),
            "Forget the calibration with this name",
        )
        self._shown: object = None
        self.heading("Calibrations: click one to apply it")
        self.row(self._list)
        self.row(self._name, self._keep_it, forget)

    def show_bench(self, bench: Bench) -> None:
        require(self._keep_it, bench.section.mm_per_px, "Set this section's scale first.")
        state = bench.study.calibrations, bench.section.mm_per_px
        if state != self._shown:
            self._shown = state
            self._list.clear()
            for name, scale in bench.study.calibrations.items():
                item = QListWidgetItem(f"{name}: {1 / scale:.5g} pixels per mm", self._list)
                item.setData(Qt.ItemDataRole.UserRole, scale)
                item.setSelected(abs(scale - (bench.section.mm_per_px or 0)) < 1e-9 * scale)

    def _keep(self, bench: Bench) -> None:
        name = self._name.text().strip()
        if not (name and bench.section.mm_per_px):
            raise CentrumError("Set this section's scale, and type a name for it, such as 10x.")
        if name in bench.study.calibrations and not self.controller.confirm(
            "Keep this scale",
            f"Replace the calibration '{name}'? Sections keep the scales that they have.",
        ):
            return
        set_calibration(bench.folder.path, name, bench.section.mm_per_px)
        self._done(bench, f"Kept as '{name}'.")

    def _forget(self, bench: Bench) -> None:
        if (name := self._name.text().strip()) not in bench.study.calibrations:
            raise CentrumError("Type the name of the calibration to forget.")
        set_calibration(bench.folder.path, name, None)
        self._done(bench, f"Forgot '{name}'. Sections keep the scales that they have.")

    def _done(self, bench: Bench, message: str) -> None:
        bench.reload()
        self._name.clear()
        self._name.clearFocus()
        self.controller.message = message


class RulerPanel(Panel):
    """Named measures, which are saved with the reading and reach the exports."""

    stretches = True

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._name = QLineEdit(controller.measure_name, objectName="measure_name")
        self._name.textChanged.connect(
            lambda text: setattr(controller, "measure_name", text.strip())
        )
        self._name.returnPressed.connect(self._name.clearFocus)
        self._ruler = self.button(
            "ruler", "Measure", partial(controller.take, Tool.RULER), Tool.RULER.value, "M"
        )
        self._ruler.setCheckable(True)
        self._remove = self.button(
            "remove_measure",
            "Remove",
            lambda: controller.edit(lambda r: edits.with_measure(r, controller.measure_name, None)),
            "Remove the measure with this name",
        )
        self._found = text_label("measures")
        self.heading("Ruler")
        self.row(self._name, self._ruler, self._remove)
        self.row(self._found)
        self.rows.addStretch()

    def show_bench(self, bench: Bench) -> None:
        scale, measures = bench.section.mm_per_px, bench.reading.measures
        self._ruler.setChecked(self.controller.tool is Tool.RULER)
        require(self._remove, measures, "Nothing is measured yet.")
        unit = "mm" if scale else "pixels"
        self._found.setText(
            "\n".join(f"{m.name}: {m.length_px * (scale or 1):.4g} {unit}" for m in measures)
        )
