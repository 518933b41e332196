"""Profile-likelihood intervals."""

import numpy as np

from centrum.geometry import Floats
from centrum.growth.curves.solver import Model, solve


def profile_limits(
    model: Model, y: Floats, w: Floats, best: Floats, covariance: Floats, rise: float
) -> Floats:
    """Return (lower, upper) for each parameter: where, the others refitted, RSS is up by `rise`.

    NaN where the data set no such limit.
    """
    p = len(best)
    which, side = np.repeat(np.arange(p), 2), np.tile([-1.0, 1.0], p)
    held = np.arange(p) == which[:, None]
    least = solve(model, best[None], y, w).rss[0]
    se = np.sqrt(np.diag(covariance))[which]
    inner, inner_z, inner_fit = np.zeros(2 * p), np.zeros(2 * p), np.tile(best, (2 * p, 1))
    outer, outer_z = np.full(2 * p, np.inf), np.full(2 * p, np.inf)
    trend = side[:, None] * covariance[which] / se[:, None]
    distance, limits = np.ones(2 * p), np.full(2 * p, np.nan)
    for _ in range(24):
        live = np.flatnonzero(np.isnan(limits))
        if not len(live):
            break
        target = best[which] + side * distance * se
        guesses = [inner_fit + trend * (distance - inner)[:, None], inner_fit]
        tries = np.concatenate([np.where(held, target[:, None], guess)[live] for guess in guesses])
        found = solve(model, tries, y, w, np.tile(~held[live], (2, 1)), most_steps=60)
        pick = found.rss.reshape(2, -1).argmin(axis=0) * len(live) + np.arange(len(live))
        for i, rss, fit in zip(live, found.rss[pick], found.parameters[pick], strict=True):
            z = np.sqrt(max(rss - least, 0) / rise)
            if abs(z - 1) < 2e-4:
                limits[i] = target[i]
            elif z < 1:
                trend[i] = (fit - inner_fit[i]) / max(distance[i] - inner[i], 1e-12)
                inner[i], inner_z[i], inner_fit[i] = distance[i], z, fit
            else:
                outer[i], outer_z[i] = distance[i], z
            if np.isinf(outer[i]):
                distance[i] *= min(1.03 / max(z, 1e-9), 2.5)
            else:
                share = (
                    (1 - inner_z[i]) / (outer_z[i] - inner_z[i]) if np.isfinite(outer_z[i]) else 0.5
                )
                distance[i] = inner[i] + np.clip(share, 0.02, 0.98) * (outer[i] - inner[i])
    return limits.reshape(p, 2)
