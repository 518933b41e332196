"""The image along an axis, straightened so that bands cross it from top to bottom."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from centrum.geometry import Axis, Floats
from centrum.imaging.pixels import check_in_frame, sample_averaged

SAMPLES = 512
# The `reaches` of `points_across`, with which the lane network was trained.
_REACHES = 0.06, 0.5, 0.12


@dataclass(frozen=True)
class Strip:
    """Pixels of shape (rows, samples, channels), scaled so that white is 1.

    Column i lies `i * step_px` along the axis, and the middle row is the axis itself.
    """

    pixels: Floats
    step_px: float


def points_across(
    axis: Axis, along: Floats, across: Floats, reaches: tuple[float, float, float]
) -> tuple[Floats, Floats]:
    """Return x and y, each (across, along), of a grid that follows an axis and runs on past its edge.

    `reaches` are three shares of the axis. Rows near it are square to the first, and far rows to the
    longer second: lines square to each bend would cross one another. They change over the third.
    """
    near, far = (axis.normals(along, share * axis.length) for share in reaches[:2])
    centre = axis.at(along) + np.maximum(along - axis.length, 0)[:, None] * near[:, ::-1] * (1, -1)
    blend = across * np.minimum(np.abs(across) / (reaches[2] * axis.length), 1)
    weights = np.column_stack([np.ones_like(across), across - blend, blend]).astype(np.float32)
    x, y = (weights @ np.array([centre[:, i], near[:, i], far[:, i]], np.float32) for i in (0, 1))
    return x, y


def straighten(
    image: NDArray, axis: Axis, half_width: float = 0.03, samples: int = SAMPLES
) -> Strip:
    """Sample a strip that reaches `half_width` of the axis's length to either side."""
    check_in_frame(image, axis)
    step = axis.length / (samples - 1)
    reach = round(half_width * samples)
    along, across = np.arange(samples) * step, np.arange(-reach, reach + 1, dtype=np.float32) * step
    x, y = points_across(axis, along, across, _REACHES)
    return Strip(sample_averaged(image, x, y, step), step)


def straighten_part(
    image: NDArray, axis: Axis, span: tuple[float, float], size: tuple[int, int]
) -> Floats:
    """Sample a stretch of an axis as a picture of (width, height), as fine across as along.

    The stretch may run past the edge. The photograph is used at its full resolution.
    """
    step = (span[1] - span[0]) / size[0]
    along = span[0] + (np.arange(size[0]) + 0.5) * step
    across = (np.arange(size[1], dtype=np.float32) - (size[1] - 1) / 2) * step
    return sample_averaged(image, *points_across(axis, along, across, _REACHES), step)
