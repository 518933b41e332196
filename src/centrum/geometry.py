"""The reading axis: a polyline from the focus to the edge.

Points are ``(x, y)`` in pixels with y down, and whole numbers are pixel centres.
"""

from collections.abc import Sequence
from math import dist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from centrum.outcomes import CentrumError

Point = tuple[float, float]
Floats = NDArray[np.floating]
# Points are stored to a thousandth of a pixel, so one on a line may be about that far off it.
_ON_THE_LINE = 0.01


def as_points(array: ArrayLike) -> tuple[Point, ...]:
    """Return plain ``(x, y)`` tuples, to a thousandth of a pixel."""
    rows = np.asarray(array, float).reshape(-1, 2).round(3).tolist()
    return tuple((x, y) for x, y in rows)


def swap_xy(points: ArrayLike) -> Floats:
    """Turn ``(x, y)`` into an array's ``(row, column)``, or back."""
    return np.asarray(points, float).reshape(-1, 2)[:, ::-1]


def in_frame(point: Point, size: tuple[int, int], margin: float = 0.0) -> bool:
    """Say whether a point lies on an image of ``(width, height)``, or within a margin of it."""
    return all(
        -0.5 - margin <= value <= extent - 0.5 + margin
        for value, extent in zip(point, size, strict=True)
    )


def follow_the_line(vertices: Sequence[Point], points: Sequence[Point], margin: float) -> bool:
    """Say whether points lie on a polyline, in its order, and farther than `margin` from its start.

    This is a quick test for many small lines. False does not mean that they are out of order.
    """
    if len(vertices) < 2 or dist(vertices[0], vertices[-1]) < 1:
        return False
    corners = (complex(*vertex) for vertex in vertices)
    start = end = next(corners)
    direction, length, reached = 0j, -1.0, margin
    for x, y in points:
        while True:
            place = (complex(x, y) - start) * direction
            if reached < place.real <= length and -_ON_THE_LINE < place.imag < _ON_THE_LINE:
                reached = place.real
                break
            if (following := next(corners, None)) is None:
                return False
            start, end, reached = end, following, margin
            length = abs(end - start)
            direction = (end - start).conjugate() / length if length else 0j
    return True


class Axis:
    """A polyline, focus first and edge last, that positions are measured along."""

    def __init__(self, points: ArrayLike) -> None:
        vertices = np.asarray(points, float)
        if vertices.ndim != 2 or vertices.shape[1] != 2 or len(vertices) < 2:
            raise CentrumError("An axis needs at least two x,y points: the focus, then the edge.")
        if not np.isfinite(vertices).all():
            raise CentrumError("The axis has a point that is not a number. Draw it again.")
        if dist(vertices[0], vertices[-1]) < 1:
            raise CentrumError(
                "The focus and the edge are the same point. "
                "Put the edge at the outer end of the arm."
            )
        steps = vertices[1:] - vertices[:-1]
        moves = steps.any(axis=1)
        self.vertices: Floats = vertices[np.concatenate(([True], moves))]
        self._steps = steps[moves]
        self._lengths = np.hypot(self._steps[:, 0], self._steps[:, 1])
        self._starts = np.concatenate(([0.0], self._lengths.cumsum()))
        self.length = float(self._starts[-1])

    def along(self, points: ArrayLike) -> Floats:
        """Return the distance along the axis of the place nearest to each point."""
        offsets = np.asarray(points, float).reshape(-1, 1, 2) - self.vertices[:-1]
        share = ((offsets * self._steps).sum(-1) / self._lengths**2).clip(0, 1)
        misses = offsets - share[..., None] * self._steps
        nearest = (misses**2).sum(-1).argmin(axis=1)
        own_share = share[np.arange(len(nearest)), nearest]
        return self._starts[nearest] + own_share * self._lengths[nearest]

    def at(self, distances: ArrayLike) -> Floats:
        """Return the points, shape (n, 2), at distances along the axis, held to its ends."""
        where = np.atleast_1d(np.asarray(distances, float))
        return np.column_stack([np.interp(where, self._starts, v) for v in self.vertices.T])

    def straight(self, distances: ArrayLike) -> Floats:
        """Return how far the points at these distances along the axis are from the focus."""
        return np.hypot(*(self.at(distances) - self.vertices[0]).T)

    def snap(self, points: ArrayLike) -> tuple[Point, ...]:
        """Return the nearest point on the axis to each point."""
        return as_points(self.at(self.along(points)))

    def normals(self, distances: ArrayLike, reach: float) -> Floats:
        """Return unit vectors across the axis, turning gradually within `reach` of a bend."""
        where = np.atleast_1d(np.asarray(distances, float))
        ahead = self.at(where + reach) - self.at(where - reach)
        ahead /= np.maximum(np.hypot(*ahead.T), 1e-9)[:, None]
        return np.column_stack([-ahead[:, 1], ahead[:, 0]])
