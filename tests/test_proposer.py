import json
from dataclasses import replace
from itertools import combinations

import cv2
import numpy as np
import pytest
from PIL import Image

from centrum import CentrumError
from centrum.formats import read_image
from centrum.geometry import Axis
from centrum.imaging import Hints, Look, Vertebra, propose, simulate_section
from centrum.imaging.locator import Location, locate
from centrum.imaging.proposer import Solver, clearest_arm
from centrum.imaging.scoring import matched, score
from centrum.imaging.sequence import Chain, Posterior

BANDS = [130, 215, 290, 355, 410, 460]
AXIS = [(10, 130), (490, 130)]


def striped(bands=BANDS, stretch=1, height=260):
    x = np.arange(520 * stretch) / stretch
    darkness = sum(np.exp(-0.5 * ((x - band) / 7) ** 2) for band in bands)
    return np.tile((180 - 50 * darkness).astype(np.uint8), (height, 1))


def xs(points):
    return [x for x, _ in points]


def test_the_command_finds_drawn_bands(tmp_path, cli):
    Image.fromarray(striped()).save(tmp_path / "a.png")
    found = cli("propose", tmp_path / "a.png", "--axis", "10,130 490,130", "--json").json
    assert xs([found["birth_mark"], *found["bands"]]) == pytest.approx(BANDS, abs=3)
    assert (len(found["confidence"]), found["readable"], found["polarity"]) == (5, True, "dark")


@pytest.mark.parametrize(
    "convert",
    [
        lambda grey: 255 - grey,
        lambda grey: grey.astype(np.uint16) * 16,
        lambda grey: grey / 255,
        lambda grey: np.dstack([grey, grey // 2, np.full_like(grey, 255), np.zeros_like(grey)]),
    ],
    ids=["inverted", "12 bits in 16", "float", "tinted RGBA"],
)
def test_depth_colour_and_polarity_do_not_matter(convert):
    found = propose(convert(striped()), AXIS, hints=Hints(birth_mark=False))
    assert found.birth_mark is None
    assert xs(found.bands) == pytest.approx(BANDS, abs=3)


def test_a_very_long_image_is_measured_at_full_resolution():
    image = np.repeat(striped(stretch=39, height=2000)[..., None], 3, axis=2)
    found = propose(image, [(390, 1000), (19110, 1000)], hints=Hints("dark", False))
    assert np.divide(xs(found.bands), 39) == pytest.approx(BANDS, abs=3)


@pytest.mark.parametrize("blur", [None, 0.5, 6, 30])
@pytest.mark.parametrize("axis", [AXIS, None])
@pytest.mark.parametrize("hints", [Hints(), Hints("dark", birth_mark=False)])
def test_an_image_without_bands_is_not_readable(blur, axis, hints):
    noise = cv2.GaussianBlur(np.random.default_rng(1).normal(size=(260, 520)), (0, 0), blur or 1)
    image = 128 + (15 * noise / noise.std() if blur else 0 * noise)
    found = propose(image.astype(np.uint8), axis, hints=hints)
    assert not found.readable
    assert found.problem


@pytest.mark.parametrize(
    ("axis", "fault"),
    [
        ("10,40 10,40", "same point"),
        ("10 40", "Write it as"),
        ("10,40 900,40", "outside"),
        ("900,40", "outside"),
        ("nan,1 2,2", "not a number"),
    ],
)
def test_a_bad_axis_is_refused(tmp_path, cli, axis, fault):
    Image.fromarray(striped()).save(tmp_path / "a.png")
    cli("propose", tmp_path / "a.png", "--axis", axis).refused(fault)


def test_solving_again_obeys_the_reader():
    solver = Solver(striped(), AXIS, Hints())
    for count in (0, 4, 6, 9):
        assert len(solver.solve(count=count).bands) == count
    assert (250, 130) in solver.solve(fixed=[(250, 133)]).bands
    assert min(abs(x - 290) for x in xs(solver.solve(rejected=[(290, 130)]).bands)) > 8
    later = solver.solve(birth=(215, 130))
    assert xs([later.birth_mark, *later.bands]) == pytest.approx(BANDS[1:], abs=3)
    with pytest.raises(CentrumError, match="fits the marks"):
        solver.solve(count=1, fixed=[(215, 130), (290, 130)])


def test_the_usual_birth_radius_draws_the_birth_mark():
    image, chances = striped([100, 150, 215, 290, 355, 410, 460]), []
    for radius in (90, 140):
        found = propose(image, AXIS, hints=Hints(birth_radius_px=radius))
        chances.append(found.birth_confidence * (found.birth_mark[0] < 125))
    assert chances[0] > chances[1]


def test_the_posterior_equals_the_sum_over_every_path():
    rng, size = np.random.default_rng(0), 7
    steps = [rng.normal(size=(max(j, 1), size - 1 - j)) for j in range(size - 1)]
    bias = rng.normal(size=(size, size))
    counts, pairs = np.zeros(size - 1), np.zeros((size, size))
    for count in range(size - 1):
        for marks in combinations(range(1, size - 1), count):
            path = (0, 0, *marks, size - 1)
            weight = np.exp(
                sum(
                    steps[j][i, k - j - 1] + bias[j, k]
                    for i, j, k in zip(path, path[1:], path[2:], strict=False)
                )
            )
            counts[count] += weight
            pairs[path[1:-1], path[2:]] += weight
    posterior = Posterior(Chain(np.arange(size), steps), bias)
    assert posterior.counts == pytest.approx(counts / counts.sum())
    assert posterior.pairs == pytest.approx(pairs / counts.sum())


def test_marks_match_one_to_one_within_a_quarter_of_a_gap():
    read, proposed = np.array([40.0, 80, 120]), np.array([38.0, 43, 91, 129])
    assert matched(read, proposed).sum() == 2
    found = score([read], [proposed])
    assert (found.mark_f1, found.mean_difference, found.acv) == pytest.approx(
        (4 / 7, 1, 100 * 2**0.5 / 7)
    )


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
    arm = min(section.arms, key=lambda arm: np.hypot(*np.subtract(arm.axis[-1], found.axis[-1])))
    axis = Axis(arm.axis)
    assert np.array(found.axis)[[0, -1]] == pytest.approx(
        axis.vertices[[0, -1]], abs=0.03 * axis.length
    )
    assert (
        matched(
            axis.along([arm.birth_mark, *arm.bands]), axis.along([found.birth_mark, *found.bands])
        ).sum()
        >= 8
    )
    assert abs(len(found.bands) - 8) <= 1


def test_arms_are_traced_from_a_clicked_focus():
    section = simulate_section(4, Look(), seed=2)
    focus = section.arms[0].axis[0]
    arms = locate(section.image, focus).arms
    assert [arm[0] for arm in arms] == [pytest.approx(focus, abs=0.01)] * 2
    assert "Draw the axis" in locate(section.image, (20, 500)).problem


def test_the_edge_type_follows_the_margin():
    look = replace(Look("unstained", "reflected"), contrast=1.3)
    edges = [
        propose(
            simulate_section(Vertebra(2, (3.4, 4.6, 5.7, 6.7), edge), look, seed=3).image
        ).edge_type
        for edge in (6.93, 7.4)
    ]
    assert edges == ["translucent", "opaque"]


def test_the_blacktip_is_read_with_no_flags(cli, shared):
    folder = shared / "images/blacktip-vertebra"
    labels = json.loads((folder / "labels.json").read_text())
    found = cli("propose", folder / labels[0]["image"], "--json").json
    assert np.hypot(*np.subtract(found["axis"][0], (532, 945))) < 45
    outer = Axis(found["axis"]).at(np.linspace(150, 850, 20))
    assert (
        min(np.hypot(*(outer - Axis(label["path"]).snap(outer)).T).max() for label in labels) < 25
    )
    assert abs(len(found["bands"]) - 15) <= 2
    image = read_image(folder / labels[0]["image"])
    right, left = (len(propose(image, label["path"]).bands) for label in labels)
    assert 12 <= min(right, left) <= max(right, left) <= 17


def test_where_two_corners_could_be_the_focus_the_bands_decide():
    section = simulate_section(7, Look(whole=False), seed=2)
    right = tuple(arm.axis for arm in section.arms)
    backward = tuple(np.array(axis)[::-1] for axis in right)
    for location in (Location(right, None, backward), Location(backward, None, right)):
        found = clearest_arm(section.image, location, Hints())[1]
        assert found.axis[0] == pytest.approx(right[0][0], abs=1)
