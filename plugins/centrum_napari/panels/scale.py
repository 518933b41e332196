"""How many millimetres a pixel is."""

from math import dist

from qtpy.QtWidgets import QCheckBox, QLineEdit

from centrum.formats import cells
from centrum.outcomes import CentrumError, counted
from centrum.workflows.bench import Bench
from centrum_napari.desk import Desk, Tool
from centrum_napari.panels.panel import Panel

_SHORTEST_BAR_PX = 10


class ScalePanel(Panel):
    """Sets the scale from two clicks on a scale bar, or from a known number of pixels."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "1. Scale")
        self._measure = self.button(
            "measure", "Measure a bar", lambda: desk.take(Tool.SCALE), Tool.SCALE.value, "J"
        )
        self._measure.setCheckable(True)
        self._pixels = QLineEdit(objectName="scale_pixels")
        self._mm = QLineEdit(objectName="scale_mm")
        for field in (self._pixels, self._mm):
            field.setMinimumWidth(45)
            field.returnPressed.connect(lambda: desk.do(self._set))
        self._all = QCheckBox("Also for sections with none", objectName="scale_all")
        self._all.setToolTip("Only if they were photographed at the same magnification.")
        self._measured: object = None
        self.row(self._measure, self._all)
        self.row(
            self._pixels,
            "pixels are",
            self._mm,
            "mm",
            self.button("set_scale", "Set", lambda: desk.do(self._set)),
        )

    def show_bench(self, bench: Bench) -> None:
        scale = bench.section.mm_per_px
        self.heading.setText(
            f"1. Scale: {1 / scale:.5g} pixels per mm"
            if scale
            else "1. Scale: none, so radii are in pixels"
        )
        self._measure.setChecked(self.desk.tool is Tool.SCALE)
        ends = self.desk.scale_ends
        if len(ends) == 2 and ends != self._measured:
            self._measured = list(ends)
            self._pixels.setText(f"{dist(*ends):.2f}")
            self._mm.setFocus()
            self._mm.selectAll()

    def _set(self, bench: Bench) -> None:
        pixels, mm = (_positive(field) for field in (self._pixels, self._mm))
        if len(self.desk.scale_ends) == 2 and pixels < _SHORTEST_BAR_PX:
            raise CentrumError(
                "Those two clicks are almost in one place. Click each end of the bar."
            )
        changed = bench.set_scale(mm / pixels, all_unscaled=self._all.isChecked())
        self.desk.message = f"Scale set for {counted(changed, 'section')}."
        self.desk.tool = Tool.BAND if bench.reading.has_axis else Tool.AXIS
        self.desk.scale_ends = []
        for field in (self._pixels, self._mm):
            field.clearFocus()


def _positive(field: QLineEdit) -> float:
    text = field.text().strip()
    try:
        value = cells.number(text, "," if "," in text else ".")
    except ValueError:
        value = 0
    if value <= 0:
        raise CentrumError("Give both the pixels and the millimetres, as numbers above zero.")
    return value
