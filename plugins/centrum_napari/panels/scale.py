"""How many millimetres a pixel is."""

from math import dist

from qtpy.QtWidgets import QLineEdit

from centrum.formats.images.scale import stored_scale
from centrum.outcomes import CentrumError, counted, some_of
from centrum.workflows.intake.details import typed_amount
from centrum.workflows.reading.bench import Bench
from centrum.workflows.reading.scale_checks import odd_scales, of_another_size
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import AMBER, Panel, choice, text_label
from centrum_napari.tool import Tool

_SHORTEST_BAR_PX = 10
_TARGETS = {
    "this section": "one",
    "this, and all with no scale": "unscaled",
    "all that the Study tab lists": "listed",
}


class ScalePanel(Panel):
    """Sets the scale from two clicks, from the file, or from typed numbers."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._measure = self.button(
            "measure", "Measure a bar", lambda: controller.take(Tool.SCALE), Tool.SCALE.value, "J"
        )
        self._measure.setCheckable(True)
        self._pixels = QLineEdit(objectName="scale_pixels")
        self._mm = QLineEdit(objectName="scale_mm", placeholderText="2 mm, or 500 µm")
        for field in (self._pixels, self._mm):
            field.returnPressed.connect(lambda: controller.do(self._set))
        self._target = choice("scale_target", _TARGETS)
        self._odd = text_label("scale_warning")
        self._odd.setStyleSheet(AMBER)
        self._measured: object = None
        self._checked: object = None
        self._section = ""
        self._odd_ones: dict[str, float] = {}
        self._now = self.heading("Scale")
        self.row(
            text_label(
                text="Measure a scale bar or a micrometer, take the scale from the file, or type it."
            )
        )
        self.row(
            self._measure,
            self.button(
                "from_file",
                "From the file",
                lambda: controller.do(self._from_file),
                "The calibration that a microscope or ImageJ left in it",
            ),
        )
        self.row(self._pixels, "pixels are", self._mm)
        self.row("Apply to", self._target)
        self.row(self.button("set_scale", "Set the scale", lambda: controller.do(self._set)))
        self.row(self._odd)
        controller.scale_chosen.connect(
            lambda scale: controller.do(lambda b: self._apply(b, scale))
        )

    def show_bench(self, bench: Bench) -> None:
        scale = bench.section.mm_per_px
        self._now.setText(
            f"Scale: {1 / scale:.5g} pixels per mm" if scale else "No scale, so radii are in pixels"
        )
        if self._checked is not bench.study:
            self._checked, self._odd_ones = bench.study, odd_scales(bench.study.sections.values())
        ratio = self._odd_ones.get(bench.section.id)
        self._odd.setText(
            f"This scale is far from the rest: {ratio:.2g} times the usual mm per pixel."
            if ratio
            else ""
        )
        self._odd.setVisible(bool(ratio))
        if bench.section.id != self._section:
            self._section = bench.section.id
            self._pixels.clear()
        self._measure.setChecked(self.controller.tool is Tool.SCALE)
        ends = self.controller.scale_ends
        if len(ends) == 2 and ends != self._measured and self.controller.tool is Tool.SCALE:
            self._measured = list(ends)
            self._pixels.setText(f"{dist(*ends):.2f}")
            self._mm.setFocus()
            self._mm.selectAll()

    def _from_file(self, bench: Bench) -> None:
        try:
            scale = stored_scale(bench.folder.image_path(bench.section))
        except CentrumError:
            raise CentrumError(
                "This photograph's pixels are not square. Resample it so that they are."
            ) from None
        if not scale:
            raise CentrumError("This file holds no calibration. Measure a bar instead.")
        self._pixels.setText(f"{1 / scale:.7f}")
        self._mm.setText("1 mm")
        self._set(bench)

    def _set(self, bench: Bench) -> None:
        controller = self.controller
        if not (self._pixels.text().strip() and self._mm.text().strip()):
            raise CentrumError("Give both the pixels and their length, such as 2 mm or 500 µm.")
        pixels, mm = typed_amount(self._pixels.text(), "px"), typed_amount(self._mm.text(), "mm")
        if len(controller.scale_ends) == 2 and pixels < _SHORTEST_BAR_PX:
            raise CentrumError(
                "Those two clicks are almost in one place. Click each end of the bar."
            )
        self._apply(bench, mm / pixels)

    def _apply(self, bench: Bench, mm_per_px: float) -> None:
        controller, target = self.controller, self._target.currentData()
        listed = (
            (bench.section_ids if controller.listed is None else controller.listed)
            if target == "listed"
            else ()
        )
        changed = bench.set_scale(mm_per_px, "unscaled" if target == "unscaled" else listed)
        controller.message = f"Scale set for {counted(len(changed), 'section')}."
        if len(changed) > 1:
            controller.message += " That holds only if all had the same magnification."
            if unlike := of_another_size(
                bench.folder, [bench.study.sections[name] for name in changed]
            ):
                controller.failed = True
                labels = some_of((bench.assignment.labels[name] for name in unlike), 6)
                controller.message += f" Photographs of another size, so check them: {labels}."
        if bench.section.id in odd_scales(bench.study.sections.values()):
            controller.message += " It is far from the rest: check it."
        controller.tool, controller.scale_ends = (
            Tool.BAND if bench.reading.has_axis else Tool.AXIS,
            [],
        )
        self._target.setCurrentIndex(0)
        for field in (self._pixels, self._mm):
            field.clearFocus()
