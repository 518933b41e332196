"""Ways to make faint bands easier to see. They change what is shown, never what is measured."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from centrum.imaging.pixels import grey_or_rgb

# Chosen by eye. Stretching ignores this percentage at each end, so that glare cannot set white.
_CLIPPED_PERCENT = 2
# Local contrast gains at most this much, so that grain stays quiet, in tiles a few bands wide.
_CLAHE_GAIN, _CLAHE_TILES = 3.0, (12, 12)
# Relief compares pixels this share of the picture apart, about a fine band, and multiplies by the gain.
_RELIEF_REACH, _RELIEF_GAIN = 1 / 600, 4
# Levels and colours are estimated from about this many pixels a side, which is instant.
_SAMPLED_SIDE = 400


@dataclass(frozen=True)
class Enhancement:
    """Applied in this order. `stain` shows the one mix of colours that varies most."""

    stain: bool = False
    contrast: bool = False
    clahe: bool = False
    relief: bool = False
    invert: bool = False


def enhance(image: NDArray, how: Enhancement) -> NDArray:
    """Return an 8-bit picture of the same size, or the image itself if nothing is asked for."""
    if how == Enhancement():
        return image
    shown = grey_or_rgb(image)
    if shown.dtype != np.uint8:
        shown = _stretched(np.nan_to_num(shown.astype(np.float32)), 0)
    if how.stain and shown.ndim == 3:
        colours = _sparse(shown).reshape(-1, 3).astype(float)
        mix = np.linalg.eigh(np.cov(colours.T))[1][:, -1]
        mix = np.maximum(mix * np.sign(mix.sum()), 0) ** 2
        shown = cv2.transform(shown, (mix / max(mix.sum(), 1e-9))[None])
    if how.contrast:
        shown = _stretched(shown, _CLIPPED_PERCENT)
    if how.clahe:
        equalise = cv2.createCLAHE(_CLAHE_GAIN, _CLAHE_TILES).apply
        if shown.ndim == 2:
            shown = equalise(shown)
        else:
            light, *colour = cv2.split(cv2.cvtColor(shown, cv2.COLOR_RGB2YCrCb))
            shown = cv2.cvtColor(cv2.merge([equalise(light), *colour]), cv2.COLOR_YCrCb2RGB)
    if how.relief:
        grey = shown if shown.ndim == 2 else cv2.cvtColor(shown, cv2.COLOR_RGB2GRAY)
        reach = max(1, int(max(grey.shape) * _RELIEF_REACH))
        soft = cv2.blur(grey, (2 * reach + 1,) * 2)
        lit, shaded = (np.roll(soft, (by, by), (0, 1)) for by in (reach, -reach))
        shown = cv2.addWeighted(lit, _RELIEF_GAIN, shaded, -_RELIEF_GAIN, 128)
    return 255 - shown if how.invert else shown


def _sparse(image: NDArray) -> NDArray:
    stride = max(1, max(image.shape) // _SAMPLED_SIDE)
    return image[::stride, ::stride]


def _stretched(image: NDArray, clipped_percent: float) -> NDArray:
    low, high = np.percentile(_sparse(image), (clipped_percent, 100 - clipped_percent))
    gain = 255 / max(float(high - low), 1e-9)
    return cv2.addWeighted(image, gain, image, 0, -gain * float(low), dtype=cv2.CV_8U)
