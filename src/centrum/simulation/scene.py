"""Place one or two sections in a frame, and draw everything in it."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from centrum.geometry import Floats
from centrum.simulation import slide
from centrum.simulation.anatomy import Arm, Shape
from centrum.simulation.banding import Banding
from centrum.simulation.camera import photograph
from centrum.simulation.look import Look
from centrum.simulation.noise import pixel_grid, sometimes
from centrum.simulation.preparation import mount
from centrum.simulation.tissues import Places, paint_tissues
from centrum.simulation.tones import draw_tones
from centrum.simulation.vertebra import Vertebra, random_vertebra

_SIDES = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])


class Placed:
    """One section, and where it lies in the picture.

    `stub` is how much of the second half is left, as a share of the radius; None if all of it.
    """

    def __init__(self, vertebra: Vertebra, look: Look, degrees: float, rng: Generator) -> None:
        self.vertebra = vertebra
        self.shape = Shape(look.group, vertebra.birth_mm / vertebra.edge_mm, rng)
        self.arms = [Arm(self.shape, rng) for _ in _SIDES]
        self.stub = None if look.whole else 0.012 + sometimes(rng, 0.6, 0, 0.55) ** 2
        angle = np.radians(degrees)
        # Rows are the directions of u and v on the picture; unrotated, v points up.
        self.frame = np.array([[np.cos(angle), np.sin(angle)], [np.sin(angle), -np.cos(angle)]])
        self.focus, self.radius_px = np.zeros(2), 1.0

    @property
    def arm_count(self) -> int:
        """How many arms reach their edge."""
        return 4 if self.stub is None else 2

    def points(self, arm: int, shares: object) -> Floats:
        """Return the (x, y) on an arm's axis at these shares of the radius."""
        return (
            self.focus + self.radius_px * (self.arms[arm].points(shares) * _SIDES[arm]) @ self.frame
        )

    def fit(self, size: tuple[int, int], fill: float, rng: Generator) -> None:
        """Move and scale the section so that it spans this share of a frame of (width, height)."""
        low, high = self.bounds()
        self.radius_px = float(fill * (size / (high - low)).min())
        slack = np.abs(size - self.radius_px * (high - low))
        self.focus = (
            np.array(size) / 2
            - self.radius_px * (low + high) / 2
            + slack * rng.uniform(-0.3, 0.3, 2)
        )

    def bounds(self) -> tuple[Floats, Floats]:
        """Return the corners of a box around the arms."""
        tips = np.concatenate([self.points(arm, [1]) for arm in range(self.arm_count)])
        reach = self.radius_px * (0.015 + 0.45 * self.shape.arm_width)
        corners = np.r_[
            tips - reach, tips + reach, [self.focus - 0.4 * reach, self.focus + 0.4 * reach]
        ]
        return corners.min(axis=0), corners.max(axis=0)


@dataclass(frozen=True)
class Scene:
    """An RGB picture and its sections, the main one first."""

    image: NDArray[np.uint8]
    sections: tuple[Placed, ...]
    dark_bands: bool


def place(vertebra: Vertebra, look: Look, rng: Generator) -> list[Placed]:
    """Return the main section, fitted to the frame, and any second one at its side."""
    main = Placed(vertebra, look, look.rotation_degrees, rng)
    main.fit(look.size, look.fill, rng)
    if not look.second_section:
        return [main]
    other = Placed(random_vertebra(int(rng.integers(2, 15)), rng), look, rng.uniform(0, 360), rng)
    other.radius_px = main.radius_px * rng.uniform(0.6, 0.95)
    (low, high), (other_low, other_high) = main.bounds(), other.bounds()
    # The two stand side by side along the frame's emptier direction, and may be cut by the frame.
    way = int(np.argmax(look.size - (high - low)))
    other.focus = (low + high - other_low - other_high) / 2
    main.focus[way] += 0.02 * look.size[way] - low[way]
    other.focus[way] = main.bounds()[1][way] - other_low[way] + rng.uniform(0, 0.1) * main.radius_px
    return [main, other]


def draw(sections: list[Placed], look: Look, rng: Generator) -> Scene:
    """Draw sections that have been placed, with no caption."""
    size, radius_px, flaws = look.size[::-1], sections[0].radius_px, look.flaws
    tones = draw_tones(look, rng)
    light = slide.ground(size, tones.ground, radius_px, flaws.clutter, rng)
    tissue, wedge = np.zeros_like(light), np.zeros_like(light)
    for section in reversed(sections):
        x, y = (
            (ruler - float(start)) / section.radius_px
            for ruler, start in zip(pixel_grid(size), section.focus, strict=True)
        )
        u, v = (a * x + b * y for a, b in section.frame.tolist())
        at = Places(section.arms, section.shape, u, v, section.radius_px)
        banding = Banding(
            section.vertebra, flaws.unclear_bands, rng, clear_birth_mark=section.shape.plain_birth
        )
        tissues = paint_tissues(at, section.shape, banding, tones, flaws, rng)
        own = mount(light, at, section.shape, tissues, section.stub, tones, flaws, rng)
        tissue, wedge = np.maximum(tissue, own), np.maximum(wedge, own * tissues.wedge)
    slide.soil(light, tissue, radius_px, flaws, rng)
    slide.add_labels(light, tissue, tones.ground, flaws.clutter, rng)
    return Scene(
        photograph(light, tissue, wedge, tones, look, rng), tuple(sections), tones.band < 0
    )
