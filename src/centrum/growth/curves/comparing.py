"""Which curve fits best, and whether groups grow alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, fdtrc

from centrum.geometry import Floats
from centrum.growth.curves.by_likelihood import fit_of, together
from centrum.growth.curves.fitting import fit_sample, maximum_for
from centrum.growth.curves.formulas import CURVES
from centrum.growth.curves.result import GrowthFit
from centrum.growth.curves.sample import Error, Sample
from centrum.growth.curves.solver import best_of, evaluate, solve
from centrum.likelihood import least_cost
from centrum.outcomes import CentrumError
from centrum.regression import FTest, log_likelihood

_TOO_FEW = "Comparing growth needs two or more groups, each with a curve of its own."


def akaike_weights(fits: Mapping[str, GrowthFit]) -> dict[str, float]:
    """Return each curve's weight from AICc (Burnham and Anderson 2002).

    A curve that is an earlier one under other parameters gets none, or it would count twice.
    """
    distinct: dict[object, str] = {}
    for name, fit in fits.items():
        if np.isfinite(fit.aicc):
            distinct.setdefault((CURVES[fit.model].family, *fit.fixed.values()), name)
    scores = np.array([fits[name].aicc for name in distinct.values()])
    odds = np.exp((scores.min(initial=np.inf) - scores) / 2)
    return dict(zip(distinct.values(), (odds / odds.sum()).tolist(), strict=True))


def averaged_curve(fits: Mapping[str, GrowthFit], ages: ArrayLike) -> tuple[Floats, Floats]:
    """Return the mean length by Akaike weights, and its standard error Σ w √(se² + (L - mean)²)."""
    weights = akaike_weights(fits)
    w = np.array(list(weights.values()))
    lengths = np.array([fits[name].predict(ages) for name in weights])
    errors = np.array([fits[name].standard_errors(ages) for name in weights])
    mean = w @ lengths
    return mean, w @ np.hypot(errors, lengths - mean)


@dataclass(frozen=True)
class Hypothesis:
    """That the groups have the `shared` parameters in common, tested against having none."""

    shared: tuple[str, ...]
    rss: float
    aic: float
    chi2: float
    df: int
    p: float
    f_test: FTest | None


@dataclass(frozen=True)
class GroupComparison:
    """The first hypothesis lets every parameter differ."""

    model: str
    n: int
    groups: tuple[str, ...]
    hypotheses: tuple[Hypothesis, ...]


def compare_groups(
    age: ArrayLike,
    length: ArrayLike,
    groups: ArrayLike,
    model: str = "von_bertalanffy",
    *,
    weights: ArrayLike | None = None,
    error: Error = "additive",
) -> GroupComparison:
    """Return Kimura's (1980) likelihood-ratio tests, for every choice of shared parameters.

    chi2 = n ln(RSS with them shared / RSS with none shared), with one variance for all groups.
    Each row must be a different animal. Rows with the group "" are left out, and so is a group
    that has no curve of its own.
    """
    labels, t, y = np.asarray(groups, str), np.asarray(age, float), np.asarray(length, float)
    w = np.ones_like(t) if weights is None else np.asarray(weights, float)
    samples = {
        str(g): Sample.of(t[labels == g], y[labels == g], weights=w[labels == g], error=error)
        for g in np.unique(labels)
        if g
    }
    return compare_samples(samples, model)


def compare_samples(groups: Mapping[str, Sample], model: str) -> GroupComparison:
    """Like `compare_groups`, for samples that are already prepared."""
    if any(sample.needs_likelihood for sample in groups.values()):
        return _by_likelihood(groups, model)
    sound = {g: fit for g, own in groups.items() if not (fit := fit_sample(own, model)).problem}
    levels, fits, samples = list(sound), list(sound.values()), [groups[g] for g in sound]
    if len(levels) < 2:
        raise CentrumError(_TOO_FEW)
    error = samples[0].error
    names, spec = list(fits[0].parameters), CURVES[model]
    own = np.array([fit.values for fit in fits])
    t, y, w = (
        np.concatenate([getattr(sample, name) for sample in samples])
        for name in ("age", "length", "weight")
    )
    member = np.repeat(np.arange(len(levels)), [len(sample.age) for sample in samples])
    y, n, span = samples[0].scaled(y), len(t), (t.min(), t.max())

    def least(shared: tuple[str, ...]) -> tuple[float, int]:
        widths = [1 if name in shared else len(levels) for name in names]
        slots = [
            start + member * (width > 1)
            for start, width in zip(np.cumsum([0, *widths]), widths, strict=False)
        ]

        def curve(theta: np.ndarray) -> np.ndarray:
            return samples[0].scaled(spec.length(t, span, *(theta[slot, :, 0].T for slot in slots)))

        guesses = [
            np.concatenate(
                [[common[i]] if width == 1 else apart[:, i] for i, width in enumerate(widths)]
            )
            for common in (own.mean(axis=0), *own)
            for apart in (own, np.tile(common, (len(levels), 1)))
        ]
        best = best_of(solve(curve, np.array(guesses), y, w))
        return np.nan if best is None else float(
            w @ (y - evaluate(curve, best[None])[0]) ** 2
        ), sum(widths)

    full, most = least(())
    hypotheses = []
    for shared in _choices(names):
        rss, used = least(shared)
        with np.errstate(all="ignore"):
            chi2 = float(np.maximum(n * np.log(np.float64(rss) / full), 0)) if shared else np.nan
        test = FTest.between(rss, n - used, full, n - most) if shared else None
        aic = 2 * (used + 1) - 2 * log_likelihood(rss, w) + 2 * (error == "lognormal") * y.sum()
        hypotheses.append(
            Hypothesis(
                shared, rss, float(aic), chi2, most - used, float(chdtrc(most - used, chi2)), test
            )
        )
    return GroupComparison(model, n, tuple(levels), tuple(hypotheses))


def _choices(names: Sequence[str]) -> list[tuple[str, ...]]:
    return [chosen for size in range(len(names) + 1) for chosen in combinations(names, size)]


def _by_likelihood(samples: Mapping[str, Sample], model: str) -> GroupComparison:
    """Each group keeps its own scatter. p is from F, which allows for the scatter being estimated.

    An animal's several lengths may be more alike than any model says, which would inflate a ratio
    of likelihoods. There chi2 is Wald's instead, from the covariances of the jackknife.
    """
    # A misplaced intercept of back-calculation moves every group's curve the same way.
    samples = {g: replace(sample, rival_lengths=None) for g, sample in samples.items()}
    found = {g: own for g, sample in samples.items() if (own := maximum_for(sample, model))}
    if len(found) < 2:
        raise CentrumError(_TOO_FEW)
    groups, fits = list(found.values()), [fit_of(own) for own in found.values()]
    names, full = list(fits[0].parameters), sum(own.best.cost for own in groups)
    hypotheses = [Hypothesis((), np.nan, sum(fit.aic for fit in fits), np.nan, 0, np.nan, None)]
    for shared in _choices(names)[1:]:
        places, df = list(map(names.index, shared)), len(shared) * (len(groups) - 1)
        cost, start, spread, _ = together(groups, places)
        rise = 2 * max(least_cost(cost, start, spread) - full, 0)
        chi2 = _wald(fits, places) if groups[0].sample.repeated else rise
        p = float(fdtrc(df, sum(fit.df for fit in fits), chi2 / df))
        aic = hypotheses[0].aic + rise - 2 * df
        hypotheses.append(Hypothesis(shared, np.nan, aic, chi2, df, p, None))
    return GroupComparison(model, sum(fit.n for fit in fits), tuple(found), tuple(hypotheses))


def _wald(fits: Sequence[GrowthFit], places: Sequence[int]) -> float:
    """Return how far some parameters of each fit lie from their weighted mean."""
    weights = [np.linalg.pinv(fit.covariance[np.ix_(places, places)], rcond=0) for fit in fits]
    pairs = list(zip(weights, (fit.values[places] for fit in fits), strict=True))
    mean = np.linalg.solve(np.sum(weights, axis=0), np.sum([w @ own for w, own in pairs], axis=0))
    return float(sum((own - mean) @ w @ (own - mean) for w, own in pairs))
