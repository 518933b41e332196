"""Simulated photographs of vertebral sections, with the true position of every mark."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import NDArray

from centrum.geometry import Point, as_points
from centrum.simulation.camera import add_caption
from centrum.simulation.look import Look, random_look
from centrum.simulation.scene import Placed, draw, place
from centrum.simulation.vertebra import Vertebra, random_vertebra

# A larger picture is drawn at about this size and enlarged: a microscope resolves no more either.
_MOST_PIXELS_DRAWN = 4e6


@dataclass(frozen=True)
class TrueArm:
    """The middle line of one arm, focus first, and where the marks cross it."""

    axis: tuple[Point, ...]
    birth_mark: Point
    bands: tuple[Point, ...]
    checks: tuple[Point, ...]


@dataclass(frozen=True)
class SimulatedSection:
    """An RGB image and its truth. The marks of every arm lie at the vertebra's radii."""

    image: NDArray[np.uint8]
    mm_per_px: float
    arms: tuple[TrueArm, ...]
    vertebra: Vertebra
    look: Look


def simulate_section(
    vertebra: Vertebra | int, look: Look | None = None, *, seed: int
) -> SimulatedSection:
    """Draw a section, captioned SIMULATED and with a scale bar.

    Parameters
    ----------
    vertebra
        The true radii, or a number of bands to draw random radii for.
    look
        By default, a good or fair section of any group, drawn at random.

    Examples
    --------
    >>> section = simulate_section(7, Look(size=(400, 300)), seed=1)
    >>> section.image.shape, len(section.arms), len(section.arms[0].bands)
    ((300, 400, 3), 2, 7)
    """
    rng = np.random.default_rng(seed)
    if not isinstance(vertebra, Vertebra):
        vertebra = random_vertebra(vertebra, rng)
    look = look or random_look(rng)
    width, height = look.size
    factor = int(np.ceil(np.sqrt(width * height / _MOST_PIXELS_DRAWN)))
    drawn = replace(look, size=(-(-width // factor), -(-height // factor)))
    scene = draw(place(vertebra, drawn, rng), drawn, rng)
    image, section = scene.image, scene.sections[0]
    if factor > 1:
        image = cv2.resize(image, None, fx=factor, fy=factor, interpolation=cv2.INTER_CUBIC)
        image = np.ascontiguousarray(image[:height, :width])
        section.focus = (section.focus + 0.5) * factor - 0.5
        section.radius_px *= factor
    mm_per_px = vertebra.edge_mm / section.radius_px
    add_caption(image, mm_per_px)
    arms = tuple(true_arm(section, arm) for arm in range(section.arm_count))
    return SimulatedSection(image, mm_per_px, arms, vertebra, look)


def true_arm(section: Placed, arm: int) -> TrueArm:
    """Return an arm's axis, with the bends that a careful reader would click, and its marks."""
    vertebra = section.vertebra

    def at(radii_mm: object) -> tuple[Point, ...]:
        return as_points(section.points(arm, np.asarray(radii_mm, float) / vertebra.edge_mm))

    birth, edge = vertebra.birth_mm, vertebra.edge_mm
    later = np.linspace(birth, edge, 2 + int(4 * (1 - birth / edge)))[1:]
    return TrueArm(
        at([0, 0.45 * birth, 0.95 * birth, *later]),
        at([birth])[0],
        at(vertebra.bands_mm),
        at(vertebra.checks_mm),
    )
