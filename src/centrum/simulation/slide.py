"""The slide around a section: its ground, resin, scratches, dust, bubbles and printed labels."""

import string

import cv2
import numpy as np
from numpy.random import Generator

from centrum.geometry import Floats
from centrum.simulation.look import Flaws
from centrum.simulation.noise import (
    bump,
    cover,
    log_uniform,
    noise_at,
    pixel_grid,
    rough_noise,
    smooth_noise,
    soft_step,
    sometimes,
)


def ground(
    size: tuple[int, int], tone: float, radius_px: float, clutter: float, rng: Generator
) -> Floats:
    """Return the brightness of an empty slide of (rows, columns)."""
    light = tone + (0.003 + 0.04 * clutter * rng.uniform()) * rough_noise(
        rng, size, radius_px / rng.uniform(1, 8)
    )
    if rng.uniform() < 0.5 * clutter:
        # A pool of resin or water, or the rim of a holder.
        pool = smooth_noise(rng, size, radius_px / rng.uniform(0.7, 3)) - rng.uniform(0, 1.2)
        pool += sometimes(rng, 0.5, 0, 0.3) * rough_noise(rng, size, radius_px / 12)
        cover(light, tone + rng.normal(0, 0.3), soft_step(pool, log_uniform(rng, 0.01, 0.5)))
        light += rng.normal(0, 0.2) * bump(pool, 0.025)
    if rng.uniform() < 0.5 * clutter:
        rough = rough_noise(rng, size, max(radius_px / log_uniform(rng, 10, 120), 2))
        rough = (
            np.maximum(rough - 0.4, 0) * (2 if tone < 0.5 else -2) if rng.uniform() < 0.5 else rough
        )
        where = soft_step(smooth_noise(rng, size, radius_px / 1.5) + rng.normal(), 0.5)
        light += rng.uniform(0.03, 0.22) * rough * where
    if rng.uniform() < 0.3 * clutter:
        light += rng.uniform(0.02, 0.1) * _grooves(size, radius_px, rng)
    scratches = _strokes(size, radius_px, rng.poisson(sometimes(rng, 0.4, 0, 90 * clutter)), rng)
    cover(light, float(tone < 0.75), scratches)
    return light


def _grooves(size: tuple[int, ...], radius_px: float, rng: Generator) -> Floats:
    """Fine parallel streaks in any direction."""
    x, y = pixel_grid(size)
    turn = rng.uniform(0, np.pi)
    cos, sin = float(np.cos(turn) / radius_px), float(np.sin(turn) / radius_px)
    fineness = min(log_uniform(rng, 40, 300), radius_px / 1.5)
    return noise_at(rng, (x * cos + y * sin) * fineness, (y * cos - x * sin) * rng.uniform(1, 9))


def _strokes(size: tuple[int, ...], radius_px: float, count: int, rng: Generator) -> Floats:
    drawn = np.zeros(size, np.uint8)
    for _ in range(count):
        start = rng.uniform(size=2) * size[::-1]
        ends = np.array([start, start + rng.normal(0, radius_px / 7, 2)]).astype(int).tolist()
        thickness = 1 + int(rng.exponential(radius_px / 500))
        cv2.line(drawn, ends[0], ends[1], rng.uniform(10, 130), thickness, cv2.LINE_AA)
    return drawn / np.float32(255)


def soil(light: Floats, tissue: Floats, radius_px: float, flaws: Flaws, rng: Generator) -> None:
    """Add, in place, what lies on the section and the ground alike."""
    size = light.shape
    if rng.uniform() < 0.6:
        light *= 1 + 0.03 * flaws.saw_marks**2 * tissue * _grooves(size, radius_px, rng)
    light += rng.normal(0, 0.15) * _strokes(size, radius_px, rng.poisson(6 * flaws.saw_marks), rng)
    dust = np.zeros(size, np.uint8)
    for _ in range(rng.poisson(50 * flaws.noise**2)):
        centre = (rng.uniform(size=2) * size[::-1]).astype(int).tolist()
        axes = np.round(rng.exponential(radius_px / 450, 2)).astype(int).tolist()
        cv2.ellipse(
            dust, centre, axes, rng.uniform(0, 180), 0, 360, rng.uniform(20, 170), -1, cv2.LINE_AA
        )
    cover(light, float(rng.uniform() < 0.4), dust / np.float32(255))
    for _ in range(rng.poisson(3 * flaws.bubbles**2)):
        _add_bubble(light, radius_px * log_uniform(rng, 0.007, 0.028 + 0.12 * flaws.clutter), rng)


def _add_bubble(light: Floats, radius: float, rng: Generator) -> None:
    cx, cy = rng.uniform(0.08, 0.92, 2) * light.shape[::-1]
    top, left = max(0, int(cy - 2 * radius)), max(0, int(cx - 2 * radius))
    patch = light[top : int(cy + 2 * radius), left : int(cx + 2 * radius)]
    x, y = pixel_grid(patch.shape)
    dx, dy = (x + left - cx) / radius, (y + top - cy) / radius
    r = np.hypot(dx, dy)
    cover(
        patch,
        float(rng.uniform() < 0.4),
        rng.uniform(0.15, 0.8) * bump(r - 0.92, rng.uniform(0.06, 0.18)),
    )
    patch += rng.uniform(0, 0.4) * bump(r - 0.62, 0.13) * np.clip(-(dx + dy), 0, 1)


def add_labels(light: Floats, tissue: Floats, tone: float, clutter: float, rng: Generator) -> None:
    """Add, in place, what a figure carries: letters, bars, and a panel in an empty corner."""
    height, width = light.shape
    drawn = np.zeros(light.shape, np.uint8)
    for _ in range(rng.poisson(2.5 * clutter)):
        x, y = (rng.uniform(0.02, 0.95, 2) * (width, height)).astype(int).tolist()
        if rng.uniform() < 0.5:
            text = "".join(
                rng.choice(list(string.ascii_letters + string.digits), rng.integers(1, 6))
            )
            scale = width / rng.uniform(450, 1200)
            cv2.putText(
                drawn,
                text,
                (x, y),
                cv2.FONT_HERSHEY_SIMPLEX,
                scale,
                255,
                1 + int(1.5 * scale),
                cv2.LINE_AA,
            )
        else:
            corner = (
                x + int(width * rng.uniform(0.04, 0.3)),
                y + int(width * rng.uniform(0.002, 0.02)),
            )
            cv2.rectangle(drawn, (x, y), corner, 255, -1)
    cover(light, float(tone < 0.5), drawn / np.float32(255) * (1 - sometimes(rng, 0.85) * tissue))
    if rng.uniform() < 0.15 * clutter:
        rows, columns = (int(extent * rng.uniform(0.15, 0.38)) for extent in light.shape)
        flip = tuple(slice(None, None, step) for step in rng.choice([-1, 1], 2))
        if tissue[flip][:rows, :columns].mean() < 0.1:
            y, x = rng.integers(height - rows), rng.integers(width - columns)
            part = light[
                y + rows // 4 : y + rows - rows // 4, x + columns // 4 : x + columns - columns // 4
            ]
            light[flip][:rows, :columns] = cv2.resize(part, (columns, rows)) * rng.uniform(0.8, 1.6)
