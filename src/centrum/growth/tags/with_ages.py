"""Tags beside ages: one curve through both, and whether they agree on how fast animals grow."""

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.growth.curves.derived import ages_at, lengths_at, limits_of
from centrum.growth.curves.fitting import fit_growth
from centrum.growth.curves.result import GrowthFit
from centrum.growth.tags.recaptures import FEWEST_TAGS, UNKNOWN, Recaptures, TagFit, length_after
from centrum.likelihood import added_up, differentiated, optimum
from centrum.regression import Estimate, complete

_NAMES = ("linf", "k", "l0", "sd_smallest", "sd_largest")
_RESAMPLES, _MOST_TAGS = 300, 1000
# Nearer to the curve's greatest length than this, a length says little of age.
_AGEABLE = 0.95


def fit_ages_and_tags(age: ArrayLike, length: ArrayLike, tags: Recaptures) -> TagFit:
    """Fit one von Bertalanffy curve to aged animals and to tags, each with an unknown age at release.

    Every length is normal about the curve, with an SD that runs straight from `sd_smallest` at the
    least length in the data to `sd_largest` at the greatest. A free age for each tag makes those too
    small, so standard errors come from the animals' own scatter (the sandwich).
    """
    kept, _ = complete({"age": age, "length": length})
    t, y = np.asarray(age, float)[kept], np.asarray(length, float)[kept]
    n, rough = len(t) + len(tags.years), fit_growth(t, y, "von_bertalanffy_l0")
    every = np.r_[y, tags.release_length, tags.recapture_length]

    def costs(theta: np.ndarray, seen: Floats, mean: np.ndarray) -> np.ndarray:
        sd = theta[3] + (theta[4] - theta[3]) * (mean - every.min()) / np.ptp(every)
        return ((seen - mean) / sd) ** 2 / 2 + np.log(
            np.sqrt(2 * np.pi) * np.where(sd.real > 0, sd, np.nan)
        )

    def of_tags(theta: np.ndarray, first: np.ndarray) -> np.ndarray:
        last = length_after(first, tags.years, theta[0], theta[1])
        return costs(theta, tags.release_length, first) + costs(theta, tags.recapture_length, last)

    def each(theta: np.ndarray) -> np.ndarray:
        # A tag's age is its place on the curve, and Newton's method finds the best one for each.
        first, nudge = tags.release_length, 1e-5 * np.ptp(every)
        for _ in range(6):
            here, near = (of_tags(theta.real, first + step + 1e-30j).imag for step in (0, nudge))
            first = first - nudge * here / np.abs(near - here)
        return np.r_[
            costs(theta, y, length_after(theta[2], t, theta[0], theta[1])), of_tags(theta, first)
        ]

    terms = differentiated(each)
    linf, k, l0 = (
        rough.values if not rough.problem else (1.2 * every.max(), 2 / max(t.max(), 1), every.min())
    )
    start = np.array([linf, k, l0, *[0.05 * every.mean()] * 2])
    best = optimum(added_up(terms), start, np.diag((0.3 * start) ** 2 / n))
    if not best or best.values[:2].min() <= 0:
        problem = "The ages and the tags do not determine one curve."
        return TagFit(n, dict.fromkeys(_NAMES, UNKNOWN), problem=problem)
    errors = np.linalg.norm(terms(best.values)[1] @ best.covariance, axis=0) * np.sqrt(n / (n - 5))
    parameters = {
        name: Estimate.wald(best.values[i], errors[i], n - 5) for i, name in enumerate(_NAMES)
    }
    return TagFit(n, parameters, np.nan, -best.cost, 2 * (5 + len(tags.years) + best.cost))


def pace_of_tags(tags: Recaptures, curve: GrowthFit, draws: Floats, seed: int = 0) -> Estimate:
    """Return how many years of a curve from ages the tagged animals grow in one year at liberty.

    It is 1 if the ages are right, and 2 if twice as many bands form a year as the ages assume. The
    interval resamples the tags, each time with another of the curve's plausible `draws`.
    """
    rng = np.random.default_rng(seed)
    top = curve.parameters["linf"].estimate if "linf" in curve.parameters else np.inf
    usable = rng.permutation(np.flatnonzero(tags.release_length < _AGEABLE * top))[:_MOST_TAGS]
    if len(usable) < FEWEST_TAGS:
        return UNKNOWN
    picks = np.vstack([usable, rng.choice(usable, (_RESAMPLES, len(usable)))])
    rows = np.vstack([curve.values, draws[rng.integers(len(draws), size=_RESAMPLES)]])
    rows, own = rows.repeat(len(usable), axis=0), tags.only(picks.ravel())
    ages = np.minimum(ages_at(curve, rows, own.release_length), 10 * curve.ages[1])
    start, low, high = (
        lengths_at(curve, rows, ages),
        np.zeros(len(picks)),
        np.full(len(picks), 16.0),
    )
    for _ in range(20):
        pace = (low + high) / 2
        grown = lengths_at(curve, rows, ages + pace.repeat(len(usable)) * own.years) - start
        too_fast = (grown - own.growth).reshape(picks.shape).sum(axis=1) > 0
        low, high = np.where(too_fast, low, pace), np.where(too_fast, pace, high)
    return Estimate(float(pace[0]), float(pace[1:].std()), *limits_of(pace[1:]))
