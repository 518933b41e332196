"""What every panel is built from."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from qtpy.QtCore import Qt, QUrl, Signal
from qtpy.QtGui import (
    QDesktopServices,
    QKeySequence,
    QMouseEvent,
    QShortcut,
    QShowEvent,
    QWheelEvent,
)
from qtpy.QtWidgets import (
    QComboBox,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.questions import confirm

NO_AXIS = "Click the focus and the edge first."
AMBER = "color: #ffb84d"
BLIND = "Not available while you are a blind reader in a trial."


def text_label(name: str = "", text: str = "", *, wraps: bool = True) -> QLabel:
    """Return a label that shows markup in an id or a note as the text it is."""
    label = QLabel(text)
    label.setObjectName(name)
    label.setTextFormat(Qt.TextFormat.PlainText)
    if wraps:
        label.setWordWrap(True)
        label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return label


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a list must not change an animal, a rule or a reading."""
        event.ignore()


class NumberBox(QSpinBox):
    """A number that changes only by its arrows or by typing."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past it must not open another round."""
        event.ignore()


class _OnceButton(QPushButton):
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The second click would fall on whatever the first one brought up."""
        event.accept()


def choice(name: str, options: Mapping[str, object]) -> QComboBox:
    """Return a list whose items show the keys and carry the values."""
    box = _Choice(objectName=name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    for text, value in options.items():
        box.addItem(text, value)
    return box


def require(widget: QWidget, met: object, missing: str) -> None:
    """Enable a control, or disable it with a tooltip that says what is missing."""
    widget.setEnabled(bool(met))
    widget.setToolTip((widget.property("tip") or "") if met else missing)


def ask_where(parent: QWidget, title: str, usual: Path, kinds: str) -> str:
    """Ask for a file to write. A name typed with no suffix gets that of the chosen kind."""
    path, kind = QFileDialog.getSaveFileName(parent, title, str(usual), kinds)
    suffix = re.search(r"\*(\.\w+)", kind)
    if not path or Path(path).suffix:
        return str(path)
    # The dialog asked about replacing the name as typed, and not this one.
    whole = Path(path + (suffix[1] if suffix else usual.suffix))
    question = f"{whole.name} already exists. Replace it?"
    return str(whole) if not whole.exists() or confirm(parent, title, question) else ""


def open_in_browser(path: Path) -> None:
    """Show a page that centrum wrote."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path.resolve())))


class Panel(QWidget):
    """Rows of controls, shown afresh whenever the controller changes. `wanted` asks to be brought up."""

    wanted = Signal()
    stretches = False
    # Whether it is part of the start page, before any study is open.
    at_start = False

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.controller = controller
        self.rows = QVBoxLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setSpacing(3)

    def heading(self, text: str = "") -> QLabel:
        """Add a heading."""
        label = text_label(text=text)
        label.setStyleSheet("font-weight: bold; padding-top: 2px")
        self.rows.addWidget(label)
        return label

    def row(self, *widgets: QWidget | str, stretch: int = 0) -> None:
        """Add controls side by side. A string is a caption."""
        line = QHBoxLayout()
        line.setSpacing(4)
        for widget in widgets:
            line.addWidget(
                QLabel(widget) if isinstance(widget, str) else widget,
                int(not isinstance(widget, str)),
            )
        self.rows.addLayout(line, stretch)

    def button(
        self,
        name: str,
        text: str,
        action: Callable[[], object],
        tip: str = "",
        key: str = "",
        *,
        once: bool = False,
    ) -> QPushButton:
        """Return a button. Its key, or each of its keys, brings up its tab and presses it.

        With `once`, a double-click counts as one click.
        """
        button = (_OnceButton if once else QPushButton)(
            f"{text} ({key.split()[0]})" if key else text
        )
        button.setObjectName(name)
        button.setProperty("tip", tip)
        button.setToolTip(tip)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.clicked.connect(self._stop_typing)
        button.clicked.connect(lambda: action())
        for own in key.split():
            # Parented to the dock, the key is released when the dock is hidden or closed.
            shortcut = QShortcut(QKeySequence(own), self.controller.parent())
            shortcut.setAutoRepeat(False)
            shortcut.activated.connect(partial(self._on_key, own, button))
        return button

    def _on_key(self, key: str, button: QPushButton) -> None:
        """In a tab of forms, a letter is likelier to be typing that has missed its box."""
        if len(key) == 1 and not self.controller.takes_letters:
            with self.controller.acting():
                self.controller.message = "To use the keys for reading, go to the Read tab."
            return
        self.wanted.emit()
        button.click()

    def refresh(self) -> None:
        """Show the controller's state."""
        require(
            self,
            self.controller.ready,
            "Wait a moment." if self.controller.bench else "Open a study or a photograph first.",
        )
        if self.controller.bench and not self.controller.bench.loading:
            self.show_bench(self.controller.bench)

    def showEvent(self, event: QShowEvent) -> None:
        """Catch up: a panel may leave its long lists empty while it is out of sight."""
        super().showEvent(event)
        self.refresh()

    def show_bench(self, bench: Bench) -> None:
        """Set the controls from an open bench."""
        raise NotImplementedError

    def _stop_typing(self) -> None:
        if typing_in := self.window().focusWidget():
            typing_in.clearFocus()
