"""How a simulated section looks through a camera: stain, light, and the flaws of a real slide."""

from dataclasses import dataclass
from typing import Literal

import cv2
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from centrum.geometry import Floats
from centrum.imaging.simulated_anatomy import Tissues
from centrum.imaging.simulated_noise import bump, smooth_noise

Stain = Literal["crystal violet", "alizarin red", "unstained"]
Lighting = Literal["reflected", "transmitted"]

# Optical density in red, green and blue for one unit of stain.
_ABSORBANCE = {"crystal violet": (0.95, 1.4, 0.55), "alizarin red": (0.42, 1.4, 1.25)}


@dataclass(frozen=True)
class Flaws:
    """How much of each flaw to draw: 0 is none, 1 is as bad as a lab would keep."""

    saw_marks: float = 0.4
    bubbles: float = 0.4
    glare: float = 0.4
    uneven_light: float = 0.4
    noise: float = 0.4


def photograph(
    maps: Tissues,
    stain: Stain,
    lighting: Lighting,
    contrast: float,
    flaws: Flaws,
    radius_px: float,
    rng: Generator,
) -> NDArray[np.uint8]:
    """Return the 8-bit RGB picture of a section whose edge is `radius_px` from its focus."""
    shape, where = maps.where.shape, maps.where
    mottle = smooth_noise(rng, shape, radius_px / 9)
    grain = smooth_noise(rng, shape, radius_px / 210)
    patches = 0.5 * smooth_noise(rng, shape, radius_px / 55) + grain
    cloud = 0.5 * mottle + 1.3 * smooth_noise(rng, shape, radius_px / 3)
    bands = contrast * maps.banding * np.clip(1 + 0.28 * mottle[where], 0.2, 2)
    texture = patches[where] * (1 - 0.6 * maps.arm) + cloud[where]
    colours = _tissue_colours(maps, bands, texture, stain, lighting, rng)
    relief = 1 + 0.045 * flaws.saw_marks * _saw_marks(rng, where, radius_px)
    body = np.zeros(shape, np.float32)
    body[where] = maps.body
    outside = _distance_from(body) / np.float32(radius_px)
    outline = bump(cv2.GaussianBlur(body, (0, 0), radius_px / 300) - 0.5, 0.26)
    dark_ground = lighting == "reflected"
    ground = (
        np.array([0.06, 0.05, 0.10]) * rng.uniform(0.6, 1.8)
        if dark_ground
        else np.array([0.90, 0.89, 0.86]) + rng.uniform(-0.03, 0.03, 3)
    )
    shade = (1 - (0.25 if dark_ground else 0.5) * outline) * _debris(rng, shape, radius_px, flaws)
    # A drop of mountant surrounds the section, and its meniscus catches or bends the light.
    meniscus = bump(outside - 0.065 - 0.004 * mottle, 0.014)
    sparkle = _glare(rng, outside, meniscus, radius_px, flaws.glare) if dark_ground else 0.0
    if not dark_ground:
        shade *= 1 - 0.07 * flaws.glare * meniscus * np.clip(1 + 0.3 * mottle, 0, 2)
    shade *= _illumination(rng, shape, flaws.uneven_light)
    backdrop = (1 - body) * (1 + (0.06 if dark_ground else 0.004) * (grain + cloud))
    channels = [backdrop * np.float32(level) for level in ground]
    for channel, colour in zip(channels, colours, strict=True):
        channel[where] += maps.body * relief * colour
        channel *= shade
        channel += sparkle
    picture = cv2.merge(channels)
    for _ in range(rng.poisson(4 * flaws.bubbles)):
        _add_bubble(picture, rng, radius_px)
    picture = cv2.GaussianBlur(picture, (0, 0), rng.uniform(0.6, 1.1))
    sensor = 0.018 * flaws.noise * rng.standard_normal(shape, np.float32)
    return cv2.addWeighted(picture, 255, cv2.merge([sensor] * 3), 255, 0, dtype=cv2.CV_8U)


def add_caption(picture: NDArray[np.uint8], mm_per_px: float, lighting: Lighting) -> None:
    """Draw the word SIMULATED and a scale bar along the bottom of a picture."""
    height, width = picture.shape[:2]
    ink = (235, 235, 235) if lighting == "reflected" else (30, 30, 30)
    size, margin = width / 1900, width // 50
    bar_mm = max((mm for mm in (0.2, 0.5, 1, 2, 5, 10) if mm / mm_per_px < width / 6), default=0.1)
    right, base = width - margin, height - margin
    left = right - round(bar_mm / mm_per_px)
    cv2.rectangle(picture, (left, base - max(2, width // 320)), (right - 1, base), ink, -1)
    for text, origin in (
        ("SIMULATED", (margin, base)),
        (f"{bar_mm:g} mm", (left, base - margin // 2)),
    ):
        cv2.putText(picture, text, origin, cv2.FONT_HERSHEY_SIMPLEX, size, ink, 1, cv2.LINE_AA)


def _tissue_colours(
    maps: Tissues, bands: Floats, texture: Floats, stain: Stain, lighting: Lighting, rng: Generator
) -> list[Floats]:
    dense = maps.arm * (1 - 0.8 * maps.rim)
    if stain != "unstained":
        wedge, arm = rng.uniform(0.35, 0.6), rng.uniform(0.75, 1.05)
        dye = (wedge + (arm - wedge) * dense) * (1 + 0.42 * bands + 0.085 * texture)
        white = 0.9 if lighting == "transmitted" else 0.86
        return [white * np.exp(np.float32(-a) * dye) for a in _ABSORBANCE[stain]]
    # Unstained, the narrow band is translucent: dark against a black ground, bright when lit
    # from below. The arm is clearer than the spongy wedge.
    wedge, arm = rng.uniform(0.76, 0.88), rng.uniform(0.36, 0.52)
    opacity = wedge + (arm - wedge) * dense - 0.085 * bands + 0.014 * texture
    if lighting == "reflected":
        tint = rng.uniform(0, 0.07)
        return [opacity * 0.98, opacity * 0.99, opacity + np.float32(tint) * (1.1 - opacity)]
    return [0.92 * np.exp(np.float32(-a) * opacity * opacity) for a in (1.0, 1.2, 1.55)]


def _distance_from(body: Floats) -> Floats:
    """Pixels from the section, 0 within it."""
    return cv2.distanceTransform((body < 0.5).astype(np.uint8), cv2.DIST_L2, 5)


def _grid(shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    rows, columns = (np.arange(extent, dtype=np.float32) for extent in shape)
    return columns[None, :], rows[:, None]


def _saw_marks(rng: Generator, where: np.ndarray, radius_px: float) -> Floats:
    """Fine parallel arcs about the distant centre of a circular blade."""
    angle, shape = rng.uniform(0, 2 * np.pi), where.shape
    x, y = (np.broadcast_to(ruler, shape)[where] for ruler in _grid(shape))
    hub = (5 * radius_px * np.array([np.cos(angle), np.sin(angle)])).astype(np.float32)
    distance = np.sqrt((x - shape[1] / 2 - hub[0]) ** 2 + (y - shape[0] / 2 - hub[1]) ** 2)
    grooves = rng.standard_normal(4096, np.float32) ** 3 / 3
    pattern = grooves.take((distance * np.float32(330 / radius_px)).astype(np.int32), mode="wrap")
    return np.clip(pattern, -3, 3) * np.clip(
        0.7 + 0.6 * smooth_noise(rng, shape, radius_px / 3)[where], 0, 2
    )


def _illumination(rng: Generator, shape: tuple[int, ...], amount: float) -> Floats:
    x, y = _grid(shape)
    spot = rng.uniform(0.15, 0.85, 2).astype(np.float32)
    falloff = (x / shape[1] - spot[0]) ** 2 + (y / shape[0] - spot[1]) ** 2
    return 1 + np.float32(amount) * (0.07 - 0.5 * falloff)


def _debris(rng: Generator, shape: tuple[int, ...], radius_px: float, flaws: Flaws) -> Floats:
    """Specks of dust and a few scratches, as a factor on the light."""
    cover = np.zeros(shape, np.uint8)
    for _ in range(rng.poisson(70 * flaws.noise)):
        centre = (rng.uniform(size=2) * shape[::-1]).astype(int).tolist()
        axes = np.ceil(rng.exponential(radius_px / 600, 2)).astype(int).tolist()
        darkness = rng.uniform(20, 130)
        cv2.ellipse(cover, centre, axes, rng.uniform(0, 180), 0, 360, darkness, -1, cv2.LINE_AA)
    for _ in range(rng.poisson(8 * flaws.saw_marks)):
        start = rng.uniform(size=2) * shape[::-1]
        ends = np.array([start, start + rng.normal(0, radius_px / 14, 2)]).astype(int).tolist()
        cv2.line(cover, ends[0], ends[1], rng.uniform(10, 40), 1, cv2.LINE_AA)
    return 1 - cover / np.float32(255)


def _glare(
    rng: Generator, outside: Floats, meniscus: Floats, radius_px: float, amount: float
) -> Floats:
    shape = outside.shape
    wet_edge = bump(outside - 0.016, 0.008)
    lit = np.clip(smooth_noise(rng, shape, radius_px / 2.5) + 2 * amount - 1, 0, 1.2)
    facets = smooth_noise(rng, shape, radius_px / 330) + 0.5 * smooth_noise(
        rng, shape, radius_px / 60
    )
    where = (meniscus + 0.55 * wet_edge) * lit
    return (
        np.clip(0.6 * (facets + 2.6 * where - 2.3), 0, 1) * np.minimum(8 * where, 1) + 0.05 * where
    )


def _add_bubble(picture: Floats, rng: Generator, radius_px: float) -> None:
    height, width = picture.shape[:2]
    radius = radius_px * rng.uniform(0.007, 0.028)
    cx, cy = rng.uniform(0.08, 0.92, 2) * (width, height)
    top, left = max(0, int(cy - 2 * radius)), max(0, int(cx - 2 * radius))
    patch = picture[top : int(cy + 2 * radius), left : int(cx + 2 * radius)]
    x, y = _grid(patch.shape[:2])
    dx, dy = (x + left - cx) / radius, (y + top - cy) / radius
    r = np.hypot(dx, dy)
    ring = np.exp(-(((r - 0.92) / 0.16) ** 2))
    highlight = np.exp(-(((r - 0.62) / 0.13) ** 2)) * np.clip(-(dx + dy), 0, 1)
    patch *= (1 - 0.7 * ring)[..., None]
    patch += (0.06 * ring + 0.4 * highlight)[..., None]
