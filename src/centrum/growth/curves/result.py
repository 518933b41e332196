"""A fitted growth curve, and what it predicts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from centrum.geometry import Floats
from centrum.growth.curves.formulas import CURVES
from centrum.growth.curves.sample import Error
from centrum.growth.curves.solver import Model, evaluate, jacobian
from centrum.outcomes import Exclusion
from centrum.regression import Estimate, t_quantile

Limits = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Bootstrap:
    """Percentile intervals from the `resamples` that did not fail.

    Plain percentiles are too narrow in a small sample. So each `tail` is the percent that makes
    them as wide as Student's interval (Hesterberg 2015).
    """

    resamples: int
    failed: int
    intervals: Limits
    draws: Floats = field(repr=False)
    tail: float = 2.5

    @classmethod
    def of(cls, draws: Floats, names: Sequence[str], animals: int) -> Self:
        """Summarise rows of parameters, NaN where a resample had no optimum."""
        kept, df = draws[~np.isnan(draws).any(axis=1)], max(animals - len(names), 1)
        tail = float(100 * ndtr(-np.sqrt(animals / df) * t_quantile(df)))
        limits = np.percentile(kept, [tail, 100 - tail], axis=0).T.tolist() if len(kept) > 1 else []
        intervals = {name: (low, high) for name, (low, high) in zip(names, limits, strict=False)}
        return cls(len(draws), len(draws) - len(kept), intervals, kept, tail)


@dataclass(frozen=True)
class GrowthFit:
    """A fitted curve. If the data do not determine one, `problem` says why and the rest is NaN.

    `n` counts lengths. Where an animal has several, standard errors come from leaving out each
    animal in turn, and the information criteria hold only if the `method` is mixed effects.
    `sigma` is the scatter: a length, or with "cv" and "lognormal" error a share of length.
    `between_animals` has the standard deviation of L∞, and `reader_cv` that of a read over its age.
    """

    model: str
    n: int
    animals: int
    error: Error
    fixed: Mapping[str, float]
    ages: tuple[float, float]
    parameters: Mapping[str, Estimate]
    covariance: Floats
    df: int = 0
    rss: float = np.nan
    sigma: float = np.nan
    log_likelihood: float = np.nan
    aic: float = np.nan
    aicc: float = np.nan
    bic: float = np.nan
    profile: Limits = field(default_factory=dict)
    bootstrap: Bootstrap | None = None
    problem: str | None = None
    exclusions: tuple[Exclusion, ...] = ()
    warnings: tuple[str, ...] = ()
    method: str = "least squares"
    between_animals: Mapping[str, float] = field(default_factory=dict)
    reader_cv: float = np.nan

    @property
    def label(self) -> str:
        """The curve's name in words."""
        return CURVES[self.model].label + "".join(f" = {value:g}" for value in self.fixed.values())

    @property
    def values(self) -> Floats:
        """The estimates, in the order of `parameters`."""
        return np.array([parameter.estimate for parameter in self.parameters.values()])

    def curve(self, ages: ArrayLike) -> Model:
        """Return length at these ages as a function of the free parameters."""
        spec, t = CURVES[self.model], np.atleast_1d(np.asarray(ages, float))

        def model(theta: np.ndarray) -> np.ndarray:
            given = dict(zip(self.parameters, theta, strict=True)) | dict(self.fixed)
            return spec.length(t, self.ages, *(given[name] for name in spec.parameters))

        return model

    def predict(self, ages: ArrayLike) -> Floats:
        """Return the length at each age: the mean, or with log-normal error the median."""
        return evaluate(self.curve(ages), self.values[None])[0]

    def standard_errors(self, ages: ArrayLike) -> Floats:
        """Return the standard error of `predict`, by the delta method."""
        slopes = jacobian(self.curve(ages), self.values[None])[0]
        return np.sqrt(np.maximum(np.einsum("in,ij,jn->n", slopes, self.covariance, slopes), 0))

    def confidence_band(self, ages: ArrayLike) -> tuple[Floats, Floats]:
        """Return the 95% limits of the curve: from the bootstrap if there is one, else by Wald."""
        if self.bootstrap and len(self.bootstrap.draws) > 1:
            curves, tail = evaluate(self.curve(ages), self.bootstrap.draws), self.bootstrap.tail
            lower, upper = np.percentile(curves, [tail, 100 - tail], axis=0)
            return lower, upper
        return self._band(ages, 0)

    def prediction_band(self, ages: ArrayLike) -> tuple[Floats, Floats]:
        """Return the limits that hold 95% of animals (of weight 1) at each age."""
        mean, scatter = self.predict(ages), np.array(self.sigma)
        if self.method != "least squares":
            scatter = scatter * np.sqrt(self.n / (self.n - len(self.parameters)))
        scatter = scatter * mean if self.error == "cv" else scatter
        if self.between_animals:
            birth, top = self.predict(0), self.parameters["linf"].estimate
            scatter = np.hypot(
                scatter, self.between_animals["linf"] * (mean - birth) / (top - birth)
            )
        return self._band(ages, scatter)

    def interval(self, name: str) -> tuple[float, float]:
        """Return a parameter's 95% limits: by profile likelihood if there are such, else by Wald."""
        return self.profile.get(name) or (self.parameters[name].lower, self.parameters[name].upper)

    def _band(self, ages: ArrayLike, scatter: ArrayLike) -> tuple[Floats, Floats]:
        mean, se = self.predict(ages), self.standard_errors(ages)
        if self.error == "lognormal":
            factor = np.exp(t_quantile(self.df) * np.hypot(se / mean, scatter))
            return mean / factor, mean * factor
        reach = t_quantile(self.df) * np.hypot(se, scatter)
        return mean - reach, mean + reach
