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
        about_the_table = [text for text in found["warnings"] if "above 88% of L∞" not in text]
        return [curve["n"], *values], " ".join(about_the_table)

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


@pytest.mark.parametrize(
    ("first", "option", "k"), [(0, ("--bands-per-year", 2), 2), (1, ("--includes-birth-mark",), 1)]
)
def test_an_option_about_counts_overrules_a_column_of_ages_and_says_so(fitted, first, option, k):
    table = long(first).assign(age=lambda t: t.groupby("id")["band"].transform("max"))
    values, warnings = fitted(table, *option)
    assert values == pytest.approx([14, 200, k * np.log(2), -1 / k])
    assert "column of ages is set aside" in warnings


def test_two_readers_radii_give_their_precision(cli, csv):
    table = csv(
        "id,reader,radcap,rad0,rad1,rad2|a,Ana,9,1,2,3|a,Bo,9,1,2,3|b,Ana,9,1,2,|b,Bo,9,1,2,3|c,Bo,9,1,,"
    )
    found = cli("precision", table, "--json").json
    # On b, counts of 1 and 2 are each a third from their mean.
    assert (found["reads"], found["n"], found["ape"]) == (["Ana", "Bo"], 2, pytest.approx(100 / 6))
    assert [e["reason"] for e in found["exclusions"]] == ["no count by Ana"]


def test_back_calculated_lengths_go_to_r_with_sex_and_age(cli, csv, tmp_path):
    table = csv("id,sex,length,radcap,rad0,rad1,rad2|a,female,100,10,2,4,8")
    cli(
        "backcalc",
        table,
        "--model",
        "dahl-lea",
        "--bands-per-year",
        2,
        "--out",
        tmp_path / "out.csv",
    )
    rows = pd.read_csv(tmp_path / "out.csv")[["sex", "band_age", "length"]].to_numpy().tolist()
    assert rows == [["F", 0, 20], ["F", 0.5, 40], ["F", 1, 80]]


def test_converting_lengths_keeps_every_bands_row(cli, csv, tmp_path):
    table = csv("id,TL,band,radius,radcap|a,100,0,1,5|a,100,1,2,5|b,50,0,1,2")
    cli(
        "length",
        "convert",
        table,
        "--from",
        "TL",
        "--to",
        "FL",
        "--line",
        "0,0.8",
        "--out",
        tmp_path / "o.csv",
    )
    assert pd.read_csv(tmp_path / "o.csv")[["radius", "FL"]].to_numpy().tolist() == [
        [1, 80],
        [2, 80],
        [1, 40],
    ]


@pytest.mark.parametrize("options", [(), ("--lengths", "back-calculated")])
def test_the_demo_and_its_export_give_one_curve(cli, demo, tmp_path, options):
    cli("export", "radii", demo, "--out", tmp_path / "r.csv")
    study, table = (
        cli("growth", source, *options, "--json").json["groups"]["all"]["von_bertalanffy"][
            "parameters"
        ]["k"]
        for source in (demo, tmp_path / "r.csv")
    )
    assert table == pytest.approx(study, rel=1e-5)


def test_readers_counts_become_ages_before_they_are_resampled(cli, tmp_path):
    pd.concat([long().assign(reader=name, agreed=name == "a") for name in "ab"]).to_csv(
        tmp_path / "r.csv", index=False
    )
    options = ("--bands-per-year", 2, "--reads", "all", "--bootstrap", 100, "--json")
    fit = cli("growth", tmp_path / "r.csv", *options).json["groups"]["all"]["von_bertalanffy"]
    assert fit["bootstrap"]["intervals"]["k"] == pytest.approx([2 * np.log(2)] * 2, rel=0.1)


def test_counts_are_not_resampled_as_if_they_were_ages(cli, csv):
    table = csv("age,length,A,B|0,50,0,0|1,125,2,2|2,162,4,5|3,182,6,6|4,190,8,7")
    cli("growth", table, "--reads", "A,B", "--bootstrap", 20).refused("not of counts")


def test_losing_many_animals_is_a_warning(cli, csv):
    ran = cli("growth", csv("age,length|0,50|1,125|2,162|3,182|,190|,195"))
    assert "2 of 6 animals are left out" in ran.err


def test_two_lengths_or_two_readers_of_one_animal_are_refused(cli, tmp_path):
    long().assign(FL=lambda t: t["FL"] + t["band"]).to_csv(tmp_path / "a.csv", index=False)
    cli("growth", tmp_path / "a.csv").refused("'s10' has several values (151.0, 152.0)")
    pd.concat([long().assign(reader=name) for name in "ab"]).to_csv(tmp_path / "b.csv", index=False)
    cli("growth", tmp_path / "b.csv").refused("--readers")


def test_an_unknown_column_names_the_option_that_settles_it(cli, tmp_path):
    wide().rename(columns={"CR (mm)": "Whole"}).to_csv(tmp_path / "a.csv", index=False)
    cli("backcalc", tmp_path / "a.csv").refused("Whole", "--column edge_radius=")
    assert cli("backcalc", tmp_path / "a.csv", "--column", "edge_radius=Whole").code == 0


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
