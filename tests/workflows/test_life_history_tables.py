"""What a table says of its bands a year, its stages and its units reaches every result made from it."""

import re

import cv2
import numpy as np
import pandas as pd
import pytest

from centrum.formats import read_study
from centrum.workflows.intake.details import set_protocol


def true_length(age):
    return 300 - 240 * np.exp(-0.12 * age)


@pytest.fixture
def females(tmp_path):
    """Two bands a year; half are mature at 9 years; half of the adults breed from 11 years."""
    rng, age = np.random.default_rng(0), np.tile(np.arange(1, 41) / 2, 6)
    mature = age + rng.normal(0, 1, 240) > 9
    breeds = (age + rng.normal(0, 0.8, 240) > 11) & (rng.uniform(size=240) < 0.5)
    rows = pd.DataFrame(
        {
            "id": [f"s{i}" for i in range(240)],
            "sex": "F",
            "TL (cm)": true_length(age) + rng.normal(0, 2, 240),
            "count1": (2 * age).astype(int),
            "count2": np.round(2 * age * rng.normal(1, 0.04, 240)).astype(int),
            "maturity": np.where(mature, "III", rng.choice(["I", "II"], 240)),
            "Preñada": np.where(mature, breeds * 1, None),
        }
    )
    rows.to_csv(tmp_path / "counts.csv", index=False)
    return tmp_path / "counts.csv"


@pytest.fixture
def aged(cli, females):
    out = females.with_name("aged.csv")
    cli("age", "from-counts", females, "--count", "count1", "--bands-per-year", 2, "--out", out)
    return out


def test_ages_made_at_two_bands_a_year_are_not_halved_again(cli, aged):
    found = cli("stock", "rmax", aged, "--female-pups", 2, "--mature", "III", "--json").json
    both = [
        (own["bands_per_year"], own["maturity_age"]["estimate"])
        for own in (found, found["other_periodicity"])
    ]
    assert both == [(2, pytest.approx(9, abs=0.5)), (1, pytest.approx(18, abs=1))]


def test_typed_ages_claim_no_number_of_bands_a_year(cli):
    said = cli("stock", "rmax", "--maturity-age", 8, "--max-age", 24, "--female-pups", 2).out
    assert "The ages as given" in said
    assert "(assumed)" not in said


def test_counts_at_two_bands_a_year_serve_as_reads(cli, females, aged):
    for table in (females, aged):
        found = cli(
            "growth", table, "--reads", "count1,count2", "--bands-per-year", 2, "--json"
        ).json
        k = found["groups"]["all"]["von_bertalanffy"]["parameters"]["k"]
        assert k["estimate"] == pytest.approx(0.12, rel=0.04)


def test_a_report_takes_the_mature_stages_and_says_what_it_could_not_make(cli, aged):
    command = ("report", aged, "--bootstrap", 0, "--model", "von_bertalanffy", "--json")
    assert any(
        text.startswith("Maturity: Not worked out") for text in cli(*command).json["warnings"]
    )
    assert not any(
        "Not worked out" in text for text in cli(*command, "--mature", "III").json["warnings"]
    )


def test_an_immature_female_with_an_empty_cell_is_not_breeding(cli, females):
    rows = pd.read_csv(females)
    rows.assign(maturity=(rows["maturity"] == "III") * 1).to_csv(females, index=False)
    found = cli("length", "maternity", females, "--pmax", 0.5, "--json").json
    assert found["n"] == 240
    assert found["l50"]["lower"] < true_length(11) < found["l50"]["upper"]


def test_a_studys_protocol_lists_its_mature_stages(cli, females, tmp_path):
    study = tmp_path / "study"
    cv2.imwrite(str(tmp_path / "s0.png"), np.zeros((40, 40), np.uint8))
    cli("init", study, "--images", tmp_path, "--specimens", females)
    set_protocol(study, {"mature_stages": "III, IV"})
    assert read_study(study).protocol.mature_stages == "III, IV"
    found = cli("length", "maturity", study, "--json").json
    assert found["stages"]["mature"] == ["III"]


def test_tags_in_another_unit_are_refused_until_it_is_stated(cli, aged, tmp_path):
    start, path = np.linspace(1, 12, 30), tmp_path / "tags.csv"
    tags = (
        pd.DataFrame({"L1": true_length(start), "L2": true_length(start + 2) + np.sin(9 * start)})
        * 10
    )
    tags["Meses en libertad"] = 24
    tags.to_csv(path, index=False)
    assert "Put the unit in the heading" in cli("tags", path, "--ages", aged).err
    tags.rename(columns={"L1": "L1 (mm)", "L2": "L2 (mm)"}).to_csv(path, index=False)
    pace = cli("tags", path, "--ages", aged, "--json").json["pace"]
    assert pace["estimate"] == pytest.approx(1, abs=0.04)


def test_a_size_at_birth_in_another_unit_is_named(cli, csv):
    table = csv("id,TL (mm),radcap,rad0,rad1|a,1000,10,5,8|b,1200,12,5,9")
    command = ("backcalc", table, "--model", "size-at-birth", "--json", "--birth-length")
    assert any("near 500, not 50" in text for text in cli(*command, 50).json["warnings"])
    assert not any("suggests" in text for text in cli(*command, 500).json["warnings"])


def test_a_new_report_keeps_the_files_that_were_edited(cli, aged, tmp_path):
    command, folder = ("growth", aged, "--report", tmp_path / "r.html"), tmp_path / "r-files"
    cli(*command)
    for text in ("mine", "mine again"):
        (folder / "table-01.csv").write_text(text)
        cli(*command)
    kept = {path.name: path.read_text() for path in folder.glob("*edited*")}
    assert kept == {"table-01 (edited).csv": "mine", "table-01 (edited 2).csv": "mine again"}
    assert "Estimate" in (folder / "table-01.csv").read_text(encoding="utf-8")


def test_a_column_of_yes_or_nothing_gives_no_share_that_breeds(cli, aged):
    rows = pd.read_csv(aged).assign(litter=4)
    rows.assign(Preñada=np.where(rows["Preñada"] == 1, "sí", "")).to_csv(aged, index=False)
    cli("stock", "rmax", aged, "--mature", "III").refused("Write 0 for those that do not breed")


def test_an_import_keeps_the_bands_a_year_and_who_breeds(cli, aged, tmp_path):
    study = tmp_path / "study"
    cli("import", "table", study, aged, "--column", "count=count1", "--reader", "Ana", "--apply")
    k = cli("growth", study, "--json").json["groups"]["all"]["von_bertalanffy"]["parameters"]["k"]
    assert k["estimate"] == pytest.approx(0.12, rel=0.04)
    share = cli("length", "maternity", study, "--mature", "III", "--json").json["pmax"]
    assert share["lower"] < 0.5 < share["upper"]


def test_a_report_takes_its_ages_from_the_counts(cli, females):
    counts = ("--reads", "count1,count2", "--bands-per-year", 2, "--mature", "III")
    page = cli("report", females, *counts, "--bootstrap", 0, "--json").json["path"]
    first = pd.read_csv(page.removesuffix(".html") + "-files/table-01.csv", index_col=0)
    assert float(first.filter(regex="^K", axis=0).iloc[0, 0]) == pytest.approx(0.12, rel=0.04)


def test_a_disc_is_not_compared_with_a_total_length(cli, aged, csv):
    catch = csv("LD (cm)|100|120|140|150")
    cli("age", "key", aged, "--apply-to", catch).refused("Lengths of two kinds")


def test_stages_may_head_the_columns_of_a_tally(cli, csv):
    """One quarter, a half and three quarters are mature, so half are at the middle length."""
    table = csv("DW (cm),I,II,III,IV|40,4,2,2,0|50,1,3,3,1|60,0,2,2,4")
    found = cli("length", "maturity", table, "--mature", "III,IV", "--json").json
    fit = found["ogives"]["length"]["all"]
    assert (fit["n"], fit["x50"]["estimate"]) == (24, pytest.approx(50))


def test_an_age_at_maturity_that_has_no_ogive_is_not_taken_as_exact(cli, aged):
    rows = pd.read_csv(aged)
    rows.assign(maturity=(rows["age"] + rows.index // 120 / 10 > 9) * 1).to_csv(aged, index=False)
    found = cli("stock", "rmax", aged, "--female-pups", 2, "--json").json
    assert found["maturity_age"]["lower"] < 8.6 < 9.4 < found["maturity_age"]["upper"]
    assert any("do not overlap" in text for text in found["warnings"])


@pytest.mark.parametrize(
    ("rule", "gap"),
    [((), None), (("--includes-birth-mark",), "+0.5"), (("--first-band-age", 1.5), "-1.0")],
)
def test_an_import_says_if_its_ages_will_not_be_the_tables(cli, females, tmp_path, rule, gap):
    out = tmp_path / "aged.csv"
    cli(
        "age",
        "from-counts",
        females,
        "--count",
        "count1",
        "--bands-per-year",
        2,
        *rule,
        "--out",
        out,
    )
    ran = cli("import", "table", tmp_path / "s", out, "--reads", "count1,count2", "--json")
    said = re.search(r"by about (\S+) years", " ".join(ran.json["warnings"]))
    assert (said and said[1]) == gap


@pytest.fixture
def radii(tmp_path):
    rows = [
        (
            f"s{i}",
            true_length(n / 2) + np.sin(i),
            band,
            true_length(band / 2) / 10,
            true_length(n / 2) / 10,
        )
        for i, n in enumerate(range(2, 40))
        for band in range(n + 1)
    ]
    table = pd.DataFrame(rows, columns=["id", "TL (cm)", "band", "radius", "edge_radius"])
    table.to_csv(tmp_path / "radii.csv", index=False)
    return tmp_path / "radii.csv"


def test_back_calculated_lengths_keep_their_kind(cli, radii, csv, tmp_path):
    cli("backcalc", radii, "--out", tmp_path / "earlier.csv")
    catch = csv("FL (cm)|" + "|".join(map(str, range(80, 200))))
    cli("stock", "catch-curve", catch, "--growth-from", tmp_path / "earlier.csv").refused(
        "two kinds"
    )


def test_a_catch_curve_says_how_many_bands_a_year_it_rests_on(cli, radii, csv):
    lengths = true_length(np.random.default_rng(0).exponential(1 / 0.3, 5000))
    command = (
        "stock",
        "catch-curve",
        csv("TL (cm)|" + "|".join(map(str, lengths))),
        "--growth-from",
        radii,
    )
    assert "column 'periodicity'" in " ".join(cli(*command, "--json").json["warnings"])
    pd.read_csv(radii).assign(periodicity="2 a year").to_csv(radii, index=False)
    assert cli(*command, "--json").json["z"]["estimate"] == pytest.approx(0.3, rel=0.12)


def test_productivity_takes_the_length_that_it_asks_for(cli, aged):
    rows = pd.read_csv(aged)
    rows.assign(FL=0.8 * rows["TL (cm)"], litter=4).to_csv(aged, index=False)
    cli("stock", "rmax", aged, "--mature", "III").refused("--length")
    found = cli("stock", "rmax", aged, "--mature", "III", "--length", "FL", "--json").json
    assert found["female_pups"]["estimate"] == pytest.approx(1, abs=0.2)


def test_exported_radii_keep_their_bands_a_year_and_their_kind_of_length(cli, radii, tmp_path):
    cli("export", "radii", radii, "--bands-per-year", 2, "--out", tmp_path / "out.csv")
    found = cli("growth", tmp_path / "out.csv", "--json").json
    k = found["groups"]["all"]["von_bertalanffy"]["parameters"]["k"]
    assert (k["estimate"], found["length_label"]) == (pytest.approx(0.12, rel=0.04), "TL (cm)")


def test_a_line_between_two_units_must_convert_them(cli, csv):
    command = (
        "length",
        "convert",
        csv("FL (mm),TL (cm)|1600,|800,102"),
        "--from",
        "FL",
        "--to",
        "TL",
    )
    cli(*command, "--line", "2,1.25").refused("multiply its slope by 0.1")
    assert cli(*command, "--line", "2,0.125", "--json").json["lengths"][0]["target"] == 202


def test_m_says_so_if_it_takes_bare_lengths_as_cm(cli, csv):
    lengths = "|".join(map(str, true_length(np.random.default_rng(0).exponential(3, 2000))))
    for heading, said in (("TL", True), ("TL (cm)", False)):
        found = cli(
            "stock", "assess", csv(f"{heading}|{lengths}"), "--linf", 300, "--k", 0.12, "--json"
        )
        assert any("takes them as cm" in text for text in found.json["warnings"]) == said


def test_reading_error_that_does_not_grow_with_the_count_gets_a_matrix_that_fits(cli, tmp_path):
    """Each read is right four times in five, at any count."""
    rng, true = np.random.default_rng(0), np.tile(np.arange(30), 10)
    reads = {name: (true + rng.choice([-1, 0, 1], 300, p=[0.1, 0.8, 0.1])).clip(0) for name in "AB"}
    pd.DataFrame(reads).to_csv(tmp_path / "reads.csv", index=False)
    ran = cli(
        "age",
        "error",
        tmp_path / "reads.csv",
        "--reads",
        "A,B",
        "--out",
        tmp_path / "m.csv",
        "--json",
    )
    assert ran.json["readers"]["A"]["cv"]["upper"] < 0.2
    matrix = pd.read_csv(tmp_path / "m.csv").set_index(["reader", "true_age"])
    assert matrix.loc[("all alike, linear SD", 25), "count_25"] == pytest.approx(0.8, abs=0.1)


def test_sexes_that_grow_apart_are_not_taken_for_scatter_by_length(cli, tmp_path):
    rng, age, male = np.random.default_rng(0), np.tile(np.arange(25), 8), np.arange(200) < 100
    length = true_length(age) - male * (true_length(age) - 60) / 3 + rng.normal(0, 4, 200)
    rows = pd.DataFrame({"sex": np.where(male, "M", "F"), "age": age, "TL": length})
    rows.to_csv(tmp_path / "t.csv", index=False)
    said = cli("growth", tmp_path / "t.csv", "--by", "sex", "--json").json["warnings"]
    assert not any("--error cv" in text for text in said)


def test_a_typed_length_in_another_unit_is_refused_or_named(cli, aged, csv):
    lengths = 10 * true_length(np.random.default_rng(0).exponential(3, 2000))
    catch, curve = csv("TL (mm)|" + "|".join(map(str, lengths))), ("--linf", 3000)
    cli("stock", "lbspr", catch, *curve, "--m-over-k", 1.5, "--l50", 200, "--l95", 226).refused(
        "7% of L∞"
    )
    found = cli("stock", "assess", catch, *curve, "--k", 0.12, "--lc", 90, "--json").json
    assert any("--lc (90) is far below" in text for text in found["warnings"])
    cli("growth", aged, "--l0", 600).refused("unit of TL (cm)")
    rows = (f"{true_length(age)},{true_length(age + 2) + age % 3},2" for age in range(1, 20))
    tags = csv("L1,L2,years at liberty|" + "|".join(rows), "tags.csv")
    cli("tags", tags, "--at", "1000,2000").refused("far outside")
