"""Slow work off the GUI thread, with its result delivered on it."""

from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Any

from qtpy.QtCore import QObject, QTimer

_THREADS = ThreadPoolExecutor(3, "centrum-work")


class Job:
    """How far a long job has come. The job calls it with its progress, and so learns if it is to stop."""

    def __init__(self) -> None:
        self.done, self.total, self.cancelled = 0, 0, False

    def __call__(self, done: int, total: int, _doing: str = "") -> None:
        if self.cancelled:
            raise CancelledError
        self.done, self.total = done, total


class Background(QObject):
    """Polls its jobs, so that no other thread ever touches a Qt object that may be gone."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: dict[Future[Any], Callable[[Future[Any]], None]] = {}
        self._timer = QTimer(self, interval=8)
        self._timer.timeout.connect(self._deliver)

    @property
    def busy(self) -> bool:
        """Whether a result is still to come."""
        return bool(self._waiting)

    def run(self, work: Callable[[], Any], then: Callable[[Future[Any]], None]) -> None:
        """Start some work."""
        self.watch(_THREADS.submit(work), then)

    def watch(self, future: Future[Any], then: Callable[[Future[Any]], None]) -> None:
        """Call `then` on the GUI thread once a future is done."""
        self._waiting[future] = then
        self._timer.start()

    def _deliver(self) -> None:
        for future in [future for future in self._waiting if future.done()]:
            if then := self._waiting.pop(future, None):
                then(future)
        if not self._waiting:
            self._timer.stop()
