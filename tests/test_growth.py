import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from centrum.growth import fit_growth

SETS = [
    *("bayesgrowth_example", "blacktip_shark_australia", "blacktip_shark_indonesia"),
    *("kimura_hake", "silky_shark_females", "velvet_belly_lanternshark"),
]


def curve(age, linf, k, t0):
    return linf * (1 - np.exp(-k * (age - t0)))


@pytest.mark.parametrize("name", SETS)
def test_von_bertalanffy_matches_r(cli, reference, name):
    path, expected = reference(f"growth/{name}")
    by = ["--by", "sex"] if "F" in expected["fits"] else []
    groups = cli("growth", path, "--age", "age", "--length", "length", *by, "--json").json["groups"]
    assert groups.keys() == expected["fits"].keys()
    for level, fits in expected["fits"].items():
        found, wanted = groups[level]["von_bertalanffy"], fits["vb_t0"]
        assert (found["n"], found["aic"]) == pytest.approx((wanted["n"], wanted["AIC"]), rel=1e-7)
        for key, r in wanted["parameters"].items():
            ours = found["parameters"][key.lower()]
            assert ours["se"] == pytest.approx(r["se"], rel=1e-4)
            assert [ours["estimate"], ours["lower"], ours["upper"]] == pytest.approx(
                [r["estimate"], *r["wald_ci_t"]], abs=1e-3 * r["se"]
            )


def test_chens_female_curve_comes_from_the_printed_table(cli, shared, tmp_path):
    table = pd.read_csv(shared / "reference/papers/chen1990_backcalculated.csv")
    last = table.query("sex == 'female' and annulus == last_annulus")
    last.assign(age=(last["annulus"] - 1) / 2).to_csv(tmp_path / "chen.csv")
    found = cli(
        "growth", tmp_path / "chen.csv", "--length", "length_cm", "--weights", "n", "--json"
    ).json
    parameters = found["groups"]["all"]["von_bertalanffy"]["parameters"]
    rounded = [
        round(parameters[name]["estimate"], places)
        for name, places in (("linf", 1), ("k", 3), ("t0", 3))
    ]
    assert rounded == [355.8, 0.178, -0.888]


def test_weighted_errors_match_scipy_and_ignore_the_scale_of_the_weights():
    rng = np.random.default_rng(0)
    age, weights = rng.uniform(0, 20, 40), rng.integers(1, 9, 40)
    length = curve(age, 250, 0.15, -1) + rng.normal(0, 10 / np.sqrt(weights))
    _, covariance = curve_fit(curve, age, length, (250, 0.15, -1), sigma=weights**-0.5)
    fit = fit_growth(age, length, weights=weights)
    assert np.array(fit.covariance) == pytest.approx(covariance, rel=1e-3)
    assert fit_growth(age, length, weights=7 * weights).aic == pytest.approx(fit.aic)


@given(st.floats(20, 5000), st.floats(0.02, 1.0), st.floats(-5, 0))
def test_an_exact_curve_is_recovered_with_no_starting_values(linf, k, t0):
    age = np.arange(15.0)
    found = fit_growth(age, curve(age, linf, k, t0)).parameters
    assert [found[name].estimate for name in ("linf", "k", "t0")] == pytest.approx(
        [linf, k, t0], rel=1e-4, abs=1e-4
    )


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("1,60|2,70|3,80|4,90", "do not determine L∞"),
        ("1,60|2,65|3,80|4,120", "do not determine L∞"),
        ("1,90|2,80|3,75|4,72", "does not rise"),
        ("1,60|2,70|3,75", "Too few"),
    ],
)
def test_a_fit_that_cannot_be_made_explains_itself(cli, csv, rows, fault):
    ran = cli("growth", csv(f"age,length|{rows}"), "--json")
    fit = ran.json["groups"]["all"]["von_bertalanffy"]
    assert fault in fit["problem"]
    assert fault in ran.err
    assert fit["parameters"]["linf"]["estimate"] is None


def test_age_is_taken_but_the_length_is_asked_for(cli, csv):
    table = csv("Age,Stage,TL,FL|0,1,60,50|1,1,140,125|2,2,180,162.5|3,2,199,181.25|,2,1,1")
    cli("growth", table).refused("TL, FL", "--length")
    found = cli("growth", table, "--length", "FL", "--json").json
    assert found["groups"]["all"]["von_bertalanffy"]["parameters"]["linf"][
        "estimate"
    ] == pytest.approx(200)
    assert found["exclusions"] == [{"id": "row 6", "reason": "no age"}]


def test_lengths_of_two_kinds_are_not_pooled(cli, csv):
    cli("growth", csv("age,length,length_type|1,60,TL|2,70,FL")).refused("more than one kind")


def test_spellings_of_a_sex_are_one_group(cli, csv):
    found = cli(
        "growth", csv("age,length,sex|1,5,F|2,6,female|3,7,♀|4,8,?"), "--by", "sex", "--json"
    ).json
    assert {level: fits["von_bertalanffy"]["n"] for level, fits in found["groups"].items()} == {
        "all": 4,
        "F": 3,
    }
