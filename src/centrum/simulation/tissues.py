"""Paint the hard tissues of a section: its arms, its intermedialia and their bands."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from centrum.geometry import Floats
from centrum.simulation.anatomy import LEVELS, STEPS, Arm, Shape
from centrum.simulation.banding import Banding
from centrum.simulation.look import Flaws
from centrum.simulation.noise import (
    bump,
    cover,
    log_uniform,
    noise_at,
    rough_noise,
    smooth_noise,
    soft_step,
    sometimes,
    wave,
)
from centrum.simulation.tones import Tones


class Places:
    """Where in the section each pixel lies. Arms 0 and 1 are at v > 0; the odd ones at u < 0.

    `offset` is -1 at an arm's inner face and 1 at its outer face. `inward` is 0 in the middle of
    the intermedialia and 1 from the arm on. `grown` is the radius at which the band through a pixel
    crosses the axis.
    """

    def __init__(
        self, arms: list[Arm], shape: Shape, u: Floats, v: Floats, radius_px: float
    ) -> None:
        self.u, self.v, self.radius_px = u, v, radius_px
        self.across, self.height = np.abs(u), np.abs(v)
        self._tables = ((u < 0) + 2 * (v < 0).astype(np.int32)) * np.int32(STEPS)
        row = self.index(self.height)
        centre = look_up([arm.centre for arm in arms], row)
        self.half_width = look_up([arm.half_width for arm in arms], row)
        self.offset = (self.across - centre) / self.half_width
        self.inward = np.minimum(self.across / np.maximum(centre - self.half_width, 1e-3), 1)
        row = self.index(self._level(shape))
        own = look_up([arm.radius for arm in arms], row)
        # The two arms differ a little, and the intermedialia between them must show no seam.
        shared = look_up([(arms[i].radius + arms[i ^ 1].radius) / 2 for i in range(4)], row)
        self.grown = shared + self.inward * (own - shared)

    def index(self, levels: Floats) -> np.ndarray:
        """Return each pixel's place in the four arms' tables, laid end to end."""
        steps = np.clip(levels * np.float32((STEPS - 1) / LEVELS[-1]), 0, STEPS - 1)
        return steps.astype(np.int32) + self._tables

    def _level(self, shape: Shape) -> Floats:
        """The height at which the band through each pixel crosses the middle of the arm."""
        cos, sin = float(np.cos(shape.flare)), float(np.sin(shape.flare))
        grown = np.minimum(self.height / cos, 1.1)
        within = np.clip(self.offset, -1, 1.5)
        outer, late = np.maximum(within, 0), grown * grown
        bow = shape.bow + shape.round_tip * late * late * late
        bend = bow * within * within + shape.curl * outer * outer * outer
        in_arm = self.half_width * cos * (shape.squareness * sin * within + cos * bend)
        arc = 1 - self.inward * self.inward
        arc *= 1 + shape.shoulders * (arc - 1)
        depth = 1 + shape.late_sag * (np.minimum(grown / (1 - shape.sag), 1) - 1)
        return self.height * (1 + shape.sag / (1 - shape.sag) * depth * arc) + in_arm * self.inward


def look_up(tables: Sequence[Floats], index: np.ndarray) -> Floats:
    """Return each pixel's entry in the table of its own arm."""
    return np.concatenate(tables, dtype=np.float32).take(index)


@dataclass(frozen=True)
class Tissues:
    """`light` is the tissue's brightness. `body` and `wedge` are from 0 to 1."""

    light: Floats
    body: Floats
    wedge: Floats


def paint_tissues(
    at: Places, shape: Shape, banding: Banding, tones: Tones, flaws: Flaws, rng: Generator
) -> Tissues:
    """Return a whole, undamaged bow-tie."""
    size, radius_px, unclear = at.u.shape, at.radius_px, flaws.unclear_bands
    ragged = rough_noise(rng, size, radius_px / 28)
    cloud = smooth_noise(rng, size, radius_px / rng.uniform(2, 6))
    blotches = smooth_noise(rng, size, radius_px / rng.uniform(6, 22))
    row = at.index(
        at.grown + (0.0004 + 0.001 * unclear) * ragged + 0.003 * unclear * rng.uniform() * blotches
    )
    only_notches = rng.uniform() < 0.27 * unclear
    depth = rng.uniform(0, 0.2) if only_notches else sometimes(rng, 0.6, 0.01, 0.12)
    notches = look_up([banding.notches() for _ in range(4)], row)
    notches *= min(abs(tones.band) / 0.025, 1)
    notches *= min(1, shape.arm_width / 0.05) / float(np.cos(shape.flare))
    face = (at.offset - 1) * at.half_width + depth * notches
    inner_depth = sometimes(rng, 0.8 if only_notches else 0.35, 0.02, 0.16)
    inner = (at.offset + 1) * at.half_width - inner_depth * notches + 0.001 * ragged
    start = shape.wedge_start + at.across * at.across * rng.uniform(0, 0.3) / (0.03 + shape.waist)
    softness = log_uniform(rng, 0.002, 0.008 + 0.1 * shape.arm_width) + 0.7 / radius_px
    wedge = soft_step(-inner, softness)
    if shape.wedge_start:
        wedge *= soft_step(
            at.height - np.minimum(start, shape.wedge_start + 0.8 * at.across), 2 * softness
        )

    patchy = np.exp(
        (0.15 + 0.35 * unclear) * smooth_noise(rng, size, radius_px / rng.uniform(6, 18))
    )
    patchy *= tones.band
    bands = look_up([banding.in_arm() for _ in range(4)], row) * patchy
    bands *= 1 + rng.uniform(-0.7, 0.7) * min(2 * unclear, 1) * np.clip(at.offset, -1, 1)
    if only_notches:
        bands *= rng.uniform(0.05, 0.35)
    light = _arm_light(at, row, tones, unclear, rng) + bands
    flames = sometimes(rng, 0.5, 0.05, 0.45) * notches * rng.choice([-1, 1]).item()
    rim_softness = rng.uniform(0.1, 0.4) * shape.arm_width / 2
    rim = soft_step(face + 0.1 * at.half_width + flames + 0.002 * ragged, rim_softness)
    if shape.rim:
        cover(light, tones.rim + rng.uniform(0, 0.8) * bands, rim)
    if rng.uniform() < 0.3 * unclear:
        # Before birth, the arm may look just like the intermedialia.
        prenatal = soft_step(shape.birth * rng.uniform(0.6, 1) - at.grown, rng.uniform(0.02, 0.1))
        cover(light, tones.wedge, rng.uniform(0.5, 1) * prenatal)
    arcs = look_up([banding.arcs()] * 4, row) * patchy
    cover(
        light,
        _wedge_light(at, row, shape, tones, unclear, rng)
        + arcs * _arc_contrast(at, tones, unclear, rng),
        wedge,
    )
    cover(light, rng.uniform(0, 1), sometimes(rng, 0.25, 0.1, 0.5) * bump(inner, softness + 0.002))
    _paint_notochord(light, at, shape, ragged, tones, rng)

    grain = smooth_noise(rng, size, max(radius_px / log_uniform(rng, 90, 330), 1.2))
    spongy = 1 + wedge * log_uniform(rng, 0.1, 3)
    texture = spongy * (rng.uniform(0, 1) * ragged + rng.uniform(0.2, 1.3) * grain)
    texture += rng.uniform(0, 1) * blotches
    light *= (
        1
        + (0.012 + 0.045 * unclear * rng.uniform()) * texture
        + (0.02 + 0.09 * unclear * rng.uniform()) * cloud
    )
    worn = ragged * (0.0008 + 0.003 * flaws.damage * rng.uniform())
    worn_edge = worn * (1 + wedge * sometimes(rng, 0.4, 0, 8 * flaws.damage))
    outside = np.maximum(face - shape.rim * at.half_width + worn, at.grown - 1 + worn_edge)
    # A section thins, or rounds off, toward its outline.
    thinning = np.exp(
        np.minimum(outside, 0) / log_uniform(rng, 0.003, 0.015 + 0.2 * shape.arm_width)
    )
    cover(
        light,
        tones.ground if rng.uniform() < 0.5 else rng.uniform(),
        thinning * sometimes(rng, 0.6, 0.1, 0.3 + 0.5 * unclear),
    )
    return Tissues(light, soft_step(-outside, 1 / radius_px), wedge)


def _arm_light(at: Places, row: np.ndarray, tones: Tones, unclear: float, rng: Generator) -> Floats:
    trend = rng.normal(0, 0.08 + 0.3 * unclear) * (np.minimum(LEVELS, 1) - 0.65)
    tables = [
        tones.arm * np.exp(trend + (0.02 + 0.08 * unclear) * (wave(rng, STEPS, 4) + rng.normal()))
        for _ in range(4)
    ]
    # Arms may be brighter along their middle, or toward one face.
    within = np.clip(at.offset, -1, 1)
    shading = (rng.normal(0, 0.08) * within + rng.normal(0, 0.1) * within * within) * (
        0.3 + unclear
    )
    return look_up(tables, row) * (1 + shading)


def _arc_contrast(at: Places, tones: Tones, unclear: float, rng: Generator) -> Floats:
    strength = rng.uniform(0.3 - 0.3 * min(2 * unclear, 1), 0.85 + 0.4 * unclear) * min(
        tones.wedge / 0.3, 1
    )
    sign = -1 if rng.uniform() < 0.3 * unclear else 1
    return sign * strength * (1 - rng.uniform(0, 1) * at.inward * at.inward)


def _wedge_light(
    at: Places, row: np.ndarray, shape: Shape, tones: Tones, unclear: float, rng: Generator
) -> Floats:
    table = tones.wedge * np.exp((0.03 + 0.13 * unclear) * wave(rng, STEPS, rng.uniform(2, 7)))
    light = look_up([table] * 4, row) * (1 + rng.normal(0, 0.04 + 0.14 * unclear) * at.inward)
    if shape.fibres:
        fan = at.u / (at.height + 0.15) * rng.uniform(15, 70)
        fibres = noise_at(rng, fan, at.v * rng.uniform(2, 14))
        light += 0.09 * shape.fibres * (0.3 + tones.wedge) * fibres
    return light


def _paint_notochord(
    light: Floats, at: Places, shape: Shape, ragged: Floats, tones: Tones, rng: Generator
) -> None:
    """The remains of the notochord: a plug at the focus, and spots at the foot of each wedge."""
    if rng.uniform() < 0.6:
        reach = shape.wedge_start * rng.uniform(0.4, 1.1) + 0.012
        plug = soft_step(reach - at.height + 0.004 * ragged, rng.uniform(0.005, 0.04))
        cover(
            light,
            rng.choice([tones.ground, tones.wedge, rng.uniform()]).item(),
            rng.uniform(0.3, 1) * plug,
        )
    for _ in range(rng.poisson(1.1)):
        height, size = (
            shape.wedge_start + shape.core * rng.uniform(-0.05, 0.3),
            rng.uniform(0.006, 0.012 + 0.2 * shape.waist),
        )
        along, across = (at.height - height) * rng.uniform(0.5, 1.6), at.u - rng.normal(0, 0.003)
        distance = (
            np.sqrt(along * along + across * across) + 0.002 * ragged - sometimes(rng, 0.3) * size
        )
        cover(light, rng.uniform(0, 1.1), rng.uniform(0.4, 1) * bump(distance, 0.6 * size))
