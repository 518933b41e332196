"""Place the end of an axis on the section's edge, at the photograph's own resolution."""

import numpy as np
import scipy
from numpy.typing import NDArray

from centrum.geometry import Axis, Floats
from centrum.imaging.pixels import brightness, sample_averaged

# As shares of the axis's length: how far the network's end usually is from the edge, and
# how wide a piece of the edge is looked at.
_USUAL_MISS, _HALF_WIDTH = 0.008, 0.008
# The direction of an axis's end is taken over this share of it, which evens out a last small bend.
_END = 0.05
# Samples over three usual misses to either side.
_SAMPLES = 61


def with_sharp_edge(image: NDArray, line: Floats) -> Floats:
    """Move the last point of a line of (x, y) to the steepest change of brightness nearby."""
    axis = Axis(line)
    aside = axis.normals(axis.length, _END * axis.length)[0]
    ahead = aside[::-1] * (1, -1)
    misses = np.linspace(-3, 3, _SAMPLES)
    along = line[-1] + (misses * _USUAL_MISS * axis.length)[:, None] * ahead
    points = along + np.linspace(-1, 1, 7)[:, None, None] * _HALF_WIDTH * axis.length * aside
    x, y = np.ascontiguousarray(points.transpose(2, 0, 1), np.float32)
    light = brightness(sample_averaged(image, x, y, float(np.hypot(*(along[1] - along[0])))))
    change = np.abs(scipy.ndimage.gaussian_filter1d(light.mean(axis=0), 2, order=1, mode="nearest"))
    edge = along[((change + 1e-4) * np.exp(-0.5 * misses**2)).argmax()]
    before = axis.along(line[:-1]) < axis.length * (1 - 4 * _USUAL_MISS)
    return np.vstack([line[:-1][before], np.clip(edge, 0, np.array(image.shape[1::-1]) - 1)])
