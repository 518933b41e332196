"""A question that must be answered before the work goes on."""

from qtpy.QtCore import QObject
from qtpy.QtWidgets import QMessageBox


def confirm(parent: QObject, title: str, question: str) -> bool:
    """Ask a question to which Enter says no."""
    buttons = QMessageBox.StandardButton
    answer = QMessageBox.question(parent, title, question, buttons.Yes | buttons.No, buttons.No)
    return bool(answer == buttons.Yes)
