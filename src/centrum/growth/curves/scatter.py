"""The likelihood of lengths about a curve: of single animals, or of each animal's own curve."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from centrum.geometry import Floats
from centrum.growth.curves.result import GrowthFit
from centrum.growth.curves.sample import Sample
from centrum.growth.curves.solver import evaluate, jacobian
from centrum.likelihood import Terms, differentiated
from centrum.outcomes import CentrumError

_LOG_ROOT_TAU = np.log(2 * np.pi) / 2


@dataclass(frozen=True)
class Likelihood:
    """Its parameters are the curve's, the logarithm of the scatter, and then any of its own.

    `start` and `spread` guess the value and the standard error of all but the curve's. `found`
    turns its own into fields of the fit. `counted` is how many of its own count toward AIC.
    """

    terms: Terms
    start: Floats
    spread: Floats
    counted: int = 0
    found: Callable[[Floats], dict[str, object]] = lambda own: {}


def length_costs(
    sample: Sample, length: Floats, weight: Floats, mean: Floats, log_scatter: float
) -> tuple[Floats, Floats, Floats]:
    """Return the negative log density of lengths, and its slopes by their mean and by `log_scatter`."""
    sd = np.exp(log_scatter) / np.sqrt(weight)
    if sample.error == "lognormal":
        z = np.log(length / mean) / sd
        return z**2 / 2 + np.log(sd * length) + _LOG_ROOT_TAU, -z / (sd * mean), 1 - z**2
    sd = sd * mean if sample.error == "cv" else sd
    z = (length - mean) / sd
    by_mean = -z / sd + ((1 - z**2) / mean if sample.error == "cv" else 0)
    return z**2 / 2 + np.log(sd) + _LOG_ROOT_TAU, by_mean, 1 - z**2


def rough_scatter(sample: Sample, rough: GrowthFit) -> float:
    """Return the logarithm of the scatter about a first curve."""
    mean = np.maximum(rough.predict(sample.age), sample.length.min() / 2)
    misses = (sample.length - mean) / (1 if sample.error == "additive" else mean)
    return float(np.log(np.mean(sample.weight * misses**2) + 1e-20) / 2)


def of_known_ages(sample: Sample, rough: GrowthFit) -> Likelihood:
    """Return the likelihood of lengths that scatter independently."""
    ages, which = np.unique(sample.age, return_inverse=True)
    curve, by_animal = rough.curve(ages), _adder(sample)

    def terms(theta: Floats) -> tuple[Floats, Floats]:
        mean, slopes = evaluate(curve, theta[None, :-1])[0], jacobian(curve, theta[None, :-1])[0]
        cost, by_mean, by_scatter = length_costs(
            sample, sample.length, sample.weight, mean[which], theta[-1]
        )
        each = np.column_stack([by_mean[:, None] * slopes.T[which], by_scatter])
        return (by_animal @ cost, by_animal @ each) if sample.repeated else (cost, each)

    start = rough_scatter(sample, rough)
    return Likelihood(terms, np.array([start]), np.array([(2 * len(sample.age)) ** -0.5]))


def of_own_curves(sample: Sample, rough: GrowthFit) -> Likelihood:
    """Return the exact likelihood when each animal has its own L∞, and all share the length at birth.

    An animal's lengths are then jointly normal, with covariance sd² g gᵀ beside the scatter's, where
    g is the share of its growth that is done at each age.
    """
    if "linf" not in rough.parameters or sample.error == "lognormal":
        raise CentrumError(
            "A curve for each animal needs a curve with an L∞, and additive or cv error."
        )
    ages, which = np.unique(np.r_[0, sample.age], return_inverse=True)
    curve, by_animal, top = rough.curve(ages), _adder(sample), list(rough.parameters).index("linf")

    def each(theta: np.ndarray) -> np.ndarray:
        lengths = evaluate(curve, theta[None, :-2])[0]
        birth, mean = lengths[which[0]], lengths[which[1:]]
        done, miss = (mean - birth) / (theta[top] - birth), sample.length - mean
        variance = np.exp(2 * theta[-2]) * (mean**2 if sample.error == "cv" else 1) / sample.weight
        gg, gr, rr = (by_animal @ (own / variance) for own in (done**2, done * miss, miss**2))
        share = 1 + theta[-1] ** 2 * gg
        spread = by_animal @ np.log(2 * np.pi * variance) + np.log(share)
        return (rr - theta[-1] ** 2 * gr**2 / share + spread) / 2

    between = 0.1 * rough.parameters["linf"].estimate
    return Likelihood(
        differentiated(each),
        np.array([rough_scatter(sample, rough) - 0.5, between]),
        np.array([len(sample.age) ** -0.5, between / np.sqrt(sample.animals)]),
        1,
        lambda own: {"between_animals": {"linf": abs(float(own[0]))}},
    )


def _adder(sample: Sample) -> csr_array:
    rows = np.arange(len(sample.age))
    return csr_array((np.ones(len(rows)), (sample.animal, rows)))
