import re

import pandas as pd
import pytest

import builders
from builders import reading
from centrum.study import Section, Specimen


@pytest.mark.parametrize(("convention", "edge"), [("straight", 10.44), ("along_axis", 11.0)])
def test_the_export_names_its_convention(tmp_path, cli, convention, edge):
    bent = reading(axis=[(0, 0), (30, 40), (30, 100)], marks=[])
    builders.study(tmp_path, [bent], (100,), radius=convention)
    cli("export", "radii", tmp_path)
    (row,) = pd.read_csv(tmp_path / "radii.csv").itertuples()
    assert (row.convention, round(row.edge_radius_mm, 2), row.count) == (convention, edge, 0)


def test_the_export_keeps_pixels_apart_and_loses_no_animal(tmp_path, cli):
    sections = [Section(id="s1", specimen="S1", mm_per_px=0.1), Section(id="s2", specimen="S2")]
    builders.study(tmp_path, [reading("s1"), reading("s2")], sections=sections)
    cli("export", "radii", tmp_path)
    radii = pd.read_csv(tmp_path / "radii.csv").set_index("id")
    assert radii["radius_mm"].dropna().groupby("id").agg(list).to_dict() == {"S1": [2, 4, 7]}
    assert radii["radius_px"].dropna().groupby("id").agg(list).to_dict() == {"S2": [20, 40, 70]}
    assert radii.loc["S3", "status"] == "not read"


def test_a_wide_table_is_made_tidy(tmp_path, cli, csv):
    cli("export", "radii", csv("id,length,radcap,rad1,rad2|a,90,5,2,4|b,50,3,2,|c,30,1,,"))
    tidy = pd.read_csv(tmp_path / "table-radii.csv").fillna(0)
    assert tidy[["id", "band", "radius"]].to_numpy().tolist() == [
        ["a", 1, 2],
        ["a", 2, 4],
        ["b", 1, 2],
        ["c", 0, 0],
    ]


def test_a_result_never_replaces_the_data(tmp_path, cli, csv):
    builders.study(tmp_path / "s", [reading()])
    cli("export", "radii", tmp_path / "s", "--out", tmp_path / "s/sections.csv").refused(
        "holds your data"
    )
    table = csv("id,length,radcap,rad1|a,90,5,2")
    cli("export", "radii", table, "--out", table).refused("holds your data")


def test_users_text_stays_text(tmp_path, cli):
    name = "=<script>$\\x$"
    sections = [Section(id=name, specimen=name, image="a.png")]
    readings = [reading(name, name), reading(name, "bo")]
    builders.study(tmp_path, readings, sections=sections, specimens=[Specimen(id=name, length=90)])
    assert cli("report", tmp_path).code == cli("export", "radii", tmp_path).code == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<script>" not in page
    assert "=&lt;script&gt;" in page
    assert (tmp_path / "radii.csv").read_text().splitlines()[1].startswith("'=<script>")


def test_an_unread_study_gets_a_report_that_says_what_is_missing(tmp_path, cli):
    builders.study(tmp_path)
    assert cli("report", tmp_path).code == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "two or more readers" in page
    assert "no finished reading: S1, S2, S3" in page


def test_a_table_gets_the_chapters_that_its_columns_allow(tmp_path, cli, csv):
    table = csv("age,length,A,B|0,50,0,0|1,125,0,1|2,162.5,5,5|3,181.25,10,12")
    assert cli("report", table, "--reads", "A,B").code == 0
    page = (tmp_path / "table-report.html").read_text("utf-8")
    assert re.findall(r'<h2 id="chapter.*?>(.*)</h2>', page) == [
        "Lengths and ages",
        "Precision",
        "Growth",
    ]
    assert "<td>27.3 (" in page
    assert "<td>200</td>" in page
    cli("report", csv("x,y|1,2")).refused("nothing to report")
