"""Growth from tags, against fishmethods, fishgrowth and simulated truth."""

import numpy as np
import pandas as pd
import pytest

from centrum.growth import Recaptures, fit_ages_and_tags, fit_fabens, fit_francis


def read_tags(path, **more):
    rows = pd.read_csv(path / "tags.csv")
    years = rows["time_recapture"] - rows["time_release"]
    more = {name: rows[column] for name, column in more.items()}
    return Recaptures.of(rows["length_release"], rows["length_recapture"], years, **more)


def assert_close(fit, estimates, errors):
    for name, value in estimates.items():
        assert fit.parameters[name].estimate == pytest.approx(value, rel=0.005, abs=1e-4), name
        if value:
            assert fit.parameters[name].se == pytest.approx(errors[name], rel=0.05), name


def test_rig_match_fabens_and_francis_by_sex(life_history_case):
    path, expected = life_history_case("tag-growth/a-rig")
    tags, peer = read_tags(path, groups="sex"), expected["grotag_by_sex"]
    assert_close(fit_fabens(tags), *list(expected["fabens_pooled"].values())[:2])
    for (sex, fit), curve in zip(fit_francis(tags, (70, 100)).items(), peer["linf_k"], strict=True):
        assert_close(fit, peer[f"{sex}.est"], peer[f"{sex}.se"])
        assert -fit.log_likelihood == pytest.approx(peer["stats"]["negloglikl"], abs=0.01)
        found = [fit.parameters[name].estimate for name in ("linf", "k")]
        assert found == pytest.approx(list(curve.values()), rel=0.005)


def test_bonito_match_the_full_model_and_fabens_is_refused(life_history_case):
    path, expected = life_history_case("tag-growth/b-bonito")
    tags, peer = read_tags(path, released="time_release"), expected["grotag_full"]
    fit = fit_francis(tags, (35, 55), seasonal=True, bias=True, outliers=True)["all"]
    assert_close(fit, peer["est"], peer["se"])
    assert fit.aic == pytest.approx(peer["stats"]["AIC"], abs=0.02)
    assert "do not determine L∞" in fit_fabens(tags).problem


def test_ages_and_tags_match_fishgrowth(life_history_case):
    path, expected = life_history_case("tag-growth/c-ages-and-tags")
    ages, tags = (pd.read_csv(path / f"{name}.csv").to_numpy().T for name in ("ages", "tags"))
    fit = fit_ages_and_tags(*ages, Recaptures.of(*tags))
    linf, k, l0, *sds = (own.estimate for own in fit.parameters.values())
    at_4 = linf - (linf - l0) * np.exp(-4 * k)
    assert [l0, at_4, k, *sds] == pytest.approx(list(expected["estimate"].values()), rel=0.005)
    assert -fit.log_likelihood == pytest.approx(expected["negative_log_likelihood"], abs=0.05)
