"""A wide strip reduced to a few lanes: how dark the section is at each distance along the axis."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from centrum.geometry import Axis, Floats
from centrum.imaging.strip import SAMPLES, straighten

# The strip is averaged into rows this many samples apart, and reaches a quarter of the axis's
# length to each side: far enough to take in the arcs of the intermedialia.
ROW_STEP, ROWS = 4, 65
_MIDDLE = ROWS // 2
_LANE_EDGES = _MIDDLE + np.array([-32, -16, -7, -3, -1, 2, 4, 8, 17, 33])
LANES = len(_LANE_EDGES) - 1
_SLANTS = np.linspace(-1.25, 1.25, 11, dtype=np.float32)
# The lane network was trained with the numbers below, so a change to one needs new training.
# The axis's direction is taken over this share of its length, which smooths a reader's clicks.
_DIRECTION_REACH = 0.03
# Added to the light, so that the noise of a nearly black channel does not swamp the rest.
_BLACK_OFFSET = np.float32(0.06)
# Slopes over this many times a row's usual one are specks or bubbles. The floor serves a flat row.
_SPECK_SLOPE, _LEAST_SLOPE = 8, np.float32(2e-3)
# Bands are the detail between these two blurs, in samples: coarser than grain, finer than lighting.
_GRAIN_BLUR, _LIGHTING_BLUR = 1.5, 14
# This share of the grain is assumed in every colour, so that none can seem free of noise.
_GRAIN_FLOOR = 0.15
# Bands mostly cross an axis squarely, so a slant of 1 needs this much more agreement.
_STEEP_COST = 0.15
# How sharply the best slant is preferred: one with 7% less agreement has a third of its weight.
_SLANT_SHARPNESS = 14
# For the slant, at half resolution: the blurs between which bands lie, and the window over which
# their contrast is evened out, so that faint bands have a say too.
_SLANT_BLURS, _CONTRAST_WINDOW = (0.7, 6), 21
# Agreement is pooled over a few bands, and the slants are then smoothed, since they change slowly.
_POOLING, _EVENING = {"sigmaX": 2.2, "sigmaY": 1.3}, {"sigmaX": 1.5, "sigmaY": 0.8}
# The curve that a reader sees keeps the detail between these blurs, in samples.
_SHOWN_BLURS = 1, 30


@dataclass(frozen=True)
class Profile:
    """Optical density along an axis. The samples are evenly spaced, from the focus to the edge.

    `lanes` has shape (LANES, SAMPLES). The middle lane is the axis; the others lie ever farther to
    its sides, each moved along the bands to where they meet the axis.
    `turning` is the axis's change of direction at each sample, in radians.
    """

    lanes: Floats
    turning: Floats

    @property
    def density(self) -> Floats:
        """One curve to show a reader: the lanes within the arm, with the lighting removed."""
        middle = self.lanes[LANES // 2 - 1 : LANES // 2 + 2].mean(axis=0, keepdims=True)
        return np.subtract(*(smooth(middle, blur)[0] for blur in _SHOWN_BLURS))


def measure_profile(image: NDArray, axis: ArrayLike) -> Profile:
    """Average a grey or colour image across an axis of (x, y) points, following the bands."""
    line = Axis(axis)
    strip = straighten(image, line, (ROWS * ROW_STEP // 2) / SAMPLES)
    rows = cv2.resize(strip.pixels, (SAMPLES, ROWS), interpolation=cv2.INTER_AREA)
    density = _density(rows.reshape(ROWS, SAMPLES, -1))
    normals = line.normals(np.arange(SAMPLES) * strip.step_px, _DIRECTION_REACH * line.length)
    turning = np.gradient(np.unwrap(np.arctan2(normals[:, 1], normals[:, 0])))
    colour = _band_colour(density)
    return Profile(follow_bands(density @ colour), turning)


def _density(light: Floats) -> Floats:
    return -np.log(np.maximum(light, 0) + _BLACK_OFFSET)


def smooth(rows: Floats, sigma: float) -> Floats:
    """Blur each row. Its ends are continued along their slope, so that a ramp stays a ramp."""
    pad = min(int(3 * sigma) + 1, rows.shape[1] - 1)
    before = 2 * rows[:, :1] - rows[:, pad:0:-1]
    after = 2 * rows[:, -1:] - rows[:, -2 : -pad - 2 : -1]
    padded = np.concatenate([before, rows, after], axis=1, dtype=np.float32)
    return cv2.GaussianBlur(padded, (2 * pad + 1, 1), sigma)[:, pad:-pad]


def follow_bands(density: Floats) -> Floats:
    """Return the lanes of a strip of shape (ROWS, SAMPLES), averaged along the bands' own course."""
    slants = cv2.resize(_slant_field(density), (SAMPLES, ROWS))
    columns = np.arange(SAMPLES, dtype=np.float32)
    x = np.tile(columns, (ROWS, 1))
    for side in (-1, 1):
        for row in range(_MIDDLE, _MIDDLE + side * _MIDDLE, side):
            x[row + side] = x[row] + side * ROW_STEP * np.interp(x[row], columns, slants[row])
    y = np.repeat(np.arange(ROWS, dtype=np.float32)[:, None], SAMPLES, axis=1)
    aligned = cv2.remap(density, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    # Averaging tamed slopes, not values, keeps one speck or bubble from marking a whole lane.
    slopes = np.diff(aligned, axis=1, prepend=aligned[:, :1])
    limit = _SPECK_SLOPE * np.median(np.abs(slopes[:, ::4]), axis=1, keepdims=True) + _LEAST_SLOPE
    tamed = np.cumsum(limit * np.arcsinh(slopes / limit), axis=1)
    tamed += (aligned - tamed).mean(axis=1, keepdims=True)
    sums = np.add.reduceat(tamed, _LANE_EDGES[:-1], axis=0)
    return (sums / np.diff(_LANE_EDGES)[:, None]).astype(np.float32)


def _band_colour(density: Floats) -> Floats:
    """Return the mix of channels in which bands stand out most from the grain; more is darker."""
    if density.shape[2] == 1:
        return np.ones(1, np.float32)
    arm = density[_MIDDLE - 3 : _MIDDLE + 4, SAMPLES // 10 : -SAMPLES // 12]
    along = np.ascontiguousarray(arm.mean(axis=0).T)
    bands = smooth(along, _GRAIN_BLUR) - smooth(along, _LIGHTING_BLUR)
    grain = np.diff(np.diff(arm, axis=0), axis=1).reshape(-1, 3)
    noise = grain.T @ grain
    noise += (_GRAIN_FLOOR * np.trace(noise) + 1e-9) * np.eye(3, dtype=np.float32)
    whiten = np.linalg.inv(np.linalg.cholesky(noise))
    mix = whiten.T @ np.linalg.eigh(whiten @ bands @ bands.T @ whiten.T)[1][:, -1]
    mix *= np.copysign(1 / np.abs(mix).sum(), (mix @ bands) @ bands.sum(axis=0))
    return mix.astype(np.float32)


def _slant_field(density: Floats) -> Floats:
    """Return, on a coarse grid, the slant along which neighbouring rows agree best."""
    width = SAMPLES // 2
    half = cv2.resize(density, (width, ROWS), interpolation=cv2.INTER_AREA)
    detail = np.subtract(*(smooth(half, blur) for blur in _SLANT_BLURS))
    # On a flat ground, rounding in the blur's running sum can leave it just below 0.
    detail /= np.sqrt(np.abs(cv2.blur(detail * detail, (_CONTRAST_WINDOW, 1)))) + np.float32(1e-4)
    padded = cv2.copyMakeBorder(detail, 3, 3, 8, 9, cv2.BORDER_REPLICATE)
    phases = padded, (padded[:, :-1] + padded[:, 1:]) / 2
    powers = []
    for slant in _SLANTS:
        stacked = np.zeros_like(detail)
        for row in range(7):
            # Each slant moves a row by a whole number of half columns.
            column, phase = divmod(16 + round(float(slant) * (row - 3) * ROW_STEP), 2)
            stacked += phases[phase][row : row + ROWS, column : column + width]
        powers.append(
            cv2.resize(stacked * stacked, (width // 8, ROWS), interpolation=cv2.INTER_AREA)
        )
    power = cv2.GaussianBlur(np.dstack(powers), (0, 0), **_POOLING)
    power *= 1 - _STEEP_COST * _SLANTS**2
    weights = np.exp(_SLANT_SHARPNESS * (power / (power.max(axis=2, keepdims=True) + 1e-9) - 1))
    return cv2.GaussianBlur(weights @ _SLANTS / weights.sum(axis=2), (0, 0), **_EVENING)
