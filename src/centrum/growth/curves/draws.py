"""Curves that the data allow. Whatever follows from a fit takes its interval from these."""

import numpy as np

from centrum.geometry import Floats
from centrum.growth.curves.result import GrowthFit
from centrum.growth.curves.solver import jacobian, solve

_AGES = 12


def plausible_curves(fit: GrowthFit, size: int = 1000, seed: int = 0) -> Floats:
    """Return rows of parameters, drawn by the fit's covariance with Student's t."""
    rng = np.random.default_rng(seed)
    half = rng.multivariate_normal(
        np.zeros(len(fit.values)), fit.covariance, (size + 1) // 2, check_valid="ignore"
    )
    half *= np.sqrt(fit.df / rng.chisquare(fit.df, (len(half), 1)))
    return moved(fit, np.r_[half, -half][:size])


def moved(fit: GrowthFit, steps: Floats) -> Floats:
    """Return the parameters after each of some steps, taken along the curved ridge of good fits.

    The errors of fitted lengths are nearly normal, while those of L∞ and K are skewed. So each step
    moves the lengths, and the curve is fitted to those. If they show no slowing, L∞ is very large.
    """
    ages = np.linspace(*fit.ages, _AGES * (len(fit.values) > 4) * 3 + _AGES)
    curve = fit.curve(ages)
    lengths = fit.predict(ages) + steps @ jacobian(curve, fit.values[None])[0]
    starts = np.tile(fit.values, (len(steps), 1))
    return solve(curve, starts, lengths, np.ones(len(ages)), most_steps=40).parameters
