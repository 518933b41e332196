"""A strip reduced to one curve: how dark the section is at each distance along the axis."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import gaussian_filter1d

from centrum.geometry import Axis, Floats
from centrum.imaging.strip import SAMPLES, Strip, straighten

_SLANTS = np.linspace(-0.9, 0.9, 13)


@dataclass(frozen=True)
class Profile:
    """Optical density along an axis, with the slow change of lighting removed.

    `density[i]` is at `i * strip.step_px` along the axis. `disagreement` is half the difference
    between the two sides of the strip: what the profile would look like with no bands in it.
    """

    strip: Strip
    density: Floats
    disagreement: Floats


def measure_profile(image: NDArray, axis: ArrayLike) -> Profile:
    """Average a grey or colour image across an axis of (x, y) points, following the bands' slant."""
    strip = straighten(image, Axis(axis))
    density = -np.log(np.maximum(strip.pixels, 0) + 0.02)
    density -= gaussian_filter1d(density, SAMPLES / 12, axis=1, mode="nearest")
    aligned = _unslanted(density @ _band_colour(density))
    middle = len(aligned) // 2
    sides = _robust_mean(aligned[:middle]), _robust_mean(aligned[middle + 1 :])
    return Profile(strip, _robust_mean(aligned), (sides[0] - sides[1]) / 2)


def _band_colour(density: Floats) -> Floats:
    """Return the mix of channels that varies most along the strip, signed so that more is darker."""
    along = density.mean(axis=0)
    mix = np.linalg.eigh(along.T @ along)[1][:, -1]
    return (mix if mix.sum() >= 0 else -mix).astype(np.float32)


def _unslanted(density: Floats) -> Floats:
    """Shear the strip, column by column, by the slant at which its rows agree best."""
    detail = gaussian_filter1d(density, 1, axis=1) - gaussian_filter1d(density, 8, axis=1)
    power = np.array([_sheared(detail, slant).mean(axis=0) ** 2 for slant in _SLANTS])
    power = gaussian_filter1d(power, SAMPLES / 14, axis=1)
    weights = (power / (power.max(axis=0) + 1e-20)) ** 8 + 1e-9
    return _sheared(density, _SLANTS @ weights / weights.sum(axis=0))


def _sheared(rows: Floats, slant: ArrayLike) -> Floats:
    grid: Floats = np.indices(rows.shape, dtype=np.float32)
    y = grid[:1].squeeze(0)
    x = grid[1:].squeeze(0) + (y - len(rows) // 2) * np.asarray(slant, np.float32)
    return cv2.remap(rows, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def _robust_mean(rows: Floats) -> Floats:
    """Average the middle half of each column, so that a bubble or a speck drops out."""
    cut = len(rows) // 4
    return np.sort(rows, axis=0)[cut : len(rows) - cut].mean(axis=0)
