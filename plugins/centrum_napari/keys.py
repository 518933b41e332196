"""Keys that napari has too, and a key that works only while it is held."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

from qtpy.QtCore import QEvent, QObject
from qtpy.QtGui import QAction, QKeyEvent, QKeySequence, QShortcut
from qtpy.QtWidgets import QApplication, QWidget


@contextmanager
def borrowed(window: QWidget, keys: Iterable[QKeySequence]) -> Iterator[None]:
    """Take keys such as Ctrl+S from napari's menus for a while. If both had one, neither would get it."""
    ours = {key.toString() for key in keys}
    actions = {
        *window.findChildren(QAction),
        *(a for w in window.findChildren(QWidget) for a in w.actions()),
    }
    taken = {a: a.shortcuts() for a in actions if any(k.toString() in ours for k in a.shortcuts())}
    for action in taken:
        action.setShortcuts([])
    try:
        yield
    finally:
        for action, own in taken.items():
            # The window may be gone by now.
            with suppress(RuntimeError):
                action.setShortcuts(own)


class HeldKey(QObject):
    """Calls `hold` with True when a key goes down, and with False when it comes up."""

    def __init__(self, key: str, parent: QWidget, hold: Callable[[bool], None]) -> None:
        super().__init__(parent)
        self._key, self._hold = QKeySequence(key), hold
        shortcut = QShortcut(self._key, parent)
        shortcut.setAutoRepeat(False)
        shortcut.activated.connect(self._press)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        """Watch for the key's release, or for the window to lose the keyboard."""
        released = (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyRelease
            and not event.isAutoRepeat()
            and QKeySequence(event.key()) == self._key
        )
        if released or event.type() == QEvent.Type.WindowDeactivate:
            QApplication.instance().removeEventFilter(self)
            self._hold(False)
        return False

    def _press(self) -> None:
        # Watching every event is slow, so it lasts only as long as the key is down.
        QApplication.instance().installEventFilter(self)
        self._hold(True)
