"""A fitted growth curve, and what it predicts."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.growth.curves.formulas import CURVES
from centrum.growth.curves.sample import Error
from centrum.growth.curves.solver import Model, evaluate, jacobian
from centrum.outcomes import Exclusion
from centrum.regression import Estimate, t_quantile

Limits = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Bootstrap:
    """Percentile intervals from the `resamples` that did not fail."""

    resamples: int
    failed: int
    intervals: Limits
    draws: Floats = field(repr=False)


@dataclass(frozen=True)
class GrowthFit:
    """A fitted curve. If the data do not determine one, `problem` says why and the rest is NaN.

    `n` counts lengths. Where an animal has several, standard errors come from leaving out each
    animal in turn, and the information criteria are only a rough guide.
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
            lower, upper = np.percentile(
                evaluate(self.curve(ages), self.bootstrap.draws), [2.5, 97.5], axis=0
            )
            return lower, upper
        return self._band(ages, 0)

    def prediction_band(self, ages: ArrayLike) -> tuple[Floats, Floats]:
        """Return the limits that hold 95% of animals (of weight 1) at each age."""
        return self._band(ages, self.sigma)

    def _band(self, ages: ArrayLike, scatter: float) -> tuple[Floats, Floats]:
        mean, se = self.predict(ages), self.standard_errors(ages)
        if self.error == "lognormal":
            factor = np.exp(t_quantile(self.df) * np.hypot(se / mean, scatter))
            return mean / factor, mean * factor
        reach = t_quantile(self.df) * np.hypot(se, scatter)
        return mean - reach, mean + reach
