import numpy as np
import pytest
from PIL import Image

from centrum.imaging import propose

BANDS = [130, 215, 290, 355, 410, 460]


def striped(width=520, height=80, stretch=1):
    x = np.arange(width * stretch) / stretch
    darkness = sum(np.exp(-0.5 * ((x - band) / 7) ** 2) for band in BANDS)
    return np.tile((180 - 50 * darkness).astype(np.uint8), (height, 1))


def test_the_command_finds_drawn_bands(tmp_path, cli):
    Image.fromarray(striped()).save(tmp_path / "a.png")
    found = cli(
        "propose", tmp_path / "a.png", "--axis", "10,40 490,40", "--polarity", "dark", "--json"
    ).json
    assert [x for x, _ in [found["birth_mark"], *found["bands"]]] == pytest.approx(BANDS, abs=2)
    assert len(found["confidence"]) == 5
    assert found["readable"]


def test_light_bands_and_no_birth_mark():
    found = propose(255 - striped(), [(10, 40), (490, 40)], polarity="light", birth_mark=False)
    assert found.birth_mark is None
    assert [x for x, _ in found.bands] == pytest.approx(BANDS, abs=2)


def test_a_very_long_image_is_measured_at_full_resolution():
    image = np.repeat(striped(height=2000, stretch=39)[..., None], 3, axis=2)
    found = propose(image, [(390, 1000), (19110, 1000)], polarity="dark", birth_mark=False)
    assert [x / 39 for x, _ in found.bands] == pytest.approx(BANDS, abs=2)


def test_a_blank_image_has_no_bands():
    found = propose(np.full((80, 520), 128, np.uint8), [(10, 40), (490, 40)])
    assert (found.bands, found.readable) == ((), False)


@pytest.mark.parametrize(
    ("axis", "fault"),
    [
        ("10,40", "two"),
        ("10,40 10,40", "same point"),
        ("10 40", "Write it as"),
        ("10,40 900,40", "outside"),
        ("nan,1 2,2", "not a number"),
    ],
)
def test_a_bad_axis_is_refused(tmp_path, cli, axis, fault):
    Image.fromarray(striped()).save(tmp_path / "a.png")
    cli("propose", tmp_path / "a.png", "--axis", axis).refused(fault)
