"""Tables as labs keep them. Each case's right values come from its tidy twin, or from paper."""

import shlex
from datetime import date
from pathlib import Path

import pytest

from centrum.formats import read_study

SIX_PAIRS = pytest.approx((6, 4.63, 6.55), abs=0.005)


def indices(found):
    return found["n"], found["ape"], found["acv"]


def curve(found):
    return found["groups"]["all"]["von_bertalanffy"]["parameters"]


def test_a_tally_counts_each_of_its_animals(case, cli):
    case("tables/tally")
    found = cli("precision", "tally.csv", "--reads", "read1,read2", "--json").json
    assert indices(found) == pytest.approx((79, 0.90, 1.27), abs=0.005)
    assert next(iter(found)) == "understood"
    assert found["understood"].startswith("tally.csv: 6 rows, a tally of 79 animals by 'freq'.")
    printed = cli("precision", "tally.csv", "--report", "r.html").out
    assert printed.startswith(found["understood"])
    assert "average percent error" not in printed
    assert "6 rows, a tally of 79 animals" in Path("r.html").read_text("utf-8")


@pytest.mark.parametrize(
    "name",
    [
        *(f"length-classes/{name}.csv" for name in ("control", "wide", "long")),
        *(f"long-frequencies/{name}.csv" for name in ("long", "renamed", "years")),
    ],
)
def test_length_classes_are_not_animals(case, cli, name):
    case("tables")
    found = cli("stock", "catch-curve", name, "--linf", 80, "--k", 0.5, "--json").json
    assert found["z"]["estimate"] == pytest.approx(1.2, abs=0.01)
    assert "length classes 5 wide" in found["understood"]


def test_catch_at_age_is_weighted_and_says_what_it_pooled(case, cli):
    case("tables/catch-at-age")
    found = cli("age", "catch-curve", "ages.csv", "--by", "lake", "--json").json
    assert found["n"] == 1823
    assert found["z"]["regression"]["estimate"] == pytest.approx(0.830, abs=5e-4)
    assert found["groups"]["A"]["z"]["regression"]["estimate"] == pytest.approx(0.6, abs=0.02)
    assert "Pooled: 4 values of 'lake'" in cli("age", "catch-curve", "ages.csv").out


@pytest.mark.parametrize("options", [(), ("--mature", "mature")])
def test_an_unknown_stage_is_not_immature(case, cli, options):
    case("tables/unknown-stage")
    found = cli("length", "maturity", "mat.csv", *options, "--json").json
    ogive = found["ogives"]["length"]["all"]
    assert (ogive["n"], round(ogive["x50"]["estimate"], 1)) == (41, 99.0)
    assert found["stages"] == {
        "mature": ["mature"],
        "immature": ["immature"],
        "unknown": ["unknown"],
    }


def test_months_are_not_years(case, cli):
    case("tables/age-unit")
    found = cli("growth", "months.csv", "--json").json
    assert curve(found)["k"]["estimate"] == pytest.approx(0.260, abs=5e-4)
    assert "turned from months into years" in found["understood"]


@pytest.mark.parametrize("name", ["long_id.csv", "long_Shark.csv"])
def test_an_animals_lengths_are_not_independent_whatever_its_column_is_called(case, cli, name):
    case("tables/unnamed-id")
    assert curve(cli("growth", name, "--json").json)["linf"]["se"] == pytest.approx(20.7, abs=0.05)


@pytest.mark.parametrize("options", [(), ("--reads", "r1,r2")])
@pytest.mark.parametrize(
    "name",
    [
        *("second-sheet/book.xlsx", "repeated-header/dup.csv", "margin-note/note.xlsx"),
        *("xls-and-rda/old.xls", "xls-and-rda/reads.rda", "ods/merged.ods"),
        *("spaces/aligned.txt", "spaces/mixed.txt"),
    ],
)
def test_six_pairs_however_they_are_kept(case, cli, name, options):
    case("tables")
    found = cli("precision", name, *options, "--json").json
    assert (indices(found), found["warnings"]) == (SIX_PAIRS, [])


def test_merged_cells_of_an_ods_are_filled(case, cli):
    case("tables/ods")
    assert cli("precision", "merged.ods", "--only", "sex=male", "--json").json["n"] == 3


@pytest.mark.parametrize("options", [(), ("--reads", "A,B")])
def test_a_row_for_each_read(case, cli, options):
    case("tables/long-reads")
    assert indices(cli("precision", "reads.csv", *options, "--json").json) == SIX_PAIRS


def test_increments_are_added_up(case, cli):
    case("tables/increments")
    rows = cli("backcalc", "inc.csv", "--model", "dahl-lea", "--json").json["rows"]
    lengths = [row["length"] for row in rows if row["id"] == "1"]
    assert lengths == pytest.approx([83.3, 133.3], abs=0.05)


@pytest.fixture
def init(case, cli):
    case("tables/workbooks")
    return lambda name, *more: cli("init", "s", "--images", "photos", "--specimens", name, *more)


def test_merged_cells_are_filled(init):
    init("merged.xlsx")
    assert [s.sex for s in read_study("s").specimens.values()] == ["F"] * 6 + ["M"] * 6


def test_a_formula_with_no_result_is_reported_and_may_be_left_empty(init):
    init("formula.xlsx").refused("rows 10, 11, 12, 13", "formula", "--skip-bad-cells")
    assert "rows 10, 11, 12, 13" in init("formula.xlsx", "--skip-bad-cells").err
    assert [s.length for s in read_study("s").specimens.values()][7:9] == [130, None]


def test_a_macs_dates_count_from_1904(init):
    init("d1904general.xlsx")
    assert read_study("s").specimens["S0"].capture_date == date(2020, 3, 1)


def test_a_hidden_sheet_is_passed_over(init):
    assert init("hiddensheet.xlsx").out.startswith("Sheet 'data'")
    assert "OLD" not in read_study("s").specimens


def test_a_second_sheet_is_named_and_the_advice_reads_both(init):
    warning = init("twosheets_nodim.xlsx").err
    assert "'females' is read, and not 'males'" in warning
    init("twosheets_nodim.xlsx", *shlex.split(warning[warning.rindex("--sheet") : -2]))
    assert {s.other.get("sheet") for s in read_study("s").specimens.values()} == {
        "females",
        "males",
    }


def test_a_year_among_the_counts_is_reported_with_its_row(cli, csv):
    found = cli("precision", csv("r1,r2|1,2|3,3|4,4|2019,5|6,6"), "--json").json
    assert "row 5, column 'r1': 2019" in found["warnings"][0]
    assert (found["n"], found["ape"]) == (4, pytest.approx(100 / 3 / 4))
