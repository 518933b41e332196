"""The form that gives a stock's status from the lengths in a catch."""

from collections.abc import Callable
from pathlib import Path

from qtpy.QtWidgets import QLineEdit, QWidget

from centrum.formats.tables import cells
from centrum.formats.tables.meaning.request import Request
from centrum.outcomes import CentrumError
from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.forms.form import Form
from centrum_napari.forms.table_page import TablePage
from centrum_napari.panels.panel import open_in_browser

_NUMBERS = {
    "linf": "L∞",
    "k": "K",
    "m": "M",
    "temperature": "Water (°C)",
    "width": "Class width",
}


class StockForm(Form):
    """The main options of `centrum stock assess`. Growth is the study's own, unless it is typed."""

    def __init__(self, controller: Controller, parent: QWidget, bench: Bench) -> None:
        super().__init__(controller, parent, "Stock status")
        self._study = bench.folder.path
        request = Request(needs=("length",), uses=("date",))
        usual = bench.study.protocol.length_type
        self._page = TablePage(controller, request, ("length", "date", "frequency"), usual)
        self.add_table("Lengths in the catch", "catch", self._page)
        self._numbers = {
            name: QLineEdit(objectName=name, placeholderText=caption)
            for name, caption in _NUMBERS.items()
        }
        fields = list(self._numbers.values())
        self.add_row("Growth, if not this study's", *fields[:2])
        self.add_row("Optional", *fields[2:])
        self.add_button("Work out the status")

    def job(self) -> Callable[[], tuple[str, Path]]:
        if not (table := self.table_of(self._page)):
            raise CentrumError("Choose a table of the lengths in the catch.")
        typed, request = {name: self._number(name) for name in _NUMBERS}, self._page.request

        def assess() -> tuple[str, Path]:
            from centrum.workflows.publishing.stock_report import stock_report

            return stock_report(self._study, table, request, **typed)

        return assess

    def conclude(self, result: tuple[str, Path]) -> None:
        with self.controller.acting():
            self.controller.message = f"{result[0]} Wrote {result[1].name} in the study's folder."
        open_in_browser(result[1])

    def _number(self, name: str) -> float | None:
        text = self._numbers[name].text().strip()
        try:
            return cells.number(text, "," if "," in text else ".") if text else None
        except ValueError:
            raise CentrumError(f"{_NUMBERS[name]}: '{text}' is not a number.") from None
