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
from centrum.imaging.bands.counts import best_bet, chance_of_being_close
from centrum.imaging.bands.profile import measure_profile
from centrum.imaging.bands.scoring import matched, score
from centrum.imaging.bands.sequence import Chain, Posterior
from centrum.imaging.proposer import solver_along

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
    solver = solver_along(striped(), AXIS, Hints())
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
    assert posterior.counts[: size - 1] == pytest.approx(counts / counts.sum())
    assert posterior.pairs == pytest.approx(pairs / counts.sum())


def test_marks_match_one_to_one_within_a_quarter_of_a_gap():
    read, proposed = np.array([40.0, 80, 120]), np.array([38.0, 43, 91, 129])
    assert matched(read, proposed).sum() == 2
    found = score([read], [proposed])
    assert (found.mark_f1, found.mean_difference, found.acv) == pytest.approx(
        (4 / 7, 1, 100 * 2**0.5 / 7)
    )


def test_a_flat_ground_beside_the_bands_gives_no_false_message():
    image = striped()
    image[:110], image[150:], image[:, 480:] = 235, 235, 235
    for hints in (Hints(), Hints(birth_mark=False)):
        found = propose(image, AXIS, hints=hints)
        assert xs(found.bands[-4:-1]) == pytest.approx(BANDS[-4:-1], abs=4)
    assert np.isfinite(measure_profile(image, AXIS).lanes).all()


def test_confidence_is_the_chance_of_a_count_within_one_or_a_tenth():
    chances = np.zeros(40)
    chances[[3, 4, 5, 6, 27, 30, 34]] = 0.05, 0.15, 0.3, 0.1, 0.1, 0.15, 0.15
    assert chance_of_being_close(chances, 5) == pytest.approx(0.55)
    assert chance_of_being_close(chances, 30) == pytest.approx(0.15)
    assert chance_of_being_close(chances, 31) == pytest.approx(0.3)


def test_between_a_newborn_and_a_faint_adult_the_count_is_one_or_the_other():
    by_marks = np.r_[0, 0.4, np.full(12, 0.05)]
    assert best_bet(by_marks) == 1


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
