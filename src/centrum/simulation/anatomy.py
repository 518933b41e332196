"""The shape of a simulated section, before any band, stain or light.

The section lies in a frame of its own, in units of the radius at the edge: `u` runs across the
intermedialia and `v` along it, from the focus.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.special import expit

from centrum.geometry import Floats
from centrum.simulation.look import Group
from centrum.simulation.noise import bell, log_uniform, sometimes, wave

# Whatever varies along an arm is a table with one entry for each of these heights, or radii.
STEPS = 2560
LEVELS = np.linspace(0, 1.3, STEPS, dtype=np.float32)
Range = tuple[float, float]


@dataclass(frozen=True)
class Build:
    """The range of each measure in one group of animals. They were judged by eye, not measured."""

    opening_degrees: Range  # between the two arms of a half
    arm_width: Range  # near the edge
    waist: Range  # half the width at the focus
    angle_change: Range  # at birth, in radians; above 0 the arms turn toward each other
    sag: Range  # how far the edge of the intermedialia falls short of the arms' ends
    squareness: Range  # 1 if bands cross an arm squarely, 0 if they run straight across the section
    fibres: float  # the chance that the intermedialia is made of radial fibres


BUILDS: dict[Group, Build] = {
    "requiem shark": Build(
        opening_degrees=(36, 68),
        arm_width=(0.055, 0.11),
        waist=(0.015, 0.05),
        angle_change=(0.08, 0.3),
        sag=(-0.03, 0.25),
        squareness=(0.4, 1.2),
        fibres=0.05,
    ),
    "blue shark": Build(
        opening_degrees=(36, 62),
        arm_width=(0.024, 0.055),
        waist=(0.012, 0.04),
        angle_change=(0.03, 0.25),
        sag=(-0.02, 0.3),
        squareness=(0.4, 1.2),
        fibres=0.15,
    ),
    "mako": Build(
        opening_degrees=(26, 58),
        arm_width=(0.065, 0.17),
        waist=(0.02, 0.09),
        angle_change=(-0.08, 0.2),
        sag=(-0.04, 0.15),
        squareness=(0.5, 1.2),
        fibres=0.7,
    ),
    "hound shark": Build(
        opening_degrees=(62, 100),
        arm_width=(0.06, 0.12),
        waist=(0.03, 0.12),
        angle_change=(0.03, 0.3),
        sag=(0.03, 0.3),
        squareness=(0.4, 1.2),
        fibres=0.05,
    ),
    "skate": Build(
        opening_degrees=(68, 120),
        arm_width=(0.085, 0.18),
        waist=(0.04, 0.14),
        angle_change=(-0.08, 0.25),
        sag=(0, 0.6),
        squareness=(0.2, 1.2),
        fibres=0.2,
    ),
    "stingray": Build(
        opening_degrees=(38, 86),
        arm_width=(0.11, 0.22),
        waist=(0.02, 0.17),
        angle_change=(-0.12, 0.2),
        sag=(-0.05, 0.28),
        squareness=(-0.1, 0.8),
        fibres=0.15,
    ),
    "guitarfish": Build(
        opening_degrees=(52, 86),
        arm_width=(0.15, 0.26),
        waist=(0.03, 0.14),
        angle_change=(-0.08, 0.2),
        sag=(-0.06, 0.16),
        squareness=(-0.3, 0.4),
        fibres=0.05,
    ),
}


class Shape:
    """What the arms of one animal share. `birth` is the birth mark's share of the radius."""

    def __init__(self, group: Group, birth: float, rng: Generator) -> None:
        build = BUILDS[group]
        self.birth = birth
        self.flare = float(np.radians(rng.uniform(*build.opening_degrees))) / 2
        self.arm_width = rng.uniform(*build.arm_width) * (1 - 0.3 * birth**2)
        # The parts near the focus are laid down in the embryo, and only loosely tell its size.
        self.core = float(
            np.clip(0.3 * (birth / 0.3) ** 0.6 * rng.lognormal(0, 0.35), 0.08, 1.2 * birth)
        )
        self.waist = rng.uniform(*build.waist) * min(self.core / 0.25, 1.7) ** 0.5
        self.neck = self.core * (0.02 + sometimes(rng, 0.7, 0, 0.35))
        self.neck = min(self.neck + rng.uniform(0.2, 1) * self.waist, 0.7 * birth)
        # In many animals birth leaves a line, and hardly changes the arm's course or width.
        self.plain_birth = bool(rng.uniform() < 0.3)
        shown = rng.uniform(0, 0.3) if self.plain_birth else 1
        self.angle_change = shown * rng.uniform(*build.angle_change)
        self.early_change_at = birth * rng.uniform(0.25, 0.7)
        self.early_turn, self.early_widening = (
            sometimes(rng, 0.5, -0.2, 0.25),
            sometimes(rng, 0.4, -0.3, 0.35),
        )
        self.turn_at, self.turn_length = rng.uniform(0.86, 1.03), log_uniform(rng, 0.004, 0.025)
        self.curve = rng.normal(0, 0.13)
        self.width_at_focus, self.widening = rng.uniform(0.15, 0.5), log_uniform(rng, 0.5, 1.5)
        self.width_after_birth = shown * sometimes(rng, 0.65, 0.05, 0.4)
        self.pinch_at_birth = shown * sometimes(rng, 0.45, 0.05, 0.3)
        self.taper = sometimes(rng, 0.35, 0.1, 0.5)
        self.squareness = rng.uniform(*build.squareness)
        self.bow, self.curl = rng.uniform(-0.03, 0.35), rng.uniform(0, 0.7)
        self.round_tip = sometimes(rng, 0.5, 0.1, 0.8)
        low, high = build.sag
        self.sag = low + (high - low) * rng.uniform() ** 1.4
        self.late_sag, self.shoulders = rng.uniform(), rng.uniform()
        self.rim = sometimes(rng, 0.7, 0.15, 0.6) * min(1, 0.11 / self.arm_width)
        self.wedge_start = self.core * sometimes(rng, 0.8, 0.05, 0.6)
        self.fibres = sometimes(rng, build.fibres, 0.3, 1)


class Arm:
    """One arm of the corpus calcareum. Its tables give a value for each height `v` in LEVELS.

    `centre` is `u` at the arm's middle, and `half_width` is measured along `u`. `axis` is the
    line that a reader draws: it leaves the focus and joins the middle before the birth mark.
    """

    def __init__(self, shape: Shape, rng: Generator) -> None:
        flare = shape.flare + rng.normal(0, 0.025)
        height = np.cos(flare)
        grown = LEVELS / height
        born = expit((grown - shape.birth * shape.turn_at) / shape.turn_length)
        angle = flare + shape.angle_change * (min(shape.birth, 0.6) - born)
        early = expit((shape.early_change_at - grown) / 0.02)
        angle += shape.early_turn * early
        angle += shape.curve * (np.minimum(grown, 1.1) - 0.5) + 0.022 * wave(rng, STEPS, 9)
        tilt = np.tan(np.clip(angle, 0.05, 1.2)) * expit((grown / shape.neck - 0.8) * 3)
        width = shape.width_at_focus + (1 - shape.width_at_focus) * (
            np.minimum(grown / 0.85, 1) ** shape.widening
        )
        width *= 1 - shape.width_after_birth * expit((shape.birth + 0.025 - grown) / 0.015)
        width *= 1 - shape.early_widening * early
        width *= 1 - shape.pinch_at_birth * bell((grown - shape.birth) / 0.02)
        width *= 1 - shape.taper * np.clip((grown - 0.7) / 0.3, 0, 1.2) ** 2
        width *= (1 + 0.03 * wave(rng, STEPS, 16)) * rng.uniform(0.92, 1.08)
        self.half_width = width * shape.arm_width / 2 / height
        start = max(shape.waist - self.half_width[0], 0)
        run = np.cumsum(tilt) * LEVELS[1]
        self.centre = start + run * (np.sin(flare) - start) / np.interp(height, LEVELS, run)
        joined = np.clip(grown / min(0.95 * shape.birth, 0.06 + 2 * start), 0, 1)
        self.axis = self.centre * joined * (1.5 - 0.5 * joined)
        self.radius = np.hypot(LEVELS, self.axis)

    def points(self, radii: object) -> Floats:
        """Return (u, v) of the places on the axis that are this far from the focus."""
        v = np.interp(np.asarray(radii, float), self.radius, LEVELS)
        return np.column_stack([np.interp(v, LEVELS, self.axis), v])
