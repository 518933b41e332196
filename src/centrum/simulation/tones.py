"""How bright each tissue is, and in what colour, under each stain and light."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from centrum.geometry import Floats
from centrum.simulation.look import Look

# A colour is three powers: red, green and blue are the brightness raised to them.
_DYES = {
    "crystal violet": (0.95, 1.4, 0.55),
    "alizarin red": (0.42, 1.4, 1.25),
    "alcian blue": (1.9, 0.85, 0.7),
}


@dataclass(frozen=True)
class Tones:
    """Brightness from 0 to 1. `band` is what a clear band adds to the arm: below 0 if it is dark."""

    ground: float
    arm: float
    wedge: float
    rim: float
    soft_tissue: float
    band: float
    ground_colour: Floats
    colour: Floats
    wedge_colour: Floats


def draw_tones(look: Look, rng: Generator) -> Tones:
    """Return tones that are plausible for the method. They are not measured."""
    dark_ground = look.lighting == "reflected" or look.stain == "x-ray"
    ground = rng.uniform(0.01, 0.17) if dark_ground else rng.uniform(0.72, 1.0)
    colour, sign, variety = np.array(_DYES.get(look.stain, (1.0, 1.0, 1.0))), -1, 0.06
    if look.stain == "any":
        ground, arm, wedge = rng.uniform(0, 1.05), rng.uniform(0.15, 0.92), rng.uniform(0, 1.05)
        sign, variety = rng.choice([-1, 1]), rng.uniform(0, 0.5)
    elif look.stain == "x-ray":
        arm = rng.uniform(0.5, 0.8)
        wedge, sign, variety = arm * rng.uniform(0.3, 0.9), 1, 0
    elif look.stain != "unstained":
        arm = rng.uniform(0.3, 0.55)
        wedge = arm * (rng.uniform(0.1, 0.75) if rng.uniform() < 0.5 else rng.uniform(1.2, 1.7))
    elif dark_ground:
        # The narrow band is translucent: dark on a black ground, and bright when lit from below.
        arm = rng.uniform(0.28, 0.62)
        wedge = min(arm + rng.uniform(0.05, 0.55), 1)
    else:
        arm = rng.uniform(0.42, 0.8)
        wedge, sign = arm * rng.uniform(0.1, 0.92), 1
        colour = np.array([0.85, 1, 1.25]) ** rng.uniform(0, 1)
    colour = colour * np.exp(rng.normal(0, variety, 3))
    rim = (
        wedge + (arm - wedge) * rng.uniform(0, 0.8)
        if rng.uniform() < 0.6
        else arm * rng.uniform(0.5, 1.6)
    )
    return Tones(
        ground=ground,
        arm=arm,
        wedge=wedge,
        rim=rim,
        soft_tissue=rng.uniform(0.1, 1)
        if rng.uniform() < 0.5
        else (ground + arm) / 2 + rng.normal(0, 0.08),
        band=float(sign * look.contrast * (0.06 + 0.14 * min(arm, 0.5))),
        ground_colour=np.exp(rng.normal(0, 0.6 * variety, 3)),
        colour=colour,
        wedge_colour=colour * np.exp(rng.normal(0, variety, 3)),
    )
