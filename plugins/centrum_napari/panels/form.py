"""A dialog that stays open until its job has worked."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QDialog, QFormLayout, QHBoxLayout, QLineEdit, QPushButton, QWidget

from centrum.outcomes import CentrumError
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import text_label


class Form(QDialog):
    """Subclasses add rows to `fields`, and give `job` and `conclude`."""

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

    def add_button(self, text: str) -> None:
        """End the form with its button, and a place for a refusal."""
        self._fault = text_label("fault")
        self._go = QPushButton(text, objectName="go", default=True)
        self._fault.setStyleSheet("color: #ff8a80")
        self._go.clicked.connect(self._start)
        self.fields.addRow(self._fault)
        self.fields.addRow(self._go)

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
        self.setEnabled(False)
        self._fault.setText("Working…")
        self.controller.background.run(self.job(), self._finish)

    def _finish(self, future: Future[Any]) -> None:
        self.setEnabled(True)
        try:
            self.conclude(future.result())
        except CentrumError as error:
            self._fault.setText(str(error))
            self.adjustSize()
        else:
            self.accept()
