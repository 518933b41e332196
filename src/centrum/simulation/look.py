"""The choices behind a simulated photograph: the animal's group, the stain, the light, the flaws."""

from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np

from centrum.simulation.noise import log_uniform, sometimes

Group = Literal[
    "requiem shark", "blue shark", "mako", "hound shark", "skate", "stingray", "guitarfish"
]
# "any" draws every tone and colour at random, to stand for the methods that are not listed.
Stain = Literal["crystal violet", "alizarin red", "unstained", "alcian blue", "x-ray", "any"]
Lighting = Literal["reflected", "transmitted"]


@dataclass(frozen=True)
class Flaws:
    """How much of each flaw to draw: 0 is none, 1 is as bad as a lab would keep.

    `unclear_bands` makes bands uneven and patchy, among false lines; they may show only as notches.
    `tissue` clings to the section and caps its edge. `damage` tears, hollows and cracks it.
    `clutter` is resin, scratches and labels around it. `blur` includes heavy JPEG compression.
    """

    saw_marks: float = 0.4
    bubbles: float = 0.4
    glare: float = 0.4
    uneven_light: float = 0.4
    noise: float = 0.4
    unclear_bands: float = 0.0
    tissue: float = 0.0
    damage: float = 0.0
    clutter: float = 0.0
    blur: float = 0.0


@dataclass(frozen=True)
class Look:
    """How a section was prepared and photographed. `size` is (width, height) in pixels.

    `fill` is the share of the frame that the section spans; from about 1.05 the frame cuts it.
    `second_section` lays another, with other bands, at the side of the frame.
    """

    stain: Stain = "crystal violet"
    lighting: Lighting = "transmitted"
    whole: bool = False
    rotation_degrees: float = 0.0
    size: tuple[int, int] = (1280, 960)
    fill: float = 0.86
    contrast: float = 1.0
    flaws: Flaws = field(default_factory=Flaws)
    group: Group = "requiem shark"
    second_section: bool = False


def random_look(rng: np.random.Generator, *, poor: bool = False) -> Look:
    """Return any group, stain, lighting, cut and rotation.

    By default the section is one that a reader would call good or fair. With `poor`, flaws and
    contrast run to the worst that is printed in papers.
    """
    whole = bool(rng.uniform() < 0.35)
    stains: list[Stain] = ["crystal violet", "alizarin red", "unstained"]
    if poor:
        stains += ["alcian blue", "x-ray", "unstained", "unstained", "any", "any"]
    groups: list[Group] = [*get_args(Group), "requiem shark"]
    worst = 1.0 if poor else 0.3
    return Look(
        stain=stains[rng.integers(len(stains))],
        lighting=get_args(Lighting)[rng.integers(2)],
        whole=whole,
        rotation_degrees=rng.uniform(0, 360),
        size=(2048, 1536) if whole else (1280, 960),
        fill=rng.uniform(0.68, 0.9),
        contrast=log_uniform(rng, 0.18, 1.6) if poor else rng.uniform(0.6, 1.2),
        flaws=Flaws(
            saw_marks=rng.uniform(),
            bubbles=rng.uniform(),
            glare=rng.uniform(),
            uneven_light=rng.uniform(),
            noise=rng.uniform(),
            unclear_bands=rng.uniform(0, worst),
            tissue=sometimes(rng, 0.7, 0, worst),
            damage=sometimes(rng, 0.55, 0, worst),
            clutter=sometimes(rng, 0.65, 0, worst),
            blur=rng.uniform(0, worst),
        ),
        group=groups[rng.integers(len(groups))],
    )
