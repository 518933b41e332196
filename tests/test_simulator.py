from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import map_coordinates

from centrum.imaging import Look, Vertebra, simulate_section
from centrum.imaging.simulated_light import Flaws

VERTEBRA = Vertebra(2, (3.5, 5, 6.2, 7.2, 8), 8.6, (4.2,))
CLEAN = Look(size=(800, 600), flaws=Flaws(0, 0, 0, 0, 0), rotation_degrees=70)


@pytest.mark.parametrize("whole", [False, True])
def test_every_arms_marks_lie_at_the_true_radii(whole):
    section = simulate_section(VERTEBRA, replace(CLEAN, whole=whole), seed=3)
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


def test_a_seed_fixes_the_picture():
    first, same, other = (
        simulate_section(5, Look(size=(200, 150)), seed=seed).image for seed in (1, 1, 2)
    )
    assert np.array_equal(first, same)
    assert not np.array_equal(first, other)
