"""Every row of cases/results: intervals, derived figures and verdicts that once missed the truth."""

import pytest


@pytest.fixture
def run(cli, case):
    case("results")
    return lambda line: cli(*line.split(), "--json")


def test_noisy_reads_hold_the_truth(run):
    found = run("growth noisy-reads/reads.csv --bootstrap 1000 --reads r1,r2,r3").json
    fit = found["groups"]["all"]["von_bertalanffy"]
    wald = fit["parameters"]["linf"]
    for low, high in (
        fit["profile"]["linf"],
        fit["bootstrap"]["intervals"]["linf"],
        (wald["lower"], wald["upper"]),
    ):
        assert low < 300 < high
    assert found["reader_effect"]["all"]["exact_ages"]["profile"]["linf"][1] < 300


def test_maturity_in_classes_is_no_surer_than_of_single_animals(run):
    found = run("length maturity maturity-classes/mat.csv --width 10").json
    assert found["ogives"]["length"]["all"]["x50"]["se"] == pytest.approx(3.55, abs=0.01)


def test_derived_figures_follow_the_curve_with_a_fixed_birth_length(run):
    derived = run("growth no-young/ages_no_young.csv --l0 35 --age-at 180").json["derived"]["all"]
    assert (derived["birth_length"], derived["longevity_95"]) == pytest.approx((35, 17.3), abs=0.1)
    low, high = derived["intervals"]["longevity_95"]
    assert low < 17.3 < high


def test_a_warning_on_growth_reaches_the_verdict_and_its_advice_works(run):
    line = "stock assess verdict/catch_unfished.csv --growth-from no-young/ages_no_young.csv"
    assert "is a guess" in " ".join(run(line).json["warnings"])
    fixed = run(f"{line} --l0 35").json
    assert "is a guess" not in " ".join(fixed["warnings"])
    assert fixed["growth"]["k"] == pytest.approx(0.163, abs=0.001)


def test_the_age_at_the_first_band_can_be_stated_and_contradictions_are_named(run):
    line = "age from-counts first-band/pups.csv --birth-date 06-01 --band-date 06-15"
    ran = run(line)
    assert [row["age"] for row in ran.json["rows"][1:3]] == pytest.approx([0.62, 0.87], abs=0.01)
    assert "b (row 3), c (row 4): no band yet" in ran.err
    ran = run(f"{line} --first-band-age 1")
    assert [row["age"] for row in ran.json["rows"][3:]] == pytest.approx(
        [1.12, 1.54, 5.54], abs=0.01
    )
    assert ran.err == ""


def test_periodicity_is_judged_by_class(run):
    found = run("age periodicity mixed-periodicity/mir.csv").json
    assert found["increments"]["all"]["verdict"] == "inconclusive"
    assert "adult, one a year; juvenile, two a year" in found["increments"]["all"]["reason"]


def test_a_verdict_on_periodicity_names_its_ages(cli, demo):
    assert "one a year, for ages" in cli("age", "periodicity", demo).out


@pytest.mark.parametrize(
    ("table", "options", "verdict"),
    [
        ("dome", "--m 0.15", "no verdict"),
        ("catch", "--m 0.15 --growth-cv 0", "not overexploited"),
        ("catch", "--m 0.15 --growth-cv 0 --m-spread 0.5", "uncertain"),
        ("catch", "--m 0.05 --growth-cv 0", "overexploited"),
    ],
)
def test_each_verdict_can_occur(run, table, options, verdict):
    ran = run(f"stock assess verdict/{table}_unfished.csv --linf 300 --k 0.1 --width 10 {options}")
    assert (ran.json["verdict"], "bends down" in ran.err) == (verdict, table == "dome")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("stock elefan slow-elefan/slow.csv", "do not fix growth"),
        ("length maturity flat-ogive/flat.csv", "outside the lengths seen"),
        ("length maturity one-age/one_age.csv", "the same age, 3"),
        ("length weight group-of-one/one.csv --by site", "alone: C"),
        ("length radius group-of-one/one.csv --by site --radius radius", "alone: C"),
        ("growth group-of-one/one.csv --by site", "C: Too few data"),
        ("growth group-of-one/one.csv", "fall short of validated ages"),
    ],
)
def test_what_cannot_be_trusted_is_said(run, line, words):
    assert words in " ".join(run(line).json["warnings"])


def test_a_group_of_one_cancels_no_test(run):
    assert run("growth group-of-one/one.csv --by site").json["comparison"]["groups"] == ["A", "B"]


def test_catch_rates_give_a_regression_alone(run):
    ran = run("age catch-curve cpue/cpe.csv --catch cpe")
    assert ran.json["z"]["regression"]["estimate"] == pytest.approx(0.421, abs=0.001)
    assert ran.json["z"]["chapman_robson"]["se"] is None
    assert "0.3" not in ran.json["understood"] + ran.err


def test_one_birth_date_gives_one_pulse(cli, demo):
    found = cli("stock", "recruitment", demo / "catch.csv", "--growth-from", demo, "--json").json
    assert len(found["pulses"]) == 1
