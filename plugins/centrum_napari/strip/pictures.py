"""What the strip shows, worked out off the window's thread."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from math import dist
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray
from qtpy.QtGui import QImage

from centrum.geometry import Axis, Floats, Point
from centrum.imaging.bands.profile import measure_profile
from centrum.imaging.locating.locator import locate
from centrum.imaging.strip import straighten_part
from centrum.outcomes import CentrumError
from centrum_napari.background import Background

T = TypeVar("T")
Span = tuple[float, float]
# Another arm starts within this share of the axis's length, and ends farther away than that.
_SAME_PLACE = 0.2


class Latest(Generic[T]):
    """The result of the last job asked for. One job runs at a time, and those asked for meanwhile lapse.

    A result is dropped at once when its `subject` changes; for a mere change of `view` it stays
    until the new one is ready.
    """

    def __init__(self, background: Background, ready: Callable[[], None]) -> None:
        self._background, self._ready = background, ready
        self.value: T | None = None
        self._asked: tuple[object, object] = (None, None)
        self._waiting: Callable[[], T] | None = None
        self._running = False

    def want(self, subject: object, view: object, job: Callable[[], T] | None) -> None:
        """Ask for a result, unless it is the one last asked for."""
        if (subject, view) == self._asked:
            return
        if subject != self._asked[0] or not job:
            self.value = None
        self._asked, self._waiting = (subject, view), job
        self._start()

    def _start(self) -> None:
        if self._waiting and not self._running:
            job, subject, self._waiting, self._running = self._waiting, self._asked[0], None, True
            self._background.run(job, lambda done: self._finish(subject, done))

    def _finish(self, subject: object, done: Future[Any]) -> None:
        self._running = False
        # It fails if the axis was drawn on another image, which the dock says already.
        with suppress(CentrumError):
            if subject == self._asked[0]:
                self.value = done.result()
                self._ready()
        self._start()


def arm_picture(
    pixels: NDArray, axis: Axis, span: Span, size: tuple[int, int], tone: tuple[float, float]
) -> tuple[Span, QImage]:
    """Return a stretch of an arm, stretched in contrast. `tone` is the brightness and the gamma."""
    part = straighten_part(pixels, axis, (span[0] * axis.length, span[1] * axis.length), size)
    low, high = np.percentile(part[size[1] // 3 : -size[1] // 3, ::2], (2, 98))
    spread = max(high - low, 0.02)
    shown = (part - low + 0.15 * spread) / (1.3 * spread)
    return span, as_qimage(np.clip(tone[0] * shown, 0, 1) ** tone[1])


def darkness_along(pixels: NDArray, axis: tuple[Point, ...]) -> Floats:
    """Return the profile from the focus to the edge, from 0 to 1."""
    density = measure_profile(pixels, axis).density
    # The ends often run on to the background, which would flatten everything else.
    low, high = np.percentile(density[40:-12], (0.5, 99.5))
    return np.clip(0.05 + 0.9 * (density - low) / max(high - low, 1e-6), 0, 1)


def arms_in(pixels: NDArray) -> list[Axis]:
    """Return the axes of a section's arms. They show no bands, so a blind reader may have them too."""
    return [Axis(arm.axis) for arm in locate(pixels).arms]


def other_arm(axis: Axis, arms: list[Axis]) -> Axis | None:
    """Return the nearest arm that shares an axis's focus, and is not its own."""
    reach = _SAME_PLACE * axis.length
    apart = {arm: dist(arm.vertices[-1], axis.vertices[-1]) for arm in arms}
    others = [a for a in arms if dist(a.vertices[0], axis.vertices[0]) < reach < apart[a]]
    return min(others, key=apart.__getitem__, default=None)


def as_qimage(pixels: Floats) -> QImage:
    """Return pixels of (rows, columns, 1 or 3), in which white is 1, as a picture."""
    height, width = pixels.shape[:2]
    rgb = np.ascontiguousarray(
        np.broadcast_to(255 * pixels.clip(0, 1), (height, width, 3)), np.uint8
    )
    return QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888).copy()
