"""Train the network that reads the arms of a vertebra. See docs/training.md.

It is fitted by maximum likelihood as a chain: given a mark and the gap before it, where is the next?
"""

import cv2
import numpy as np
import torch
from torch.nn import functional

from centrum.imaging.bands.arm_network import forward
from centrum.imaging.bands.arm_strip import (
    COLUMNS,
    ROWS,
    SAMPLES,
    SHARES,
    ArmStrip,
    network_input,
    sample_at,
)
from centrum.imaging.bands.squaring import blur_along
from centrum.simulation.noise import log_uniform, smooth_noise
from training import examples, fitting
from training.chain_loss import chain_surprise
from training.scenes import MOST_BANDS

PAIRS = 16


def partly_hidden(light, rng):
    """Break or cover a stretch of the arm. Its bands must then be read from arcs, or the other arm."""
    middle, reach = rng.uniform(0.1, 1) * SAMPLES, log_uniform(rng, 0.04, 0.3) * SAMPLES
    along = np.exp(-(((np.arange(COLUMNS) - middle) / reach) ** 6).clip(max=50))
    across = (np.arange(ROWS) - ROWS / 2 - rng.normal(1, 2)) / rng.uniform(3, 12)
    hidden = np.exp(-(across**4).clip(max=50))[:, None] * along
    cover = blur_along(light, 40) * rng.lognormal(0, 0.25)
    cover += rng.uniform(0, 0.06) * smooth_noise(rng, light.shape, log_uniform(rng, 4, 40))
    return (light + hidden * (cover - light)).astype(np.float32)


def varied(light, heading, marks, changes, rng):
    """Stretch one strip along and across its axis, and add light and grain of its own."""
    share = np.minimum(SHARES, 1)
    along, across, blur = changes
    source = SHARES + share * (1 - share) * (
        along + 0.03 * np.clip(rng.standard_t(3), -8, 8) + rng.normal(0, 0.08) * (2 * share - 1)
    )
    x = np.tile(sample_at(source).astype(np.float32), (ROWS, 1))
    middle = (ROWS - 1) / 2
    y = np.tile(((np.arange(ROWS) - middle) * across + middle).astype(np.float32)[:, None], COLUMNS)
    if rng.uniform() < 0.4:
        # The locator's axis strays by about a row, which is much of a thin arm's width.
        near_axis = np.exp(-(((y - middle) / 6) ** 2))
        y += (rng.uniform(0, 1) * smooth_noise(rng, (1, COLUMNS), 250) * near_axis).astype(y.dtype)
    light = cv2.remap(
        light.astype(np.float32), x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE
    )
    if rng.uniform() < 0.5:
        light *= 1 + rng.uniform(0, 0.05) * smooth_noise(
            rng, light.shape, log_uniform(rng, 12, 200)
        )
    if rng.uniform() < 0.3:
        light += rng.uniform(0, 0.012) * smooth_noise(rng, light.shape, log_uniform(rng, 1.5, 6))
    if rng.uniform() < 0.3:
        # Lines that are no bands, at any fineness.
        lines = smooth_noise(rng, (1, COLUMNS), log_uniform(rng, 3, 14))
        fine = np.abs(light - blur_along(light, 20))[ROWS // 2 - 2 : ROWS // 2 + 2]
        light += (
            rng.uniform(0, 1) * np.median(fine) * lines * (1 + smooth_noise(rng, light.shape, 12))
        )
    if rng.uniform() < 0.12:
        light = partly_hidden(light, rng)
    # One arm may be much poorer than the other.
    blur = int(log_uniform(rng, 5, 40)) if rng.uniform() < 0.04 else blur
    if blur:
        light = blur_along(light, blur)
    heading = np.interp(source, SHARES, heading) * rng.uniform(0.7, 1.2)
    return light, heading, np.interp(marks, source, SHARES)


def pair_examples(stored, rng):
    """Yield the input, marks and polarity of two arms; and whether each is the wrong way round."""
    # A few photographs are so far out of focus that their bands are lost.
    blur = int(log_uniform(rng, 3, 35)) if rng.uniform() < 0.04 else 0
    changes = rng.normal(0, 0.1), log_uniform(rng, 0.85, 1.18), blur
    gamma = log_uniform(rng, 0.6, 1.6)
    inverted, mirrored = rng.uniform() < 0.5, stored["sided"] and rng.uniform() < 0.04
    dark = stored["dark"] != inverted
    # A reader may ask for the narrow bands by their darkness, or for the broad ones between them.
    asked = rng.choice([0, 1, -1], p=[0.84, 0.1, 0.06])
    for light, heading, marks in zip(
        stored["light"], stored["heading"], stored["marks"], strict=True
    ):
        light, heading, marks = varied(light, heading, marks, changes, rng)
        light = cv2.pow(np.maximum(light, 1e-4), gamma)
        if asked < 0:
            marks = np.r_[marks[:1], (marks[1:] + marks[:-1]) / 2]
        side = -1 if mirrored else 1
        strip = ArmStrip(
            np.ascontiguousarray((1 - light if inverted else light)[::side]), side * heading
        )
        places = np.minimum(sample_at(marks), SAMPLES - 1)
        places = places[np.diff(places, prepend=0) > 2.1]
        padded = np.pad(places, (0, MOST_BANDS + 1 - len(places)), constant_values=-1)
        yield (
            *network_input(strip, asked * (1 if dark else -1)),
            padded,
            dark != (asked < 0),
            mirrored,
            stored["sided"],
        )


def spacing_errors(log_gap, marks):
    """Return which samples are past the first mark, and the error in the gap expected at each."""
    ordered = torch.where(marks >= 0, marks, 1e4)
    places = torch.arange(SAMPLES, dtype=torch.float32).repeat(len(marks), 1)
    following = torch.searchsorted(ordered, places).clamp(max=marks.shape[1] - 1)
    after, before = ordered.gather(1, following), ordered.gather(1, (following - 1).clamp(min=0))
    between_marks = (following > 0) & (after < SAMPLES)
    return (following > 0).float(), (
        log_gap - (after - before).clamp(min=1).log()
    ).abs() * between_marks


def losses(stored):
    def of_a_batch(layers, rng):
        # A reader's own axis is read alone, so some batches hold single arms.
        arms = 1 if rng.uniform() < 0.25 else 2
        chosen = []
        for i in rng.integers(len(stored), size=2 * PAIRS // arms):
            both = list(pair_examples(stored[i], rng))
            chosen += both if arms == 2 else [both[rng.integers(2)]]
        pictures, curves, marks, dark, mirrored, sided = (
            torch.from_numpy(np.array(part, np.float32)) for part in zip(*chosen, strict=True)
        )
        *evidence, on_band, darkness, side, born = forward(layers, pictures, curves, arms)[
            :, :SAMPLES
        ].unbind(2)
        first, later, within = chain_surprise(evidence, marks, mirrored == 0)
        misjudged = functional.binary_cross_entropy_with_logits
        past_birth, gap_error = spacing_errors(evidence[2], marks)
        return {
            "first": first / 4,
            "later": later / 10,
            "on_band": 3 * misjudged(on_band, within, 1 - mirrored[:, None]),
            "born": 2 * misjudged(born, past_birth, 1 - mirrored[:, None]),
            "gap": 1.5 * (gap_error * (1 - mirrored[:, None])).mean(),
            "polarity": 0.3
            * misjudged(darkness.mean(1), dark, (marks[:, 1] >= 0) * (1 - mirrored)),
            "side": 0.1 * misjudged(side.mean(1), 1 - mirrored, sided * (1 + 12 * mirrored)),
        }

    return of_a_batch


if __name__ == "__main__":
    options = fitting.arguments(__doc__)
    fitting.fit(
        losses(examples.load(options.examples, "pairs")), [0, 0, 3.8, 0, 0, 0, -1, 0, 0, 1], options
    )
