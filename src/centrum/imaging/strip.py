"""The image along an axis, straightened so that bands cross it from top to bottom."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from centrum.geometry import Axis, Floats, in_frame
from centrum.outcomes import CentrumError

SAMPLES = 512
# A focus or an edge that the frame just cuts off may lie this share of the axis outside it.
_OVERHANG = 0.05


@dataclass(frozen=True)
class Strip:
    """Pixels of shape (rows, samples, channels), scaled so that white is 1.

    Column i lies `i * step_px` along the axis, and the middle row is the axis itself.
    `inside` is false where the strip leaves the image.
    """

    pixels: Floats
    inside: NDArray[np.bool_]
    step_px: float


def straighten(
    image: NDArray, axis: Axis, half_width: float = 0.03, samples: int = SAMPLES
) -> Strip:
    """Sample a strip that reaches `half_width` of the axis's length to either side."""
    if image.ndim not in (2, 3) or (image.ndim == 3 and image.shape[2] > 4):
        raise CentrumError(f"An image of shape {image.shape} is not one grey or colour picture.")
    size = (image.shape[1], image.shape[0])
    for x, y in axis.vertices:
        if not in_frame((x, y), size, _OVERHANG * axis.length):
            raise CentrumError(
                f"The axis point {x:g},{y:g} is outside the image, which is {size[0]} by {size[1]} "
                "pixels. Points are x,y from the top left."
            )
    step = axis.length / (samples - 1)
    # Sample every pixel and then average, so that fine detail cannot alias into false bands.
    fine = int(np.clip(np.ceil(step), 1, 32))
    rows = 2 * round(half_width * samples) + 1
    along = ((np.arange(samples * fine) + 0.5) / fine - 0.5) * step
    across = ((np.arange(rows * fine) + 0.5) / fine - rows / 2) * step
    where = axis.at(along) + across[:, None, None] * axis.normals(along, 0.06 * axis.length)
    sampled = _sample(image, where.astype(np.float32))
    pixels = cv2.resize(sampled, (samples, rows), interpolation=cv2.INTER_AREA)
    centres = where[fine // 2 :: fine, fine // 2 :: fine]
    inside = ((centres >= -0.5) & (centres <= np.array(size) - 0.5)).all(axis=-1)
    return Strip(pixels.reshape(rows, samples, -1), inside, step)


def _sample(image: NDArray, where: Floats) -> Floats:
    """Interpolate at (x, y) points. Outside the image the border repeats: a mirror invents bands."""
    limit = np.array(image.shape[1::-1])
    low = np.clip(np.floor(where.min(axis=(0, 1))), 0, limit - 1).astype(int)
    high = np.clip(np.ceil(where.max(axis=(0, 1))) + 1, low + 1, limit).astype(int)
    crop = image[low[1] : high[1], low[0] : high[0]]
    if crop.ndim == 3:
        crop = crop[..., :3] if crop.shape[2] >= 3 else crop[..., 0]
    sampled = cv2.remap(
        np.nan_to_num(crop.astype(np.float32), copy=False)
        if crop.dtype.kind == "f"
        else crop.astype(np.float32),
        where - low.astype(np.float32),
        None,
        cv2.INTER_LINEAR,
        borderMode=cv2.BORDER_REPLICATE,
    )
    return sampled / np.float32(255 if image.dtype == np.uint8 else max(sampled.max(), 1e-9))
