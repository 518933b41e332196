"""Tables whose animals, lengths or times are unlike are never silently set against each other."""

import re

import numpy as np
import pandas as pd
import pytest

LINF, K = {"F": 300, "M": 220}, 0.12


def length_at(sex, age):
    linf = pd.Series(sex).map(LINF).to_numpy()
    return linf - (linf - 60) * np.exp(-K * age)


@pytest.fixture
def write(tmp_path):
    def written(table, name="table"):
        table.to_csv(tmp_path / f"{name}.csv", index=False)
        return tmp_path / f"{name}.csv"

    return written


@pytest.fixture
def ages():
    rng = np.random.default_rng(0)
    sex, age = np.repeat(["F", "M"], 100), np.tile(np.arange(25), 8)
    length = length_at(sex, age) + rng.normal(0, 2, 200)
    mature = np.where(age + rng.normal(0, 1.5, 200) > 9, "mature", "immature")
    return pd.DataFrame({"Sexo": sex, "age": age, "TL (cm)": length, "maturity": mature})


@pytest.fixture
def tags():
    rng = np.random.default_rng(1)
    sex, age, years = np.repeat(["F", "M"], 30), rng.uniform(0, 12, 60), rng.uniform(1, 4, 60)
    return pd.DataFrame(
        {
            "id": [f"t{i}" for i in range(60)],
            "sex": sex,
            "release TL (cm)": length_at(sex, age),
            "recapture TL (cm)": length_at(sex, age + years) + rng.normal(0, 1, 60),
            "years at liberty": years,
        }
    )


def test_a_filter_on_tags_reaches_the_aged_animals(cli, write, tags, ages):
    found = cli("tags", write(tags), "--ages", write(ages, "ages"), "--only", "sex=F", "--json")
    assert found.json["pace"]["estimate"] == pytest.approx(1, abs=0.03)
    assert any("Of ages.csv too" in text for text in found.json["warnings"])


def test_a_filter_on_a_report_reaches_its_tags(cli, write, tags, ages, tmp_path):
    filtered = ("--only", "sex=F", "--bootstrap", 0, "--model", "von_bertalanffy")
    cli(
        "report",
        write(ages, "ages"),
        "--tags",
        write(tags),
        *filtered,
        "--out",
        tmp_path / "r.html",
    )
    pace = re.search(
        r"Tagged animals grow ([\d.]+)", (tmp_path / "r.html").read_text(encoding="utf-8")
    )
    assert float(pace[1]) == pytest.approx(1, abs=0.03)


def test_a_second_table_is_never_one_sheet_of_several_or_the_other_sex(
    cli, write, tags, ages, tmp_path
):
    with pd.ExcelWriter(tmp_path / "ages.xlsx") as book:
        for sex, own in ages.groupby("Sexo"):
            own.to_excel(book, sheet_name=sex, index=False)
    cli("tags", write(tags), "--ages", tmp_path / "ages.xlsx").refused("several sheets")
    females = write(ages[ages["Sexo"] == "F"], "females")
    cli("tags", write(tags), "--ages", females, "--only", "sex=M").refused("females.csv")


def test_warnings_about_the_aged_animals_reach_the_tags(cli, write, tags, ages):
    ages.loc[0, "TL (cm)"] = 30000
    said = cli("tags", write(tags), "--ages", write(ages, "ages"), "--json").json["warnings"]
    assert any("ages.csv" in text for text in said)


def test_each_sex_of_a_catch_takes_the_growth_of_its_own_sex(cli, write, ages):
    rng = np.random.default_rng(2)
    sex = np.repeat(["F", "M"], 3000)
    catch = write(pd.DataFrame({"sex": sex, "TL": length_at(sex, rng.exponential(1 / 0.3, 6000))}))
    command = ("stock", "catch-curve", catch, "--growth-from", write(ages, "ages"), "--json")
    groups = cli(*command, "--by", "sex").json["groups"]
    assert [groups[own]["z"]["estimate"] for own in "FM"] == pytest.approx([0.3, 0.3], rel=0.12)
    assert cli(*command, "--only", "sex=M").json["z"] == groups["M"]["z"]


def test_tags_of_one_sex_against_ages_of_the_other_are_flagged(cli, write, tags, ages):
    males = write(ages.query("Sexo == 'M'").rename(columns={"Sexo": "sex"}), "ages")
    assert "no curve for F" in cli("tags", write(tags), "--ages", males, "--by", "sex").err


def test_two_kinds_of_length_are_no_growth(cli, write, tags):
    mixed = tags.rename(columns={"release TL (cm)": "release FL (cm)"})
    cli("tags", write(mixed)).refused("release FL (cm) and recapture TL (cm)")


def test_days_with_no_unit_are_refused_and_the_advice_works(cli, write, tags):
    days = tags.assign(**{"time at liberty": tags.pop("years at liberty") * 365.25})
    cli("tags", write(days)).refused('--column "years (days)=time at liberty"')
    ran = cli(
        "tags", write(days), "--column", "years (days)=time at liberty", "--only", "sex=F", "--json"
    )
    assert ran.json["fabens"]["parameters"]["k"]["estimate"] == pytest.approx(K, rel=0.03)


def test_a_slip_in_a_tags_length_is_named(cli, write, tags):
    females = tags.query("sex == 'F'").copy()
    assert "far from the rest" not in cli("tags", write(females)).err
    females.loc[7, "recapture TL (cm)"] = 60
    assert "far from the rest: t7" in cli("tags", write(females)).err


def test_tags_have_spanish_headings(cli, write, tags):
    start = pd.Timestamp("2015-01-01")
    spanish = pd.DataFrame(
        {
            "LT marcado": tags["release TL (cm)"],
            "LT recaptura": tags["recapture TL (cm)"],
            "Fecha de marcado": start.date(),
            "Fecha de recaptura": (
                start + pd.to_timedelta(tags["years at liberty"] * 365.25, "D")
            ).dt.date,
        }
    )[:30]
    fit = cli("tags", write(spanish), "--json").json["fabens"]["parameters"]
    assert fit["linf"]["estimate"] == pytest.approx(300, rel=0.02)


def test_males_give_no_productivity(cli, write, ages):
    cli("stock", "rmax", write(ages.query("Sexo == 'M'")), "--female-pups", "2").refused(
        "only males"
    )


def test_sexes_in_code_are_not_all_taken_for_females(cli, write, ages):
    pregnant = (ages["Sexo"] == "F") & (ages["maturity"] == "mature") & (ages.index % 2 == 0)
    coded = write(ages.assign(Sexo=ages["Sexo"].map({"M": 1, "F": 2}), pregnant=pregnant * 1))
    cli("length", "maternity", coded).refused('--only "Sexo=2"')
    assert "100 females" in cli("length", "maternity", coded, "--only", "Sexo=2").out


def test_reads_that_count_the_birth_mark_do_not_replace_the_ages(cli, write, ages):
    counts = write(
        ages.assign(read1=ages["age"] + 1, read2=ages["age"] + 1 + (ages.index % 7 == 0))
    )
    cli("growth", counts, "--reads", "read1,read2").refused("by about +1.0")


def test_a_report_names_the_reads_that_it_did_not_use(cli, write, ages):
    table = write(ages[["age", "TL (cm)"]].assign(read1=ages["age"], read2=ages["age"]))
    assert '--reads "read1,read2"' in cli("report", table, "--bootstrap", "0").err


def test_a_schedule_is_no_tally(cli, csv):
    """Nobody dies, and each female has one daughter in her life."""
    schedule = csv("age,m,female_pups|0,0,0|1,0,0|2,0,1|3,0,0")
    assert cli("stock", "leslie", schedule, "--json").json["growth_rate"] == pytest.approx(1)
