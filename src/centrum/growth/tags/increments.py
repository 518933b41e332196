"""Growth from the increments of tagged animals alone: Fabens's model, and Francis's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from centrum.geometry import Floats
from centrum.growth.curves.profile_limits import profile_limits
from centrum.growth.curves.solver import best_of, evaluate, jacobian, solve
from centrum.growth.tags.recaptures import FEWEST_TAGS, UNKNOWN, Recaptures, TagFit, length_after
from centrum.likelihood import added_up, differentiated, optimum
from centrum.outcomes import ALL, CentrumError
from centrum.regression import Estimate, log_likelihood, t_quantile

_NO_SLOWING = "These tags do not determine L∞: growth shows too little sign of slowing with length."
# An L∞ beyond so many times the largest animal is no estimate.
_FARTHEST = 4


def fit_fabens(tags: Recaptures) -> TagFit:
    """Fit L2 = L1 + (L∞ - L1) (1 - exp(-K Δt)) by least squares (Fabens 1965), with profile intervals.

    Where animals differ in their L∞, or lengths are measured roughly, this L∞ is biased.
    """
    n, largest, ones = len(tags.years), tags.recapture_length.max(), np.ones(len(tags.years))

    def model(theta: np.ndarray) -> np.ndarray:
        return length_after(tags.release_length, tags.years, *theta)

    starts = np.array([(share * largest, k) for share in (1, 1.5) for k in (0.05, 0.3, 1.5)])
    best = best_of(solve(model, starts, tags.recapture_length, ones))
    if best is None or n < FEWEST_TAGS or not (0 < best[0] < _FARTHEST * largest and best[1] > 0):
        return TagFit(n, dict.fromkeys(("linf", "k"), UNKNOWN), problem=_NO_SLOWING)
    rss = float(((tags.recapture_length - evaluate(model, best[None])[0]) ** 2).sum())
    slopes, variance = jacobian(model, best[None])[0], rss / (n - 2)
    covariance = variance * np.linalg.inv(slopes @ slopes.T)
    limits = np.column_stack([best, best])
    if variance > 1e-12:
        rise = variance * t_quantile(n - 2) ** 2
        limits = profile_limits(model, tags.recapture_length, ones, best, covariance, rise)
    rows = np.column_stack([best, np.sqrt(np.diag(covariance)), limits]).tolist()
    likelihood = log_likelihood(rss, ones)
    parameters = {"linf": Estimate(*rows[0]), "k": Estimate(*rows[1])}
    return TagFit(n, parameters, float(np.sqrt(variance)), likelihood, 6 - 2 * likelihood)


def fit_francis(
    tags: Recaptures,
    lengths: tuple[float, float] | None = None,
    *,
    seasonal: bool = False,
    bias: bool = False,
    outliers: bool = False,
) -> dict[str, TagFit]:
    """Fit Francis's (1988) model by maximum likelihood, and return each group's part of it.

    `galpha` and `gbeta` are the yearly growth at the two `lengths`, by default near the ends of those
    released. Growth μ varies with the standard deviation `nu` μ, and is measured with the error `s`.
    Groups share all but `galpha` and `gbeta`, from which `linf` and `k` follow.

    Parameters
    ----------
    seasonal
        Fit the strength `u` of seasons, and the time of year `w` of fastest growth. It needs dates.
    bias
        Fit a mean error `m` in measured growth.
    outliers
        Fit the share `p` of growths that could be anything in the range seen.
    """
    alpha, beta = lengths or (
        float(f"{own:.2g}") for own in np.percentile(tags.release_length, [10, 90])
    )
    if not alpha < beta:
        raise CentrumError(
            "Francis's model needs two lengths, the smaller first, and animals of several sizes."
        )
    low, high = tags.release_length.min(), tags.recapture_length.max()
    if lengths and not (low / 3 < alpha and beta < 2 * high):
        raise CentrumError(
            f"The lengths {alpha:g} and {beta:g} are far outside those of the tagged animals ({low:.4g} "
            f"to {high:.4g}). Give them in that unit."
        )
    if seasonal and np.isnan(tags.released).any():
        raise CentrumError("Seasonal growth needs each animal's date of release.")
    levels, member = np.unique(tags.group, return_inverse=True)
    own = 2 * len(levels)
    extra = ["nu", "s", *["cos", "sin"] * seasonal, *["m"] * bias, *["p"] * outliers]
    growth, first, n = tags.growth, tags.release_length, len(tags.years)

    def each(theta: np.ndarray) -> np.ndarray:
        (at_alpha, at_beta), more = (
            theta[:own].reshape(-1, 2)[member].T,
            dict(zip(extra, theta[own:], strict=True)),
        )
        time = tags.years
        if seasonal:
            ends = 2 * np.pi * (tags.released + np.array([[0], [1]]) * tags.years)
            waves = more["cos"] * np.sin(ends) - more["sin"] * np.cos(ends)
            time = time + (waves[1] - waves[0]) / (2 * np.pi)
        linf, k = _curve(at_alpha, at_beta, alpha, beta)
        mean = length_after(first, time, linf, k) - first
        variance = (more["nu"] * np.where(mean.real < 0, 1, mean)) ** 2 + more["s"] ** 2
        cost = (
            (growth - mean - more.get("m", 0)) ** 2 / variance + np.log(2 * np.pi * variance)
        ) / 2
        p = more.get("p", 0) ** 2
        return -np.log((1 - p) * np.exp(-cost) + p / np.ptp(growth)) if outliers else cost

    line = np.polyfit(first, growth / np.maximum(tags.years, 1e-6), 1, w=tags.years)
    rates = np.polyval(line, [alpha, beta]) + np.array([1e-3, 0])
    miss = np.std(growth - np.polyval(line, first) * tags.years) + 1e-9
    guesses = {"nu": 0.25, "s": miss / 2, "p": 0.1}
    start = np.r_[np.tile(rates, len(levels)), [guesses.get(name, 0) for name in extra]]
    scale = np.r_[
        np.full(own, miss / tags.years.mean()),
        [miss if name in ("s", "m") else 0.5 for name in extra],
    ]
    best = optimum(added_up(differentiated(each)), start, np.diag(scale**2 / n))
    names = [str(level) or ALL for level in levels]
    if not best:
        problem = "These tags do not determine Francis's model. Fit fewer of its parts."
        return {name: TagFit(n, {}, problem=problem) for name in names}
    whole = TagFit(
        n, {}, np.nan, -best.cost, 2 * (len(start) + best.cost), {"alpha": alpha, "beta": beta}
    )
    return {
        name: replace(
            whole,
            n=int((member == i).sum()),
            parameters=_described(best.values, best.covariance, i, extra, (alpha, beta), n),
        )
        for i, name in enumerate(names)
    }


def _curve(
    at_alpha: np.ndarray, at_beta: np.ndarray, alpha: float, beta: float
) -> tuple[np.ndarray, np.ndarray]:
    slowing = at_alpha - at_beta
    return (beta * at_alpha - alpha * at_beta) / slowing, -np.log(1 + slowing / (alpha - beta))


def _described(
    values: Floats,
    covariance: Floats,
    group: int,
    extra: Sequence[str],
    lengths: tuple[float, float],
    n: int,
) -> dict[str, Estimate]:
    """Turn the parameters that were searched into those that are reported, by the delta method."""

    def reported(theta: Floats) -> dict[str, float]:
        rates, more = (
            theta[2 * group : 2 * group + 2],
            dict(zip(extra, theta[-len(extra) :], strict=True)),
        )
        found = {"galpha": rates[0], "gbeta": rates[1], "nu": abs(more["nu"]), "s": abs(more["s"])}
        if "cos" in more:
            turn = np.arctan2(more["sin"], more["cos"]) / (2 * np.pi)
            found |= {"u": np.hypot(more["cos"], more["sin"]), "w": turn % 1}
        found |= {name: more[name] ** power for name, power in (("m", 1), ("p", 2)) if name in more}
        linf, k = _curve(rates[0], rates[1], *lengths) if rates[0] > rates[1] else (np.nan, np.nan)
        return found | {"linf": float(linf), "k": float(k)}

    found, nudges = reported(values), 1e-6 * np.sqrt(np.diag(covariance))
    moved = np.array([list(reported(values + step).values()) for step in np.diag(nudges)])
    slopes = (moved - list(found.values())) / nudges[:, None]
    errors = np.sqrt(np.einsum("in,ij,jn->n", slopes, covariance, slopes))
    df = max(n - len(values), 1)
    estimates = {
        name: Estimate.wald(found[name], se, df) for name, se in zip(found, errors, strict=True)
    }
    return {
        name: replace(own, lower=max(own.lower, 0)) if name in ("nu", "s", "u", "p") else own
        for name, own in estimates.items()
    }
