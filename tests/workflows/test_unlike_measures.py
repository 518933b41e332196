"""Lengths of two kinds, or sizes in two units, are never pooled, by whichever road they come."""

import pytest

import builders
from centrum.formats import read_study


@pytest.fixture
def study(cli, csv, tmp_path):
    """One shark, in FL (cm) and kg."""
    builders.photograph(tmp_path / "photos/a.png")
    table = csv("id,FL (cm),Weight (kg),sex|a,90,5,", "first.csv")
    assert (
        cli("init", tmp_path / "s", "--images", tmp_path / "photos", "--specimens", table).code == 0
    )
    return tmp_path / "s"


@pytest.mark.parametrize(
    ("header", "cells", "word"),
    [
        ("TL (cm)", "120", "TL (cm)"),
        ("length,length_type", "120,TL", "are TL"),
    ],
)
def test_a_later_table_of_another_kind_is_refused(cli, csv, study, header, cells, word):
    table = csv(f"id,count,{header}|b,3,{cells}")
    cli("init", study, "--specimens", table).refused(word)
    cli("import", "table", study, table, "--reader", "ana").refused(word)


@pytest.mark.parametrize("header", ["FL (mm),Weight (g),other", "length,Wt g,length_unit"])
def test_a_later_table_in_other_units_is_converted(cli, csv, study, header):
    cli("init", study, "--specimens", csv(f"id,{header}|b,950,5500,mm"))
    cli(
        "import",
        "table",
        study,
        csv(f"id,count,{header}|c,3,950,5500,mm"),
        "--reader",
        "a",
        "--apply",
    )
    assert [(s.length, s.weight) for s in read_study(study).specimens.values()][1:] == [
        (95, 5.5)
    ] * 2


def test_naming_the_column_does_not_hide_its_kind(cli, csv, study):
    table = csv("id,count,TL,FL|b,3,120,95")
    options = ("import", "table", study, table, "--reader", "ana", "--apply")
    cli(*options, "--length", "TL").refused("are TL")
    assert cli(*options).code == 0
    assert read_study(study).specimens["b"].length == 95


def test_a_study_of_no_stated_kind_takes_the_first_and_keeps_to_it(cli, csv, tmp_path):
    def add(lines):
        return cli("import", "table", tmp_path / "s", csv(lines), "--reader", "ana", "--apply")

    add("id,count,length|a,1,80")
    assert "now taken to be TL" in add("id,count,TL|b,2,90").err
    add("id,count,FL|c,3,95").refused("are FL")


def test_an_import_fills_gaps_and_names_what_differs(cli, csv, study):
    ran = cli(
        "import", "table", study, csv("id,count,FL,sex|a,3,99,F"), "--reader", "ana", "--apply"
    )
    assert "differs from the study in a (length 90.0, here 99.0)" in ran.err
    shark = read_study(study).specimens["a"]
    assert (shark.length, shark.sex) == (90, "F")


def test_exported_radii_keep_their_kind_of_length_and_their_label(cli, csv, demo, tmp_path):
    cli("export", "radii", demo, "--out", tmp_path / "r.csv")
    assert cli("import", "table", tmp_path / "s", tmp_path / "r.csv", "--apply").code == 0
    again = read_study(tmp_path / "s")
    assert (again.protocol.length_label, again.simulated) == ("FL (cm)", True)
    catch = csv("TL|" + "|".join(map(str, range(60, 200))))
    cli("stock", "catch-curve", catch, "--growth-from", tmp_path / "r.csv").refused("FL (cm)", "TL")
