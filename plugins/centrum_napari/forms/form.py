"""A dialog that stays open until its job has worked."""

from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from qtpy.QtCore import QSize, Qt
from qtpy.QtWidgets import (
    QDialog,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from centrum.formats.tables.finding.sheets import TABLE_SUFFIXES
from centrum.outcomes import CentrumError
from centrum_napari import prompts
from centrum_napari.controller import Controller
from centrum_napari.forms.table_page import TablePage
from centrum_napari.panels.panel import text_label

_WITH_A_TABLE = 900, 600
_MOST_LINES = 4


class Form(QDialog):
    """Subclasses add rows to `fields`, and give `job` and `conclude`. A preview `stays_open`."""

    stays_open = False

    def __init__(self, controller: Controller, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.controller = controller
        self.setWindowTitle(title)
        self.setMinimumWidth(560)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fields = QFormLayout(self)

    def add_path(self, caption: str, name: str, browse: Callable[[], str]) -> QLineEdit:
        """Add a row with a path and a button that browses for it."""
        field = QLineEdit(objectName=name)
        button = QPushButton("Browse…", autoDefault=False)
        line = QHBoxLayout()
        button.clicked.connect(lambda: field.setText(browse() or field.text()))
        line.addWidget(field, 1)
        line.addWidget(button)
        self.fields.addRow(caption, line)
        return field

    def add_row(self, caption: str, *parts: QWidget) -> None:
        """Add controls side by side."""
        line = QHBoxLayout()
        for part in parts:
            line.addWidget(part, 1)
        self.fields.addRow(caption, line)

    def add_table(self, caption: str, name: str, page: TablePage) -> QLineEdit:
        """Add a row with the path of a table, and below it the page that shows that table."""
        kinds = f"Tables ({' '.join(f'*{suffix}' for suffix in TABLE_SUFFIXES)})"
        self._table = field = self.add_path(
            caption, name, lambda: QFileDialog.getOpenFileName(self, filter=kinds)[0]
        )

        def show() -> None:
            path = typed_path(field)
            page.show_file(path if path and path.is_file() else None)
            if page.path:
                self._grow_to(QSize(*_WITH_A_TABLE))

        field.textChanged.connect(show)
        self.fields.addRow(page)
        page.hide()
        return field

    def table_of(self, page: TablePage) -> Path | None:
        """Return the table that was named, even if there is no such file to show."""
        return page.path or typed_path(self._table)

    def add_button(self, text: str) -> None:
        """End the form with its button, and a place for a refusal."""
        self._fault = text_label("fault")
        self.go = QPushButton(text, objectName="go", default=True)
        self._fault.setStyleSheet("color: #ff8a80")
        self.go.clicked.connect(self._start)
        self.fields.addRow(self._fault)
        self.fields.addRow(self.go)

    def job(self) -> Callable[[], Any]:
        """Read the fields, and return the work to do off the GUI thread."""
        raise NotImplementedError

    def conclude(self, result: Any) -> None:
        """Show the result on the controller."""
        raise NotImplementedError

    def reject(self) -> None:
        """Close, unless the job is under way."""
        if self.isEnabled():
            super().reject()

    def _start(self) -> None:
        try:
            job = self.job()
        except CentrumError as error:
            self._refuse(error)
            return
        self.setEnabled(False)
        self._fault.setText("Working…")
        self.controller.background.run(job, self._finish)

    def _finish(self, future: Future[Any]) -> None:
        self.setEnabled(True)
        self._fault.clear()
        try:
            self.conclude(future.result())
        except CentrumError as error:
            self._refuse(error)
        else:
            if not self.stays_open:
                self.accept()

    def _refuse(self, error: CentrumError) -> None:
        lines = prompts.for_the_window(str(error)).splitlines()
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES - 2 : -1] = [f"... and {len(lines) - _MOST_LINES + 1} more."]
        self._fault.setText("\n".join(lines))
        self._grow_to(self.sizeHint())

    def _grow_to(self, size: QSize) -> None:
        """A form grows down and to the right, which could push its button off a small screen."""
        self.resize(self.size().expandedTo(size))
        frame, screen = self.frameGeometry(), self.screen().availableGeometry()
        if not screen.contains(frame):
            frame.moveCenter(screen.center())
            self.move(frame.topLeft())


def typed_path(field: QLineEdit) -> Path | None:
    """Return a field's path. Windows' "Copy as path" puts quotation marks round it."""
    return Path(text) if (text := field.text().strip().strip('"')) else None
