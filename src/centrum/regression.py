"""Estimates and linear models, which every subject uses."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, fdtrc, stdtr, stdtrit

from centrum.geometry import Floats
from centrum.outcomes import ALL, CentrumError, Exclusion, some_of


def t_quantile(df: float) -> float:
    """Return the multiple of a standard error that gives a 95% interval; df may be infinite."""
    return float(stdtrit(min(df, 1e12), 0.975))


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error and 95% interval. NaN where undefined."""

    estimate: float
    se: float
    lower: float
    upper: float

    @classmethod
    def wald(cls, estimate: float, se: float, df: float = np.inf) -> Self:
        """Return the estimate with the interval estimate ± t(0.975, df) × se."""
        reach = t_quantile(df) * se
        return cls(float(estimate), float(se), float(estimate - reach), float(estimate + reach))

    def p(self, df: float, against: float = 0.0) -> float:
        """Return the two-sided p of a t test that the true value is `against`."""
        return (
            float(2 * stdtr(df, -abs(self.estimate - against) / self.se)) if self.se > 0 else np.nan
        )


@dataclass(frozen=True)
class FTest:
    """Whether a fuller model explains more than a simpler one."""

    f: float
    df1: int
    df2: int
    p: float

    @classmethod
    def between(cls, simple_rss: float, simple_df: int, full_rss: float, full_df: int) -> Self:
        """Compare two nested least-squares fits by their residual sums and degrees of freedom."""
        extra = simple_df - full_df
        with np.errstate(all="ignore"):
            f = np.float64(max(simple_rss - full_rss, 0)) / extra / (np.float64(full_rss) / full_df)
        return cls(float(f), extra, full_df, float(fdtrc(extra, full_df, f)))


@dataclass(frozen=True)
class LinearFit:
    """A least-squares fit. `anova` tests all its terms against the mean alone."""

    n: int
    df: int
    coefficients: Mapping[str, Estimate]
    rss: float
    sigma: float
    r_squared: float
    aic: float
    anova: FTest

    def against(self, simpler: "LinearFit") -> FTest:
        """Test the terms that this fit has and a simpler one lacks."""
        return FTest.between(simpler.rss, simpler.df, self.rss, self.df)


def log_likelihood(rss: float, weights: Floats) -> float:
    """Return the normal log likelihood at its best variance, with weights as inverse variances."""
    n = len(weights)
    with np.errstate(divide="ignore"):
        return float((np.log(weights).sum() - n * (np.log(2 * np.pi * rss / n) + 1)) / 2)


def linear_fit(
    y: ArrayLike, terms: Mapping[str, ArrayLike], weights: ArrayLike | None = None
) -> LinearFit:
    """Fit y = a + the named terms. The intercept is "a". AIC counts the variance, as R does."""
    values = np.asarray(y, float)
    w = np.ones(len(values)) if weights is None else np.asarray(weights, float)
    design = (
        np.column_stack([np.ones(len(values)), *terms.values()]).astype(float) * np.sqrt(w)[:, None]
    )
    n, p = design.shape
    scale = np.linalg.norm(design, axis=0)
    if n <= p or not scale.all() or np.linalg.matrix_rank(design / scale) < p:
        raise CentrumError(
            f"This regression needs more than {p} different values, and has {n} rows. Add data."
        )
    inverse = np.linalg.pinv(design / scale) / scale[:, None]
    beta = inverse @ (values * np.sqrt(w))
    rss = float(((values * np.sqrt(w) - design @ beta) ** 2).sum())
    total = float((w * (values - np.average(values, weights=w)) ** 2).sum())
    sigma = np.sqrt(rss / (n - p))
    estimates = (
        Estimate.wald(b, se, n - p)
        for b, se in zip(beta, sigma * np.linalg.norm(inverse, axis=1), strict=True)
    )
    return LinearFit(
        n=n,
        df=n - p,
        coefficients=dict(zip(["a", *terms], estimates, strict=True)),
        rss=rss,
        sigma=float(sigma),
        r_squared=1 - rss / total if total else np.nan,
        aic=2 * (p + 1) - 2 * log_likelihood(rss, w),
        anova=FTest.between(total, n - 1, rss, n - p),
    )


@dataclass(frozen=True)
class Ancova:
    """Whether groups share one line. Intercepts are compared given a common slope."""

    slopes_differ: FTest
    intercepts_differ: FTest
    any_difference: FTest


def ancova(x: Floats, y: Floats, groups: ArrayLike) -> Ancova | None:
    """Compare lines between the groups that have three different x; None unless two have."""
    labels = np.asarray(groups, str)
    levels = [
        level for level in np.unique(labels) if level and len(np.unique(x[labels == level])) > 2
    ]
    if len(levels) < 2:
        return None
    kept = np.isin(labels, levels)
    x, y, labels = x[kept], y[kept], labels[kept]
    shifts = {f"a {level}": labels == level for level in levels[1:]}
    common, parallel = linear_fit(y, {"b": x}), linear_fit(y, {"b": x, **shifts})
    full = linear_fit(
        y, {"b": x, **shifts, **{f"b {name}": x * own for name, own in shifts.items()}}
    )
    return Ancova(full.against(parallel), parallel.against(common), full.against(common))


def logistic_fit(successes: Floats, trials: Floats, design: Floats) -> tuple[Floats, Floats, float]:
    """Return the coefficients of a logistic regression, their covariance, and its log likelihood."""
    beta = np.zeros(design.shape[1])
    for _ in range(40):
        p = expit(design @ beta)
        covariance = np.linalg.pinv(
            design.T @ (design * (trials * p * (1 - p))[:, None]), rcond=1e-14
        )
        step = covariance @ design.T @ (successes - trials * p)
        beta += step
        if np.abs(step).max() < 1e-11:
            break
    odds = design @ beta
    return beta, covariance, float((successes * odds - trials * np.logaddexp(0, odds)).sum())


def complete(
    columns: Mapping[str, ArrayLike], ids: Sequence[str] | None = None
) -> tuple[np.ndarray, tuple[Exclusion, ...]]:
    """Return which rows have a number in every column, and for each other the first that it lacks."""
    arrays = [np.asarray(column, float) for column in columns.values()]
    if len({array.shape for array in arrays}) > 1 or arrays[0].ndim != 1 or np.isinf(arrays).any():
        raise CentrumError(f"Give one finite {' and one '.join(columns)} for each row.")
    missing, names = np.isnan(arrays), list(columns)
    return np.asarray(~missing.any(axis=0)), tuple(
        Exclusion(str(i + 1) if ids is None else ids[i], f"no {names[missing[:, i].argmax()]}")
        for i in np.flatnonzero(missing.any(axis=0)).tolist()
    )


def members(groups: ArrayLike, x: Floats | None = None, fewest: int = 3) -> dict[str, np.ndarray]:
    """Return all rows, and the rows of each named group; given x, only if it has `fewest` values of it."""
    labels = np.asarray(groups, str)
    each = {str(level): labels == level for level in np.unique(labels) if level}
    return {ALL: np.ones(len(labels), bool)} | {
        level: rows
        for level, rows in each.items()
        if x is None or len(np.unique(x[rows])) >= fewest
    }


def too_small(groups: ArrayLike, fitted: Collection[str]) -> list[str]:
    """Name the groups that have no fit of their own."""
    lacking = [str(own) for own in np.unique(np.asarray(groups, str)) if own and own not in fitted]
    said = f"Too few animals for a fit of their own, and so in '{ALL}' alone: {some_of(lacking)}."
    return [said] * bool(lacking)
