"""An analyst who has only a table of radii."""

import numpy as np
import pandas as pd
import pytest

import builders
from builders import reading

# Length is 200 (1 - 2^-(age + 1)), and radius a tenth of length.
LENGTHS = [200 * (1 - 0.5 ** (age + 1)) for age in range(7)]
SCATTER = (1, -1)


def sharks():
    return [
        (f"s{age}{i}", LENGTHS[age] + off, [length / 10 for length in LENGTHS[: age + 1]])
        for age in range(7)
        for i, off in enumerate(SCATTER)
    ]


def long(first=0):
    return pd.DataFrame(
        {"id": name, "FL": length, "band": band, "radius": radius, "edge_radius": radii[-1]}
        for name, length, radii in sharks()
        for band, radius in enumerate(radii, first)
    )


def wide():
    return pd.DataFrame(
        {"Shark": name, "FL (cm)": length, "CR (mm)": radii[-1], "Birth mark": radii[0]}
        | {f"Band {i}": radius for i, radius in enumerate(radii[1:], 1)}
        for name, length, radii in sharks()
    )


@pytest.fixture
def fitted(cli, tmp_path):
    def fit(table, *options):
        table.to_csv(tmp_path / "radii.csv", index=False)
        found = cli("growth", tmp_path / "radii.csv", *options, "--json").json
        curve = found["groups"]["all"]["von_bertalanffy"]
        values = [p["estimate"] for p in curve["parameters"].values()]
        return [curve["n"], *values], " ".join(found["warnings"])

    return fit


TRUTH = pytest.approx([14, 200, np.log(2), -1])


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (long(), ()),
        (long(first=1), ("--includes-birth-mark",)),
        (wide(), ("--column", "id=Shark")),
        (long().assign(age=lambda t: t["band"]), ()),
        (long().assign(age=lambda t: t.groupby("id")["band"].transform("max")), ()),
        (long().assign(FL=lambda t: t["FL"].where(t["band"] == 0)), ()),
        (long().rename(columns={"radius": "Ring (mm)"}), ("--column", "radius=Ring")),
        (
            pd.concat([long().assign(reader="a"), long().query("band < 3").assign(reader="b")]),
            ("--readers", "a"),
        ),
    ],
)
def test_each_animal_counts_once_at_the_age_of_its_last_band(fitted, table, options):
    assert fitted(table, *options) == (TRUTH, "")


def test_two_bands_a_year_double_k(fitted):
    assert fitted(long(), "--bands-per-year", 2)[0] == pytest.approx([14, 200, 2 * np.log(2), -0.5])


def test_a_table_with_no_birth_marks_says_how_it_was_taken(fitted):
    assert "--includes-birth-mark" in fitted(long(first=1))[1]


def test_ages_that_imply_another_periodicity_are_named(fitted):
    table = long().assign(age=lambda t: t.groupby("id")["band"].transform("max") / 2)
    options = ("--lengths", "back-calculated")
    assert "about 2 bands a year" in fitted(table, *options)[1]
    assert "bands a year" not in fitted(table, *options, "--bands-per-year", 2)[1]


def test_two_lengths_or_two_readers_of_one_animal_are_refused(cli, tmp_path):
    long().assign(FL=lambda t: t["FL"] + t["band"]).to_csv(tmp_path / "a.csv", index=False)
    cli("growth", tmp_path / "a.csv").refused("151.0 or 152.0")
    pd.concat([long().assign(reader=name) for name in "ab"]).to_csv(tmp_path / "b.csv", index=False)
    cli("growth", tmp_path / "b.csv").refused("--readers")


def test_an_unknown_column_names_the_option_that_settles_it(cli, tmp_path):
    wide().rename(columns={"Shark": "Tag"}).to_csv(tmp_path / "a.csv", index=False)
    cli("backcalc", tmp_path / "a.csv").refused("Tag", "--column id=")


def test_a_study_and_its_exported_radii_give_the_same_curve(cli, tmp_path):
    readings = [
        reading(
            f"s{i}", reader, bands=range(30, 30 + 10 * (i - 1 + (reader == "bo" and i == 3)), 10)
        )
        for i in range(1, 7)
        for reader in ("ana", "bo")
    ]
    builders.study(tmp_path, readings, LENGTHS[:6], bands_per_year=2)
    cli("export", "radii", tmp_path)
    assert set(pd.read_csv(tmp_path / "radii.csv").query("band == 3")["band_age"]) == {1.5}
    for source in (tmp_path, tmp_path / "radii.csv"):
        curve = cli("growth", source, "--json").json["groups"]["all"]["von_bertalanffy"]
        assert (curve["n"], curve["parameters"]["k"]["estimate"]) == (
            5,
            pytest.approx(2 * np.log(2)),
        )


def test_a_length_at_birth_checks_the_curve_and_does_not_stop_fraser_lee(cli, tmp_path):
    long().to_csv(tmp_path / "a.csv", index=False)
    options = ("--birth-length", 40, "--bootstrap", 0, "--model", "von_bertalanffy")
    assert cli("report", tmp_path / "a.csv", *options).code == 0
    page = (tmp_path / "a-report.html").read_text("utf-8")
    assert "Not worked out" not in page
    assert "length at age 0 (100) is far from the size at birth (40)" in page


def test_a_protocols_length_at_birth_is_used(cli, tmp_path):
    readings = [builders.bare(f"s{i + 1}", "ana", i) for i in range(7)]
    builders.study(tmp_path, readings, LENGTHS, birth_length=40)
    assert "far from the size at birth (40)" in cli("growth", tmp_path).err
