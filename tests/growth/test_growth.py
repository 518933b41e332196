import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit
from scipy.stats import lognorm

from centrum.growth import fit_bayesian, fit_growth
from centrum.growth.curves.solver import solve

SETS = [
    *("bayesgrowth_example", "blacktip_shark_australia", "blacktip_shark_indonesia"),
    *("kimura_hake", "silky_shark_females", "velvet_belly_lanternshark"),
]


def curve(age, linf, k, t0):
    return linf * (1 - np.exp(-k * (age - t0)))


MODELS = {
    "vb_t0": "von_bertalanffy", "vb_L0": "von_bertalanffy_l0", "vb_fixed_L0": "von_bertalanffy_l0",
    "gompertz_ti": "gompertz", "gompertz_L0": "gompertz_l0", "gompertz_fixed_L0": "gompertz_l0",
    "logistic_ti": "logistic", "logistic_L0": "logistic_l0", "logistic_fixed_L0": "logistic_l0",
    "richards_ti": "richards", "richards_L0": "richards_l0",
}  # fmt: skip


@pytest.mark.parametrize("name", SETS)
def test_every_curve_matches_r(cli, reference, name):
    path, expected = reference(f"growth/{name}")
    by = ["--by", "sex"] if "F" in expected["fits"] else []
    l0 = expected["fits"]["all"].get("vb_fixed_L0", {"fixed": {"L0": 5}})["fixed"]["L0"]
    result = cli(
        "growth",
        path,
        "--age",
        "age",
        "--length",
        "length",
        "--model",
        "all",
        "--l0",
        l0,
        *by,
        "--json",
    ).json
    assert result["groups"].keys() == expected["fits"].keys()
    for level, fits in expected["fits"].items():
        for key, wanted in fits.items():
            found = result["groups"][level][MODELS.get(key, key) + f"={l0:g}" * ("fixed" in key)]
            if wanted["status"] != "ok":
                continue
            assert found["problem"] is None, (level, key)
            assert [found[k] for k in ("n", "rss", "aic", "aicc", "bic")] == pytest.approx(
                [wanted[k] for k in ("n", "rss", "AIC", "AICc", "BIC")], rel=1e-7
            )
            loose = 100 if "richards" in key else 1
            for parameter, r in wanted["parameters"].items():
                ours, where = found["parameters"][parameter.lower()], (level, key, parameter)
                assert ours["se"] == pytest.approx(r["se"], rel=1e-4 * loose), where
                assert [ours["estimate"], ours["lower"], ours["upper"]] == pytest.approx(
                    [r["estimate"], *r["wald_ci_t"]], abs=1e-3 * loose * r["se"]
                ), where
                for limit, theirs in zip(
                    found["profile"][parameter.lower()], r.get("profile_ci") or (), strict=False
                ):
                    if theirs is not None and "richards" not in key:
                        assert limit == pytest.approx(
                            theirs, abs=0.015 * abs(theirs - r["estimate"])
                        ), where


@pytest.mark.parametrize(
    "name",
    [
        "blacktip_shark_australia",
        "kimura_hake",
        "velvet_belly_lanternshark",
        "blacktip_shark_indonesia",
    ],
)
@pytest.mark.parametrize(
    ("model", "key"), [("von_bertalanffy", "nested_vb_t0"), ("von_bertalanffy_l0", "nested_vb_L0")]
)
def test_kimuras_tests_match_r(cli, reference, name, model, key):
    path, expected = reference(f"growth/{name}")
    found = cli("growth", path, "--by", "sex", "--model", model, "--json").json["comparison"][
        "hypotheses"
    ]
    every = set(found[-1]["shared"])
    ours = {frozenset(every - set(h["shared"])): h for h in found}
    for case in expected["sex_comparison"][key]["models"]:
        h = ours[frozenset(str(p).lower() for p in np.atleast_1d(case["differ_by_sex"]))]
        assert (h["rss"], h["aic"]) == pytest.approx((case["rss"], case["AIC"]), rel=1e-7)
        if "lrt" in case:
            assert (h["chi2"], h["df"], h["p"], h["f_test"]["f"]) == pytest.approx(
                (case["lrt"]["chi_sq"], case["lrt"]["df"], case["lrt"]["p"], case["extra_ss"]["F"]),
                rel=1e-4,
                abs=1e-8,
            )


def test_akaike_weights_match_and_the_average_lies_between_the_curves(cli, reference):
    path, expected = reference("growth/blacktip_shark_australia")
    found = cli(
        "growth", path, "--model", "von_bertalanffy,von_bertalanffy_l0,logistic,gompertz", "--json"
    ).json
    theirs = expected["aquatic_life_history"]["all"]["free_L0"]["models"]
    weights = dict(
        zip(
            ("von_bertalanffy", "logistic", "gompertz"),
            (m["extra_weight"] for m in theirs.values()),
            strict=True,
        )
    )
    assert found["akaike_weights"]["all"] == pytest.approx(weights, abs=1e-4)
    oldest = pd.DataFrame(found["curves"]["all"]).groupby("model")["length"].last()
    assert oldest["averaged"] == pytest.approx(
        sum(oldest[name] * w for name, w in weights.items()), rel=1e-4
    )


def animals(seed, n=80, oldest=20, youngest=0):
    rng = np.random.default_rng(seed)
    age = rng.uniform(youngest, oldest, n)
    return age, curve(age, 250, 0.15, -1.5) + rng.normal(0, 8, n)


def test_resamples_solved_together_equal_scipys_one_by_one():
    age, length = animals(0)
    weights = np.random.default_rng(1).poisson(1, (5, len(age)))
    fit = fit_growth(age, length)
    together = solve(fit.curve(age), np.tile(fit.values, (5, 1)), length, weights).parameters
    for row, w in zip(together, weights, strict=True):
        assert row == pytest.approx(
            curve_fit(curve, age.repeat(w), length.repeat(w), fit.values)[0], rel=1e-4
        )


@pytest.mark.parametrize("resample", ["animals", "residuals"])
def test_bootstrap_and_bands_agree_with_theory_on_well_behaved_data(resample):
    age, length = animals(1, 600)
    fit = fit_growth(age, length, bootstrap=1000, resample=resample)
    k = fit.parameters["k"]
    assert fit.bootstrap.intervals["k"] == pytest.approx((k.lower, k.upper), abs=0.4 * k.se)
    fresh_age, fresh = animals(2, 4000)
    lower, upper = fit.prediction_band(fresh_age)
    assert np.mean((lower < fresh) & (fresh < upper)) == pytest.approx(0.95, abs=0.015)


def test_failed_resamples_are_counted():
    fit = fit_growth(*animals(3, 12, oldest=5), bootstrap=200)
    assert fit.bootstrap.failed == 200 - len(fit.bootstrap.draws) > 0
    assert f"{fit.bootstrap.failed} of 200" in " ".join(fit.warnings)


def test_readers_who_disagree_widen_the_intervals():
    age, length = animals(4)
    reads = np.maximum(age[:, None] + np.random.default_rng(0).normal(0, 2, (len(age), 3)), 0)
    sure, unsure = (
        np.ptp(fit_growth(age, length, bootstrap=400, read_ages=r).bootstrap.intervals["k"])
        for r in (None, reads)
    )
    assert unsure > 1.4 * sure


def test_copies_of_an_animal_add_no_certainty():
    age, length = animals(5, 150)
    once = fit_growth(age, length)
    copied = fit_growth(age.repeat(9), length.repeat(9), animals=np.arange(150).repeat(9))
    assert copied.parameters["k"].se == pytest.approx(once.parameters["k"].se, rel=0.2)


def test_lognormal_error_fits_the_logs_and_its_aic_is_on_the_scale_of_length():
    age = np.linspace(0, 20, 200)
    length = curve(age, 250, 0.15, -1.5) * np.random.default_rng(0).lognormal(0, 0.1, 200)
    fit = fit_growth(age, length, error="lognormal")
    assert fit.values == pytest.approx(
        curve_fit(lambda *p: np.log(curve(*p)), age, np.log(length), (250, 0.15, -1.5))[0], rel=1e-4
    )
    assert fit.log_likelihood == pytest.approx(
        lognorm.logpdf(length, np.sqrt(fit.rss / 200), scale=fit.predict(age)).sum()
    )


def test_the_bayesian_fit_equals_numerical_integration_on_a_sample_of_middle_ages():
    age, length = animals(6, 40, oldest=10, youngest=4)
    fit = fit_bayesian(age, length, linf=(260, 20), l0=(50, 4))
    linf, k, l0 = (
        g[..., None]
        for g in np.meshgrid(
            np.linspace(190, 330, 70), np.linspace(0.08, 0.26, 90), np.linspace(34, 66, 25)
        )
    )
    rss = ((length - linf + (linf - l0) * np.exp(-k * age)) ** 2).sum(axis=-1, keepdims=True)
    # A flat prior on sigma integrates out to RSS^(-(n - 1) / 2).
    density = (rss / rss.min()) ** -19.5 * np.exp(
        -(((linf - 260) / 20) ** 2 + ((l0 - 50) / 4) ** 2) / 2
    )
    assert fit.converged
    for name, grid in (("linf", linf), ("k", k), ("l0", l0)):
        mean = np.average(grid, weights=density)
        sd = np.sqrt(np.average((grid - mean) ** 2, weights=density))
        assert (fit.parameters[name].estimate, fit.parameters[name].se) == pytest.approx(
            (mean, sd), abs=0.12 * sd
        )


def test_priors_work_from_the_command_line_and_a_conflict_is_named(cli, csv):
    table = csv("age,length|" + "|".join(f"{t},{y}" for t, y in zip(*animals(7), strict=True)))
    ran = cli("growth", table, "--prior-linf", "400,10", "--prior-l0", "50,5", "--json")
    assert ran.json["bayesian"]["all"]["parameters"]["linf"]["estimate"] > 250
    cli("growth", table, "--prior-linf", "400,10").refused("--prior-l0")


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


@given(st.floats(20, 5000), st.floats(0.02, 1.0), st.floats(-5, -0.01))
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


def test_a_newborn_with_an_adults_count_is_named(cli, csv):
    rows = "|".join(f"s{a},{a},{curve(a, 280, 0.1, -1.3):.1f}" for a in range(20))
    assert (
        "Far from the curve: pup (row 22)." in cli("growth", csv(f"id,age,FL|{rows}|pup,8,43")).err
    )


def test_a_fault_that_every_curve_and_group_has_is_given_once(cli, csv):
    ran = cli(
        "growth", csv("age,FL,sex|1,50,F|2,60,M"), "--by", "sex", "--model", "gompertz,logistic"
    )
    assert ran.err.count("Too few data") == 1


def test_groups_that_cannot_be_compared_are_named(cli, csv):
    rows = "0,50,F|1,125,F|2,162,F|3,182,F|4,190,F|1,120,M|2,160,M"
    assert (
        "not tested against each other"
        in cli("growth", csv(f"age,length,sex|{rows}"), "--by", "sex").err
    )


def test_the_warnings_that_a_referee_would_raise(cli, csv):
    def warnings(ages, t0, *options, more=""):
        rows = "|".join(f"{a},{curve(a, 280, 0.1, t0) + (-1) ** a:.2f}" for a in ages)
        ran = cli("growth", csv(f"age,FL|{rows}{more}"), "--bootstrap", 0, "--json", *options)
        return " ".join(ran.json["warnings"])

    # 280 (1 - exp(-0.5)) is 110, and 280 (1 - exp(-0.13)) is 34.
    adults = warnings(range(6, 25), -5, "--l0", "29,39")
    assert "the youngest age is 6" in adults
    assert "far from the size at birth (29 to 39)" in adults
    assert "size at birth (34)" in warnings(range(25), -5, "--birth-length", 34)
    assert warnings(range(19), -1.3, "--l0", "29,39") == ""
    # Ages 20 to 24 are above 0.88 × 280.
    assert "5 of the animals are above 88%" in warnings(range(25), -1.3)
    assert "far below the largest" in warnings([*range(40)] * 3, -1.3, more="|20,400")
