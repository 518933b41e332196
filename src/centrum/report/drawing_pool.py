"""Other processes that turn a report's figures into files while its analyses go on."""

import multiprocessing
import pickle
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from centrum.report.canvas import Drawing

# A report has about a dozen figures, so more helpers would spend longer starting than drawing.
_MOST_HELPERS = 3


class DrawingPool:
    """Helpers only save time: a figure that they have not made is made here, when it is needed.

    They take a second to start, so make the pool before other work.
    """

    def __init__(self, helpers: int = 0) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._sent: list[tuple[Drawing, Sequence[str], Future[dict[str, bytes]]]] = []
        if helpers := min(helpers, _MOST_HELPERS):
            with suppress(OSError, NotImplementedError):
                self._pool = ProcessPoolExecutor(helpers, multiprocessing.get_context("spawn"))
                for _ in range(helpers):
                    self._pool.submit(_get_ready)

    def send(self, drawing: "Drawing", kinds: Sequence[str]) -> None:
        """Ask for a figure's files."""
        if self._pool:
            with suppress(BrokenExecutor, pickle.PicklingError, AttributeError):
                future = self._pool.submit(_files, pickle.dumps(drawing.figure), kinds)
                self._sent.append((drawing, kinds, future))

    def collect(self) -> None:
        """Give each figure its files. Those that no helper has begun are made here, last first."""
        for drawing, kinds, future in reversed(self._sent):
            if future.cancel():
                for kind in kinds:
                    drawing.file(kind)
        for drawing, _, future in self._sent:
            if not future.cancelled() and not future.exception():
                drawing.files.update(future.result())
        self._sent.clear()

    def close(self) -> None:
        """Let the helpers end."""
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)


def _get_ready() -> None:
    import gc

    # A helper lives for seconds, and collecting its garbage would take a tenth of them.
    gc.disable()
    import centrum.report.saving  # noqa: F401

    gc.freeze()


def _files(figure: bytes, kinds: Sequence[str]) -> dict[str, bytes]:
    from centrum.report.saving import figure_files

    return figure_files(pickle.loads(figure), kinds)
