"""Maximum likelihood for any smooth model: the optimum, its covariance, and profile limits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from centrum.geometry import Floats
from centrum.regression import t_quantile

# Returns each animal's negative log likelihood, and its slopes as (animals, parameters).
Terms = Callable[[Floats], tuple[Floats, Floats]]
# The same, added up.
Cost = Callable[[Floats], tuple[float, Floats]]

_TINY = 1e-30
# In standard errors: the step for a second derivative, and the farthest that a limit is sought.
_NUDGE, _FARTHEST = 1e-4, 60


@dataclass(frozen=True)
class Optimum:
    """`cost` is the negative log likelihood, and `covariance` the inverse of its curvature."""

    values: Floats
    cost: float
    covariance: Floats


def differentiated(each: Callable[[np.ndarray], np.ndarray]) -> Terms:
    """Add exact slopes to a function that also accepts complex parameters."""

    def terms(values: Floats) -> tuple[Floats, Floats]:
        found = np.array([each(values + 1j * _TINY * step) for step in np.eye(len(values))])
        return found[0].real, found.imag.T / _TINY

    return terms


def added_up(terms: Terms) -> Cost:
    """Return the cost of all animals together."""

    def cost(values: Floats) -> tuple[float, Floats]:
        own, slopes = terms(values)
        return float(own.sum()), slopes.sum(axis=0)

    return cost


def joined(costs: Sequence[Cost], places: Sequence[np.ndarray]) -> Cost:
    """Return the cost of several groups. `places` says where each finds its parameters."""

    def cost(values: Floats) -> tuple[float, Floats]:
        total, slopes = 0.0, np.zeros(len(values))
        for own, place in zip(costs, places, strict=True):
            value, slope = own(values[place])
            total += value
            slopes[place] += slope
        return total, slopes

    return cost


def optimum(cost: Cost, start: Floats, spread: Floats) -> Optimum | None:
    """Return the minimum of a cost; None if it has none. `spread` is a guess at the covariance."""
    values, axes = np.asarray(start, float), _axes(spread)
    for _ in range(4):
        values, value = _descend(cost, values, axes, 1e-4)
        with np.errstate(all="ignore"):
            pull = axes.T @ cost(values)[1]
            nudged = np.array([axes.T @ cost(values + _NUDGE * axis)[1] for axis in axes.T])
            curvature = (nudged - pull) / _NUDGE
        if not np.isfinite(curvature).all():
            return None
        sizes, turns = np.linalg.eigh((curvature + curvature.T) / 2)
        scaled = turns / np.sqrt(np.maximum(np.abs(sizes), 1e-4))
        axes = axes @ scaled
        if sizes[0] > 1e-4 and np.linalg.norm(pull @ scaled) < 0.01:
            return Optimum(values, value, axes @ axes.T)
    return None


def least_cost(cost: Cost, start: Floats, spread: Floats) -> float:
    """Return only the least value of a cost."""
    return _descend(cost, start, _axes(spread), 1e-3)[1]


def profile_rise(n: int, parameters: int) -> float:
    """Return how far the cost rises at a 95% limit. For a straight line this gives Student's interval."""
    return float(n / 2 * np.log1p(t_quantile(n - parameters) ** 2 / (n - parameters)))


def profile_interval(cost: Cost, best: Optimum, place: int, rise: float) -> tuple[float, float]:
    """Return where one parameter raises the cost by `rise`, the others refitted; NaN if nowhere."""
    trend = best.covariance[place] / np.sqrt(best.covariance[place, place])
    others = np.arange(len(trend)) != place
    axes = np.zeros((len(trend), len(trend) - 1))
    axes[others] = _axes((best.covariance - np.outer(trend, trend))[np.ix_(others, others)])

    def limit(step: Floats) -> float:
        inner, inner_z, fit, outer, outer_z = 0.0, 0.0, best.values, np.inf, np.inf
        distance = 0.8 * np.sqrt(2 * rise)
        for _ in range(30):
            found, value = _descend(cost, fit + (distance - inner) * step, axes, 0.02)
            z = np.sqrt(max(value - best.cost, 0) / rise)
            if abs(z - 1) < 0.004 or outer - inner < 0.004:
                return float(found[place])
            if z < 1:
                step, inner, inner_z, fit = (found - fit) / (distance - inner), distance, z, found
            else:
                outer, outer_z = distance, z
            if np.isinf(outer):
                distance *= min(1 / max(z, 1e-9), 1.8)
            else:
                share = (1 - inner_z) / (outer_z - inner_z) if np.isfinite(outer_z) else 0.5
                distance = inner + np.clip(share, 0.1, 0.95) * (outer - inner)
            if distance > _FARTHEST:
                break
        return np.nan

    return limit(-trend), limit(trend)


def _axes(spread: Floats) -> Floats:
    """Return columns along which one step is about one standard error."""
    scale = np.sqrt(np.abs(np.diag(spread)))
    sizes, turns = np.linalg.eigh(spread / np.outer(scale, scale))
    return scale[:, None] * turns * np.sqrt(np.maximum(sizes, 1e-12))


def _descend(cost: Cost, start: Floats, axes: Floats, tolerance: float) -> tuple[Floats, float]:
    def along(steps: Floats) -> tuple[float, Floats]:
        value, slopes = cost(start + axes @ steps)
        sound = np.isfinite(value) and np.isfinite(slopes).all()
        return (value, axes.T @ slopes) if sound else (np.inf, np.zeros(len(steps)))

    with np.errstate(all="ignore"):
        found = scipy.optimize.minimize(
            along,
            np.zeros(axes.shape[1]),
            jac=True,
            method="BFGS",
            options={"gtol": tolerance, "maxiter": 200},
        )
    return start + axes @ found.x, float(found.fun)
