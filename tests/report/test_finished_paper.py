"""The first screen, the table files, the Word file, and what the hammerhead papers print."""

import re

import docx
import numpy as np
import pandas as pd
import pytest

from centrum.formats.land import land_in
from centrum.workflows import write_report
from centrum.workflows.analyses.positions import analyse_positions
from centrum.workflows.analyses.sources.opening import open_source

pytestmark = pytest.mark.xdist_group("paper")
NEW = (
    "Positions",
    "Ageing error",
    "Validation",
    "The curves together",
    "Tags",
    "Maternity",
    "Productivity",
)


@pytest.fixture(scope="module")
def page(demo, tmp_path_factory):
    return write_report(demo, tmp_path_factory.mktemp("paper") / "r.html", bootstrap=100)


def test_the_demo_has_every_chapter_and_starts_with_a_table_a_figure_and_the_warnings(page):
    text = page.read_text("utf-8")
    assert [title for title in NEW if f">{title}</h2>" not in text] == []
    assert "Not worked out" not in text
    first = text.partition("<nav>")[0]
    assert re.findall(r"<(table|figure|ol)\b", first) == ["table", "figure", "ol"]
    assert ("Females" in first, first.count("above 88%")) == (True, 1)
    assert first.index(">Growth</a>") < first.index(">Mortality from ages</a>")
    assert re.search(r"Age at maturity</td><td>\d+(\.\d)? \(", first)


def test_table_files_hold_full_numbers(page, demo, cli):
    folder = page.with_name("r-files")
    values = pd.read_csv(folder / "table-01-simulated.csv", index_col=0)
    fit = cli("growth", demo, "--error", "cv", "--json").json["groups"]["F"]["von_bertalanffy"]
    assert list(values.loc["K", ["Females", "Females lower", "Females upper"]]) == pytest.approx(
        [fit["parameters"]["k"]["estimate"], *fit["profile"]["k"]], rel=1e-9
    )
    for path in folder.glob("*-simulated.csv"):
        cells = pd.read_csv(path, dtype=str).iloc[:, 1:].stack().dropna()
        assert [c for c in cells if re.search(r"\d (to|\()\s?-?\d|<|%", c)] == [], path.name


def test_the_word_file_has_the_methods_tables_figures_and_references(page):
    paper, text = docx.Document(page.with_suffix(".docx")), page.read_text("utf-8")
    words = "\n".join(paragraph.text for paragraph in paper.paragraphs)
    assert len(paper.inline_shapes) == text.count("<figure>")
    assert len(paper.tables) == len(list(page.with_name("r-files").glob("table-*.csv")))
    assert (
        words.index("Methods")
        < words.index("(Punt et al. 2008)")
        < words.index("Punt et al. 2008. ")
    )


def test_a_word_file_that_was_edited_is_kept(cli, csv, tmp_path):
    table = csv("<b>r1</b>,r2|3,3|4,5|6,6")
    write = (
        "precision",
        table,
        "--reads",
        "<b>r1</b>,r2",
        "--bootstrap",
        0,
        "--report",
        tmp_path / "p.html",
    )
    cli(*write)
    cli(*write)
    paper = docx.Document(tmp_path / "p.docx")
    assert "<b>r1</b>" in paper.tables[1].cell(1, 0).text
    paper.add_paragraph("My own words")
    paper.save(tmp_path / "p.docx")
    cli(*write)
    assert sorted(path.name for path in tmp_path.glob("*.docx")) == ["p (2).docx", "p.docx"]
    assert docx.Document(tmp_path / "p.docx").paragraphs[-1].text == "My own words"


def test_land_is_where_it_is():
    longitudes, latitudes, land = land_in(-12, -2, 37, 42)
    row = np.abs(latitudes - 40.4).argmin()
    assert [bool(land[row, np.abs(longitudes - east).argmin()]) for east in (-11, -3.7)] == [
        False,
        True,
    ]


def test_positions_may_have_minutes_and_straddle_the_date_line(csv):
    found = analyse_positions(
        open_source(csv("lat,lon,TL|62°30'N,179.5 E,90|61.5,179°30' W,95|95,10,99"))
    )
    assert found.data[["latitude", "longitude"]].to_numpy().tolist() == [
        [62.5, 179.5],
        [61.5, 180.5],
    ]
    assert "'95' is no position" in found.warnings[0]


def test_growth_in_weight_has_its_own_k_and_t0(cli, tmp_path):
    age = np.repeat(np.arange(15), 2)
    share = -np.expm1(-0.2 * (age + 1)) * np.tile([0.99, 1 / 0.99], 15)
    pd.DataFrame({"age": age, "TL": 200 * share, "weight": 80 * share**3}).to_csv(
        tmp_path / "t.csv", index=False
    )
    found = cli("length", "weight", tmp_path / "t.csv", "--json").json["in_weight"]["all"]
    assert [own["estimate"] for own in found.values()] == pytest.approx([80, 0.2, -1], rel=1e-4)


def test_two_stains_get_a_paired_test(cli, csv):
    # The differences are 1, 1, 1, 3: a mean of 1.5 with a standard error of 0.5, so t is 3.
    (pair,) = cli(
        "precision", csv("red,violet|3,4|5,6|7,8|9,12"), "--reads", "red,violet", "--json"
    ).json["pairs"]
    assert (pair["paired"]["estimate"], pair["paired"]["se"]) == (1.5, 0.5)
    assert pair["paired_p"] == pytest.approx(0.0577, abs=1e-4)


def test_odd_and_even_last_bands_keep_to_their_seasons(cli, csv):
    rows = "|".join(
        f"{month},{4 + (month > 6) + 2 * i},0.{month % 6 + 1}"
        for month in range(1, 13)
        for i in range(3)
    )
    found = cli("age", "periodicity", csv(f"month,bands,mir|{rows}"), "--json").json
    assert [row["odd"] for row in found["last_bands"]] == [0] * 6 + [3] * 6
    assert found["last_bands_p"] < 0.001


def test_recruitment_may_be_at_the_middle_of_the_class(cli, demo):
    line = (
        "stock",
        "catch-curve",
        demo / "catch.csv",
        "--linf",
        260,
        "--k",
        0.12,
        "--width",
        10,
        "--json",
    )
    lower, middle = (
        cli(*line, *more).json["selection"]["recruitment_length"]
        for more in ((), ("--recruits-at", "middle"))
    )
    assert middle == lower + 5


def test_the_column_is_drawn(cli, csv, tmp_path):
    rows = (
        f"{i},{100 + 20 * i},{vertebra},{(5 + i) * share},1,2,{vertebra == 20}"
        for i in range(5)
        for vertebra, share in ((10, 0.9), (20, 1), (30, 0.95))
    )
    table = csv("id,TL,vertebra,edge_radius,band,radius,agreed|" + "|".join(rows))
    assert cli("length", "radius", table, "--report", tmp_path / "r.html").code == 0
    assert "The size of the centrum along the column" in (tmp_path / "r.html").read_text("utf-8")
