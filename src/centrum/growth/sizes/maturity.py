"""The length or the age at which animals mature."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from centrum.geometry import Floats
from centrum.outcomes import Exclusion
from centrum.regression import Estimate, complete, logistic_fit


@dataclass(frozen=True)
class Ogive:
    """The sizes at which half, and 95%, are mature. If there is no fit, `problem` says why."""

    n: int
    x50: Estimate
    x95: Estimate
    intercept: float
    slope: float
    problem: str | None
    exclusions: tuple[Exclusion, ...]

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

    Standard errors are by the delta method. With `width`, animals are first grouped in classes
    (k × width, (k + 1) × width], each standing at its middle, and the variance is scaled by Pearson's
    χ² / (classes - 2). Where no immature animal is larger than a mature one, there is no fit.
    """
    kept, exclusions = complete({"size": size, "maturity": mature}, ids)
    x, successes = np.asarray(size, float)[kept], np.asarray(mature, float)[kept]
    n, trials, unknown = len(x), np.ones(len(x)), Estimate(np.nan, np.nan, np.nan, np.nan)
    if width:
        x, which = np.unique((np.ceil(x / width) - 0.5) * width, return_inverse=True)
        trials, successes = np.bincount(which).astype(float), np.bincount(which, successes)
    immature, adult = x[successes < trials], x[successes > 0]
    problem = None
    if not (len(immature) and len(adult)):
        problem = "It needs both mature and immature animals."
    elif immature.max() <= adult.min():
        problem = (
            "Mature and immature animals do not overlap, so no curve can be fitted: maturity "
            f"lies between {immature.max():.4g} and {adult.min():.4g}."
        )
    else:
        design = np.column_stack([np.ones(len(x)), x])
        (a, b), covariance, _ = logistic_fit(successes, trials, design)
        problem = "Maturity does not rise with size in these data." if b <= 0 else None
    if problem:
        return Ogive(n, unknown, unknown, np.nan, np.nan, problem, exclusions)
    if width and len(x) > 2:
        p = expit(a + b * x)
        covariance = (
            covariance
            * ((successes - trials * p) ** 2 / (trials * p * (1 - p) + 1e-300)).sum()
            / (len(x) - 2)
        )

    def at(share: float) -> Estimate:
        slopes = np.array([1, value := (logit(share) - a) / b]) / b
        return Estimate.wald(value, np.sqrt(slopes @ covariance @ slopes))

    return Ogive(n, at(0.5), at(0.95), float(a), float(b), None, exclusions)
