"""Which curve fits best, and whether groups grow alike."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from centrum.geometry import Floats
from centrum.growth.curves.fitting import fit_sample
from centrum.growth.curves.formulas import CURVES
from centrum.growth.curves.result import GrowthFit
from centrum.growth.curves.sample import Error, Sample
from centrum.growth.curves.solver import best_of, evaluate, solve
from centrum.outcomes import CentrumError
from centrum.regression import FTest, log_likelihood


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
    Each row must be a different animal. Rows with the group "" are left out.
    """
    labels, t, y = np.asarray(groups, str), np.asarray(age, float), np.asarray(length, float)
    w = np.ones_like(t) if weights is None else np.asarray(weights, float)
    levels = [str(level) for level in np.unique(labels) if level]
    samples = [
        Sample.of(t[labels == g], y[labels == g], weights=w[labels == g], error=error)
        for g in levels
    ]
    fits = [fit_sample(sample, model) for sample in samples]
    if len(levels) < 2 or any(fit.problem for fit in fits):
        raise CentrumError(
            "Comparing growth needs two or more groups, each with a curve of its own."
        )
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
    for shared in (
        chosen for size in range(len(names) + 1) for chosen in combinations(names, size)
    ):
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
