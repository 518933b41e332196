from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from scipy.ndimage import map_coordinates

from centrum.imaging import Look, Vertebra, simulate_section
from centrum.simulation.look import Flaws, Group, random_look

VERTEBRA = Vertebra(2, (3.5, 5, 6.2, 7.2, 8), 8.6, (4.2,))
CLEAN = Look(size=(800, 600), flaws=Flaws(0, 0, 0, 0, 0), rotation_degrees=70)


@pytest.mark.parametrize("group", get_args(Group))
@pytest.mark.parametrize("whole", [False, True])
def test_every_arms_marks_lie_at_the_true_radii(whole, group):
    section = simulate_section(VERTEBRA, replace(CLEAN, whole=whole, group=group), seed=3)
    assert len(section.arms) == (4 if whole else 2)
    for arm in section.arms:
        points = np.array([arm.birth_mark, *arm.bands, arm.axis[-1]])
        radii = np.hypot(*(points - arm.axis[0]).T) * section.mm_per_px
        assert radii == pytest.approx([2, 3.5, 5, 6.2, 7.2, 8, 8.6], abs=0.002)
        assert ((points >= 0) & (points < (800, 600))).all()


@pytest.mark.parametrize(
    ("stain", "lighting", "sign"),
    [
        ("crystal violet", "transmitted", -1),
        ("alizarin red", "reflected", -1),
        ("unstained", "reflected", -1),
        ("unstained", "transmitted", 1),
    ],
)
def test_the_bands_are_drawn_where_the_truth_says(stain, lighting, sign):
    section = simulate_section(VERTEBRA, replace(CLEAN, stain=stain, lighting=lighting), seed=4)
    green = section.image[..., 1].astype(float)
    for arm in section.arms:
        marks = np.array([arm.birth_mark, *arm.bands])
        between = 0.3 * marks[:-1] + 0.7 * marks[1:]
        on, off = (
            map_coordinates(green, points.T[::-1], order=1) for points in (marks[1:], between)
        )
        assert (sign * (on - off) > 0).all()


def test_the_truth_holds_in_a_picture_that_is_drawn_small_and_enlarged():
    small, large = (
        simulate_section(VERTEBRA, replace(CLEAN, size=size), seed=4)
        for size in ((1200, 900), (2400, 1800))
    )
    assert (large.image.shape, large.mm_per_px) == (
        (1800, 2400, 3),
        pytest.approx(small.mm_per_px / 2),
    )
    assert np.array(large.arms[0].bands) == pytest.approx(
        2 * np.array(small.arms[0].bands) + 0.5, abs=0.01
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_poorest_looks_can_be_drawn_at_any_size(seed):
    rng = np.random.default_rng(seed)
    size = tuple(rng.integers(40, 320, 2).tolist())
    look = replace(random_look(rng, poor=True), size=size, second_section=seed % 3 == 0)
    image = simulate_section(int(rng.integers(0, 60)), look, seed=seed).image
    assert image.shape == (*size[::-1], 3)
    assert image.std() > 2


def test_a_seed_fixes_the_picture():
    first, same, other = (
        simulate_section(5, Look(size=(200, 150)), seed=seed).image for seed in (1, 1, 2)
    )
    assert np.array_equal(first, same)
    assert not np.array_equal(first, other)
