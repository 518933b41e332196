"""Read a photograph's pixels at any depth and size, as numbers from 0 to 1."""

import cv2
import numpy as np
from numpy.typing import NDArray

from centrum.geometry import Axis, Floats, in_frame
from centrum.outcomes import CentrumError

# A focus or an edge that the frame just cuts off may lie this share of the axis outside it.
_OVERHANG = 0.05
# The weights of red, green and blue in brightness, which is the part that JPEG keeps sharp.
_LUMA = np.array([0.299, 0.587, 0.114], np.float32)


def grey_or_rgb(image: NDArray) -> NDArray:
    """Return an image without its alpha channel, as (rows, columns) or (rows, columns, 3)."""
    if image.ndim not in (2, 3) or (image.ndim == 3 and image.shape[2] > 4) or not image.size:
        raise CentrumError(f"An image of shape {image.shape} is not one grey or colour picture.")
    if image.ndim == 2:
        return image
    return image[..., :3] if image.shape[2] >= 3 else image[..., 0]


def brightness(pixels: Floats) -> Floats:
    """Return (rows, columns) from pixels of shape (rows, columns, 1 or 3)."""
    return pixels @ _LUMA if pixels.shape[2] == 3 else pixels[..., 0]


def shrunk(image: NDArray, factor: int) -> Floats:
    """Return the mean of each block of `factor` by `factor` pixels, scaled so that white is 1.

    Beyond 8 bits a camera's white is unknown, and the brightest block is taken for it.
    """
    height, width = (max(extent // factor, 1) for extent in image.shape[:2])
    blocks = image[: height * factor, : width * factor]
    if blocks.dtype not in (np.uint8, np.uint16):
        blocks = np.nan_to_num(blocks.astype(np.float32), posinf=0, neginf=0)
    if factor > 1:
        blocks = cv2.resize(blocks, (width, height), interpolation=cv2.INTER_AREA)
    white = 255 if image.dtype == np.uint8 else max(float(blocks.max()), 1e-9)
    return np.multiply(blocks, np.float32(1 / white), dtype=np.float32)


def halved(image: NDArray, factor: int) -> Floats:
    """Like `shrunk`, for a factor that is a power of 2. Halving again and again is far quicker."""
    while factor > 1 and min(image.shape[:2]) > 1 and image.dtype in (np.uint8, np.uint16):
        height, width = (extent // 2 for extent in image.shape[:2])
        even = image[: 2 * height, : 2 * width]
        image, factor = cv2.resize(even, (width, height), interpolation=cv2.INTER_AREA), factor // 2
    return shrunk(image, factor)


def power_of_two(near: float) -> int:
    """Return the power of 2 that is nearest to a number, and at least 1."""
    return int(2 ** max(round(np.log2(near)), 0))


def check_in_frame(image: NDArray, axis: Axis) -> None:
    """Refuse an axis that does not lie on the image."""
    height, width = grey_or_rgb(image).shape[:2]
    for x, y in axis.vertices:
        if not in_frame((x, y), (width, height), _OVERHANG * axis.length):
            raise CentrumError(
                f"The axis point {x:g},{y:g} is outside the image, which is {width} by {height} "
                "pixels. Points are x,y from the top left."
            )


def sample_averaged(
    image: NDArray, x: Floats, y: Floats, step_px: float, *, quickly: bool = False
) -> Floats:
    """Return the pixels (rows, columns, 1 or 3) at points about `step_px` apart, with white as 1.

    Every pixel is averaged in, so that fine detail cannot alias into false bands. If `quickly`,
    the blocks that are averaged may be up to 40% larger or smaller than a step.
    """
    image = grey_or_rgb(image)
    size = np.array(image.shape[1::-1])
    low = np.clip(np.floor([x.min(), y.min()]) - step_px, 0, size - 1).astype(int)
    high = np.clip(np.ceil([x.max(), y.max()]) + step_px + 1, low + 1, size).astype(int)
    factor = power_of_two(step_px) if quickly else max(1, round(step_px))
    part = image[low[1] : high[1], low[0] : high[0]]
    crop = halved(part, factor) if quickly else shrunk(part, factor)
    x, y = (
        (v - np.float32(start - 0.5)) / factor - 0.5 for v, start in zip((x, y), low, strict=True)
    )
    # Outside the image the border repeats: a mirror would invent bands.
    pixels = cv2.remap(crop, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return pixels.reshape(*x.shape, -1)
