"""Fits that least squares cannot give: scatter by length, unknown ages, and a curve for each animal."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from centrum.geometry import Floats
from centrum.growth.curves.draws import moved
from centrum.growth.curves.result import Bootstrap, GrowthFit
from centrum.growth.curves.sample import Sample
from centrum.growth.curves.scatter import Likelihood, of_known_ages, of_own_curves
from centrum.growth.curves.unknown_ages import of_unknown_ages
from centrum.likelihood import (
    Cost,
    Optimum,
    added_up,
    joined,
    optimum,
    profile_interval,
    profile_rise,
)
from centrum.regression import Estimate

_MOST_GROUPS = 50
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Solved:
    """A sample's likelihood at its best. `rough` is the least-squares fit that it started from."""

    sample: Sample
    rough: GrowthFit
    model: Likelihood
    best: Optimum


def solved(sample: Sample, rough: GrowthFit) -> Solved | None:
    """Maximise a sample's likelihood; None if it has no maximum."""
    model = _likelihood(sample, rough)
    spread = block_diag(rough.covariance, np.diag(model.spread**2))
    best = optimum(added_up(model.terms), np.r_[rough.values, model.start], spread)
    return Solved(sample, rough, model, best) if best else None


def fit_of(found: Solved, *, profile: bool = False, bootstrap: int = 0, seed: int = 0) -> GrowthFit:
    """Describe a maximum as a fit.

    Standard errors come from the curvature, times n / (n - p) as in least squares. Where an animal
    has several lengths, they come from leaving out animals in turn, which also holds if its lengths
    are more alike than the model says. A resample is solved by one Newton step from the maximum.
    """
    sample, best, names = found.sample, found.best, list(found.rough.parameters)
    n, p = len(sample.age), len(names)
    covariance, df = best.covariance[:p, :p] * n / (n - p), n - p
    clustered = sample.repeated or bool(sample.lengths_for)
    if clustered:
        pulls = _jackknife_pulls(found)[:, :p]
        df = len(pulls) - 1
        pulls = np.vstack([pulls, _rival_pulls(found)[:, :p]])
        covariance = pulls.T @ pulls
    used = p + 1 + found.model.counted
    aic = 2 * (used + best.cost)
    errors = np.sqrt(np.diag(covariance))
    fit = replace(
        found.rough,
        animals=sample.animals,
        error=sample.error,
        parameters={
            name: Estimate.wald(best.values[i], errors[i], df) for i, name in enumerate(names)
        },
        covariance=covariance,
        df=df,
        sigma=float(np.exp(best.values[p])),
        log_likelihood=-best.cost,
        aic=aic,
        aicc=aic + 2 * (p + 1) * (p + 2) / (n - p - 2) if n > p + 2 else np.nan,
        bic=float(used * np.log(n) + 2 * best.cost),
        method="mixed effects" if sample.mixed else "maximum likelihood",
        **found.model.found(best.values[p + 1 :]),  # type: ignore[arg-type]
    )
    fit = replace(fit, rss=float(sample.weight @ (sample.length - fit.predict(sample.age)) ** 2))
    if profile and not clustered:
        cost, rise = added_up(found.model.terms), profile_rise(n, p)
        limits = {name: profile_interval(cost, best, i, rise) for i, name in enumerate(names)}
        fit = replace(fit, profile=limits)
    if bootstrap:
        if not clustered:
            pulls = -found.model.terms(best.values)[1] @ best.covariance[:, :p]
            pulls /= np.sqrt(1 - _leverages(fit, sample))[:, None]
        draws = moved(fit, _resampled_steps(pulls, bootstrap, seed))
        fit = replace(fit, bootstrap=Bootstrap.of(draws, names, sample.animals))
    return fit


def together(
    groups: Sequence[Solved], shared: Collection[int]
) -> tuple[Cost, Floats, Floats, list[np.ndarray]]:
    """Return the cost of groups that have some parameters in common, a start and its covariance.

    The last result says where each group's parameters stand among all.
    """
    first = np.arange(len(groups[0].best.values))
    places, size = [first], len(first)
    for group in groups[1:]:
        own = ~np.isin(np.arange(len(group.best.values)), list(shared))
        places.append(np.where(own, size + own.cumsum() - 1, np.arange(len(own))))
        size += int(own.sum())
    weights, pull = np.zeros((size, size)), np.zeros(size)
    for group, place in zip(groups, places, strict=True):
        precision = np.linalg.inv(group.best.covariance)
        weights[np.ix_(place, place)] += precision
        pull[place] += precision @ group.best.values
    spread = np.linalg.inv(weights)
    cost = joined([added_up(group.model.terms) for group in groups], places)
    # Far-apart groups may have no sound compromise, and the first one's curve then starts all.
    alike = np.zeros(size)
    for group, place in reversed(list(zip(groups, places, strict=True))):
        p = len(group.rough.parameters)
        alike[place] = np.r_[groups[0].best.values[:p], group.best.values[p:]]
    with np.errstate(all="ignore"):
        start = min((spread @ pull, alike), key=lambda own: np.nan_to_num(cost(own)[0], nan=np.inf))
    return cost, start, spread, places


def sharing(groups: Sequence[Solved], names: Collection[str]) -> list[Solved] | None:
    """Refit groups with these parameters, and the scatter, in common; None if that has no maximum."""
    own = list(groups[0].rough.parameters)
    cost, start, spread, places = together(groups, [*map(own.index, names), len(own)])
    if not (best := optimum(cost, start, spread)):
        return None
    return [
        replace(
            group,
            best=Optimum(
                best.values[place],
                added_up(group.model.terms)(best.values[place])[0],
                best.covariance[np.ix_(place, place)],
            ),
        )
        for group, place in zip(groups, places, strict=True)
    ]


def _likelihood(sample: Sample, rough: GrowthFit) -> Likelihood:
    if sample.mixed:
        return of_own_curves(sample, rough)
    return (of_known_ages if sample.read_ages is None else of_unknown_ages)(sample, rough)


def _jackknife_pulls(found: Solved) -> Floats:
    """Return how far each group of animals pulls the parameters, scaled so that squares add to variance."""
    sample, values, terms = found.sample, found.best.values, found.model.terms
    groups = min(sample.animals, _MOST_GROUPS)
    kept = (np.arange(sample.animals) % groups != np.arange(groups)[:, None]).astype(int)
    slopes, nudges = terms(values)[1], 1e-5 * np.sqrt(np.diag(found.best.covariance))
    curvatures = np.stack(
        [(terms(values + step)[1] - slopes) / step.sum() for step in np.diag(nudges)], axis=1
    )
    steps = []
    for row in kept:
        if sample.lengths_for:
            again = _likelihood(replace(sample, length=sample.lengths_for(row)), found.rough)
            slopes = again.terms(values)[1]
        steps.append(np.linalg.solve(np.tensordot(row, curvatures, 1), row @ slopes))
    return (steps - np.mean(steps, axis=0)) * np.sqrt((groups - 1) / groups)


def _rival_pulls(found: Solved) -> Floats:
    """Either set of lengths is as likely to be right, so half the squared shift adds to variance."""
    sample, best = found.sample, found.best
    if sample.rival_lengths is None:
        return np.empty((0, len(best.values)))
    rival = _likelihood(replace(sample, length=sample.rival_lengths), found.rough)
    shift = best.covariance @ rival.terms(best.values)[1].sum(axis=0)
    return np.outer([0.5, -0.5], shift)


def _leverages(fit: GrowthFit, sample: Sample) -> Floats:
    """A curve follows a lone young animal, whose residual then hides that share of its variance."""
    ages, which = np.unique(sample.age, return_inverse=True)
    scatter = fit.sigma * (1 if fit.error == "additive" else fit.predict(ages))
    return np.minimum((fit.standard_errors(ages) / scatter)[which] ** 2 * sample.weight, 0.75)


def _resampled_steps(pulls: Floats, size: int, seed: int) -> Floats:
    rng, n = np.random.default_rng(seed), len(pulls)
    parts = np.array_split(np.arange(size), 1 + size * n // _CELLS_AT_ONCE)
    pulls = pulls - pulls.mean(axis=0)
    return np.concatenate([pulls[rng.integers(n, size=(len(own), n))].sum(axis=1) for own in parts])
