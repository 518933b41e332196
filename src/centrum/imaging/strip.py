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
    """

    pixels: Floats
    step_px: float
    white: float


def grey_or_rgb(image: NDArray) -> NDArray:
    """Return an image without its alpha channel, as (rows, columns) or (rows, columns, 3)."""
    if image.ndim not in (2, 3) or (image.ndim == 3 and image.shape[2] > 4) or not image.size:
        raise CentrumError(f"An image of shape {image.shape} is not one grey or colour picture.")
    if image.ndim == 2:
        return image
    return image[..., :3] if image.shape[2] >= 3 else image[..., 0]


def shrunk(image: NDArray, factor: int) -> tuple[Floats, float]:
    """Return the mean of each block of `factor` by `factor` pixels, scaled so that white is 1.

    Also return the value of white. Beyond 8 bits a camera's white is unknown, and
    the brightest block is taken for it.
    """
    height, width = (max(extent // factor, 1) for extent in image.shape[:2])
    blocks = image[: height * factor, : width * factor]
    if blocks.dtype not in (np.uint8, np.uint16):
        blocks = np.nan_to_num(blocks.astype(np.float32), posinf=0, neginf=0)
    if factor > 1:
        blocks = cv2.resize(blocks, (width, height), interpolation=cv2.INTER_AREA)
    white = 255 if image.dtype == np.uint8 else max(float(blocks.max()), 1e-9)
    return np.multiply(blocks, np.float32(1 / white), dtype=np.float32), white


def straighten(
    image: NDArray, axis: Axis, half_width: float = 0.03, samples: int = SAMPLES
) -> Strip:
    """Sample a strip that reaches `half_width` of the axis's length to either side."""
    image = grey_or_rgb(image)
    size = np.array(image.shape[1::-1])
    for x, y in axis.vertices:
        if not in_frame((x, y), (size[0], size[1]), _OVERHANG * axis.length):
            raise CentrumError(
                f"The axis point {x:g},{y:g} is outside the image, which is {size[0]} by {size[1]} "
                "pixels. Points are x,y from the top left."
            )
    step = axis.length / (samples - 1)
    reach = round(half_width * samples)
    along, across = np.arange(samples) * step, np.arange(-reach, reach + 1, dtype=np.float32) * step
    centre = axis.at(along)
    near, far = (axis.normals(along, share * axis.length) for share in (0.06, 0.5))
    # Far from the axis, lines square to each bend would cross one another.
    blend = across * np.minimum(np.abs(across) / (0.12 * axis.length), 1)
    weights = np.column_stack([np.ones_like(across), across - blend, blend]).astype(np.float32)
    x, y = (weights @ np.array([centre[:, i], near[:, i], far[:, i]], np.float32) for i in (0, 1))
    low = np.clip(np.floor([x.min(), y.min()]) - step, 0, size - 1).astype(int)
    high = np.clip(np.ceil([x.max(), y.max()]) + step + 1, low + 1, size).astype(int)
    # Every pixel is averaged in, so that fine detail cannot alias into false bands.
    factor = max(1, round(step))
    crop, white = shrunk(image[low[1] : high[1], low[0] : high[0]], factor)
    x, y = (
        (v - np.float32(start - 0.5)) / factor - 0.5 for v, start in zip((x, y), low, strict=True)
    )
    # Outside the image the border repeats: a mirror would invent bands.
    pixels = cv2.remap(crop, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return Strip(pixels.reshape(len(across), samples, -1), step, white)
