"""Simulated scenes to train on: every group and flaw, framed as people frame their photographs."""

from dataclasses import replace

import numpy as np

from centrum.simulation.look import random_look
from centrum.simulation.noise import log_uniform
from centrum.simulation.scene import draw, place
from centrum.simulation.vertebra import random_vertebra

MOST_BANDS = 65


def band_count(rng):
    """Mostly the ages that are commonly caught, with newborns and very old animals too."""
    kind = rng.uniform()
    if kind < 0.05:
        return 0
    if kind < 0.82:
        return int(np.clip(rng.gamma(2.2, 3.5) + 0.9, 1, 40))
    return int(log_uniform(rng, 13, MOST_BANDS))


def random_scene(rng):
    count = band_count(rng)
    look = random_look(rng, poor=rng.uniform() < 0.9)
    upright = rng.uniform() < 0.75
    look = replace(
        look,
        rotation_degrees=rng.normal(0, 5) if upright else look.rotation_degrees,
        second_section=rng.uniform() < 0.05,
    )
    if count > 1 and rng.uniform() < 0.08:
        # Without these, any section that shows no bands would be taken for a newborn.
        flaws = replace(look.flaws, unclear_bands=rng.uniform(0.6, 1))
        look = replace(look, contrast=log_uniform(rng, 0.03, 0.25), flaws=flaws)
    radius_px = max(log_uniform(rng, 130, 440), count * rng.uniform(11, 19))
    if radius_px > 330 and rng.uniform() < 0.8:
        look = replace(look, whole=False)
    sections = place(random_vertebra(count, rng), look, rng)
    main, scale = sections[0], radius_px / sections[0].radius_px
    for section in sections:
        section.focus, section.radius_px = section.focus * scale, section.radius_px * scale
    low, high = frame(sections, rng)
    if not look.whole and rng.uniform() < 0.3:
        # The section is whole, and the frame shows one half.
        main.stub = None if upright and len(sections) == 1 else main.stub
    for section in sections:
        section.focus = section.focus - low
    return draw(sections, replace(look, size=tuple((high - low).astype(int).tolist())), rng)


def frame(sections, rng):
    """Return the corners of a frame that is tight or loose, and now and then cuts something off."""
    radius_px = sections[0].radius_px
    low, high = sections[0].bounds()
    for other in sections[1:]:
        other_low, other_high = other.bounds()
        shown = rng.uniform(0.4, 1.5)
        low = np.minimum(low, low + min(shown, 1) * (other_low - low))
        high = np.maximum(high, high + min(shown, 1) * (other_high - high))
    margins = log_uniform(rng, 0.015, 0.22) * rng.uniform(0, 2, (2, 2))
    if rng.uniform() < 0.08:
        margins[rng.integers(2), rng.integers(2)] = -rng.uniform(0.05, 0.3)
    low, high = low - radius_px * margins[0], high + radius_px * margins[1]
    return low, np.maximum(high, low + 48)
