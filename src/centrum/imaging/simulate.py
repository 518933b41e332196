"""Simulated photographs of vertebral sections, with the true position of every mark."""

from dataclasses import dataclass, field
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from centrum.geometry import Floats, Point, as_points
from centrum.imaging.simulated_anatomy import Arm, Style, Vertebra, tissues
from centrum.imaging.simulated_light import Flaws, Lighting, Stain, add_caption, photograph


@dataclass(frozen=True)
class Look:
    """How a section was prepared and photographed. `size` is (width, height) in pixels."""

    stain: Stain = "crystal violet"
    lighting: Lighting = "transmitted"
    whole: bool = False
    rotation_degrees: float = 0.0
    size: tuple[int, int] = (1280, 960)
    fill: float = 0.86
    contrast: float = 1.0
    flaws: Flaws = field(default_factory=Flaws)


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
        By default, drawn at random from all that the simulator can do.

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
    style = Style(vertebra, rng)
    arms = [Arm(vertebra, style, rng) for _ in range(4 if look.whole else 2)]
    signs = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])[: len(arms)]
    angle = np.radians(look.rotation_degrees)
    # Rows are the directions of u and v on the picture; unrotated, v points up.
    frame = np.array([[np.cos(angle), np.sin(angle)], [np.sin(angle), -np.cos(angle)]])
    tips = [
        arm.points(np.array([arm.edge]))[0] * sign for arm, sign in zip(arms, signs, strict=True)
    ]
    corners = np.array([(0, 0), *tips]) @ frame
    low, high = corners.min(axis=0) - 0.07, corners.max(axis=0) + 0.07
    radius_px = float(look.fill * 1.1 * (look.size / (high - low)).min())
    slack = np.maximum(look.size - radius_px * (high - low), 0)
    focus = (
        look.size / np.array(2.0) - radius_px * (low + high) / 2 + slack * rng.uniform(-0.2, 0.2, 2)
    )

    x, y = ((np.arange(n) - at) / radius_px for n, at in zip(look.size, focus, strict=True))
    u, v = (
        np.float32(a) * x.astype(np.float32) + (b * y).astype(np.float32)[:, None] for a, b in frame
    )
    maps = tissues(arms, style, u, v, radius_px, rng)
    image = photograph(maps, look.stain, look.lighting, look.contrast, look.flaws, radius_px, rng)
    mm_per_px = vertebra.edge_mm / radius_px
    add_caption(image, mm_per_px, look.lighting)
    truth = (
        _true_arm(arm, vertebra, radius_px * sign[:, None] * frame, focus)
        for arm, sign in zip(arms, signs, strict=True)
    )
    return SimulatedSection(image, mm_per_px, tuple(truth), vertebra, look)


def random_vertebra(band_count: int, rng: np.random.Generator) -> Vertebra:
    """Return the radii of an animal with its own growth rate, good and bad years, and checks."""
    birth, k = rng.uniform(1.6, 3.0), rng.uniform(0.06, 0.16)
    full = birth * rng.uniform(4, 7)
    yearly = (full - birth) * -np.expm1(-k) * np.exp(-k * np.arange(band_count + 1))
    # Even the oldest animals go on adding a little each year.
    yearly = (yearly + 0.008 * full) * np.exp(rng.normal(0, 0.16, band_count + 1))
    yearly[0] *= rng.uniform(0.5, 1)
    yearly[-1] *= rng.uniform(0.25, 0.95)
    radii = birth + np.cumsum(yearly)
    return with_checks(Vertebra(birth, tuple(radii[:-1].tolist()), float(radii[-1])), rng)


def with_checks(vertebra: Vertebra, rng: np.random.Generator) -> Vertebra:
    """Return the vertebra with a false band in some of its wider gaps."""
    radii = np.array([vertebra.birth_mm, *vertebra.bands_mm, vertebra.edge_mm])
    gaps = np.diff(radii)
    chosen = (gaps > 0.04 * vertebra.edge_mm) & (rng.uniform(size=len(gaps)) < 0.25)
    checks = radii[:-1] + gaps * rng.uniform(0.3, 0.7, len(gaps))
    return Vertebra(
        vertebra.birth_mm, vertebra.bands_mm, vertebra.edge_mm, tuple(checks[chosen].tolist())
    )


def random_look(rng: np.random.Generator) -> Look:
    """Return any stain, lighting, cut and rotation, with flaws from none to bad."""
    whole = bool(rng.uniform() < 0.35)
    return Look(
        stain=get_args(Stain)[rng.integers(3)],
        lighting=get_args(Lighting)[rng.integers(2)],
        whole=whole,
        rotation_degrees=rng.uniform(0, 360),
        size=(2048, 1536) if whole else (1280, 960),
        fill=rng.uniform(0.68, 0.9),
        contrast=rng.uniform(0.6, 1.2),
        flaws=Flaws(*rng.uniform(0, 1, 5).tolist()),
    )


def _true_arm(arm: Arm, vertebra: Vertebra, to_pixels: Floats, focus: Floats) -> TrueArm:
    def place(radii_mm: object) -> tuple[Point, ...]:
        return as_points(focus + arm.points(arm.level(radii_mm)) @ to_pixels)

    birth, edge = vertebra.birth_mm, vertebra.edge_mm
    bends = [
        0,
        0.45 * birth,
        0.9 * birth,
        *np.linspace(birth, edge, 2 + int(4 * (1 - birth / edge)))[1:],
    ]
    return TrueArm(
        place(bends), place([birth])[0], place(vertebra.bands_mm), place(vertebra.checks_mm)
    )
