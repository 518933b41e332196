"""Propose the birth mark and the bands along an axis."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from centrum.geometry import Axis, Floats, Point, as_points
from centrum.imaging.profile import Profile, measure_profile
from centrum.imaging.strip import SAMPLES

Polarity = Literal["auto", "dark", "light"]

_SCALES = np.geomspace(1.2, 14, 9)
_GAP_PER_SCALE = 7.0
_MARK_COST = 0.35
_GAP_CHANGE_COST = 1.6


@dataclass(frozen=True)
class Proposal:
    """Marks as (x, y) on the axis, from the focus outward. `bands` excludes the birth mark."""

    axis: tuple[Point, ...]
    birth_mark: Point | None
    bands: tuple[Point, ...]
    confidence: tuple[float, ...]
    readable: bool


def propose(
    image: NDArray, axis: ArrayLike, *, polarity: Polarity = "auto", birth_mark: bool = True
) -> Proposal:
    """Return the most plausible sequence of bands along an axis of (x, y) points, focus first."""
    line = Axis(axis)
    profile = measure_profile(image, axis)
    signs = {"auto": (1, -1), "dark": (1,), "light": (-1,)}[polarity]
    start = round(0.1 * SAMPLES) if birth_mark else 6
    _, marks, strength = max(
        (_solve(sign * _ridges(profile), start) for sign in signs), key=lambda s: s[0]
    )
    points = as_points(line.at(marks * profile.strip.step_px))
    skip = int(birth_mark)
    return Proposal(
        axis=as_points(line.vertices),
        birth_mark=points[0] if birth_mark and points else None,
        bands=points[skip:],
        confidence=tuple(np.clip(strength[skip:] / 2, 0, 1).round(2).tolist()),
        readable=bool(points),
    )


def _ridges(profile: Profile) -> Floats:
    """Return ridge strength by scale and position, relative to its surroundings and the noise."""

    def response(curve: Floats) -> Floats:
        return np.array(
            [-(s**2) * gaussian_filter1d(curve, s, order=2, mode="nearest") for s in _SCALES]
        )

    ridges = response(profile.density)
    noise = 3 * np.median(np.abs(response(profile.disagreement)), axis=1, keepdims=True)
    local = gaussian_filter1d((ridges**2).mean(axis=0), SAMPLES / 10)
    return ridges / np.sqrt(local + noise**2 + 1e-7)


def _solve(ridges: Floats, start: int) -> tuple[float, Floats, Floats]:
    """Choose marks by dynamic programming over (previous mark, mark)."""
    places = find_peaks(ridges.max(axis=0), height=0.3, distance=4)[0]
    places = places[(places >= start) & (places < SAMPLES - 4)]
    if not len(places):
        return 0.0, np.empty(0), np.empty(0)
    nodes = np.r_[0, places]
    gaps = np.maximum(nodes - nodes[:, None], 1)
    scale = np.abs(np.log(gaps[..., None] / _GAP_PER_SCALE / _SCALES)).argmin(axis=-1)
    gain = ridges[scale, nodes] - _MARK_COST
    best = np.full(gaps.shape, -np.inf)
    best[0, 1:] = gain[0, 1:]
    before = np.zeros(gaps.shape, int)
    for j in range(1, len(nodes) - 1):
        change = np.log(gaps[j, j + 1 :] / gaps[:j, j, None])
        change[0] = np.maximum(change[0], 0)
        scores = best[:j, j, None] - _GAP_CHANGE_COST * change**2
        before[j, j + 1 :] = scores.argmax(axis=0)
        best[j, j + 1 :] = scores.max(axis=0) + gain[j, j + 1 :]
    total = best - _GAP_CHANGE_COST * np.maximum(np.log((SAMPLES - nodes) / gaps), 0) ** 2
    i, j = divmod(int(total.argmax()), len(nodes))
    chosen = []
    while j and total.max() > 0:
        chosen.append((nodes[j], gain[i, j] + _MARK_COST))
        i, j = before[i, j], i
    marks, strength = np.array(chosen[::-1]).reshape(-1, 2).T
    return float(total.max()), marks, strength
