import json

import numpy as np
import pandas as pd
import pytest

from centrum.growth import fit_growth, fit_length_weight, holden_k, life_history
from centrum.growth.backcalc.summaries import weighted_means
from centrum.regression import Estimate, linear_fit


@pytest.mark.parametrize("name", ["silky_shark_females", "velvet_belly_lanternshark"])
def test_maturity_matches_r(cli, reference, name):
    path, expected = reference(f"growth/{name}")
    by = ["--by", "sex"] if "M" in expected["maturity"] else []
    ogives = cli("length", "maturity", path, *by, "--json").json["ogives"]
    width = expected["maturity"]["all"]["length_quasibinomial"]["bin_width"]
    grouped = cli("length", "maturity", path, *by, "--width", width, "--json").json["ogives"][
        "length"
    ]
    for level, cases in expected["maturity"].items():
        # R stands a class at its lower edge, half a class too low.
        for ours, case, shift in (
            (ogives["length"][level], cases["length_binomial"], 0),
            (ogives["age"][level], cases["age_binomial"], 0),
            (grouped[level], cases["length_quasibinomial"], width / 2),
        ):
            for key in ("x50", "x95") if "warnings" not in case else ():
                assert ours[key]["estimate"] == pytest.approx(
                    case[key]["estimate"] + shift, rel=1e-6
                )
                # In classes, R shrinks the variance if they scatter less than chance would. centrum
                # does not, so its error stays near that of single animals.
                alone = cases["length_binomial"][key]["se"]
                floored = bool(shift) and case[key]["se"] < 0.9 * alone
                expected_se = (
                    pytest.approx(alone, rel=0.2)
                    if floored
                    else pytest.approx(case[key]["se"], rel=2e-3)
                )
                assert ours[key]["se"] == expected_se


def test_separated_maturity_gives_a_range_and_stages_must_be_named(cli, csv):
    table = csv("length,maturity|100,I|120,II|150,III|160,IV")
    cli("length", "maturity", table).refused("I, II, III, IV", "--mature")
    ran = cli("length", "maturity", table, "--mature", "III,IV", "--json")
    assert ran.json["ogives"]["length"]["all"]["x50"]["estimate"] is None
    assert "between 120 and 150" in ran.err


@pytest.mark.parametrize("name", ["blacktip_shark_length_weight", "ruffe_length_weight"])
def test_length_weight_matches_r(cli, reference, name):
    path, expected = reference(f"growth/{name}")
    found = cli("length", "weight", path, "--by", "sex", "--json").json
    for level, r in expected["fits"].items():
        law = found["groups"][level]
        ours = [
            law["a"],
            law["b"]["estimate"],
            law["b"]["se"],
            law["bias_correction"],
            law["isometry_p"],
            law["regression"]["aic"],
        ]
        assert ours == pytest.approx(
            [
                r["a"],
                r["b"],
                r["coefficients"][1]["se"],
                r["bias_correction"],
                r["isometry"]["p"],
                r["AIC"],
            ],
            rel=1e-8,
        )
    for ours, theirs in (
        ("slopes_differ",) * 2,
        ("intercepts_differ", "intercepts_differ_given_common_slope"),
        ("any_difference",) * 2,
    ):
        assert found["ancova"][ours] == pytest.approx(
            {key.lower(): v for key, v in expected["ancova"][theirs].items()}, rel=1e-8
        )


@pytest.mark.parametrize("name", ["rock_bass", "white_grunt", "velvet_belly"])
def test_catch_curves_match_fsa(cli, reference, name):
    path, expected = reference(f"growth/{name}_catch_curve")
    used, cr = expected["ages_used"], expected["chapman_robson"]
    found = cli(
        "age", "catch-curve", path, "--first-age", used[0], "--last-age", used[-1], "--json"
    ).json
    # FSA divides by all the ages in the file; we by those used.
    overdispersed = cr["Smithetal"]["Z"]["se"] * np.sqrt((expected["n_rows"] - 1) / (len(used) - 1))
    cases = {
        "regression": expected["regression"]["unweighted"]["Z"],
        "weighted_regression": expected["regression"]["weighted"]["Z"],
        "chapman_robson": cr["original"]["Z"],
        "chapman_robson_corrected": cr["Hoenigetal"]["Z"],
    }
    for method, z in cases.items():
        assert list(found["z"][method].values()) == pytest.approx(
            [z["estimate"], z["se"], *z["ci"]], rel=1e-8
        )
    assert found["z"]["chapman_robson_overdispersed"]["se"] == pytest.approx(
        overdispersed, rel=1e-8
    )
    assert 100 * found["survival"]["se"] == pytest.approx(cr["original"]["S_percent"]["se"])


def test_the_age_length_key(cli, csv):
    found = cli(
        "age", "key", csv("age,length|1.2,55|1.9,60|2,69.9|2,61|,70"), "--width", 10, "--json"
    ).json
    assert [tuple(row.values()) for row in found["key"]] == [
        (50, 1, 1, 1),
        (60, 1, 1, pytest.approx(1 / 3)),
        (60, 2, 2, pytest.approx(2 / 3)),
    ]
    assert [row["n"] for row in found["lengths"]] == [1, 3, 1]


def test_lengths_are_converted_by_a_fitted_or_a_given_line(cli, csv, tmp_path):
    table = csv("id,TL,FL|a,100,70|b,200,150|c,150,110|d,300,")
    ran = cli(
        "length", "convert", table, "--from", "TL", "--to", "FL", "--out", tmp_path / "out.csv"
    )
    assert "outside the range" in ran.err
    assert pd.read_csv(tmp_path / "out.csv").iloc[-1].tolist() == ["d", 300, 230, True]
    given = cli(
        "length", "convert", table, "--from", "TL", "--to", "PCL", "--line", "-10,0.5", "--json"
    ).json
    assert [row["target"] for row in given["lengths"]] == [40, 90, 65, 140]


@pytest.mark.parametrize(
    ("direction", "line", "warning"),
    [
        # 12 + 0.8 TL is above TL while TL is under 60.
        (("TL", "FL"), "12,0.8", "makes FL exceed TL for 1 animal, of TL 50 to 50"),
        (("FL", "TL"), "0,0.8", "makes FL exceed TL for 2 animals"),
        (("TL", "FL"), "-12,0.8", ""),
    ],
)
def test_a_conversion_that_makes_fork_length_the_longer_is_warned_of(
    cli, csv, direction, line, warning
):
    known, wanted = direction
    ran = cli(
        "length",
        "convert",
        csv(f"id,{known}|a,50|b,61"),
        "--from",
        known,
        "--to",
        wanted,
        "--line",
        line,
    )
    assert (ran.code, bool(ran.err), warning in ran.err) == (0, bool(warning), True)


def test_derived_figures_by_paper_arithmetic(cli):
    found = cli(
        "derive", "--linf", 100, "--k", np.log(2), "--t0", -1, "--age-at", "87.5,100", "--json"
    ).json
    assert (found["birth_length"], *found["yearly_growth"][:2]) == pytest.approx((50, 25, 12.5))
    assert found["age_at_length"] == {"87.5": pytest.approx(2), "100": None}
    assert (found["longevity_95"], found["phi_prime"]) == pytest.approx(
        (np.log2(20) - 1, 4 + np.log10(np.log(2)))
    )
    assert [life_history(100, k, 0).growth_class for k in (0.06, 0.15, 0.25)] == [
        "slow",
        "average",
        "fast",
    ]


def chen_rows(shared, sex):
    return pd.read_csv(shared / "reference/papers/chen1990_backcalculated.csv").query("sex == @sex")


def recompute(check, shared):
    """Return centrum's value for a check of a paper, or None for one that tests no method of ours."""
    name, given = check["id"], check["inputs"] or {}
    sex = "female" if "female" in name else "male"
    if {"Linf", "K", "t0"} <= given.keys():
        found = life_history(
            given["Linf"], given["K"], given["t0"], age_at=[given.get("length", 1)]
        )
        if "length" in given:
            return found.age_at_length[given["length"]]
        if "first_year" in name:
            return found.yearly_growth[0]
        if "years" in name:
            return [found.yearly_growth[year - 1] for year in given.get("years", (6, 8))]
        return found.birth_length
    if name.startswith("holden_K"):
        return holden_k(given["L_birth"], given["Lmax"], given["gestation_yr"])
    if name.startswith("vbgf_diagonal"):
        last = chen_rows(shared, sex).query("annulus == last_annulus")
        weights = None if "unweighted" in name else last["n"]
        return list(
            fit_growth((last["annulus"] - 1) / 2, last["length_cm"], weights=weights).values
        )
    if name.startswith(("weighted_mean_row", "suspect_mean")):
        means = weighted_means(
            chen_rows(shared, sex).rename(columns={"annulus": "band", "length_cm": "length"})
        )["length"]
        return list(means) if "row" in name else means[int(name.split("annulus")[1]) - 1]
    if name.startswith("weight_growth"):
        lengths = np.array([50, 100, 200.0])
        return list(
            fit_length_weight(lengths, given["a"] * lengths ** given["b"])
            .groups["all"]
            .predict(given["Linf"])
        )
    if name.startswith("ci_"):
        found = Estimate.wald(given["estimate"], given["se"], given["df"])
        return [found.lower, found.upper]
    return None


def test_the_printed_figures_of_chen_and_coelho(shared):
    checks = json.loads((shared / "reference/papers/published.json").read_text("utf-8"))["checks"]
    ours = {
        c["id"]: (recompute(c, shared), c["recomputed"])
        for c in checks
        if c["paper"].startswith(("Chen", "Coelho"))
    }
    for name, (value, wanted) in ours.items():
        assert value is None or value == pytest.approx(wanted, rel=2e-5), name
    assert sum(value is not None for value, _ in ours.values()) >= 54


def test_coelhos_conversions_and_statistics(cli, csv, shared):
    checks = json.loads((shared / "reference/papers/published.json").read_text("utf-8"))["checks"]
    by_id = {check["id"]: check for check in checks}
    for name in ("birth_FL_as_printed", "birth_FL_negative_intercept"):
        line = "{intercept},{slope}".format(**by_id[name]["inputs"])
        found = cli(
            "length",
            "convert",
            csv("id,TL|a,50|b,61"),
            "--from",
            "TL",
            "--to",
            "FL",
            "--line",
            line,
            "--json",
        ).json
        assert [row["target"] for row in found["lengths"]] == pytest.approx(
            by_id[name]["recomputed"]
        )
    for name in ("FL_radius_R2_r", "FL_TL_R2"):
        f, n = by_id[name]["inputs"].values()
        x = np.arange(n) - (n - 1) / 2
        scatter = x**2 - (x**2).mean()
        fit = linear_fit(
            x * np.sqrt(f / (x @ x)) + scatter * np.sqrt((n - 2) / (scatter @ scatter)), {"b": x}
        )
        assert (fit.anova.f, fit.r_squared) == pytest.approx(
            (f, np.atleast_1d(by_id[name]["recomputed"])[0])
        )
