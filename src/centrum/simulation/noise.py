"""Random fields and soft shapes that the simulator draws with."""

import cv2
import numpy as np
from numpy.random import Generator

from centrum.geometry import Floats


def log_uniform(rng: Generator, low: float, high: float) -> float:
    """Return a number whose logarithm is spread evenly between those of two limits."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def sometimes(rng: Generator, chance: float, low: float = 1.0, high: float = 1.0) -> float:
    """Return a number between two limits with this chance, and otherwise 0."""
    return rng.uniform(low, high) * bool(rng.uniform() < chance)


def smooth_noise(rng: Generator, shape: tuple[int, ...], scale_px: float) -> Floats:
    """Return noise of about unit variance, with features of about `scale_px`."""
    coarse = [max(2, round(extent / max(scale_px, 1))) + 1 for extent in shape]
    field = rng.standard_normal(coarse, np.float32)
    if len(field) < shape[0] / 8:
        # Cubic enlarging is slow. Once the field is smooth, linear enlarging looks the same.
        field = cv2.resize(field, None, fx=4, fy=4, interpolation=cv2.INTER_CUBIC)
        return cv2.resize(field, shape[::-1], interpolation=cv2.INTER_LINEAR)
    return cv2.resize(field, shape[::-1], interpolation=cv2.INTER_CUBIC)


def rough_noise(rng: Generator, shape: tuple[int, ...], scale_px: float) -> Floats:
    """Return noise with features of about `scale_px`, and weaker ones that are finer."""
    finest = max(scale_px / 7, 1.8)
    small = tuple(max(2, round(extent / finest)) for extent in shape)
    field = 0.35 * rng.standard_normal(small, np.float32)
    field += 0.85 * smooth_noise(rng, small, scale_px / finest)
    field += 0.45 * smooth_noise(rng, small, scale_px / finest / 2.7)
    return cv2.resize(field, shape[::-1], interpolation=cv2.INTER_LINEAR)


def noise_at(rng: Generator, x: Floats, y: Floats) -> Floats:
    """Return noise at the points (x, y), with features of about one unit in each."""
    x, y = x - x.min(), y - y.min()
    table = rng.standard_normal((int(y.max()) + 2, int(x.max()) + 2), np.float32)
    return 1.4 * cv2.remap(table, x, y, cv2.INTER_LINEAR)


def wave(rng: Generator, size: int, features: float) -> Floats:
    """Return `size` values of smooth noise that rise and fall about `features` times."""
    values = rng.standard_normal((1, round(features) + 1), np.float32)
    return cv2.resize(values, (size, 1), interpolation=cv2.INTER_CUBIC)[0]


def bell(x: Floats) -> Floats:
    """Return the normal curve, 1 at 0. Its far tails are cut, since tiny numbers are slow."""
    return np.exp(-0.5 * np.minimum(x * x, 40))


def soft_step(distance: Floats, softness: float) -> Floats:
    """Return 0 below -`softness`, 1 above it, and a smooth ramp between."""
    ramp = distance * np.float32(0.5 / softness)
    ramp += 0.5
    np.clip(ramp, 0, 1, out=ramp)
    eased = ramp * -2
    eased += 3
    eased *= ramp
    eased *= ramp
    return eased


def bump(distance: Floats, width: float) -> Floats:
    """Return a bell that is 1 at distance 0, and 0 from twice `width`."""
    fall = np.maximum(1 - np.square(distance * np.float32(0.5 / width)), 0)
    return fall * fall * fall


def cover(picture: Floats, paint: Floats | float, amount: Floats) -> None:
    """Lay paint over a picture, in place. `amount` is from 0 (none) to 1 (hides the picture)."""
    picture += amount * (paint - picture)


def pixel_grid(shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    """Return x as a row and y as a column."""
    rows, columns = (np.arange(extent, dtype=np.float32) for extent in shape)
    return columns[None, :], rows[:, None]
