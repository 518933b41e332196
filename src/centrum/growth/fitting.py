"""The von Bertalanffy curve, fitted by least squares with no starting values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from centrum.geometry import Floats
from centrum.growth.estimates import Estimate, t_quantile
from centrum.outcomes import CentrumError, Exclusion

_PARAMETERS = ("linf", "k", "t0")
# K times the span of ages: from a straight line to a step, as far as data can tell them apart.
_CURVATURES = np.geomspace(1e-3, 60, 120)


@dataclass(frozen=True)
class GrowthFit:
    """A fitted curve. If the data do not determine one, `problem` says why and the rest is NaN."""

    n: int
    parameters: Mapping[str, Estimate]
    covariance: tuple[tuple[float, ...], ...]
    rss: float
    sigma: float
    log_likelihood: float
    aic: float
    problem: str | None
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]

    def predict(self, ages: ArrayLike) -> Floats:
        """Return the mean length at each age."""
        return self._evaluate(ages)[0]

    def confidence_band(self, ages: ArrayLike) -> tuple[Floats, Floats]:
        """Return the lower and upper 95% limits of the mean length, by the delta method."""
        mean, gradient = self._evaluate(ages)
        variance = np.einsum("ni,ij,nj->n", gradient, np.array(self.covariance), gradient)
        reach = t_quantile(self.n - len(_PARAMETERS)) * np.sqrt(np.maximum(variance, 0))
        return mean - reach, mean + reach

    def _evaluate(self, ages: ArrayLike) -> tuple[Floats, Floats]:
        values = (self.parameters[name].estimate for name in _PARAMETERS)
        return _curve(np.atleast_1d(np.asarray(ages, float)), *values)


def fit_growth(
    age: ArrayLike,
    length: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    ids: Sequence[str] | None = None,
) -> GrowthFit:
    """Fit L(t) = L∞ (1 - exp(-K (t - t0))) with additive normal errors (von Bertalanffy 1938).

    Standard errors come from s² (JᵀWJ)⁻¹ with s² = RSS / (n - 3), and intervals from Student's t.
    AIC counts the variance as a fourth parameter. Weights are inverse variances, as in R's `nls`.
    A row with a missing value or a weight of 0 is left out, and named by `ids` or its number.

    Examples
    --------
    >>> fit = fit_growth([0, 1, 2, 3, 4], [50, 125, 162.5, 181.25, 190.625])
    >>> round(fit.parameters["linf"].estimate), round(fit.parameters["k"].estimate, 3)
    (200, 0.693)
    """
    t, y = np.asarray(age, float), np.asarray(length, float)
    w = np.ones_like(t) if weights is None else np.asarray(weights, float)
    if t.ndim != 1 or not t.shape == y.shape == w.shape:
        raise CentrumError("Give one age, one length and one weight for each animal.")
    if (w < 0).any() or np.isinf([t, y, w]).any():
        raise CentrumError("A weight is negative, or a value infinite. Correct or remove its row.")
    reasons = np.select(
        [np.isnan(t), np.isnan(y), ~(w > 0)], ["no age", "no length", "no weight"], ""
    )
    exclusions = tuple(
        Exclusion(ids[i] if ids is not None else str(i + 1), str(reasons[i]))
        for i in np.flatnonzero(reasons).tolist()
    )
    t, y, w = (values[reasons == ""] for values in (t, y, w))
    n = len(t)
    found = _least_squares(t, y, w)
    if isinstance(found, str):
        unknown = dict.fromkeys(_PARAMETERS, Estimate(*[np.nan] * 4))
        return GrowthFit(n, unknown, ((np.nan,) * 3,) * 3, *(np.nan,) * 4, found, exclusions, ())
    mean, gradient = _curve(t, *found)
    rss = float((w * (y - mean) ** 2).sum())
    root_inverse = np.linalg.pinv(gradient * np.sqrt(w)[:, None], rcond=0)
    covariance = rss / (n - 3) * root_inverse @ root_inverse.T
    with np.errstate(divide="ignore"):
        log_likelihood = (np.log(w).sum() - n * (np.log(2 * np.pi * rss / n) + 1)) / 2
    parameters = {
        name: Estimate.wald(value, np.sqrt(variance), n - 3)
        for name, value, variance in zip(_PARAMETERS, found, np.diag(covariance), strict=True)
    }
    return GrowthFit(
        n=n,
        parameters=parameters,
        covariance=tuple(map(tuple, covariance.tolist())),
        rss=rss,
        sigma=float(np.sqrt(rss / (n - 3))),
        log_likelihood=float(log_likelihood),
        aic=float(8 - 2 * log_likelihood),
        problem=None,
        exclusions=exclusions,
        warnings=_doubts(parameters, y),
    )


def _curve(t: Floats, linf: float, k: float, t0: float) -> tuple[Floats, Floats]:
    decay = np.exp(-k * (t - t0))
    gradient = np.column_stack([1 - decay, linf * (t - t0) * decay, -linf * k * decay])
    return linf * (1 - decay), gradient


def _least_squares(t: Floats, y: Floats, w: Floats) -> tuple[float, float, float] | str:
    """Return (L∞, K, t0), or why there is no optimum.

    At a given K the curve is linear in its other two parameters, so a search over K alone
    finds the global optimum.
    """
    if len(t) < 4 or len(np.unique(t)) < 3:
        return "Too few data: a curve needs at least four animals, of three different ages."
    elapsed = t - t.min()

    def line(log_k: float) -> tuple[float, float, float]:
        grown = -np.expm1(-np.exp(log_k) * elapsed)
        dx, dy = grown - np.average(grown, weights=w), y - np.average(y, weights=w)
        rise = (w * dx * dy).sum() / (w * dx * dx).sum()
        return (w * (dy - rise * dx) ** 2).sum(), np.average(y - rise * grown, weights=w), rise

    grid = np.log(_CURVATURES / elapsed.max())
    sums = np.array([line(log_k)[0] for log_k in grid])
    best = int(sums.argmin())
    if line(grid[best])[2] <= 0:
        return "Length does not rise with age in these data. Check that the columns are right."
    if best == 0:
        return (
            "These data do not determine L∞: growth shows no sign of slowing. "
            "Add older, larger animals."
        )
    if sums[-1] <= sums[best] * (1 + 1e-9):
        return (
            "These data do not determine K: all but the youngest are full size. Add young animals."
        )
    log_k = minimize_scalar(
        lambda x: line(x)[0], bounds=grid[[best - 1, best + 1]], options={"xatol": 1e-12}
    ).x
    _, start, rise = line(log_k)
    k = np.exp(log_k)
    return start + rise, k, t.min() + np.log(rise / (start + rise)) / k


def _doubts(parameters: Mapping[str, Estimate], lengths: Floats) -> tuple[str, ...]:
    linf = parameters["linf"]
    if linf.se > 0.25 * linf.estimate or linf.estimate > 1.5 * lengths.max():
        return (
            f"L∞ ({linf.estimate:.4g} ± {linf.se:.3g}) is poorly determined; the largest length "
            f"is {lengths.max():.4g}. K depends on it, so treat both with care.",
        )
    return ()
