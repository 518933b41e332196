"""Scatter by length, two phases, unknown ages and a curve for each animal."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from centrum.growth import fit_growth, fit_ogive, life_history
from centrum.growth.curves.plausibility import UNDERCOUNTED_FROM
from centrum.regression import logistic_fit


def true_length(age):
    return 300 - 245 * np.exp(-0.1 * np.asarray(age))


def sharks(seed, size=300):
    rng = np.random.default_rng(seed)
    age = rng.integers(0, 21, size).astype(float)
    return rng, age, true_length(age) * rng.normal(1, 0.07, size)


def assert_estimates(parameters, expected, se=None):
    for name in parameters.keys() & expected.keys():
        assert parameters[name]["estimate"] == pytest.approx(expected[name], rel=0.005), name
        if se:
            assert parameters[name]["se"] == pytest.approx(se[name], rel=0.05), name


@pytest.mark.parametrize("name", ["a-spot-tail-females", "b-velvet-belly-females"])
def test_scatter_by_length_and_two_phases_match_r(cli, life_history_case, name):
    path, expected = life_history_case(f"scatter-and-two-phase/{name}")
    for options, key, case in (
        (("--error", "cv"), "von_bertalanffy", expected["constant_cv"]),
        (("--model", "two_phase"), "two_phase", expected["two_phase"]),
    ):
        fit = cli("growth", path / "ages.csv", *options, "--json").json["groups"]["all"][key]
        assert set(case["estimate"]) - set(fit["parameters"]) <= {"cv"}
        assert_estimates(fit["parameters"], case["estimate"], case["se"])
        assert fit["aic"] == pytest.approx(case["aic"], abs=0.05)
        if "cv" in case["estimate"]:
            assert fit["sigma"] == pytest.approx(case["estimate"]["cv"], rel=0.005)


@pytest.mark.parametrize("name", ["a-blacktip", "b-skate"])
def test_unknown_ages_with_a_flat_prior_match_tmb(cli, life_history_case, name, tmp_path):
    path, expected = life_history_case(f"growth-with-ageing-error/{name}")
    newborns = pd.read_csv(path / "newborns.csv").assign(read1=0, read2=0)
    animals = pd.read_csv(path / "animals.csv")[["sex", "length", "read1", "read2"]]
    pd.concat([animals, newborns]).to_csv(tmp_path / "t.csv", index=False)
    options = "--reads read1,read2 --true-ages flat --error cv --by sex --share l0 --frequency none"
    found = cli(
        "growth", tmp_path / "t.csv", *options.split(), "--model", "von_bertalanffy_l0", "--json"
    )
    for sex in "FM":
        fit = found.json["groups"][sex]["von_bertalanffy_l0"]
        values, errors = (
            {key.removesuffix(f"_{sex.lower()}"): value for key, value in own.items()}
            for own in (expected["both_reads"]["estimate"], expected["both_reads"]["se"])
        )
        assert set(fit["parameters"]) < set(values)
        assert_estimates(fit["parameters"], values, errors)
        assert fit["sigma"] == pytest.approx(values["cv_length"], rel=0.005)
        assert fit["reader_cv"] == pytest.approx(expected["cv_reads"])


@pytest.mark.parametrize("name", ["a-smooth-hammerhead", "b-grouper"])
def test_a_curve_for_each_animal_matches_the_exact_fit(cli, life_history_case, name):
    path, expected = life_history_case(f"mixed-effects-growth/{name}")
    exact = expected["random_linf_exact"]
    fit = cli("growth", path / "lengths.csv", "--mixed", "--json").json["groups"]["all"][
        "von_bertalanffy"
    ]
    linf, k, t0 = (own["estimate"] for own in fit["parameters"].values())
    assert (linf, np.log(k), -linf * np.expm1(k * t0)) == pytest.approx(
        tuple(exact["estimate"].values()), rel=0.005
    )
    assert (fit["between_animals"]["linf"], fit["sigma"]) == pytest.approx(
        (exact["sd_linf"], exact["sigma"]), rel=0.005
    )
    assert fit["log_likelihood"] == pytest.approx(exact["log_likelihood"], abs=0.01)


def test_the_size_from_which_counts_fall_short_is_the_published_one(life_history_case):
    path, expected = life_history_case("underestimation")
    rows = pd.read_csv(path / "animals.csv").query("validated_age < 3 * count")
    design = np.column_stack([np.ones(len(rows)), rows["length"] / rows["linf"]])
    short = (rows["validated_age"] > rows["count"]).to_numpy(float)
    (a, b), *_ = logistic_fit(short, np.ones(len(rows)), design)
    assert -a / b == pytest.approx(expected["relative_length"]["half_at"], rel=1e-3)
    assert round(-a / b, 2) == UNDERCOUNTED_FROM


@pytest.mark.parametrize("read_again", [1, 0.25])
@pytest.mark.parametrize("offset", [0, 0.4])
def test_unknown_ages_remove_the_bias_of_noisy_reads(read_again, offset):
    rng, age, _ = sharks(0, 1200)
    length = true_length(age + offset) * rng.normal(1, 0.05, len(age))
    reads = np.maximum(np.round(age[:, None] * rng.normal(1, 0.17, (len(age), 2))), 0) + offset
    reads[int(read_again * len(age)) :, 1] = np.nan
    reads[::50, 0] = np.where(np.isnan(reads[::50, 1]), reads[::50, 0], np.nan)
    plain, fit = (
        fit_growth(np.nanmean(reads, axis=1), length, error="cv", read_ages=own)
        for own in (None, reads)
    )
    assert plain.parameters["linf"].upper < 300
    assert fit.parameters["linf"].lower < 300 < fit.parameters["linf"].upper
    assert fit.reader_cv == pytest.approx(0.17, rel=0.12)


def test_reads_that_never_differ_are_the_ages():
    _, age, length = sharks(1, 80)
    fit = fit_growth(age, length, read_ages=np.column_stack([age, age]))
    assert fit.values == pytest.approx(fit_growth(age, length).values, rel=1e-4)


def test_limits_for_animals_hold_at_every_age_and_the_default_advises_them(cli, tmp_path):
    rng, age, length = sharks(2, 2000)
    ages = np.array([0, 10, 20])
    low, high = fit_growth(age, length, error="cv").prediction_band(ages)
    fresh = true_length(ages) * rng.normal(1, 0.07, (20_000, 3))
    assert ((low < fresh) & (fresh < high)).mean(axis=0) == pytest.approx([0.95] * 3, abs=0.015)
    pd.DataFrame({"age": age, "length": length})[:150].to_csv(tmp_path / "t.csv", index=False)
    assert "--error cv fits better" in cli("growth", tmp_path / "t.csv").err
    assert (
        "AIC prefers scatter in proportion"
        in cli("growth", tmp_path / "t.csv", "--error", "best").out
    )


def test_the_sexes_are_tested_with_a_curve_for_each_animal(cli, demo):
    found = cli("growth", demo, "--mixed", "--json").json
    assert found["comparison"]["hypotheses"][-1]["p"] < 0.01
    females = found["groups"]["F"]["von_bertalanffy"]["parameters"]["linf"]
    assert females["lower"] < 275 < females["upper"]


@pytest.mark.parametrize("model", ["von_bertalanffy", "gompertz", "richards", "two_phase"])
def test_any_curve_gives_derived_figures_with_intervals(cli, tmp_path, model):
    _, age, length = sharks(3)
    pd.DataFrame({"age": age, "TL (mm)": 10 * length}).to_csv(tmp_path / "t.csv", index=False)
    found = cli("growth", tmp_path / "t.csv", "--model", model, "--age-at", 2000, "--json").json
    derived, truth = found["derived"]["all"], life_history(300, 0.1, 0)
    low, high = derived["intervals"]["age_at_length"]["2000"]
    assert low < derived["age_at_length"]["2000"] == pytest.approx(10 * np.log(2.45), abs=0.4)
    assert (derived["age_at_length"]["2000"] < high < low + 2, derived["oldest_age"]) == (True, 20)
    in_cm = pytest.approx(truth.phi_prime, abs=0.03)
    assert derived["phi_prime"] == (in_cm if model == "von_bertalanffy" else None)


def test_an_ogives_limits_are_where_the_likelihood_falls_by_the_usual_amount():
    rng = np.random.default_rng(4)
    size = rng.uniform(100, 300, 400)
    mature = rng.random(400) < expit((size - 200) / 12)
    fit = fit_ogive(size, mature)
    best = logistic_fit(mature, np.ones(400), np.column_stack([np.ones(400), size]))[2]
    for limit in (fit.x50.lower, fit.x50.upper):
        through = logistic_fit(mature, np.ones(400), (size - limit)[:, None])[2]
        assert 2 * (best - through) == pytest.approx(3.84, abs=0.03)


def test_intervals_from_back_calculated_lengths_allow_for_a_misplaced_intercept(cli, tmp_path):
    """Only the radii scatter here, so the regression of length on radius misses the true 15 cm."""
    rng, rows = np.random.default_rng(0), []
    for animal in range(400):
        lengths = true_length(np.arange(rng.integers(3, 12))) * rng.normal(1, 0.04)
        radii = (lengths - 15) / 16 * rng.normal(1, 0.08)
        noted = radii + rng.normal(0, 0.02, len(radii))
        edge = max(noted)
        rows += [(f"s{animal}", lengths[-1], band, r, edge) for band, r in enumerate(noted)]
    path = tmp_path / "radii.csv"
    pd.DataFrame(rows, columns=["id", "FL", "band", "radius", "edge_radius"]).to_csv(
        path, index=False
    )
    found = cli("growth", path, "--lengths", "back-calculated", "--mixed", "--json").json
    t0 = found["groups"]["all"]["von_bertalanffy"]["parameters"]["t0"]
    true = 10 * np.log(245 / 300)
    assert t0["estimate"] < true - 0.2
    assert t0["lower"] < true < t0["upper"]
