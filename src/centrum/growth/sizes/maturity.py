"""The length or the age at which animals mature."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from centrum.geometry import Floats
from centrum.likelihood import profile_rise
from centrum.outcomes import Exclusion
from centrum.regression import Estimate, complete, logistic_fit


@dataclass(frozen=True)
class Ogive:
    """The sizes at which half, and 95%, are mature. If there is no fit, `problem` says why.

    Where the mature and the immature do not overlap, maturity lies `between` two sizes.
    """

    n: int
    x50: Estimate
    x95: Estimate
    intercept: float
    slope: float
    problem: str | None
    exclusions: tuple[Exclusion, ...]
    between: tuple[float, float] | None = None

    def predict(self, x: ArrayLike) -> Floats:
        """Return the share that is mature at each size."""
        return expit(self.intercept + self.slope * np.asarray(x, float))


def fit_ogive(
    size: ArrayLike,
    mature: ArrayLike,
    *,
    width: float | None = None,
    ids: Sequence[str] | None = None,
) -> Ogive:
    """Fit logit P(mature) = α + β × size, where size is a length or an age and `mature` is 0 or 1.

    Standard errors are by the delta method, and intervals by profile likelihood. With `width`,
    animals are first grouped in classes (k × width, (k + 1) × width], each standing at its middle,
    and the variance is scaled by Pearson's χ² / (classes - 2), if that is above 1. Where no immature
    animal is larger than a mature one, or half are mature only outside the sizes seen, there is no fit.
    """
    kept, exclusions = complete({"size": size, "maturity": mature}, ids)
    x, successes = np.asarray(size, float)[kept], np.asarray(mature, float)[kept]
    n, trials, unknown = len(x), np.ones(len(x)), Estimate(np.nan, np.nan, np.nan, np.nan)
    if width:
        x, which = np.unique((np.ceil(x / width) - 0.5) * width, return_inverse=True)
        trials, successes = np.bincount(which).astype(float), np.bincount(which, successes)
    immature, adult = x[successes < trials], x[successes > 0]
    problem, between = None, None
    if not (len(immature) and len(adult)):
        problem = "It needs both mature and immature animals."
    elif not np.ptp(x):
        problem = f"Every animal has the same value, {x[0]:g}. It needs several."
    elif immature.max() <= adult.min():
        between = float(immature.max()), float(adult.min())
        problem = (
            "Mature and immature animals do not overlap, so no curve can be fitted: maturity "
            f"lies between {round(between[0], 1):g} and {round(between[1], 1):g}."
        )
    else:
        design = np.column_stack([np.ones(len(x)), x])
        (a, b), covariance, best = logistic_fit(successes, trials, design)
        problem = "Maturity does not rise with size in these data." if b <= 0 else None
        if b > 0 and not x.min() <= -a / b <= x.max():
            problem = (
                f"The point at which half are mature lies outside the values seen ({x.min():.4g} to "
                f"{x.max():.4g}). Add {'smaller' if -a / b < x.min() else 'larger'} animals."
            )
    if problem:
        return Ogive(n, unknown, unknown, np.nan, np.nan, problem, exclusions, between)
    p, dispersion = expit(a + b * x), 1.0
    if width and len(x) > 2:
        misses = (successes - trials * p) ** 2 / (trials * p * (1 - p) + 1e-300)
        dispersion = max(misses.sum() / (len(x) - 2), 1)

    def at(share: float) -> Estimate:
        slopes = np.array([1, value := (logit(share) - a) / b]) / b
        se = np.sqrt(dispersion * slopes @ covariance @ slopes)
        floor = best - dispersion * profile_rise(max(n, 3), 2)
        limits = (
            _limit(x, successes, trials, share, (value, side * se, b), floor) for side in (-1, 1)
        )
        return Estimate(float(value), float(se), *limits)

    return Ogive(n, at(0.5), at(0.95), float(a), float(b), None, exclusions)


def _limit(
    x: Floats,
    mature: Floats,
    trials: Floats,
    share: float,
    start: tuple[float, float, float],
    floor: float,
) -> float:
    """Return where the best likelihood of an ogive through `share` falls to `floor`; NaN if nowhere.

    `start` is the estimate, a step toward the limit, and the fitted slope.
    """
    x, which = np.unique(x, return_inverse=True)
    mature, trials = (np.bincount(which, own).astype(float) for own in (mature, trials))
    value, step, slope = start

    def above_floor(place: float) -> float:
        def cost(log_ratio: float) -> float:
            odds = logit(share) + slope * np.exp(log_ratio) * (x - place)
            return float(trials @ np.logaddexp(0, odds) - mature @ odds)

        best = scipy.optimize.minimize_scalar(cost, bounds=(-8, 4), options={"xatol": 3e-3})
        return float(-best.fun - floor)

    ends = (value + reach * step for reach in (2.5, 5, 12, 40))
    beyond = next((end for end in ends if above_floor(end) < 0), None)
    if beyond is None:
        return np.nan
    return float(scipy.optimize.brentq(above_floor, value, beyond, xtol=abs(step) / 500))
