"""A fit made again on resamples of the animals, all solved together."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from centrum.geometry import Floats
from centrum.growth.curves.sample import Sample
from centrum.growth.curves.solver import Model, evaluate, solve

Resample = Literal["animals", "residuals"]
ModelAt = Callable[[Floats], Model]

_MOST_GROUPS = 200
_CELLS_AT_ONCE = 2_000_000


def bootstrap_fits(
    sample: Sample, model_at: ModelAt, best: Floats, size: int, resample: Resample, seed: int
) -> Floats:
    """Return the parameters of each resample; a row of NaN where one has no optimum.

    A drawn animal brings all its lengths.
    """
    rng, n = np.random.default_rng(seed), len(sample.age)
    parts = []
    for rows in np.array_split(np.arange(size), 1 + size * n // _CELLS_AT_ONCE):
        if resample == "residuals":
            fitted, root = evaluate(model_at(sample.age), best[None])[0], np.sqrt(sample.weight)
            residuals = (sample.scaled(sample.length) - fitted) * root
            y = fitted + rng.choice(residuals - residuals.mean(), (len(rows), n)) / root
            parts.append(_solved(model_at, best, *sample.pooled(y=y)))
            continue
        picks = rng.integers(sample.animals, size=(len(rows), sample.animals))
        picks += sample.animals * np.arange(len(rows))[:, None]
        drawn = np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape)
        parts.append(_refit(sample, model_at, best, drawn))
    return np.concatenate(parts)


def jackknife_covariance(sample: Sample, model_at: ModelAt, best: Floats) -> tuple[Floats, int]:
    """Return the parameters' covariance from leaving out each animal, and its degrees of freedom."""
    groups = min(sample.animals, _MOST_GROUPS)
    kept = (np.arange(sample.animals) % groups != np.arange(groups)[:, None]).astype(int)
    fits = _refit(sample, model_at, best, kept)
    spread = fits - fits.mean(axis=0)
    return (groups - 1) / groups * spread.T @ spread, groups - 1


def _refit(
    sample: Sample,
    model_at: ModelAt,
    best: Floats,
    drawn: np.ndarray,
) -> Floats:
    times = drawn[:, sample.animal]
    lengths = (
        np.array([sample.lengths_for(row) for row in drawn])
        if sample.lengths_for
        else sample.length
    )
    return _solved(model_at, best, *sample.pooled(times * sample.weight, sample.scaled(lengths)))


def _solved(model_at: ModelAt, best: Floats, ages: Floats, y: Floats, w: Floats) -> Floats:
    found = solve(model_at(ages), np.tile(best, (len(y), 1)), y, w, most_steps=150)
    enough = np.broadcast_to(w > 0, y.shape).sum(axis=1) >= len(best)
    return np.where((found.converged & enough)[:, None], found.parameters, np.nan)
