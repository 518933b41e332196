"""The share of females that breed in a year, by length."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, expit, xlogy

from centrum.geometry import Floats
from centrum.likelihood import added_up, differentiated, optimum, profile_interval, profile_rise
from centrum.outcomes import CentrumError, Exclusion
from centrum.regression import Estimate, complete

_FEWEST = 3
# Beyond these log odds the share cannot be told from 1.
_ALL_BREED = 6


@dataclass(frozen=True)
class Maternity:
    """At `l50` and `l95`, half and 95% of `pmax` are in maternal condition. A fixed `pmax` has no error."""

    n: int
    l50: Estimate
    l95: Estimate
    pmax: Estimate
    aic: float
    warnings: tuple[str, ...]
    exclusions: tuple[Exclusion, ...]

    def predict(self, length: ArrayLike) -> Floats:
        """Return the share in maternal condition at each length."""
        l50, l95 = self.l50.estimate, self.l95.estimate
        if np.isnan(l95):
            return self.pmax.estimate * (np.asarray(length, float) > l50)
        return self.pmax.estimate * expit(
            np.log(19) * (np.asarray(length, float) - l50) / (l95 - l50)
        )


def fit_maternity(
    length: ArrayLike,
    maternal: ArrayLike,
    *,
    pmax: float | None = None,
    ids: Sequence[str] | None = None,
) -> Maternity:
    """Fit P(maternal) = pmax × logistic(ln 19 (L - L50) / (L95 - L50)) (Harry et al. 2024).

    `maternal` is 1 for a female that will give birth this season. `pmax` is the share of adults that
    breed in a year: fitted, or fixed, as at 0.5 for a cycle of two years. Intervals are by profile.
    """
    kept, exclusions = complete({"length": length, "maternal condition": maternal}, ids)
    x, y = np.array([length, maternal], float)[:, kept]
    if pmax is not None and not 0 < pmax <= 1:
        raise CentrumError("The share that breeds in a year must be above 0, and at most 1.")
    if min(y.sum(), (1 - y).sum()) < _FEWEST:
        raise CentrumError(
            f"A maternity ogive needs {_FEWEST} females in maternal condition, and {_FEWEST} not; there "
            f"are {y.sum():.0f} and {(1 - y).sum():.0f}. An empty cell is unknown; write 0 for no."
        )

    def each(theta: np.ndarray) -> np.ndarray:
        odds = np.log(19) * (x - theta[0]) / (theta[1] - theta[0])
        top = pmax or 1 / (1 + np.exp(-theta[2]))
        share = top / (1 + np.exp(-np.where(odds.real < -300, -300, odds)))
        return -np.log(np.where(y > 0, share, 1 - share + 1e-15))

    cost, width = added_up(differentiated(each)), np.ptp(x) / 10
    first = np.quantile(x[y > 0], 0.15)
    size = 2 + (pmax is None)
    spread = np.diag(np.array([width / 4, width / 2, 0.4][:size]) ** 2)
    best = optimum(cost, np.array([first, first + width, 0.5][:size]), spread)
    sudden = _sudden(x, y, pmax, exclusions)
    if pmax is None and (not best or best.values[2] > _ALL_BREED):
        with suppress(CentrumError):
            whole = fit_maternity(length, maternal, pmax=1, ids=ids)
            if whole.aic + 2 <= sudden.aic + 1e-6:
                said = (
                    "The share that breeds does not level off below 1, so it is fixed at 1. If females "
                    "rest between litters, add large ones, or give that share to 'length maternity' "
                    "with --pmax."
                )
                return replace(whole, warnings=(*whole.warnings, said))
    if not best and (x < x[y > 0].min()).any():
        return sudden
    if not best or best.values[1] <= best.values[0] or best.covariance[0, 0] > np.ptp(x) ** 2:
        raise CentrumError(
            "These females do not determine a maternity ogive. Add some below and near the size of "
            "first breeding, with 0 for those that do not breed."
        )
    errors, rise = np.sqrt(np.diag(best.covariance)), profile_rise(len(x), size)
    rows = [
        (best.values[i], errors[i], *profile_interval(cost, best, i, rise)) for i in range(size)
    ]
    top = Estimate(pmax or np.nan, np.nan, np.nan, np.nan)
    if pmax is None:
        share, se, low, high = expit(rows[2][0]), *rows[2][1:]
        limits = expit([low, np.nan_to_num(high, nan=np.inf)]).tolist()
        top = Estimate(float(share), float(se * share * (1 - share)), *limits)
    l50, l95 = (Estimate(*map(float, row)) for row in rows[:2])
    return Maternity(len(x), l50, l95, top, 2 * (size + best.cost), (), exclusions)


def _sudden(
    x: Floats, y: Floats, pmax: float | None, exclusions: tuple[Exclusion, ...]
) -> Maternity:
    """Return the limit of ever steeper ogives: a step just below the smallest female that breeds."""
    first = x[y > 0].min()
    adults, below = y[x >= first], x[x < first].max(initial=x.min())
    n, bred, unknown = len(adults), adults.sum(), np.full(4, np.nan)
    share = pmax or bred / n
    limits = betaincinv(bred + 0.5, n - bred + 0.5, [0.025, 0.975]).tolist()
    top = (
        Estimate(share, *unknown[1:])
        if pmax
        else Estimate(float(share), float(np.sqrt(share * (1 - share) / n)), *limits)
    )
    aic = 2 * (2 + (pmax is None) - xlogy(bred, share) - xlogy(n - bred, 1 - share))
    said = (
        f"These females show no gradual rise: breeding starts between {below:g} and {first:g}. L50 "
        "is the middle of those, and has no interval."
    )
    start = Estimate(float(below + first) / 2, *unknown[1:])
    return Maternity(len(x), start, Estimate(*unknown), top, float(aic), (said,), exclusions)
