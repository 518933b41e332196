"""How often bands form, judged from how the edge changes through the year."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from centrum.geometry import Floats
from centrum.outcomes import counted
from centrum.regression import log_likelihood, logistic_fit

CYCLES = ("no cycle", "one a year", "two a year")
INCONCLUSIVE = "inconclusive"
_FEWEST_ANIMALS, _FEWEST_MONTHS, _LONGEST_GAP = 24, 6, 3
# The spread of the date of band formation among animals, as a share of one cycle.
_SPREADS = (0.04, 0.1, 0.2)


@dataclass(frozen=True)
class Cycle:
    """One model. `peak` is the share of the year at which its first band forms, or its edge peaks."""

    aic: float
    bic: float
    peak: float
    curve: tuple[float, ...]


@dataclass(frozen=True)
class Periodicity:
    """`months` has the columns month, n, mean and se. `p` tests whether the months differ at all.

    `verdict` is one of CYCLES, or "inconclusive" with a `reason`. Each model's `curve` gives its
    mean at 73 even steps from 1 January to the next.
    """

    n: int
    months: pd.DataFrame
    test: str
    p: float
    models: Mapping[str, Cycle]
    verdict: str
    reason: str


def marginal_increments(radii: pd.DataFrame) -> pd.Series:
    """Return (R - r_n) / (r_n - r_n-1) by id, from id, band, radius and edge_radius (Natanson et al. 1995).

    It needs two bands beyond the birth mark, since the first follows birth by less than a cycle.
    """
    bands = radii[radii["band"] > 0].sort_values("band")
    of_animal = bands.groupby("id", sort=False)
    width = of_animal["radius"].diff().where(of_animal["band"].diff() == 1)
    ratio = (bands["edge_radius"] - bands["radius"]) / width.where(width > 0)
    last = ~bands.duplicated("id", keep="last")
    return pd.Series(ratio[last].to_numpy(), bands["id"][last].to_numpy()).dropna()


def increment_periodicity(time_of_year: ArrayLike, ratio: ArrayLike) -> Periodicity:
    """Compare no cycle, one and two a year in marginal increment ratios. Times run from 0 to 1.

    Under a cycle the mean ratio rises evenly and drops when a band forms: a sawtooth, blurred by a
    wrapped normal spread of that date among animals. Errors are normal. Months are compared by the
    Kruskal-Wallis test.
    """
    t, y = _known(time_of_year, ratio)
    months = np.unique(_month(t))
    p = _kruskal_wallis(_month(t), y) if 1 < len(months) < len(y) and np.ptp(y) else np.nan
    models = {}
    if len(y) > 5 and np.ptp(y) and len(months) > 1:
        models[CYCLES[0]] = _cycle(
            log_likelihood(len(y) * y.var(), np.ones(len(y))),
            2,
            len(y),
            np.nan,
            np.full(73, y.mean()),
        )
        models |= {CYCLES[per_year]: _sawtooth(t, y, per_year) for per_year in (1, 2)}
    return _judged(t, y, "Kruskal-Wallis", p, models)


def edge_periodicity(time_of_year: ArrayLike, opaque: ArrayLike) -> Periodicity:
    """Compare the cycles in the share of edges that are opaque (1) and not translucent (0).

    Under a cycle the log odds follow a cosine, so the odds have the shape of a von Mises density.
    Months are compared by a chi-squared test.
    """
    t, y = _known(time_of_year, opaque)
    models, p = {}, np.nan
    if len(y) > 3 and np.ptp(y) and np.ptp(_month(t)):
        p = _chi_squared(_month(t), y)
        for per_year, name in enumerate(CYCLES):
            designs = [
                np.column_stack(
                    [
                        np.ones(len(x)),
                        np.cos(2 * np.pi * per_year * x),
                        np.sin(2 * np.pi * per_year * x),
                    ]
                )[:, : 3 if per_year else 1]
                for x in (t, np.linspace(0, 1, 73))
            ]
            beta, _, likelihood = logistic_fit(y, np.ones(len(y)), designs[0])
            peak = np.arctan2(beta[2], beta[1]) / (2 * np.pi) % 1 / per_year if per_year else np.nan
            models[name] = _cycle(
                likelihood, len(beta), len(y), peak, 0.5 + 0.5 * np.tanh(designs[1] @ beta / 2)
            )
    return _judged(t, y, "chi-squared", p, models)


def last_bands(
    time_of_year: ArrayLike, count: ArrayLike, ratio: ArrayLike
) -> tuple[pd.DataFrame, float]:
    """Return by month the animals whose last band is odd and even, with their mean ratios; and p.

    With two bands a year, odd bands form in one season and even ones in the other (Chen et al. 1990),
    so the share that is odd changes with the month. p is from a chi-squared test of that.
    """
    t, n, ratios = np.array([time_of_year, count, ratio], float)
    kept = np.isfinite(t) & (n > 0)
    months, odd = _month(t[kept] % 1), n[kept] % 2
    rows = pd.DataFrame({"month": months, "odd": odd, "even": 1 - odd})
    for name in ("odd", "even"):
        rows[f"{name}_ratio"] = np.where(rows[name] == 1, ratios[kept], np.nan)
    found = rows.groupby("month").agg(
        {"odd": "sum", "even": "sum", "odd_ratio": "mean", "even_ratio": "mean"}
    )
    varies = len(set(months)) > 1 and len(set(odd)) > 1
    return found.reset_index(), _chi_squared(months, odd) if varies else np.nan


def _kruskal_wallis(groups: np.ndarray, y: Floats) -> float:
    """Return p, corrected for ties. scipy.stats has both tests, but takes a second to import."""
    ranks = pd.Series(y).rank()
    return float(chdtrc(len(set(groups)) - 1, (len(y) - 1) * _share_between(groups, ranks)))


def _chi_squared(groups: np.ndarray, y: Floats) -> float:
    """Return p of Pearson's test on values of 0 and 1, with no continuity correction."""
    return float(chdtrc(len(set(groups)) - 1, len(y) * _share_between(groups, pd.Series(y))))


def _share_between(groups: np.ndarray, values: pd.Series) -> float:
    """Return the share of the variance that lies between the groups."""
    return float(values.groupby(groups).transform("mean").var() / values.var())


def _known(time_of_year: ArrayLike, values: ArrayLike) -> tuple[Floats, Floats]:
    both = np.array([time_of_year, values], float)
    t, y = both[:, ~np.isnan(both).any(axis=0)]
    return t % 1, y


def _month(t: Floats) -> np.ndarray:
    first_days = np.cumsum([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30])
    return np.searchsorted(first_days, t * 366 + 1e-6, side="right")


def _cycle(likelihood: float, parameters: int, n: int, peak: float, curve: Floats) -> Cycle:
    return Cycle(
        2 * parameters - 2 * likelihood,
        float(parameters * np.log(n) - 2 * likelihood),
        float(peak),
        tuple(curve.tolist()),
    )


def _sawtooth(t: Floats, y: Floats, per_year: int) -> Cycle:
    harmonics, phases = np.arange(1, 13), np.arange(48) / 48
    best = (-1.0, 0.0, np.zeros(73))
    for spread in _SPREADS:
        heights = -np.exp(-2 * (np.pi * harmonics * spread) ** 2) / harmonics
        for phase in phases:
            x = np.sin(2 * np.pi * np.outer(per_year * t - phase, harmonics)) @ heights
            slope = max((x - x.mean()) @ y / (len(x) * x.var() + 1e-12), 0)
            if slope**2 * x.var() > best[0]:
                year = per_year * np.linspace(0, 1, 73) - phase
                grid = np.sin(2 * np.pi * np.outer(year, harmonics)) @ heights
                best = (slope**2 * x.var(), phase / per_year, y.mean() + slope * (grid - x.mean()))
    rss = len(y) * max(y.var() - best[0], 1e-12)
    return _cycle(log_likelihood(rss, np.ones(len(y))), 5, len(y), best[1], best[2])


def _judged(t: Floats, y: Floats, test: str, p: float, models: Mapping[str, Cycle]) -> Periodicity:
    months = (
        pd.Series(y)
        .groupby(_month(t))
        .agg(n="size", mean="mean", se="sem")
        .rename_axis("month")
        .reset_index()
    )
    sampled = months["month"][months["n"] >= 2].to_numpy()
    verdict, reason = INCONCLUSIVE, ""
    if len(y) < _FEWEST_ANIMALS or len(sampled) < _FEWEST_MONTHS or not models:
        reason = (
            f"It needs {_FEWEST_ANIMALS} animals that vary, and two or more in each of {_FEWEST_MONTHS} "
            f"months; this has {counted(len(y), 'animal')}, and {counted(len(sampled), 'such month')}."
        )
    elif (gap := np.diff(sampled, append=sampled[0] + 12).max() - 1) > _LONGEST_GAP:
        reason = f"{gap} months in a row are not sampled, and a band could form in them unseen."
    else:
        first, second, _ = sorted(models, key=lambda name: models[name].bic)
        if models[second].bic - models[first].bic < 2 or first != min(
            models, key=lambda name: models[name].aic
        ):
            reason = f"AIC and BIC do not clearly prefer '{first}' to '{second}'."
        else:
            verdict = first
    return Periodicity(len(y), months, test, float(p), models, verdict, reason)
