"""What a row is, and what each column is, in tables of many shapes."""

import re
import shlex
import tempfile
from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import builders
from centrum.formats import read_study
from centrum.formats.tables.length_frequencies import Binning
from centrum.workflows.analyses.catch import read_catch
from centrum.workflows.analyses.growth import analyse_growth
from centrum.workflows.analyses.growth_options import GrowthOptions
from centrum.workflows.analyses.precision import analyse_precision
from centrum.workflows.analyses.sources.interface import Selection
from centrum.workflows.analyses.sources.opening import open_source

PAIRS = [(3, 3), (4, 5), (6, 6), (8, 7), (2, 2), (9, 11)]
# Length is 200 (1 - 2^-(age + 1)), give or take 1.
AGED = [(age, 200 * (1 - 0.5 ** (age + 1)) + off) for age in range(6) for off in (1, -1)]


def rows(pattern, values=PAIRS):
    return "|".join(pattern.format(*row, i=i) for i, row in enumerate(values, 1))


def opened(frame, *needs):
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(Path(folder) / "t.csv", index=False)
        return open_source(Path(folder) / "t.csv", Selection(needs, ()))


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from(["freq", "n", "count", "Number", "Frecuencia"]))
def test_a_table_its_tally_and_its_long_form_give_the_same_results(seed, name):
    rng = np.random.default_rng(seed)
    age = rng.integers(0, 9, rng.integers(40, 200))
    step = rng.choice([1, 5])
    length = 200 * (1 - np.exp(-0.3 * (age + 1))) + rng.normal(0, 5, len(age))
    animals = pd.DataFrame({"age": age, "length": (length / step).round() * step})
    for read in ("read1", "read2"):
        animals[read] = np.maximum(age + rng.choice([-1, 0, 0, 0, 1], len(age)), 0)

    def tally(*columns):
        return (
            animals.value_counts(list(columns))
            .rename(name)
            .reset_index()
            .sample(frac=1, random_state=seed)
        )

    long = animals.rename_axis("shark").reset_index()
    long = long.melt(["shark", "age", "length"], var_name="reader", value_name="estimate")
    matrix = pd.crosstab(animals["read1"], animals["read2"]).reset_index()
    found = [
        analyse_precision(opened(form, "reads")).unassisted
        for form in (animals, tally("read1", "read2"), long, matrix)
    ]
    same = [(own.n, own.ape, own.acv, own.pairs[0].bowker.chi2) for own in found]
    assert same[1:] == [pytest.approx(same[0], nan_ok=True)] * 3
    fits = [
        analyse_growth(opened(form, "age", "length"), GrowthOptions()).groups["all"]
        for form in (animals, tally("age", "length"), long)
    ]
    same = [(*f.values, f.parameters["k"].se, f.n) for own in fits for f in own.values()]
    assert same[1:] == [pytest.approx(same[0], rel=1e-5)] * 2
    for width in (None, 10):
        first, *others = (
            read_catch(opened(form, "length"), Binning(width=width)).frequencies
            for form in (animals, tally("length"), long)
        )
        for other in others:
            assert (list(other.mid_lengths), list(other.catch)) == (
                list(first.mid_lengths),
                list(first.catch),
            )


@pytest.mark.parametrize(
    ("lines", "reads"),
    [
        ("Age study|Species:,blacktip|Year:,2019||id,A,B|" + rows("{i},{},{}"), "A,B"),
        (
            "Shark,Reader 1,,Reader 2,|,Age,Conf,Age,Conf|" + rows("s{i},{},1,{},2"),
            "Reader 1 Age,Reader 2 Age",
        ),
        (",Counts,|Shark,Ana,Bo|" + rows("s{i},{},{}"), "Ana,Bo"),
        ("Shark,Reader,|,1,2|" + rows("s{i},{},{}"), "Reader 1,Reader 2"),
        (
            "id,A,B|" + rows("{i},{},{}", PAIRS[:3]) + "|id,A,B|" + rows("1{i},{},{}", PAIRS[3:]),
            "A,B",
        ),
        (
            "id,A,B|"
            + rows("{i},{},{}")
            + "|Mean,5.3,5.7||* read twice by each of the two readers",
            "A,B",
        ),
        ("id,A,B,TL|" + rows("{i},{},{},about 3") + ",see notes", "A,B"),
        ("id,A,B|" + rows("{i},{},{}") + "|7,-999,4|8,unreadable,?", "A,B"),
        ('"A" "B"|' + rows('"{i}" {} {}'), "A,B"),
        ("id   A   B   note|" + rows("{i}   {:2}  {:2}   ok") + "|7        4   no", "A,B"),
        ("No.,Lectura 1,Lectura 2|" + rows("{i},{},{}"), ""),
        ("species,age,test_age|" + rows("10,{},{}"), ""),
        ("Pez;Lector;Edad|" + rows("p{i};Ana;{0}|;Bo;{1}"), ""),
        ("tag,who,bands|" + rows("p{i},Ana,{0}|p{i},Bo,{1}"), "Ana,Bo"),
        ("id,reader,round,count|" + rows("{i},Ana,1,{0}|{i},Ana,2,{1}"), ""),
        ("A,B,count|" + rows("{0},{1},{0}"), "A,B"),
        (rows("{},{}"), "column A,column B"),
    ],
)
def test_six_pairs_in_other_shapes(cli, csv, lines, reads):
    found = cli("precision", csv(lines), *["--reads", reads] * bool(reads), "--json").json
    assert (found["n"], found["ape"]) == (6, pytest.approx(4.63, abs=0.005))


def test_a_workbook_with_a_title_merged_headings_and_a_sheet_of_notes(cli, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me", "first"])
    book.active.append(["Length", "in cm"])
    sheet = book.create_sheet("Datos")
    for row in (
        ["Tiburones 2020"],
        ["Muestra", "Talla", None, "Edad"],
        [None, "LT", "LF", "meses"],
    ):
        sheet.append(row)
    for merged in ("A1:D1", "A2:A3", "B2:C2"):
        sheet.merge_cells(merged)
    for i, (age, length) in enumerate(AGED):
        sheet.append([f"t{i}", length, "no", 12 * age])
    book.save(tmp_path / "a.xlsx")
    found = cli("growth", tmp_path / "a.xlsx", "--length", "LT", "--json").json
    assert found["understood"].startswith("Sheet 'Datos': 12 rows, one for each animal.")
    assert found["groups"]["all"]["von_bertalanffy"]["parameters"]["k"][
        "estimate"
    ] == pytest.approx(np.log(2))


@pytest.mark.parametrize(
    ("header", "per_year", "options"),
    [
        ("Edad (años),LT", 1, ()),
        ("idade_meses,CT (cm)", 12, ()),
        ("AgeDays,TLmm", 365.25, ()),
        ("Âge (mois),Longueur totale", 12, ()),
        ("Final age,Fish length", 1, ()),
        ("t,size", 12, ("--column", "age (months)=t")),
    ],
)
def test_roles_and_units_in_four_languages(cli, csv, header, per_year, options):
    table = csv(f"{header}|" + rows("{},{}", [(age * per_year, length) for age, length in AGED]))
    fit = cli("growth", table, *options, "--json").json["groups"]["all"]["von_bertalanffy"]
    assert [p["estimate"] for p in fit["parameters"].values()] == pytest.approx(
        [200, np.log(2), -1]
    )


def test_a_spanish_sheet_makes_a_study_and_a_later_one_takes_its_units(cli, csv, tmp_path):
    builders.photograph(tmp_path / "p/BT_004.png")
    first = csv(
        "N°;Código;Sexo;LT (cm);Peso kg;Fecha|1;BT-004;H;120,5;9;3 ene 2020|2;BT-005;M;99;5;"
    )
    assert cli("init", tmp_path / "s", "--images", tmp_path / "p", "--specimens", first).code == 0
    later = csv('id,TL (in),Wt g,year,month,day|BT-006,50,"1,500.5",2021,Feb,3', "later.csv")
    assert "turned from in into cm" in cli("init", tmp_path / "s", "--specimens", later).err
    study = read_study(tmp_path / "s")
    assert study.sections["BT_004"].specimen == "BT-004"
    assert [(s.sex, s.length, s.weight, s.capture_date) for s in study.specimens.values()] == [
        ("F", 120.5, 9, date(2020, 1, 3)),
        ("M", 99, 5, None),
        (None, 127, 1.5005, date(2021, 2, 3)),
    ]


CLASSES = [(22.5, 40), (27.5, 30), (32.5, 20), (37.5, 0), (42.5, 10)]
RANGES = [(int(mid - 2.5), int(mid + 1.5), n) for mid, n in CLASSES]


@pytest.mark.parametrize(
    ("lines", "days"),
    [
        ("TL,Jan-20,Feb-20,Total|" + rows("{0},{1},0,{1}", CLASSES), ["2020-01-15"]),
        ("Talla,X2015_1_15|" + rows("{},{}", CLASSES), ["2015-01-15"]),
        ("Length,ene,feb,mar|" + rows("{},,{},", CLASSES), ["2001-02-15"]),
        ("class,males,females|" + rows("{}-{},{},0", RANGES), []),
        ("lower,upper,n|" + rows("{},{},{}", RANGES), []),
        ("FL,gillnet|" + rows("{},{}", CLASSES), []),
        ("year,length,number|" + rows("2019,{},{}", [c for c in CLASSES if c[1]]), ["2019-07-01"]),
        ("date,22.5,27.5,32.5,37.5,42.5|2020-03-04,40,30,20,0,10", ["2020-03-04"]),
        ("length|" + "|".join(str(mid) for mid, n in CLASSES for _ in range(n)), []),
    ],
)
def test_length_classes_in_other_shapes(csv, lines, days):
    found = read_catch(
        open_source(csv(lines), Selection(("length",), ("date",))), Binning()
    ).frequencies
    assert (
        list(zip(found.mid_lengths, found.catch, strict=True)),
        list(map(str, found.dates)),
    ) == (CLASSES, days)


@pytest.mark.parametrize(
    "lines",
    [
        "age,2019,2020|1,500,300|2,300,100|3,100,100|4,50,50",
        "year,age1,age2,age3,age4|2019,500,300,100,50|2020,300,100,100,50",
        "Edad,machos,hembras|1,500,300|2,300,100|3,100,100|4,50,50",
        "age,trawl|1+,800|2+,400|3+,200|4+,100",
    ],
)
def test_numbers_at_age_in_other_shapes(cli, csv, lines):
    found = cli("age", "catch-curve", csv(lines), "--json").json
    assert (found["n"], found["z"]["regression"]["estimate"]) == (1500, pytest.approx(np.log(2)))


def test_mean_lengths_are_weighted_and_not_repeated(cli, csv):
    table = csv("age,length,n|0,100,30|1,150,20|2,170,9|3,190,4|4,192,2")
    plain, weighted = (
        cli("growth", table, *more, "--json").json for more in ((), ("--weights", "n"))
    )
    assert plain["groups"] == weighted["groups"]
    assert plain["groups"]["all"]["von_bertalanffy"]["n"] == 5


def test_animals_with_a_numbering_or_a_haul_are_still_animals(cli, csv):
    values = [(age, length, 40 - 3 * i, i % 5) for i, (age, length) in enumerate(AGED)]
    found = cli(
        "growth", csv("age,length,number,haul|" + rows("{},{},{},{}", values)), "--json"
    ).json
    assert "12 rows, one for each animal" in found["understood"]


@pytest.mark.parametrize(
    ("command", "lines", "n"),
    [
        ("precision --reads A,B", "A,B,xyz|2,2,30|3,3,25|4,4,20|2,3,2|4,3,1|5,7,1", 79),
        ("precision --reads A,B", "A,B,n|2,2,3|2,2,1|3,3,1|3,3,2|3,4,1", 8),
        ("precision --reads A,B", "A,B|2,2|3,3?|3,4|4,four", 2),
        ("precision --reads A,B", "id,A,B|a,2,2|b,3,3,5|c,3,4", 2),
        ("age catch-curve", "age,freq,catch|1,8,8|2,4,4|3,2,2|4,1,2", 15),
    ],
)
def test_following_a_refusals_advice_works(cli, csv, command, lines, n):
    refusal = cli(*command.split(), csv(lines))
    refusal.refused()
    advice = re.search(r"give (--[\w-]+(?: \"[^\"]+\")?)", refusal.err)[1]
    assert cli(*command.split(), csv(lines), *shlex.split(advice), "--json").json["n"] == n


def test_all_the_problems_come_in_one_go_and_the_result_lists_them(cli, csv):
    table = csv("age,length,notes|" + rows("{},{},?!", AGED) + "|old,170,|3,17O,|-4,-5,")
    places = ("row 14, column 'age'", "row 15, column 'length'", "row 16, column 'age'", "4 cells")
    cli("growth", table, "--weights", "notes").refused(*places[:3])
    cli("growth", table).refused(*places)
    found = cli("growth", table, "--skip-bad-cells", "--json").json
    assert sorted((bad["rows"], bad["text"]) for bad in found["bad_cells"]) == [
        ([14], "old"), ([15], "17O"), ([16], "-4"), ([16], "-5"),
    ]  # fmt: skip
    assert found["groups"]["all"]["von_bertalanffy"]["n"] == 12
    cli("length", "weight", table).refused("no column named 'weight'", *places[:3])


def test_only_filters_a_table_or_a_study_and_by_divides_it(cli, csv, demo):
    table = csv("sexo,site,A,B|" + rows("H,x,{},{}") + "|M,x,1,2|M,y,bad,2|M,z,4,4")
    precision = ("precision", table, "--reads", "A,B", "--json")
    assert cli(*precision, "--only", "sex=female").json["n"] == 6
    found = cli(*precision, "--only", "site=x,z", "--by", "sex").json
    assert {level: own["n"] for level, own in found["groups"].items()} == {"F": 6, "M": 2}
    assert "8 of 9 rows (site = x,z)" in found["understood"]
    cli(*precision, "--only", "site=w").refused("no row has 'w'", "x, y, z")
    both, females = (
        cli("growth", demo, *more, "--json").json["groups"] for more in ((), ("--only", "sex=F"))
    )
    assert (
        females["all"]["von_bertalanffy"]["parameters"]
        == both["F"]["von_bertalanffy"]["parameters"]
    )


def test_a_key_is_applied_to_animals_that_were_not_aged(cli, csv, tmp_path):
    aged = "age,FL (cm)|1,52|1,55|1,58|2,59|2,61|3,69"
    found = cli("age", "key", csv(aged + "|,51|,53|,54|,56|,65|,90"), "--width", 10, "--json").json
    # Four animals of 50 to 60 cm are shared 3 to 1, and one of 60 to 70 in halves.
    assert [row["n"] for row in found["estimated_ages"]] == [3 + 3, 2 + 1 + 0.5, 1 + 0.5]
    assert "1 animals are in length classes in which none was aged" in found["warnings"][0]
    catch = csv("FL (mm),n|525,30|575,10|625,6|675,4", "catch.csv")
    cli("age", "key", csv(aged), "--apply-to", catch, "--width", 10, "--out", tmp_path / "o.csv")
    assert pd.read_csv(tmp_path / "o.csv")["catch"].tolist() == [30, 15, 5]


def test_radii_in_two_units_and_with_the_edge_as_the_last_increment(cli, csv):
    for lines in (
        "Fish,TL,CR (mm),R1 (µm),R2 (µm)|a,100,2,500,1500",
        "TL,agecap,inc1,inc2,inc3|100,2,0.5,1,0.5",
        "Fish,TL,CR,ring,inc|a,100,2,1,0.5|,,2,2,1",
    ):
        found = cli("backcalc", csv(lines), "--model", "dahl-lea", "--json").json
        assert [row["length"] for row in found["rows"]] == pytest.approx([25, 75]), lines
