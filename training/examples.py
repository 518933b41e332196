"""Write simulated examples for the locator and the arm reader.

python -m training.examples FOLDER FIRST_BATCH LAST_BATCH
"""

import pickle
import sys
from pathlib import Path

import cv2
import numpy as np

from centrum.geometry import Axis
from centrum.imaging.bands.arm_strip import COLUMNS, measure_strip
from centrum.outcomes import CentrumError
from centrum.simulation import slide
from centrum.simulation.noise import log_uniform, smooth_noise
from training import tissue
from training.scenes import random_scene

# Far from the seeds that the benchmarks and tests draw sections with.
FIRST_SEED = 10**9
SCENES_A_BATCH, OTHERS_A_BATCH = 500, 50
KEPT_SIZE = 264
LINE_SHARES = np.linspace(0, 1, 41)


def drawn_axis(section, arm, focus_slip, rng):
    """The axis as the locator or a reader might give it: a little off, with many bends or few."""
    birth, kind = section.shape.birth, rng.uniform()
    if kind < 0.7:
        count = rng.integers(4, 10)
        shares = (np.arange(1, count) + rng.uniform(-0.35, 0.35, count - 1)) / count
    elif kind < 0.9 or section.shape.arm_width < 0.08:
        later = rng.uniform(birth, 1, rng.integers(0, 3))
        shares = np.clip(np.sort([birth * rng.normal(0.95, 0.15), *later]), 0.05, 0.93)
    else:
        shares = []
    shares = np.r_[0, shares, 1]
    points = section.points(arm, shares)
    ahead = (points[-1] - points[0]) / section.radius_px
    aside = section.shape.arm_width * rng.uniform(0.03, 0.2) * np.minimum(0.3 + shares, 1)
    aside *= rng.normal() * np.minimum(5 * shares, 1) + 0.45 * rng.normal(size=len(shares))
    slip = aside[:, None] * ahead[::-1] * (1, -1)
    slip[0] = focus_slip
    slip[-1] += ahead * 0.007 * np.clip(rng.standard_t(3), -5, 5)
    return Axis(points + section.radius_px * slip)


def arm_pairs(scene, rng):
    """Each half's two strips, with the intermedialia in their first rows, and their marks."""
    section, vertebra = scene.sections[0], scene.sections[0].vertebra
    radii = np.array([vertebra.birth_mm, *vertebra.bands_mm]) / vertebra.edge_mm
    slip = np.clip(rng.standard_t(4, 2), -4, 4) * (0.006, 0.014) @ section.frame
    for half in range(section.arm_count // 2):
        strips, marks = [], []
        for arm in (2 * half, 2 * half + 1):
            axis = drawn_axis(section, arm, slip, rng)
            try:
                strip = measure_strip(scene.image, axis)
            except CentrumError:
                return
            to_other = section.points(arm ^ 1, [1])[0] - axis.vertices[-1]
            side = -1 if axis.normals(axis.length / 2, axis.length)[0] @ to_other > 0 else 1
            strips.append((strip.light[::side], side * strip.heading))
            marks.append(axis.along(section.points(arm, radii)) / axis.length)
        yield pair(strips, marks, scene.dark_bands, True)


def pair(strips, marks, dark, sided):
    light, heading = (np.array(part, np.float16) for part in zip(*strips, strict=True))
    return {
        "light": light,
        "heading": heading,
        "marks": np.array(marks),
        "dark": dark,
        "sided": sided,
    }


def located(scene):
    """A small copy of the picture, and each arm's line, width, and whether it reaches its edge."""
    scale = min(KEPT_SIZE / max(scene.image.shape), 1)
    image = cv2.resize(scene.image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    sections = [
        [
            (
                (section.points(arm, LINE_SHARES * (1 if whole else section.stub)) + 0.5) * scale
                - 0.5,
                section.shape.arm_width * section.radius_px * scale,
                whole,
            )
            for arm, whole in enumerate([True, True, *[section.stub is None] * 2])
        ]
        for section in scene.sections
    ]
    return {"image": image, "sections": sections}


def other_picture(rng):
    """A picture of no vertebra: an empty slide, or plain bands. Also return its marks' shares."""
    size = (260, 512)
    if rng.uniform() < 0.45:
        light = slide.ground(size, rng.uniform(0.1, 0.9), 300, rng.uniform() ** 2, rng)
        light += (
            rng.uniform(0, 0.12)
            * rng.integers(2)
            * smooth_noise(rng, size, log_uniform(rng, 3, 150))
        )
        light += rng.normal(0, 0.1) * smooth_noise(rng, size, 600)
        marks = np.empty(0)
    elif rng.uniform() < 0.25:
        marks, gaps = tissue.spacing(rng, True)
        width = min(gaps.min() * rng.uniform(0.08, 0.2), 10)
        lines = tissue.bell((np.arange(size[1]) - marks[:, None]) / width).sum(axis=0)
        light = np.tile(rng.uniform(0.5, 0.9) - rng.uniform(0.05, 0.4) * lines, (size[0], 1))
    else:
        density, _, marks, _ = tissue.strip(rng)
        light = 0.6 * np.exp(-cv2.resize(density - np.median(density), size[::-1]).clip(-3, 3))
    light = light + rng.uniform(0, 0.2) ** 2 * rng.integers(2) * rng.standard_normal(size)
    return (255 * light.clip(0, 1)).astype(np.uint8), marks / (size[1] - 1)


def write_batch(folder, number):
    rng = np.random.default_rng([FIRST_SEED, number])
    pictures, pairs = [], []
    for _ in range(SCENES_A_BATCH):
        scene = random_scene(rng)
        pictures.append(located(scene))
        pairs += arm_pairs(scene, rng)
    for i in range(OTHERS_A_BATCH):
        image, marks = other_picture(rng)
        light = measure_strip(image, Axis([(0, 130), (511, 130)])).light
        flat = np.zeros(COLUMNS)
        pairs.append(pair([(light, flat), (light[::-1], flat)], [marks] * 2, True, False))
        if i % 3 == 0:
            small = cv2.resize(image, (KEPT_SIZE, int(rng.integers(130, KEPT_SIZE))))
            pictures.append({"image": np.dstack([small] * 3), "sections": []})
    for name, examples in (("pictures", pictures), ("pairs", pairs)):
        partial = folder / f"{name}-{number:03}.partial"
        partial.write_bytes(pickle.dumps(examples))
        partial.replace(partial.with_suffix(".pickle"))


def load(folder, name):
    return [
        e
        for path in sorted(folder.glob(f"{name}-*.pickle"))
        for e in pickle.loads(path.read_bytes())
    ]


if __name__ == "__main__":
    cv2.setNumThreads(1)
    target = Path(sys.argv[1])
    target.mkdir(parents=True, exist_ok=True)
    for batch in range(int(sys.argv[2]), int(sys.argv[3]) + 1):
        write_batch(target, batch)
