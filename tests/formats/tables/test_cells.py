from datetime import date, datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from centrum import CentrumError
from centrum.formats.tables import cells
from centrum.formats.tables.finding.sheets import read_table


@pytest.mark.parametrize(
    ("lines", "encoding"),
    [
        ("id,length|007,123.5|é,NA", "utf-8"),
        ("id;length|007;123,5|é;", "cp1252"),
        ("ID\tLength (cm)\r007\t123.5\ré\t-", "utf-16"),
        ('Sharks, 2024||id,length,|007,"123,5",|,,|é,n/a,', "utf-8-sig"),
        ("sep=;|id;length|007;123.5|é", "utf-8"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(csv, lines, encoding):
    if lines.startswith("Sharks"):
        lines = lines.replace("Sharks, 2024", '"Sharks, 2024",,')
    table = read_table(csv(lines, encoding=encoding))
    assert table.text(table.column("id")) == ["007", "é"]
    assert table.numbers(table.column("length")) == pytest.approx(
        [123.5, float("nan")], nan_ok=True
    )


def test_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "length", "date"])
    book.active.append(["007", 1.234, datetime(2024, 2, 29)])
    book.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx").row(0) == ["007", "1.234", "2024-02-29"]


@pytest.mark.parametrize("cell", ["12+", "5?", "1e999", '"1,234"', "1_000"])
def test_a_doubtful_number_is_reported_with_its_row(csv, cell):
    with pytest.raises(CentrumError, match="row 4, column 'n'"):
        read_table(csv(f"id,n|a,1||b,{cell}")).numbers("n")


def test_a_stray_delimiter_is_not_taken_for_a_cell(csv):
    with pytest.raises(CentrumError, match=r"row 2: .* more cells"):
        read_table(csv("id,length|a,123,5"))


@pytest.mark.parametrize(
    "cell", ["2024-02-29", "29/02/2024", "2/29/24", "29 Feb 2024", "45351", "2024-02-29 10:30"]
)
def test_dates_in_their_usual_spellings(csv, cell):
    assert read_table(csv(f"id,d|a,{cell}")).dates("d", None) == [date(2024, 2, 29)]


def test_an_ambiguous_date_needs_its_order(csv):
    table = read_table(csv("id,d|a,03/04/2009"))
    with pytest.raises(CentrumError, match="--date-order"):
        table.dates("d", None)
    assert table.dates("d", "mdy") == [date(2009, 3, 4)]


@given(st.text("'=+-@a1(", max_size=6))
def test_text_is_never_a_formula_and_comes_back_unchanged(text):
    guarded = cells.guard(text)
    assert cells.unguard(guarded) == text
    assert not (guarded.startswith(("=", "+", "-", "@")) and set(guarded) & set("=@a("))


@pytest.mark.parametrize("title", ["Sharks, 2024||", "Sharks|by Ana|", "# made, by hand|"])
def test_a_title_is_not_the_header(csv, title):
    assert read_table(csv(f"{title}id,length|a,1")).columns == ("id", "length")


def test_another_alphabets_code_page_is_read_and_announced(csv):
    table = read_table(
        csv("id;место|1;Владивосток, северная бухта|2;Находка, рыбный порт", encoding="cp1251")
    )
    assert table.row(1)[1] == "Находка, рыбный порт"
    assert "not UTF-8" in table.remarks.warnings[0]


def test_a_duplicate_id_and_a_slipped_decimal_are_reported_with_their_rows(cli, csv):
    err = cli("growth", csv("id,age,length|a,0,50|b,1,90|b,2,120|d,3,1400|e,4,150|f,5,160")).err
    assert "'b' (rows 3, 4)" in err
    assert "row 5, column 'length': 1400 is far" in err


def test_too_many_rows_are_refused(csv, monkeypatch):
    monkeypatch.setattr("centrum.formats.limits.ROWS", 2)
    with pytest.raises(CentrumError, match="over the limit"):
        read_table(csv("a,b|1,2|3,4"))


def test_a_row_of_totals_is_never_silently_an_animal(cli, csv):
    rows = "id,reader1,reader2|" + "|".join(f"s{i},{i},{i}" for i in range(1, 7))
    labelled = cli(
        "precision", "--reads", "reader1,reader2", csv(rows + "|Total,21,21|Mean,3.5,3.5"), "--json"
    ).json
    assert labelled["n"] == 6
    assert "row 8: 'Total'" in " ".join(labelled["warnings"])
    assert (
        "row 8: its numbers are the sums"
        in cli("precision", "--reads", "reader1,reader2", csv(rows + "|,21,21")).err
    )
    assert cli("precision", "--reads", "reader1,reader2", csv(rows), "--json").json["n"] == 6


def test_a_row_of_units_joins_the_header(csv):
    table = read_table(csv("id,FL,Weight (kg),age|,(cm),kg,years|a,90,5,2"))
    assert table.columns == ("id", "FL (cm)", "Weight (kg)", "age (years)")
    assert (table.row(0), list(table.row_numbers)) == (["a", "90", "5", "2"], [3])
