"""rmax, Leslie matrices, spawning potential and maternity, against their peers."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from centrum.growth import fit_maternity
from centrum.stock import Frequencies, leslie, natural_mortality, rmax, spawning_potential
from centrum.stock.demography import bearable_mortality


def test_rmax_and_the_continuous_equation(life_history_case):
    path, expected = life_history_case("demography/c-rmax")
    assert rmax(*pd.read_csv(path / "species.csv").to_numpy().T) == pytest.approx(
        expected["rmax_peer"], abs=1e-5
    )
    path, expected = life_history_case("demography/d-continuous-lotka")
    rows = pd.read_csv(path / "species.csv")
    pups = rows["litter"] * rows["share_female"] * rows["share_breeding"]
    found = bearable_mortality(rows["a50"] + rows["delay"], rows["a95"] - rows["a50"], pups)
    assert found == pytest.approx(expected["r_plus_m_exact_root"], abs=1e-4)


@pytest.mark.parametrize("name", ["a-leslie-silky", "b-leslie-blacktip"])
def test_leslie_matrices_match_sharkdemography(life_history_case, name):
    path, expected = life_history_case(f"demography/{name}")
    rows = pd.read_csv(path / "schedule.csv")
    for case, first in (("unfished", np.inf), ("f_0.1_all_ages", 0), ("f_0.1_from_age_5", 5)):
        found = leslie(rows["m"] + 0.1 * (rows["age"] >= first), rows["female_pups"])
        ours = (
            found.growth_rate,
            found.offspring,
            found.generation_time,
            found.elasticities["fecundity"],
        )
        assert ours == pytest.approx(tuple(expected[case].values()), abs=1e-5)


@given(st.integers(0, 10**6))
def test_the_growth_rate_and_elasticities_are_those_of_the_matrix(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(5, 40)
    z, pups = rng.uniform(0.05, 0.5, size), rng.uniform(0.2, 3, size) * (np.arange(size) >= 3)
    matrix = np.diag(np.exp(-z), -1)
    matrix[0, :-1] = np.exp(-z) * np.r_[pups[1:], pups[-1]]
    found, largest = leslie(z, pups, 3), np.abs(np.linalg.eigvals(matrix)).max()
    assert found.growth_rate == pytest.approx(largest)
    assert sum(found.elasticities.values()) == pytest.approx(1)
    matrix[[1, 2, 3], [0, 1, 2]] *= 1.0001
    change = np.log(np.abs(np.linalg.eigvals(matrix)).max() / largest) / 1e-4
    assert found.elasticities["juvenile_survival"] == pytest.approx(change, abs=1e-3)


def test_the_estimators_of_m_for_sharks(life_history_case):
    path, expected = life_history_case("demography/e-natural-mortality")
    names = ("hamel-cope", "jensen", "frisk-growth", "frisk-maturity", "hisano")
    for i, (k, t0, mature, oldest) in enumerate(pd.read_csv(path / "species.csv").to_numpy()):
        found = natural_mortality(k=k, t0=t0, maturity_age=mature, longevity=oldest)
        assert [found[name] for name in names] == pytest.approx(
            [own[i] for own in expected.values()], abs=1e-6
        )


@pytest.mark.parametrize("name", ["a-package-example", "b-spot-tail-females"])
def test_spawning_potential_matches_lbspr(life_history_case, name):
    path, expected = life_history_case(f"lbspr/{name}")
    found = spawning_potential(
        Frequencies(*pd.read_csv(path / "frequencies.csv").to_numpy().T), **expected["inputs"]
    )
    assert (found.sl50, found.sl95) == pytest.approx((expected["sl50"], expected["sl95"]), abs=0.1)
    assert found.f_over_m == pytest.approx(expected["f_over_m"], abs=0.02)
    assert found.spr.estimate == pytest.approx(expected["spr"], abs=0.005)


@pytest.mark.parametrize("name", ["a-sandbar", "b-spot-tail"])
def test_maternity_matches_r(life_history_case, name):
    path, expected = life_history_case(f"maternity/{name}")
    rows = pd.read_csv(path / "females.csv")
    for case, own in expected["refit"].items():
        fit = fit_maternity(
            rows["length"], rows["maternal"], pmax=None if case == "free" else own["pmax"]
        )
        assert (fit.l50.estimate, fit.l95.estimate) == pytest.approx(
            (own["l50"], own["l95"]), abs=0.1
        )
        assert fit.pmax.estimate == pytest.approx(own["pmax"], abs=0.002)
        assert fit.aic == pytest.approx(own["aic"], abs=0.01)
