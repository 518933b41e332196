"""Whether the band on the edge of a section is opaque or translucent."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from centrum.geometry import Axis
from centrum.imaging.pixels import brightness, sample_averaged

# The ground is looked at this share of the axis's length beyond the edge.
_BEYOND = np.linspace(0.02, 0.06, 16)
# Each place is a patch of about this share of the axis, so that grain and dust average out.
_PATCH = 0.004


def ground_is_dark(image: NDArray, axis: Axis) -> bool:
    """Say whether the ground beyond the edge is darker than the tissue along the axis."""
    ahead = axis.normals(axis.length, 0.03 * axis.length)[0, ::-1] * (1, -1)
    tissue = axis.at(np.linspace(0.7, 0.97, len(_BEYOND)) * axis.length)
    points = np.array([tissue, axis.vertices[-1] + _BEYOND[:, None] * axis.length * ahead])
    x, y = np.ascontiguousarray(points.transpose(2, 0, 1), np.float32)
    inside, beyond = np.median(
        brightness(sample_averaged(image, x, y, axis.length * _PATCH, quickly=True)), axis=1
    )
    return bool(beyond < inside)


def edge_type(
    *, on_marked_band: bool, dark_marks: bool, dark_ground: bool
) -> Literal["opaque", "translucent"]:
    """A translucent band lets the ground show through: it is dark on a dark ground."""
    return "translucent" if on_marked_band == (dark_ground == dark_marks) else "opaque"
