"""Random fields and soft shapes that the simulator draws with."""

import cv2
import numpy as np
from numpy.random import Generator

from centrum.geometry import Floats


def smooth_noise(rng: Generator, shape: tuple[int, ...], scale_px: float) -> Floats:
    """Return noise of about unit variance, with features of about `scale_px`."""
    coarse = [max(2, round(extent / max(scale_px, 1))) + 1 for extent in shape]
    field = rng.standard_normal(coarse, np.float32)
    return cv2.resize(field, shape[::-1], interpolation=cv2.INTER_CUBIC)


def soft_step(distance: Floats, softness: float) -> Floats:
    """Return 0 below -`softness`, 1 above it, and a smooth ramp between."""
    ramp = np.clip(0.5 + distance * np.float32(0.5 / softness), 0, 1)
    return ramp * ramp * (3 - 2 * ramp)


def bump(distance: Floats, width: float) -> Floats:
    """Return a bell that is 1 at distance 0, and 0 from twice `width`."""
    fall = np.maximum(1 - np.square(distance * np.float32(0.5 / width)), 0)
    return fall * fall * fall
