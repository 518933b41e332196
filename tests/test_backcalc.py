import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import builders
from builders import reading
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
    assert ran.json["regression"]["slope"]["se"] == pytest.approx(line["se"]["b"], rel=1e-9)
    assert "0.61" in ran.err


def test_a_negative_slope_is_refused(cli, csv):
    cli("backcalc", csv(f"{HEADER}|a,100,1,2,9|b,150,1,2,7|c,200,1,2,5")).refused("negative slope")


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("a,100,1,2,9|a,100,1,3,9", "same band twice"),
        ("a,100,1,2,9|a,110,2,3,9", "two lengths"),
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
