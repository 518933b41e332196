"""The image along an axis, straightened so that bands cross it from top to bottom."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from centrum.geometry import Axis, Floats
from centrum.imaging.pixels import check_in_frame, sample_averaged

SAMPLES = 512
# Rows near the axis are square to this share of it, and far rows to a longer one: lines square to
# each bend would cross one another. Rows change from one to the other over the third share.
_NEAR_REACH, _FAR_REACH, _CHANGE_OVER = 0.06, 0.5, 0.12


@dataclass(frozen=True)
class Strip:
    """Pixels of shape (rows, samples, channels), scaled so that white is 1.

    Column i lies `i * step_px` along the axis, and the middle row is the axis itself.
    """

    pixels: Floats
    step_px: float


def straighten(
    image: NDArray, axis: Axis, half_width: float = 0.03, samples: int = SAMPLES
) -> Strip:
    """Sample a strip that reaches `half_width` of the axis's length to either side."""
    check_in_frame(image, axis)
    step = axis.length / (samples - 1)
    reach = round(half_width * samples)
    along, across = np.arange(samples) * step, np.arange(-reach, reach + 1, dtype=np.float32) * step
    centre = axis.at(along)
    near, far = (axis.normals(along, share * axis.length) for share in (_NEAR_REACH, _FAR_REACH))
    blend = across * np.minimum(np.abs(across) / (_CHANGE_OVER * axis.length), 1)
    weights = np.column_stack([np.ones_like(across), across - blend, blend]).astype(np.float32)
    x, y = (weights @ np.array([centre[:, i], near[:, i], far[:, i]], np.float32) for i in (0, 1))
    return Strip(sample_averaged(image, x, y, step), step)
