"""A growth curve with priors, for a sample that lacks the young or the old."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.growth.curves.formulas import CURVES
from centrum.growth.curves.sample import Error, Sample
from centrum.outcomes import CentrumError, Exclusion
from centrum.regression import Estimate

_CHAINS, _WARM_UP, _DRAWS = 16, 1500, 3000
_FASTEST_RATE = 3.0


@dataclass(frozen=True)
class BayesianFit:
    """Posterior medians, standard deviations and central 95% intervals, with diagnostics."""

    model: str
    n: int
    parameters: Mapping[str, Estimate]
    r_hat: Mapping[str, float]
    effective_size: Mapping[str, float]
    converged: bool
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]


def fit_bayesian(
    age: ArrayLike,
    length: ArrayLike,
    *,
    linf: tuple[float, float],
    l0: tuple[float, float],
    model: str = "von_bertalanffy_l0",
    error: Error = "additive",
    seed: int = 0,
) -> BayesianFit:
    """Fit a three-parameter L0 curve with normal priors (mean, sd) on L∞ and L0 (Smart and Grammer 2021).

    The rate is uniform from 0 to 3 a year, and the residual deviation is uniform. Independent chains
    of random-walk Metropolis start from the priors. It has converged if every split R-hat is below
    1.02 and every effective sample size above 400. Each row must be a different animal.
    """
    spec = CURVES.get(model)
    if not spec or spec.parameters[::2] != ("linf", "l0") or len(spec.parameters) != 3:
        raise CentrumError("Priors need the curve von_bertalanffy_l0, gompertz_l0 or logistic_l0.")
    if not (linf[0] > l0[0] > 0 and linf[1] > 0 and l0[1] > 0):
        raise CentrumError(
            "Give each prior as a mean and a standard deviation above 0, with L∞ above L0."
        )
    if error == "cv":
        raise CentrumError("Priors need additive or lognormal error. The latter is much like cv.")
    sample = Sample.of(age, length, error=error)
    if len(sample.age) < 4:
        raise CentrumError("Too few data: a curve needs at least four animals.")
    ages, means, counts = sample.pooled()
    y = sample.scaled(sample.length)
    within = float(y @ y - counts @ means**2)

    def log_posterior(logs: Floats) -> Floats:
        with np.errstate(all="ignore"):
            top, rate, birth, sigma = np.exp(logs).T
            fitted = sample.scaled(
                spec.length(ages, None, top[:, None], rate[:, None], birth[:, None])
            )
            value = -len(y) * logs[:, 3] - (within + (means - fitted) ** 2 @ counts) / (
                2 * sigma**2
            )
            value -= ((top - linf[0]) / linf[1]) ** 2 / 2 + ((birth - l0[0]) / l0[1]) ** 2 / 2
        # The sum of the logs makes the priors hold for the parameters, not for their logarithms.
        return np.where(
            (rate < _FASTEST_RATE) & np.isfinite(value), value + logs.sum(axis=1), -np.inf
        )

    rng = np.random.default_rng(seed)
    centre = np.log([linf[0], min(2 / max(ages.max(), 1), 1), l0[0], y.std() / 2 + 1e-9])
    spread = np.array([min(linf[1] / linf[0], 0.3), 0.4, min(l0[1] / l0[0], 0.3), 0.3])
    state, step = centre + spread * rng.normal(size=(_CHAINS, 4)), np.diag(spread / 8)
    height, chain = log_posterior(state), np.empty((_WARM_UP + _DRAWS, _CHAINS, 4))
    for i in range(len(chain)):
        if 200 <= i < _WARM_UP and i % 100 == 0:
            step = (
                1.1
                * np.linalg.cholesky(
                    np.cov(chain[i // 2 : i].reshape(-1, 4).T) + 1e-12 * np.eye(4)
                ).T
            )
        proposed = state + rng.normal(size=state.shape) @ step
        heights = log_posterior(proposed)
        taken = heights > height - rng.exponential(size=_CHAINS)
        state[taken], height[taken] = proposed[taken], heights[taken]
        chain[i] = state
    draws, names = np.exp(chain[_WARM_UP:]), (*spec.parameters, "sigma")
    r_hat, size = _diagnostics(chain[_WARM_UP:])
    lower, median, upper = np.percentile(draws, [2.5, 50, 97.5], axis=(0, 1)).tolist()
    estimates = dict(
        zip(
            names, map(Estimate, median, draws.std(axis=(0, 1)).tolist(), lower, upper), strict=True
        )
    )
    converged = bool(r_hat.max() < 1.02 and size.min() > 400)
    warnings = (
        []
        if converged
        else ["The chains have not converged, so do not use this fit. Try narrower priors."]
    )
    warnings += [
        f"The data pull {label} far from its prior ({estimates[name].estimate:.4g} against "
        f"{mean:g} ± {sd:g}). Check both."
        for label, name, (mean, sd) in (("L∞", "linf", linf), ("L0", "l0", l0))
        if abs(estimates[name].estimate - mean) > 3 * sd
    ]
    return BayesianFit(
        model,
        len(y),
        estimates,
        dict(zip(names, r_hat.tolist(), strict=True)),
        dict(zip(names, size.tolist(), strict=True)),
        converged,
        sample.exclusions,
        tuple(warnings),
    )


def _diagnostics(draws: Floats) -> tuple[Floats, Floats]:
    """Return split R-hat and effective size from (draws, chains, parameters), after Gelman et al."""
    halves = np.concatenate(np.split(draws, 2), axis=1)
    n, chains = halves.shape[:2]
    within = halves.var(axis=0, ddof=1).mean(axis=0) + 1e-300
    total = (n - 1) / n * within + halves.mean(axis=0).var(axis=0, ddof=1)
    power = np.abs(np.fft.rfft(halves - halves.mean(axis=0), 2 * n, axis=0)) ** 2
    correlation = 1 - (within - np.fft.irfft(power, axis=0)[:n].mean(axis=1) / n) / total
    pairs = correlation[::2] + correlation[1::2]
    lag = -1 + 2 * (pairs * np.cumprod(pairs > 0, axis=0)).sum(axis=0)
    return np.sqrt(total / within), n * chains / np.maximum(lag, 1)
