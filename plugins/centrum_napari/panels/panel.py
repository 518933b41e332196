"""What every panel is built from."""

from collections.abc import Callable

from qtpy.QtCore import Qt
from qtpy.QtGui import QKeySequence, QShortcut
from qtpy.QtWidgets import QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from centrum.workflows.bench import Bench
from centrum_napari.desk import Desk


def text_label(name: str = "", text: str = "") -> QLabel:
    """Return a wrapping label that shows markup in an id or a note as the text it is."""
    label = QLabel(text)
    label.setObjectName(name)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return label


def require(widget: QWidget, met: bool, missing: str) -> None:
    """Enable a control, or disable it with a tooltip that says what is missing."""
    widget.setEnabled(met)
    widget.setToolTip((widget.property("tip") or "") if met else missing)


class Panel(QWidget):
    """A heading over rows of controls, shown afresh whenever the desk changes."""

    def __init__(self, desk: Desk, heading: str) -> None:
        super().__init__()
        self.desk = desk
        self._rows = QVBoxLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setSpacing(3)
        if heading:
            self.heading = text_label(text=heading)
            self.heading.setStyleSheet("font-weight: bold; padding-top: 3px")
            self._rows.addWidget(self.heading)

    def row(self, *widgets: QWidget | str) -> None:
        """Add controls side by side. A string is a caption."""
        line = QHBoxLayout()
        line.setSpacing(4)
        for widget in widgets:
            line.addWidget(
                QLabel(widget) if isinstance(widget, str) else widget,
                int(not isinstance(widget, str)),
            )
        self._rows.addLayout(line)

    def button(
        self, name: str, text: str, action: Callable[[], object], tip: str = "", key: str = ""
    ) -> QPushButton:
        """Return a button. Its key works anywhere in the window while the button is enabled."""
        button = QPushButton(f"{text} ({key})" if key else text)
        button.setObjectName(name)
        button.setProperty("tip", tip)
        button.setToolTip(tip)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.clicked.connect(self._stop_typing)
        button.clicked.connect(lambda: action())
        if key:
            shortcut = QShortcut(QKeySequence(key), button)
            shortcut.setAutoRepeat(False)
            shortcut.activated.connect(button.click)
        return button

    def _stop_typing(self) -> None:
        if typing_in := self.window().focusWidget():
            typing_in.clearFocus()

    def refresh(self) -> None:
        """Show the desk's state."""
        require(self, self.desk.bench is not None, "Open a study or a photograph first.")
        if self.desk.bench:
            self.show_bench(self.desk.bench)

    def show_bench(self, bench: Bench) -> None:
        """Set the controls from an open bench."""
        raise NotImplementedError
