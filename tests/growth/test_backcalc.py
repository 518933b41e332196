import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import builders
from builders import reading
from centrum.formats.tables.finding.sheets import read_table
from centrum.formats.tables.radii import read_radii
from centrum.growth import back_calculate
from centrum.study import Section

HEADER = "id,length,ann,rad,radcap"


def lengths(found):
    return {(row["id"], row["band"]): row["length"] for row in found["rows"]}


@pytest.mark.parametrize("name", ["smooth_hammerhead", "smallmouth_bass", "peacock_grouper"])
@pytest.mark.parametrize(("model", "key"), [("dahl-lea", "DALE"), ("fraser-lee", "FRALE")])
def test_lengths_match_rfishbc(cli, reference, name, model, key):
    path, expected = reference(f"backcalc/{name}")
    keys = zip(map(str, expected["rows"]["id"]), expected["rows"]["ann"], strict=True)
    wanted = dict(zip(keys, expected["models"][key]["bclen"], strict=True))
    for table in path.parent.glob(f"{name}*.csv"):
        found = cli("backcalc", table, "--length", "lencap", "--model", model, "--json").json
        assert lengths(found) == pytest.approx(wanted, rel=1e-9)


def test_a_weak_regression_is_warned_of(cli, reference):
    path, expected = reference("backcalc/smooth_hammerhead")
    ran = cli("backcalc", path, "--json")
    line = expected["models"]["FRALE"]["regression"]
    assert ran.json["regression"]["coefficients"]["b"]["se"] == pytest.approx(
        line["se"]["b"], rel=1e-9
    )
    assert "0.61" in ran.err


def test_a_negative_slope_is_refused(cli, csv):
    cli("backcalc", csv(f"{HEADER}|a,100,1,2,9|b,150,1,2,7|c,200,1,2,5")).refused("negative slope")


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("a,100,1,2,9|a,100,1,3,9", "same band twice"),
        ("a,100,1,2,9|a,110,2,3,9", "several values (100, 110)"),
        (",100,1,2,9", "row 2"),
    ],
)
def test_contradictory_rows_are_refused(cli, csv, rows, fault):
    cli("backcalc", csv(f"{HEADER}|{rows}"), "--model", "dahl-lea").refused(fault)


def test_impossible_radii_are_warned_of(cli, csv):
    ran = cli(
        "backcalc", csv(f"{HEADER}|a,100,1,5,4|b,100,1,3,9|b,100,2,2,9"), "--model", "dahl-lea"
    )
    assert "beyond the edge in a" in ran.err
    assert "do not grow with the band number in b" in ran.err


def test_rfishbcs_row_for_the_edge_is_not_a_band(cli, csv):
    table = csv("id,agecap,lencap,ann,rad,radcap|a,1,100,1,2,4|a,1,100,2,4,4|b,0,50,1,2,2")
    found = cli("backcalc", table, "--model", "dahl-lea", "--json").json
    assert lengths(found) == {("a", 1): 50}
    assert [exclusion["id"] for exclusion in found["exclusions"]] == ["b"]


def test_a_study_and_its_export_agree_and_account_for_every_shark(tmp_path, cli):
    sections = [
        Section(id=f"s{i}", specimen=f"S{i}", mm_per_px=None if i == 5 else 0.1)
        for i in range(1, 7)
    ]
    readings = [
        *(
            reading("s1", edge=80),
            reading("s1", "bo", edge=80),
            reading("s2", edge=130),
            reading("s3", edge=180),
        ),
        *(reading("s4", readability="unreadable"), reading("s5"), reading("s6", bands=(), edge=25)),
    ]
    builders.study(tmp_path, readings, (100, 150, 200, 90, 90, 45), sections)
    found = cli("backcalc", tmp_path, "--json").json
    # Every shark lies on length = 20 + 10 × radius in mm.
    on_the_line = {
        (name, band): length
        for name in ("S1", "S2", "S3")
        for band, length in enumerate((40, 60, 90))
    }
    assert lengths(found) == pytest.approx(on_the_line | {("S6", 0): 40})
    assert {e["id"]: e["reason"] for e in found["exclusions"]} == {
        "S4": "unreadable",
        "S5": "section s5 has no scale",
    }
    cli("export", "radii", tmp_path)
    again = cli("backcalc", tmp_path / "radii.csv", "--json").json
    assert lengths(again) == pytest.approx(lengths(found))
    assert len(again["exclusions"]) == 2


@given(st.floats(0.1, 100), st.floats(-20, 40))
def test_the_unit_of_the_radii_does_not_matter(factor, intercept):
    shark = {
        "id": "a",
        "band": [1, 2],
        "radius": [factor, 4 * factor],
        "edge_radius": 4 * factor,
        "length": 200,
    }
    found = back_calculate(pd.DataFrame(shark), intercept=intercept).rows["length"]
    assert list(found) == pytest.approx([50 + 0.75 * intercept, 200])


@pytest.mark.parametrize("name", ["smooth_hammerhead", "smallmouth_bass", "peacock_grouper"])
def test_every_model_matches_rfishbc(reference, name):
    path, expected = reference(f"backcalc/{name}")
    radii = read_radii(read_table(path), "lencap")
    keys = list(zip(map(str, expected["rows"]["id"]), expected["rows"]["ann"], strict=True))
    names = {
        "L0p": "birth_length",
        "L0": "birth_length",
        "R0p": "birth_radius",
        "R0": "birth_radius",
        "a": "intercept",
    }
    checked = 0
    for code, case in expected["models"].items():
        wanted = case.get("direct", case)
        if wanted["status"] != "ok" or case.get("extra_rows_not_on_rising_branch"):
            continue
        given = (
            case["parameters_used"] if code in ("BI", "WAKU", "FRY", "MF", "FRALE_given_a") else {}
        )
        rows = back_calculate(
            radii, code.removesuffix("_given_a"), **{names[k]: v for k, v in given.items()}
        ).rows
        ours = rows.set_index(["id", "band"])["length"][keys].to_numpy()
        if code == "PSPH":
            # RFishBC gives up where the real part of a complex root is in range too.
            ours = np.where(np.isnan(np.array(wanted["bclen"], float)), np.nan, ours)
        assert ours == pytest.approx(
            np.array(wanted["bclen"], float), rel=1e-4 if "direct" in case else 1e-8, nan_ok=True
        ), code
        checked += 1
    assert checked >= 19


def test_a_quadratic_with_no_root_gives_no_length_and_says_so(cli, reference):
    ran = cli(
        "backcalc",
        reference("backcalc/smooth_hammerhead")[0],
        "--model",
        "scale-quadratic",
        "--json",
    )
    assert all(row["impossible"] for row in ran.json["rows"] if row["length"] is None)
    assert any(row["length"] is None for row in ran.json["rows"])
    assert "Impossible lengths" in ran.err


SHRINKING = f"{HEADER}|" + "|".join(
    f"s{last}{copy},{20 + 10 * (last + 1)},{band},{band + copy / 100 - last / 10},{last + 1}"
    for last in (1, 2, 3, 4)
    for copy in (0, 1)
    for band in range(1, last + 1)
)


def test_the_direct_model_the_triangle_and_lees_phenomenon(cli, csv):
    found = cli("backcalc", csv(SHRINKING), "--model", "direct", "--json").json
    assert found["coefficients"] == pytest.approx({"a": 20, "b": 10})
    assert [cell["length"] for cell in found["triangle"] if cell["band"] == 1] == pytest.approx(
        [29.05, 28.05, 27.05, 26.05]
    )
    assert found["means"][0] == pytest.approx({"band": 1, "n": 8, "length": 27.55})
    assert (found["lee"][0]["slope"]["estimate"], found["lee"][0]["p"] < 0.001) == (
        pytest.approx(-1),
        True,
    )


def test_the_comparison_prefers_the_model_that_made_the_demo(cli, demo):
    rows = cli("backcalc", demo, "--birth-length", 45, "--model", "size-at-birth", "--json").json[
        "comparison"
    ]
    birth = {row["model"]: row["birth_length"] for row in rows}
    assert birth["fraser-lee"] == pytest.approx(45, abs=2.5)
    assert birth["dahl-lea"] < 38


def test_length_on_radius_matches_r(cli, reference):
    path, expected = reference("backcalc/smallmouth_bass")
    forms = cli("length", "radius", path, "--json").json["groups"]["all"]
    for form, code in (("linear", "BPH"), ("power", "MONA"), ("quadratic", "QBPH")):
        ours, theirs = forms[form]["regression"], expected["models"][code]["regression"]
        found = [c[key] for key in ("estimate", "se") for c in ours["coefficients"].values()]
        assert [*found, ours["r_squared"]] == pytest.approx(
            [*theirs["coefficients"].values(), *theirs["se"].values(), theirs["r_squared"]],
            rel=1e-8,
        )


def test_an_odd_birth_mark_and_the_change_along_the_column_are_found(tmp_path, cli):
    sections = [
        Section(id=f"{i}{v}", specimen=f"S{i}", vertebra=v, mm_per_px=0.1)
        for i in range(1, 7)
        for v in ("10", "2")
    ]
    readings = [
        reading(
            f"{i}{v}",
            bands=(60,),
            birth=45 if i == 3 else 20 + i % 2,
            edge=(80 + 10 * i) * factor + i % 2,
        )
        for i in range(1, 7)
        for v, factor in (("10", 1.1), ("2", 0.9))
    ]
    builders.study(tmp_path, readings, range(100, 160, 10), sections)
    found = cli("length", "radius", tmp_path, "--json").json
    assert found["birth_marks"]["outliers"] == ["S3"]
    column = found["along_the_column"]
    assert [(v["vertebra"], round(v["relative_radius"], 2)) for v in column["vertebrae"]] == [
        ("2", 0.9),
        ("10", 1.1),
    ]
    assert (column["test"]["df1"], column["test"]["df2"], column["test"]["p"] < 1e-6) == (
        1,
        5,
        True,
    )
