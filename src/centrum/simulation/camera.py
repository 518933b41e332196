"""From the brightness of a slide to its photograph: uneven light, colour, blur, noise and JPEG."""

import cv2
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from centrum.geometry import Floats
from centrum.simulation.look import Look
from centrum.simulation.noise import cover, pixel_grid, smooth_noise, sometimes
from centrum.simulation.tones import Tones


def photograph(
    light: Floats, tissue: Floats, wedge: Floats, tones: Tones, look: Look, rng: Generator
) -> NDArray[np.uint8]:
    """Return the 8-bit RGB picture. `tissue` and `wedge` say which colour each pixel takes."""
    flaws, size = look.flaws, light.shape
    x, y = pixel_grid(size)
    spot = rng.uniform(0.15, 0.85, 2).tolist()
    falloff = (x / size[1] - spot[0]) ** 2 + (y / size[0] - spot[1]) ** 2
    light = light * (1 + flaws.uneven_light**2 * (0.07 - 0.5 * falloff))
    light = cv2.GaussianBlur(
        light, (0, 0), rng.uniform(0.5, 0.8) + flaws.blur**2 * rng.uniform(0, 1.3)
    )
    grain = (0.035 if look.stain == "x-ray" else 0.014) * flaws.noise**2
    light += grain * smooth_noise(rng, size, rng.uniform(1, 2.2))
    if sharpening := sometimes(rng, 0.3 * flaws.blur, 0.3, 1.5):
        light += sharpening * (light - cv2.GaussianBlur(light, (0, 0), rng.uniform(1, 4)))
    if rng.uniform() < 0.25 * flaws.blur:
        # The section was cut out of its photograph and laid on a flat ground.
        cover(light, float(round(tones.ground)), 1 - cv2.blur(tissue, (2, 2)))
    density = np.log(np.clip(light, 2e-3, 1))
    colours = zip(
        tones.ground_colour.tolist(),
        tones.colour.tolist(),
        tones.wedge_colour.tolist(),
        strict=True,
    )
    channels = [
        np.exp(density * (ground + tissue * (own - ground + wedge * (inner - own))))
        for ground, own, inner in colours
    ]
    picture = cv2.convertScaleAbs(cv2.merge(channels), alpha=255)
    if rng.uniform() < flaws.blur:
        quality = int(95 - 65 * flaws.blur * rng.uniform())
        picture = cv2.imdecode(
            cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, quality])[1], 1
        )
    return picture


def add_caption(picture: NDArray[np.uint8], mm_per_px: float) -> None:
    """Draw the word SIMULATED and a scale bar along the bottom of a picture."""
    height, width = picture.shape[:2]
    ink = (
        (235, 235, 235)
        if np.median(picture[-max(height // 12, 1) :: 4, ::4]) < 128
        else (30, 30, 30)
    )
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
