"""Write simulated examples for the lane reader: python -m training.lane_examples FOLDER"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from centrum.geometry import Axis
from centrum.imaging.bands.lane_network import features
from centrum.imaging.bands.profile import follow_bands, measure_profile
from centrum.simulation.look import random_look
from centrum.simulation.section import simulate_section
from training import tissue

MOST_MARKS = 40
# Far from the seeds that the benchmarks and tests draw sections with.
FIRST_SEED = 10**9
BATCHES = {"tissue": 24, "sections": 22}


def tissue_examples(rng):
    for _ in range(1000):
        density, turning, marks, birth_mark = tissue.strip(rng)
        yield follow_bands(density), turning, marks, birth_mark


def section_examples(rng):
    for _ in range(60):
        look = random_look(rng)
        shrink = rng.uniform(0.5, 0.8)
        look = replace(look, size=tuple(int(extent * shrink) for extent in look.size))
        count = rng.integers(0, 5 if rng.uniform() < 0.2 else 33)
        section = simulate_section(int(count), look, seed=int(rng.integers(FIRST_SEED, 2**40)))
        sign = -1 if (look.stain, look.lighting) == ("unstained", "transmitted") else 1
        for arm in section.arms * (4 // len(section.arms)):
            axis = drawn_axis(arm, rng)
            profile = measure_profile(section.image, axis.vertices)
            marks = axis.along([arm.birth_mark, *arm.bands]) / profile.strip.step_px
            yield sign * profile.lanes, profile.turning, marks, True


def drawn_axis(arm, rng):
    """The axis as a reader might click it: a little off, and sometimes with few bends or none."""
    points = np.array(arm.axis)
    length = Axis(points).length
    if rng.uniform() < 0.4:
        points = points[[0, 2, -1] if rng.uniform() < 0.7 else [0, -1]]
    slip = rng.normal(0, length * rng.uniform(0.001, 0.006), points.shape)
    slip[0] *= 3
    return Axis(points + slip)


def write_batch(folder, kind, number):
    cv2.setNumThreads(1)
    rng = np.random.default_rng([FIRST_SEED, list(BATCHES).index(kind), number])
    made = (tissue_examples if kind == "tissue" else section_examples)(rng)
    lanes, turning, marks, birth_mark = zip(*made, strict=True)
    inputs = np.array(list(map(features, lanes, turning, birth_mark)), np.float16)
    padded = [np.pad(m, (0, MOST_MARKS - len(m)), constant_values=-1) for m in marks]
    np.savez(folder / f"{kind}-{number:03}.npz", inputs=inputs, marks=padded)


if __name__ == "__main__":
    target = Path(sys.argv[1])
    target.mkdir(parents=True, exist_ok=True)
    jobs = [(target, kind, i) for kind, count in BATCHES.items() for i in range(count)]
    with ProcessPoolExecutor() as pool:
        list(pool.map(write_batch, *zip(*jobs, strict=True)))
