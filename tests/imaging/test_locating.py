"""Sections found and read from the photograph alone. The truth is the simulator's."""

from dataclasses import replace
from typing import get_args

import cv2
import numpy as np
import pytest

from centrum.geometry import Axis
from centrum.imaging import Hints, Look, Vertebra, propose, simulate_section
from centrum.imaging.bands.arm_strip import SHARES
from centrum.imaging.bands.scoring import matched
from centrum.imaging.bands.squaring import squared
from centrum.imaging.locating.locator import locate
from centrum.simulation.look import Flaws, Group, random_look

SMALL = Look(size=(800, 640))


def nearest_arm(section, axis):
    return min(section.arms, key=lambda arm: np.hypot(*np.subtract(arm.axis[-1], axis[-1])))


def assert_located_and_read(section, found):
    arm = nearest_arm(section, found.axis)
    axis, marks = Axis(arm.axis), [arm.birth_mark, *arm.bands]
    ends = np.array(found.axis)[[0, -1]]
    assert ends == pytest.approx(axis.vertices[[0, -1]], abs=0.03 * axis.length)
    points = np.array([found.birth_mark, *found.bands])
    true, ours = axis.along(marks), axis.along(points)
    # Bands slant, so a mark beside the true axis may lie as far along it, and still be on its band.
    aside = np.hypot(*(points - axis.at(ours)).T)
    nearest = true[np.abs(true - ours[:, None]).argmin(axis=1)]
    right = matched(true, np.clip(nearest, ours - aside, ours + aside))
    assert right.sum() >= len(marks) - 1
    assert abs(len(found.bands) - len(arm.bands)) <= 1


@pytest.mark.parametrize(
    "look",
    [
        Look("crystal violet", "transmitted", rotation_degrees=130),
        Look("alizarin red", "reflected", whole=True, rotation_degrees=70, size=(1600, 900)),
        Look("unstained", "transmitted", rotation_degrees=250),
    ],
)
def test_a_simulated_section_is_located_and_read(look):
    section = simulate_section(8, look, seed=11)
    found = propose(section.image)
    assert len(found.other_arms) == len(section.arms) - 1
    assert (found.readable, found.warnings) == (True, ())
    assert_located_and_read(section, found)


@pytest.mark.parametrize(("seed", "group"), list(enumerate(get_args(Group))))
def test_every_group_is_located_and_read_among_tissue_and_clutter(seed, group):
    flaws = Flaws(tissue=0.6, clutter=0.6)
    look = replace(SMALL, group=group, rotation_degrees=50 * seed, flaws=flaws)
    section = simulate_section(7, look, seed=seed)
    assert_located_and_read(section, propose(section.image))


def test_each_arm_knows_on_which_side_its_intermedialia_lies():
    # With arms at right angles, the outline alone does not say which pairs are the halves.
    section = simulate_section(5, replace(SMALL, whole=True, group="skate"), seed=3)
    arms = locate(section.image).arms
    assert len(arms) == 4
    for arm in arms:
        partner = section.arms[section.arms.index(nearest_arm(section, arm.axis)) ^ 1]
        axis = Axis(arm.axis)
        normal = axis.normals(axis.length / 2, axis.length)[0]
        assert arm.side == np.sign(normal @ np.subtract(partner.axis[-1], arm.axis[-1]))


def test_a_small_section_in_a_wide_frame_is_found():
    section = simulate_section(5, Look(size=(2000, 1500), fill=0.22), seed=1)
    assert_located_and_read(section, propose(section.image))


def test_arms_are_traced_from_a_clicked_focus():
    section = simulate_section(4, Look(), seed=2)
    focus = section.arms[0].axis[0]
    arms = locate(section.image, focus).arms
    assert [arm.axis[0] for arm in arms] == [pytest.approx(focus, abs=0.01)] * 2
    assert "Draw the axis" in locate(section.image, (20, 500)).problem


@pytest.mark.parametrize("lost", ["focus", "edge"])
def test_a_section_cut_by_the_frame_says_so_and_keeps_its_axis_inside(lost):
    section = simulate_section(8, SMALL, seed=5)
    (_, focus), (_, edge) = np.array(section.arms[0].axis)[[0, -1]].round().astype(int)
    cut = (focus - edge) // 5
    image = section.image[: focus - cut] if lost == "focus" else section.image[edge + cut :]
    found, whole = propose(image), propose(section.image)
    said = found.warnings[0] if lost == "focus" else found.problem
    assert f"The {lost} seems to lie outside" in said
    assert found.overall_confidence < whole.overall_confidence
    assert ((np.array(found.axis) >= 0) & (np.array(found.axis) < image.shape[1::-1])).all()


def test_a_second_section_is_named_and_a_click_chooses_between_them():
    first, second = (simulate_section(count, SMALL, seed=count) for count in (4, 9))
    image = np.hstack([first.image, second.image])
    assert "second section" in propose(image).warnings[0]
    for section, left in ((first, 0), (second, SMALL.size[0])):
        found = propose(image, focus=tuple(np.add(section.arms[0].axis[0], (left, 0))))
        assert abs(len(found.bands) - len(section.arms[0].bands)) <= 1


def test_the_crowded_edge_of_an_old_animal_is_read():
    radii = 2 + np.cumsum(np.geomspace(0.6, 0.12, 51))
    vertebra = Vertebra(2, tuple(radii[:-1].tolist()), float(radii[-1]))
    section = simulate_section(vertebra, Look(size=(1800, 1600), group="mako"), seed=1)
    assert len(propose(section.image).bands) == pytest.approx(50, abs=3)


def test_newborns_get_a_birth_mark_and_no_bands():
    looks = (replace(random_look(np.random.default_rng(i)), size=(640, 480)) for i in range(10))
    found = [propose(simulate_section(0, look, seed=i).image) for i, look in enumerate(looks)]
    assert sum(bool(p.birth_mark) and not p.bands for p in found) >= 9


def test_no_bands_are_trusted_only_in_a_section_of_a_newborns_size():
    section = simulate_section(Vertebra(2, (), 2.3), SMALL, seed=1)
    alone = propose(section.image)
    assert (alone.bands, alone.readable) == ((), False)
    assert "newborn" in alone.problem
    assert alone.overall_confidence < 0.5
    in_a_study = propose(section.image, hints=Hints(birth_radius_px=2 / section.mm_per_px))
    assert (in_a_study.bands, in_a_study.readable) == ((), True)


def test_bands_that_cannot_be_seen_do_not_give_a_confident_count():
    section = simulate_section(12, SMALL, seed=2)
    clear, blurred = (propose(cv2.GaussianBlur(section.image, (0, 0), s)) for s in (0.5, 14))
    assert clear.overall_confidence > 0.7 > 0.5 > blurred.overall_confidence


@pytest.mark.parametrize("slant", [-1, 0, 0.6])
def test_slanting_bands_are_set_upright(slant):
    across = np.linspace(-0.1, 0.1, 48)
    light = np.sin(2 * np.pi * (SHARES - slant * across[:, None]) / 0.07).astype(np.float32)
    upright = squared(light, SHARES, across)[:, 150:450]
    assert (
        np.corrcoef(upright.mean(axis=0), np.sin(2 * np.pi * SHARES[150:450] / 0.07))[0, 1] > 0.98
    )
    assert upright.mean(axis=0).std() > 0.9 * upright.std()
