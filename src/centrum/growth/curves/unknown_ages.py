"""The likelihood of lengths and reads together, summed over each animal's unknown true age."""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy.special import ndtr, softmax

from centrum.geometry import Floats
from centrum.growth.curves.result import GrowthFit
from centrum.growth.curves.sample import Sample
from centrum.growth.curves.scatter import Likelihood, length_costs, rough_scatter
from centrum.growth.curves.solver import evaluate, jacobian

# The years between two counts, at one, two or three band pairs a year.
_STEPS = (1, 1 / 2, 1 / 3)
# Even on a young animal, so many reads are one band out.
_SLIPS = 0.005
# The log density of true ages is a broken line with so many pieces. A bend of `_BEND` is usual.
_PIECES, _BEND = 10, 1.5
# The reads' likelihood is tabled at these logarithms of the readers' CV, about its first guess.
_TABLED = np.linspace(-1.5, 1.5, 11)
_IMPOSSIBLE = -1e4


@dataclass(frozen=True)
class _Candidates:
    """The true ages that each animal may have, a row each, and the log of the span that each stands for.

    `step` is the time between two counts, or None if reads can take any value.
    """

    ages: Floats
    log_spans: Floats
    step: float | None


def readers_cv(reads: Floats) -> float:
    """Return the root mean square of SD / mean, over the animals with two reads and an age above 0."""
    own = reads[(np.isfinite(reads).sum(axis=1) > 1) & (np.nansum(reads, axis=1) > 0)]
    each = np.nanstd(own, axis=1, ddof=1) / np.nanmean(own, axis=1) if len(own) else np.zeros(1)
    return float(np.sqrt(np.mean(each**2)).round(12))


def of_unknown_ages(sample: Sample, rough: GrowthFit) -> Likelihood:
    """Return the likelihood when reads are unbiased, with an SD in proportion to the true age.

    The readers' CV and the distribution of true ages are fitted with the curve. If the sample has
    a `reader_cv`, the method is that of Harry et al. (2019) instead: that CV is fixed, every age is
    as likely as any other, and the scatter of a newborn is in proportion to its own length.
    """
    assert sample.read_ages is not None
    unread = np.isnan(sample.read_ages).all(axis=1)
    reads = np.column_stack([sample.read_ages, np.where(unread, sample.age, np.nan)])
    fixed = sample.reader_cv
    cv = fixed or _first_cv(reads)
    grid = _candidates(reads, cv, None if fixed else _step(reads))
    tabled = np.array(
        [_log_reads(reads, grid, cv * np.exp(own)) for own in ([0] if fixed else _TABLED)]
    )
    of_reads = None if fixed else scipy.interpolate.CubicSpline(_TABLED, tabled)
    basis, whole, bends = _age_basis(grid, float(np.nanmean(reads, axis=1).max()))
    ages, which = np.unique(grid.ages, return_inverse=True)
    which, curve, p = which.reshape(grid.ages.shape), rough.curve(ages), len(rough.parameters)
    length, weight, n = sample.length[:, None], sample.weight[:, None], len(reads)
    newborn = (grid.ages == 0) & bool(fixed) & (sample.error == "cv")

    def terms(theta: Floats) -> tuple[Floats, Floats]:
        mean, slopes = evaluate(curve, theta[None, :p])[0], jacobian(curve, theta[None, :p])[0]
        # A curve may dip below 0 at ages that no animal is likely to have.
        at = np.maximum(mean, 0.01 * sample.length.min())[which]
        cost, by_mean, by_scatter = length_costs(sample, length, weight, at, theta[p])
        if newborn.any():
            sd = np.exp(theta[p]) * length
            z = (length - at) / sd
            cost = np.where(newborn, z**2 / 2 + np.log(sd * np.sqrt(2 * np.pi)), cost)
            by_mean = np.where(newborn, -z / sd, by_mean)
            by_scatter = np.where(newborn, 1 - z**2, by_scatter)
        shape = theta[p + 2 :]
        prior = tabled[0] if of_reads is None else of_reads(theta[p + 1]) + basis @ shape
        log_chances = prior + grid.log_spans - cost
        top = log_chances.max(axis=1, keepdims=True)
        chances = np.exp(log_chances - top)
        total = chances.sum(axis=1, keepdims=True)
        chances /= total
        each = -(top + np.log(total))[:, 0]
        parts = [
            np.einsum("nj,pnj->np", chances * by_mean, slopes[:, which]),
            (chances * by_scatter).sum(axis=1),
        ]
        if of_reads is not None:
            bent, heights = bends @ shape, whole @ shape
            each += np.logaddexp.reduce(heights) + bent @ bent / (2 * n)
            common = softmax(heights) @ whole + bent @ bends / n
            parts.append(-(chances * of_reads(theta[p + 1], 1)).sum(axis=1))
            parts.append(common - (chances[:, None] @ basis)[:, 0])
        return each, np.column_stack(parts)

    start, spread = rough_scatter(sample, rough), (2 * n) ** -0.5
    if fixed:
        return Likelihood(
            terms, np.array([start]), np.array([spread]), 0, lambda _: {"reader_cv": cv}
        )
    return Likelihood(
        terms,
        np.r_[start, np.zeros(1 + _PIECES)],
        np.r_[spread, 2 * spread, np.full(_PIECES, min(5 * spread, 1))],
        1 + _PIECES,
        lambda own: {"reader_cv": float(cv * np.exp(own[0]))},
    )


def _first_cv(reads: Floats) -> float:
    """Old animals weigh most, since one band is a large share of a young one's count."""
    own = reads[np.isfinite(reads).sum(axis=1) > 1]
    variance, means = np.nanvar(own, axis=1, ddof=1), np.nanmean(own, axis=1)
    return float(np.clip(np.sqrt(variance.sum() / (means**2).sum()), 0.02, 0.5))


def _step(reads: Floats) -> float | None:
    gaps = reads - np.nanmin(reads, axis=1, keepdims=True)
    gaps = gaps[gaps > 1e-6]
    fits = (s for s in _STEPS if np.mean(np.abs(gaps - s * np.round(gaps / s)) < 0.02) > 0.9)
    return next(fits, None)


def _candidates(reads: Floats, cv: float, step: float | None) -> _Candidates:
    mean = np.nanmean(reads, axis=1, keepdims=True)
    if not step:
        ages = mean * np.exp(cv * np.linspace(-5, 6, 29))
        spans = np.where(ages > 0, ages * cv * 11 / 28, 1 / 29)
        return _Candidates(ages, np.log(spans), None)
    highest = np.nanmax(reads, axis=1, keepdims=True)
    reach = int(np.ceil(3.5 * cv * mean.max() / step)) + 1
    ages = highest + step * (np.round((mean - highest) / step) + np.arange(-reach, reach + 1))
    return _Candidates(np.maximum(ages, 0).round(6), np.where(ages > -1e-6, 0, _IMPOSSIBLE), step)


def _log_reads(reads: Floats, grid: _Candidates, cv: float) -> Floats:
    """Return the log chance of each animal's reads, at each of its candidate ages."""
    total = np.zeros(grid.ages.shape)
    for column in reads.T:
        rows = np.isfinite(column)
        read, true = column[rows, None], grid.ages[rows]
        if not grid.step:
            sd = np.where(true > 0, cv * true, 1)
            total[rows] -= ((read - true) / sd) ** 2 / 2 + np.log(sd * np.sqrt(2 * np.pi))
            continue
        sd, half, gap = cv * np.maximum(true, 1), grid.step / 2, np.abs(read - true)
        # No count is below 0, so the lowest takes all that would be.
        chance = ndtr((half - gap) / sd) - ndtr((-half - gap) / sd)
        chance = np.where(read < grid.step - 1e-6, ndtr((read + half - true) / sd), chance)
        slip = np.abs(gap - grid.step) < half
        total[rows] += np.log((1 - 2 * _SLIPS) * chance + _SLIPS * slip + 1e-12)
    return total


def _age_basis(grid: _Candidates, oldest: float) -> tuple[Floats, Floats, Floats]:
    """Return the broken line's design at the candidates and at all ages, and that of its bends."""
    top = 1.2 * oldest

    def design(ages: Floats) -> Floats:
        places = np.minimum(ages / top, 1)[..., None] * _PIECES
        return np.maximum(1 - np.abs(places - np.arange(1, _PIECES + 1)), 0)

    step = grid.step or top / 100
    first = np.median(grid.ages.max(axis=1) % step) if grid.step else step / 2
    every = np.arange(first, max(top, grid.ages.max()) + step / 2, step)
    return design(grid.ages), design(every), np.diff(np.eye(_PIECES + 1), 2, axis=0)[:, 1:] / _BEND
