"""Sheets with several blocks, pivot tables, subtotals and shares. Each has a tidy twin, or a known size."""

import openpyxl
import pytest

from centrum.formats.tables.length_frequencies import Binning
from centrum.workflows.analyses.catch import read_catch
from centrum.workflows.analyses.sources.interface import Selection
from centrum.workflows.analyses.sources.opening import open_source

# Length is 200 (1 - 2^-(age + 1)), give or take a little.
AGED = [(a, 200 * (1 - 0.5 ** (a + 1)) + off) for a in range(6) for off in (1.1, -0.7, 0.2, -0.6)]
# Numbers fall by half each year, so Z is ln 2.
NUMBERS = list(enumerate((160, 80, 40, 20, 10), 1))


def lines(pattern, values):
    return "|".join(pattern.format(*row, i=i, j=(i - 1) % 6 + 1) for i, row in enumerate(values, 1))


def growth(cli, path, *options):
    fit = cli("growth", path, "--bootstrap", 0, "--json", *options).json["groups"]["all"]
    return fit["von_bertalanffy"]["parameters"]["linf"]["estimate"]


@pytest.mark.parametrize(
    "text",
    [
        "No.,age,TL|" + lines("{j},{},{}", AGED),
        "site,n,age,TL|"
        + lines(
            "{0},{1},{2},{3}", [("ABCD"[i % 4], i // 4 + 1, *row) for i, row in enumerate(AGED)]
        ),
        "age,TL,,age,TL|"
        + lines("{},{},,{},{}", [a + b for a, b in zip(AGED[::2], AGED[1::2], strict=True)]),
        f"Females,|age,TL|{lines('{},{}', AGED[::2])}||Males,|TL,age|{lines('{1},{0}', AGED[1::2])}",
        f"age,TL,sex|{lines('{},{},F', AGED)}||Mean length at age,,|age,TL,n|0,100,4|1,150,4",
    ],
    ids=["numbers start again", "numbers by site", "side by side", "below", "summary below"],
)
def test_24_animals_in_other_shapes(cli, csv, text):
    found = cli("growth", csv(text), "--bootstrap", 0, "--json").json
    assert "24 rows, one for each animal" in found["understood"]
    assert growth(cli, csv(text)) == pytest.approx(200)


def test_titles_of_blocks_give_the_sexes(cli, csv):
    text = (
        f"Females,|age,TL|{lines('{},{}', AGED[::2])}||Males,|age,TL|{lines('{},{}', AGED[1::2])}"
    )
    assert "12 of 24 rows" in cli("growth", csv(text), "--only", "sex=M", "--bootstrap", 0).out


def test_animals_under_other_headings_are_refused_and_not_dropped(cli, csv):
    text = f"age,TL|{lines('{},{}', AGED)}||age,FL|1,120|2,140"
    cli("growth", csv(text)).refused("row 27: a second table", "FL")


def test_sheets_in_two_units_are_read_as_one(cli, tmp_path):
    book = openpyxl.Workbook()
    for sheet, unit, times in ((book.active, "cm", 1), (book.create_sheet("b"), "mm", 10)):
        for row in (["age", f"TL ({unit})"], *((age, size * times) for age, size in AGED)):
            sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    assert growth(cli, tmp_path / "t.xlsx", "--sheet", "Sheet,b") == pytest.approx(200)


def test_a_number_beside_measured_animals_is_asked_about(cli, csv):
    path = csv("age,TL,catch|" + lines("{},{},{j}", AGED))
    cli("growth", path).refused("--frequency none")
    assert growth(cli, path, "--frequency", "none") == pytest.approx(200)


@pytest.mark.parametrize(
    "text",
    [
        f"Row Labels,Count of Age|{lines('{},{}', NUMBERS)}|(blank),|Grand Total,310",
        "Edad,Frecuencia relativa (%),Frecuencia absoluta|" + lines("{0},{j}.5,{1}", NUMBERS),
        "Age,1,2,3,4,5|Number,160,80,40,20,10",
        "Year,Age 1,Age 2,Age 3,Age 4,Age 5,Age 6+,Total|2018,160,80,40,20,10,50,360",
        "age,sex,n|"
        + "|".join(f"{a},F,{n // 2}|{a},M,{n // 2}|{a},Combined,{n}" for a, n in NUMBERS),
    ],
    ids=["pivot", "with percent", "on its side", "plus group", "subtotals"],
)
def test_310_animals_at_age(cli, csv, text):
    said = cli("age", "catch-curve", csv(text), "--first-age", 1).out
    assert ("310 animals" in said, "0.693" in said) == (True, True)


@pytest.mark.parametrize(
    "text",
    [
        ",Reader 2,,,,|Reader 1,0,1,2,3,Total|0,2,,,,2|1,,3,1,,4|2,,,2,,2|3,,,1,1,2|Total,2,3,4,1,10",
        "ID,R1,R2,,ID,R1,R2|a,0,0,,f,1,2|b,0,0,,g,2,2|c,1,1,,h,2,2|d,1,1,,i,3,2|e,1,1,,j,3,3",
        "Year,Fish no,Reader,Age|"
        + "|".join(
            f"{2018 + i // 5},{i % 5 + 1},{who},{age}"
            for who, ages in (("A", "0011131232"), ("B", "0011132222"))
            for i, age in enumerate(ages)
        ),
    ],
    ids=["matrix", "side by side", "numbers start again"],
)
def test_ten_animals_of_which_eight_agree(cli, csv, text):
    found = cli("precision", csv(text), "--bootstrap", 0, "--json").json
    assert (found["n"], found["percent_agreement"]) == (10, 80)


@pytest.mark.parametrize(
    "text",
    [
        ",Age (years),,,|TL (cm),1,2,3,Total|50-59,4,,,4|60-69,1,3,,4|70-79,,2,2,4|80-89,,,2,2",
        "TL,n,1,2,3|55,4,1,0,0|65,4,0.25,0.75,0|75,4,0,0.5,0.5|85,2,0,0,1",
    ],
    ids=["heading above", "shares"],
)
def test_a_key_in_other_shapes(csv, text):
    animals = open_source(csv(text), Selection(("length",), ("age",))).meaning.animals
    assert sorted(animals.numbers("age")) == [1] * 5 + [2] * 5 + [3] * 4


def test_means_and_bare_shares_make_no_key(cli, csv):
    cli("age", "key", csv("age,n,mean TL|1,20,70|2,9,90|3,5,105")).refused("mean length")
    shares = "TL,1,2,3|55,1,0,0|65,0.25,0.75,0|75,0,0.5,0.5|85,0,0,1"
    cli("age", "key", csv(shares)).refused("shares", "Add a column 'n'")


@pytest.mark.parametrize(
    ("text", "months"),
    [
        ("Length (lower limit),n|50,5|60,30|70,9|80,2", []),
        ("TL upper limit (cm),n|60,5|70,30|80,9|90,2", []),
        (
            ",2019,,2020|TL,Nov,Dec,Jan|55,1,2,2|65,10,10,10|75,3,3,3|85,0,1,1",
            ["2019-11", "2019-12", "2020-01"],
        ),
    ],
)
def test_classes_by_one_limit_and_months_under_years(csv, text, months):
    found = read_catch(
        open_source(csv(text), Selection(("length",), ("date",))), Binning()
    ).frequencies
    assert list(found.mid_lengths) == [55, 65, 75, 85]
    assert [str(day)[:7] for day in found.dates] == months


@pytest.mark.parametrize(
    ("header", "pattern"),
    [("n,mature", "10,{m}"), ("Immature,Mature", "{young},{m}"), ("n,% mature", "10,{m}0")],
)
def test_maturity_as_numbers_in_each_class(cli, csv, header, pattern):
    mature = zip(range(80, 130, 10), (0, 2, 5, 8, 10), strict=True)
    rows = "|".join(f"{size}," + pattern.format(m=m, young=10 - m) for size, m in mature)
    found = cli("length", "maturity", csv(f"TL,{header}|{rows}"), "--json").json
    ogive = found["ogives"]["length"]["all"]
    assert (ogive["n"], ogive["x50"]["estimate"]) == pytest.approx((50, 100))


@pytest.mark.parametrize(
    "text",
    [
        "id,TL,VR,BM,B1,B2|a,100,10,2,5,8|b,50,5,2,4,",
        "id,TL,CR,band,radius|a,100,10,BM,2|a,100,10,1,5|a,100,10,2,8|b,50,5,BM,2|b,50,5,1,4",
    ],
)
def test_radii_with_a_named_birth_mark(csv, text):
    radii = open_source(csv(text), Selection(("radii", "length"), ())).radii()
    assert list(zip(radii["band"], radii["radius"], strict=True)) == [
        (0, 2),
        (1, 5),
        (2, 8),
        (0, 2),
        (1, 4),
    ]
