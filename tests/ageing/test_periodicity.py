import numpy as np
import pandas as pd
import pytest
import scipy.stats

from centrum.ageing import edge_periodicity, increment_periodicity, marginal_increments
from centrum.ageing.periodicity import CYCLES


def simulated(per_year, seed, n=150, months=range(12)):
    """Capture times, and how far each animal is through its cycle; bands form on about 1 April."""
    rng = np.random.default_rng(seed)
    t = (rng.choice(months, n) + rng.uniform(size=n)) / 12
    through = (
        (per_year * (t - 0.25) + rng.normal(0, 0.07, n)) % 1 if per_year else rng.uniform(size=n)
    )
    return t, 0.9 * through * rng.lognormal(0, 0.25, n), through > 0.4


@pytest.mark.parametrize("per_year", [0, 1, 2])
def test_the_simulated_cycle_is_recovered(per_year):
    verdicts = []
    for seed in range(15):
        t, ratio, opaque = simulated(per_year, seed)
        found = increment_periodicity(t, ratio)
        verdicts += [found.verdict, edge_periodicity(t, opaque).verdict]
        assert not per_year or found.models[CYCLES[per_year]].peak == pytest.approx(0.25, abs=0.05)
    assert set(verdicts) <= {CYCLES[per_year], "inconclusive"}
    assert verdicts.count(CYCLES[per_year]) >= (30 if per_year else 20)


@pytest.mark.parametrize(("months", "n"), [((0, 3, 6, 9), 200), (range(7), 200), (range(12), 15)])
def test_too_few_months_or_animals_are_inconclusive(months, n):
    found = increment_periodicity(*simulated(1, 0, n, months)[:2])
    assert (found.verdict, bool(found.reason)) == ("inconclusive", True)


def test_the_ratio_is_the_margin_over_the_last_band_pair():
    radii = pd.DataFrame(
        {
            "id": list("aaabb"),
            "band": [0, 2, 1, 0, 1],
            "radius": [1, 7, 3, 1, 2],
            "edge_radius": [8, 8, 8, 3, 3],
        }
    )
    assert marginal_increments(radii).to_dict() == {"a": 0.25}


def test_a_plain_table_of_months_and_edges(cli, csv):
    t, ratio, opaque = simulated(2, 1)
    rows = (
        f"{int(12 * a) + 1},{b},{'O' if c else 'T'}"
        for a, b, c in zip(t, ratio, opaque, strict=True)
    )
    found = cli("age", "periodicity", csv("month,MIR,edge|" + "|".join(rows)), "--json").json
    assert found["increments"]["all"]["verdict"] == found["edges"]["all"]["verdict"] == "two a year"


def test_the_demo_has_one_band_a_year_and_two_would_double_k(cli, demo):
    assert (
        cli("age", "periodicity", demo, "--json").json["increments"]["all"]["verdict"]
        == "one a year"
    )
    one, two = (
        cli("growth", demo, "--bands-per-year", n, "--json").json["groups"]["all"][
            "von_bertalanffy"
        ]["parameters"]["k"]["estimate"]
        for n in (1, 2)
    )
    assert two / one == pytest.approx(2, rel=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_months_are_compared_as_scipy_does(seed):
    rng = np.random.default_rng(seed)
    month = rng.integers(0, 12, 70)
    time, ratio, opaque = (month + 0.5) / 12, rng.uniform(size=70).round(1), rng.integers(0, 2, 70)
    by_ranks = scipy.stats.kruskal(*(ratio[month == m] for m in set(month)))
    by_shares = scipy.stats.chi2_contingency(pd.crosstab(month, opaque), correction=False)
    assert increment_periodicity(time, ratio).p == pytest.approx(by_ranks.pvalue)
    assert edge_periodicity(time, opaque).p == pytest.approx(by_shares.pvalue)
