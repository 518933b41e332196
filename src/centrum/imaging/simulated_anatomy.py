"""The shape and the tissues of a simulated section, before any stain or light.

The section lies in a frame of its own, in units of the radius at the edge: `u` runs across the
wedge and `v` along it, from the focus. Every point has a level, the `v` at which the band through
that point crosses the middle of the arm. Tissue is then a function of the level.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.random import Generator
from scipy.ndimage import fourier_gaussian, gaussian_filter1d
from scipy.special import expit

from centrum.geometry import Floats
from centrum.imaging.simulated_noise import smooth_noise, soft_step
from centrum.outcomes import CentrumError

_STEPS = 4096
_LEVELS = np.linspace(0, 1.25, _STEPS)


@dataclass(frozen=True)
class Vertebra:
    """The true radii of a centrum, in mm, straight from the focus."""

    birth_mm: float
    bands_mm: tuple[float, ...]
    edge_mm: float
    checks_mm: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        radii = (0, self.birth_mm, *self.bands_mm, self.edge_mm)
        if any(outer <= inner for inner, outer in pairwise(radii)):
            raise CentrumError(
                "Radii must grow from the birth mark, through the bands, to the edge."
            )


@dataclass(frozen=True)
class Tissues:
    """Values from 0 to 1 at the pixels that `where` picks out: those on or near the section."""

    where: np.ndarray
    body: Floats
    arm: Floats
    rim: Floats
    banding: Floats  # about 1 on a clear band, and below 0 between bands


class Arm:
    """One arm of the corpus calcareum: its course, its width and its bands, by level."""

    def __init__(self, vertebra: Vertebra, style: "Style", rng: Generator) -> None:
        birth = vertebra.birth_mm / vertebra.edge_mm
        r = _LEVELS
        before = style.flare + style.angle_change * np.clip(0.2 + 1.3 * r / birth, 0, 1)
        after = style.flare + style.curve * (r - birth) + rng.normal(0, 0.012)
        turn = expit((r / birth - 0.93) / 0.035)
        self.tilt = np.tan(before * (1 - turn) + after * turn + 0.018 * _wobble(rng, 200))
        self.centre = np.r_[0, np.cumsum(self.tilt[1:] * np.diff(r))]
        self._radius = np.hypot(r, self.centre)
        self._edge_mm = vertebra.edge_mm
        self.edge = float(self.level(vertebra.edge_mm))
        grown = np.minimum(r / self.edge, 1)
        self.half_width = style.thickness * (0.42 + 0.58 * grown**0.8) * np.hypot(1, self.tilt)
        self.half_width *= 1 + 0.025 * _wobble(rng, 70)
        marks = self.level([vertebra.birth_mm, *vertebra.bands_mm])
        checks = self.level(vertebra.checks_mm)
        own = np.exp(rng.normal(0, 0.18, len(marks)))
        self.banding = _banding(marks, style.strengths * own, checks, self.edge, style, rng)
        # In the middle of the arm, crowded bands fade first; the notches outlast them.
        crowding = np.interp(r, marks, np.diff(marks, prepend=0)) / 0.06
        self.banding *= np.minimum(crowding, 1) ** style.fading
        self.arcs = _banding(marks, style.strengths / own, checks, self.edge, style, rng)
        notches = _banding(marks, own, checks[:0], self.edge, style, rng)
        self.notches = gaussian_filter1d(np.clip(0.25 - notches, -0.6, 0.6), 6)
        self.notches *= expit((r - marks[0]) / 0.01)

    def level(self, radii_mm: object) -> Floats:
        """Return the levels at which the middle of the arm is this far from the focus."""
        return np.interp(np.asarray(radii_mm, float) / self._edge_mm, self._radius, _LEVELS)

    def points(self, levels: Floats) -> Floats:
        """Return (u, v) of the middle of the arm at these levels."""
        return np.column_stack([np.interp(levels, _LEVELS, self.centre), levels])


class Style:
    """What the arms of one animal share."""

    def __init__(self, vertebra: Vertebra, rng: Generator) -> None:
        self.flare = rng.uniform(0.28, 0.52)
        self.angle_change = rng.uniform(0.16, 0.34)
        self.curve = rng.uniform(-0.10, 0.12)
        self.thickness = rng.uniform(0.034, 0.052)
        self.slant = rng.uniform(0.6, 1.1)
        self.curl = rng.uniform(0.15, 0.8)
        self.sag = rng.uniform(-0.03, 0.055)
        self.rim = rng.uniform(0.15, 0.5)
        self.notch_depth = rng.uniform(0.15, 0.8)
        self.band_width = rng.uniform(0.08, 0.16)
        self.sawtooth = rng.uniform(-0.6, 0.6)
        self.fading = rng.uniform(0, 0.8)
        self.arc_contrast = rng.uniform(0.25, 0.7)
        self.strengths = np.exp(rng.normal(0, 0.22, 1 + len(vertebra.bands_mm)))
        self.check_strengths = rng.uniform(0.2, 0.5, len(vertebra.checks_mm))


def tissues(
    arms: list[Arm], style: Style, u: Floats, v: Floats, radius_px: float, rng: Generator
) -> Tissues:
    """Return the tissue maps at the points (u, v), for an edge `radius_px` from the focus.

    Two arms make a half section; four make a whole one. Arm 2 × half + side lies at v < 0 if
    half is 1, and at u < 0 if side is 1.
    """
    whole = len(arms) == 4
    ragged = smooth_noise(rng, u.shape, radius_px / 28)
    ragged += 0.45 * smooth_noise(rng, u.shape, radius_px / 110)
    widest = np.max([arm.centre + 2 * arm.half_width for arm in arms], axis=0)
    slope = float(((widest[1:] - 0.06) / _LEVELS[1:]).max())
    near = (np.abs(u) < 0.07 + slope * np.abs(v)) & (v < 1.1) & (v > (-1.1 if whole else -0.09))
    u, v, ragged = u[near], v[near], ragged[near]
    which = (u < 0).astype(np.int32) + 2 * ((v < 0) & whole).astype(np.int32)
    across, height = np.abs(u), np.abs(v)

    def index(level: Floats, arm: np.ndarray) -> np.ndarray:
        steps = np.clip(level * np.float32((_STEPS - 1) / _LEVELS[-1]), 0, _STEPS - 1)
        return steps.astype(np.int32) + arm * _STEPS

    def table(name: str) -> Floats:
        return np.concatenate([getattr(arm, name) for arm in arms]).astype(np.float32)

    row = index(height, which)
    centre, half_width = table("centre").take(row), table("half_width").take(row)
    offset = (across - centre) / half_width
    within = np.clip(offset, -1, 1.5)
    outer = np.maximum(within, 0)
    inward = np.clip(across / np.maximum(centre - half_width, 1e-4), 0, 1)
    slant = style.slant * table("tilt").take(row) * within * inward
    level = height + half_width * (slant + style.curl * outer * outer * outer)
    level += (style.sag * height + 0.0012 * ragged) * (1 - inward * inward)
    # The two arms end at slightly different levels; the wedge between them must show no seam.
    edges = np.array([arm.edge for arm in arms], np.float32)
    own_edge, other_edge, share = edges.take(which), edges.take(which ^ 1), 0.5 + 0.5 * inward
    grown = level / (share * own_edge + (1 - share) * other_edge)
    own, opposite = index(grown * own_edge, which), index(grown * other_edge, which ^ 1)

    notch = table("notches").take(own)
    worn = ragged * (0.0012 + 0.002 * (1 - inward))
    outside = np.maximum((offset - 1 - style.rim - 0.06 * notch) * half_width, grown - 1) + worn
    if not whole:
        outside = np.maximum(outside, 0.006 * ragged - 0.018 - v - 0.3 * u)
    arm = soft_step((offset + 1) * half_width + 0.0015 * ragged, 0.007 + 1 / radius_px)
    arcs = table("arcs")
    in_wedge = share * arcs.take(own) + (1 - share) * arcs.take(opposite)
    in_wedge *= style.arc_contrast * (1 - 0.6 * inward * inward)
    return Tissues(
        where=near,
        body=soft_step(-outside, 1 / radius_px),
        arm=arm,
        rim=soft_step(offset - 0.95 + style.notch_depth * notch * 1.5 + 0.13 * ragged, 0.4),
        banding=arm * table("banding").take(own) + (1 - arm) * in_wedge,
    )


def _wobble(rng: Generator, scale: float) -> Floats:
    spectrum = fourier_gaussian(np.fft.rfft(rng.normal(size=_STEPS)), scale, _STEPS)
    noise = np.fft.irfft(spectrum)
    return (noise - noise.mean()) / noise.std()


def _banding(
    marks: Floats, strengths: Floats, checks: Floats, edge: float, style: Style, rng: Generator
) -> Floats:
    """Return a narrow band at each mark, fading on one side into the broad band."""
    gaps = np.diff(marks, prepend=0)
    following = np.r_[gaps[1:], gaps[-1] if len(gaps) > 1 else 0.4 * gaps[0]]
    signal = 0.08 * _wobble(rng, 3) + 0.09 * _wobble(rng, 14) + 0.16 * _wobble(rng, 120)
    # Growth in the womb is even.
    signal *= np.where(marks[0] > _LEVELS, 0.5, 1)
    for mark, strength, gap in zip(marks, strengths, np.minimum(gaps, following), strict=True):
        x = np.clip((_LEVELS - mark) / gap, -2, 2)
        width = min(style.band_width * (0.06 / gap) ** 0.45, 0.22)
        narrow = np.exp(-0.5 * (x / width) ** 2)
        tail = np.sign(x) * np.exp(-np.abs(x) / 0.25) * (1 - narrow)
        signal += (
            strength
            * min(1, (gap / 0.05) ** 0.15)
            * (narrow + style.sawtooth * tail - 0.25 * np.exp(-2 * x**2))
        )
    for check, strength in zip(checks, style.check_strengths, strict=False):
        signal += strength * np.exp(-0.5 * ((_LEVELS - check) / (0.003 * edge)) ** 2)
    return signal
