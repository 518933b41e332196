"""Many small least-squares problems, solved together by Levenberg and Marquardt's method."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from centrum.geometry import Floats

# Takes parameters (p, problems, 1) and returns values (problems, points). It must accept complex
# parameters, which is how it is differentiated exactly.
Model = Callable[[np.ndarray], np.ndarray]

_STEP = 1e-30
_HEAD_START, _FAR_BEHIND = 15, 1.5


@dataclass(frozen=True)
class Solutions:
    """A row for each problem. Where `converged` is false, the rest is only the best point reached."""

    parameters: Floats
    rss: Floats
    converged: np.ndarray


def evaluate(model: Model, parameters: np.ndarray) -> np.ndarray:
    """Return the model's values for each row of parameters; NaN where it is undefined."""
    with np.errstate(all="ignore"):
        return model(parameters.T[..., None])


def jacobian(model: Model, parameters: Floats) -> Floats:
    """Return derivatives of shape (problems, parameters, points), by the complex step."""
    steps = 1j * _STEP * np.eye(parameters.shape[1])
    with np.errstate(all="ignore"):
        return np.stack([evaluate(model, parameters + step).imag / _STEP for step in steps], axis=1)


def solve(
    model: Model,
    starts: Floats,
    y: Floats,
    w: Floats,
    free: np.ndarray | None = None,
    most_steps: int = 250,
    *,
    rivals: bool = False,
) -> Solutions:
    """Minimise the sum of w (y - model)² from each start. `y`, `w` and `free` may have a row each.

    If the starts are `rivals` for one problem, those that lag far behind an optimum are given up.
    """
    theta = np.array(starts, float)
    size, p = theta.shape
    y, w = (np.broadcast_to(values, (size, np.shape(values)[-1])) for values in (y, w))
    movable = np.broadcast_to(True if free is None else free, theta.shape)
    eye = np.eye(p)
    with np.errstate(all="ignore"):
        residuals = y - evaluate(model, theta)
        rss = np.nan_to_num((w * residuals**2).sum(axis=1), nan=np.inf, posinf=np.inf)
        floor = 1e-22 * (w * y**2).sum(axis=1)
        damping, converged = np.full(size, 1e-4), np.zeros(size, bool)
        live = np.flatnonzero(np.isfinite(rss))
        for step in range(most_steps):
            if rivals and step >= _HEAD_START and converged.any():
                live = live[rss[live] < _FAR_BEHIND * rss[converged].min()]
            if not len(live):
                break
            slopes = _finite(jacobian(model, theta[live]) * movable[live, :, None])
            weighted = slopes * w[live, None]
            normal, pull = weighted @ slopes.transpose(0, 2, 1), weighted @ residuals[live, :, None]
            scale = np.sqrt(np.einsum("ijj->ij", normal))[..., None]
            # A parameter that has ceased to matter has run off to a limit, not found an optimum.
            sound = ((scale[..., 0] > 0) == movable[live]).all(axis=1) & np.isfinite(scale).all(
                axis=(1, 2)
            )
            scale = np.where((scale > 0) & sound[:, None, None], scale, np.inf)
            normal = _finite(normal / scale / scale.transpose(0, 2, 1))
            pull = _finite(pull / scale)
            promise = (pull * np.linalg.solve(normal + 1e-13 * eye, pull)).sum(axis=(1, 2))
            done = sound & (promise <= 1e-13 * rss[live] + floor[live])
            trial = (
                theta[live]
                + (np.linalg.solve(normal + damping[live, None, None] * eye, pull) / scale)[..., 0]
            )
            misses = y[live] - evaluate(model, trial)
            sums = (w[live] * misses**2).sum(axis=1)
            better = sums < rss[live]
            theta[live[better]] = trial[better]
            rss[live[better]] = sums[better]
            residuals[live[better]] = misses[better]
            damping[live] = np.maximum(damping[live] * np.where(better, 0.2, 4), 1e-13)
            stuck = damping[live] > 1e7
            converged[live] = done | (stuck & sound & (promise <= 1e-8 * rss[live]))
            live = live[sound & ~done & ~stuck]
    return Solutions(theta, rss, converged)


def best_of(found: Solutions) -> Floats | None:
    """Return the optimum among several starts of one problem; None if a runaway does better."""
    if not found.converged.any():
        return None
    best = np.where(found.converged, found.rss, np.inf).argmin()
    return (
        found.parameters[best] if found.rss[best] <= found.rss.min() * (1 + 1e-7) + 1e-18 else None
    )


def _finite(values: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(values), values, 0)
