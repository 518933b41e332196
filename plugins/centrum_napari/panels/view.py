"""How the photograph is shown, and what is shown beside it."""

from dataclasses import fields

from qtpy.QtCore import Qt, QTimer
from qtpy.QtWidgets import QCheckBox, QSlider

from centrum.imaging.enhance import Enhancement
from centrum.workflows.reading.bench import Bench
from centrum.workflows.reading.section_rows import companions
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import Panel, choice, require

# A slider has this many steps to each side, and at its ends doubles or halves.
_STEPS = 20


class ViewPanel(Panel):
    """Enhancements, which change only what is shown."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._buttons = {}
        for name in (field.name for field in fields(Enhancement)):
            text = "CLAHE" if name == "clahe" else name.title()
            self._buttons[name] = self.button(
                f"view_{name}", text, self._change, "Changes the view only"
            )
            self._buttons[name].setCheckable(True)
        self.row("View", *self._buttons.values())
        self._sliders = [
            QSlider(Qt.Orientation.Horizontal, objectName=name, minimum=-_STEPS, maximum=_STEPS)
            for name in ("brightness", "gamma")
        ]
        for slider in self._sliders:
            slider.valueChanged.connect(self._change_tone)
        reset = self.button(
            "reset_tone", "Reset", lambda: [own.setValue(0) for own in self._sliders]
        )
        self.row("Brightness", self._sliders[0], "Gamma", self._sliders[1], reset)
        self._second = choice("second_photograph", {})
        self._second.activated.connect(self._choose_second)
        self._offered: object = None
        other = QCheckBox("Other arm in the strip", objectName="show_other_arm", checked=True)
        other.toggled.connect(self._show_other_arm)
        self.row(self._second, other)

    def show_bench(self, bench: Bench) -> None:
        for name, button in self._buttons.items():
            button.setChecked(getattr(bench.enhancement, name))
        if self.isVisible() and (bench, bench.section) != self._offered:
            self._offer(bench)

    def _change(self) -> None:
        how = Enhancement(**{name: button.isChecked() for name, button in self._buttons.items()})
        self.controller.do(lambda bench: bench.enhance(how))

    def _offer(self, bench: Bench) -> None:
        """List what may be shown beside this section. The same kind of choice carries over from the last."""
        last, self._offered = self._second.currentData(), (bench, bench.section)
        was_own, found = self._second.currentText().startswith("This"), companions(bench)
        self._second.clear()
        self._second.addItem("No second photograph", None)
        for name, caption in found.items():
            self._second.addItem(caption, name)
        require(
            self._second,
            found,
            "This animal has no other section, and there is no reference collection.",
        )
        own = next((name for name, caption in found.items() if caption.startswith("This")), None)
        self._second.setCurrentIndex(max(self._second.findData(own if was_own else last), 0))
        if self._second.currentData():
            QTimer.singleShot(0, self, self._choose_second)

    def _choose_second(self) -> None:
        name = self._second.currentData()
        self.controller.companion = (name, self._second.currentText()) if name else None
        self.controller.changed.emit()

    def _change_tone(self) -> None:
        brightness, gamma = (2 ** (slider.value() / _STEPS) for slider in self._sliders)
        self.controller.tone = brightness, 1 / gamma
        self.controller.viewed.emit()

    def _show_other_arm(self, shown: bool) -> None:
        self.controller.shows_other_arm = shown
        self.controller.viewed.emit()
