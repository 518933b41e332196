"""Enhancements of the photograph."""

from dataclasses import fields

from centrum.imaging.enhance import Enhancement
from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import Panel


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

    def show_bench(self, bench: Bench) -> None:
        for name, button in self._buttons.items():
            button.setChecked(getattr(bench.enhancement, name))

    def _change(self) -> None:
        how = Enhancement(**{name: button.isChecked() for name, button in self._buttons.items()})
        self.controller.do(lambda bench: bench.enhance(how))
