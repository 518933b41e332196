"""Growth from length frequencies: ELEFAN I's response surface, its search, and its bootstrap."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.outcomes import CentrumError
from centrum.stock.frequencies import Frequencies
from centrum.stock.scoring import Scorer

_SEARCH, _SEARCH_OF_A_RESAMPLE = 2000, 400
# Curves within this share of the best ESP / ASP fit as well, for all that the data can say.
_AS_GOOD = 0.85


@dataclass(frozen=True)
class Surface:
    """`rn` has a row for each K and a column for each L∞. With one L∞ it is a K-scan."""

    linf: Floats
    k: Floats
    rn: Floats
    anchors: Floats


@dataclass(frozen=True)
class Elefan:
    """The best curve. `anchor` is the time of year at which it has length 0; that is not birth."""

    linf: float
    k: float
    rn: float
    anchor: float
    c: float
    ts: float
    winter_point: float
    phi_prime: float
    esp: float
    asp: float
    surface: Surface
    intervals: Mapping[str, tuple[float, float]]
    warnings: tuple[str, ...]
    scores: Floats = field(repr=False)
    draws: Floats = field(repr=False)


def elefan(
    frequencies: Frequencies,
    linf: ArrayLike | None = None,
    k: ArrayLike | None = None,
    *,
    c: float = 0.0,
    ts: float = 0.0,
    moving_average: int = 5,
    damp: bool = False,
    anchor: float | Literal["best", "peak"] = "best",
    search: Literal["none", "growth", "seasonal"] = "none",
    bootstrap: int = 0,
    seed: int = 0,
) -> Elefan:
    """Score every pair of the given L∞ and K, and return the best.

    Parameters
    ----------
    linf, k
        By default 24 values each: from 0.8 to 1.6 times the largest length, and from 0.03 to 1.5.
    c, ts
        The strength of seasonal growth, from 0 to 1, and the time of year when it is fastest.
    anchor
        The best for each curve; or through the highest peak, as FiSAT's starting point; or a value.
    search
        Also search between the grid's values, and with "seasonal" over C and ts too.
    bootstrap
        How many times to resample the animals within each sample, and search again. Resamples of a
        sparse catch all share its chance peaks, and agree far too well. So where the surface is
        flat, as many of the curves that fit nearly as well are added to the draws.
    """
    linfs = (
        np.linspace(0.8, 1.6, 24) * frequencies.largest
        if linf is None
        else np.atleast_1d(np.asarray(linf, float))
    )
    ks = np.geomspace(0.03, 1.5, 24) if k is None else np.atleast_1d(np.asarray(k, float))
    if not (0 <= c <= 1 and min(linfs.min(), ks.min()) > 0 and linfs.size * ks.size <= 250_000):
        raise CentrumError(
            "L∞ and K must be above 0 and give at most 250,000 pairs, and C must be from 0 to 1."
        )
    if anchor != "best" and (search != "none" or bootstrap):
        raise CentrumError("A search or a bootstrap finds its own anchors. Leave out --anchor.")
    scorer = Scorer(frequencies, moving_average, damp=damp)
    curves = np.array([(one, rate, c, ts) for one in linfs for rate in ks])
    if anchor == "best":
        anchors = scorer.best_anchors(curves)
    elif anchor == "peak":
        sample, row = divmod(int(scorer.scores.T.argmax()), len(scorer.scores))
        anchors = scorer.crossing_anchors(
            curves, scorer.times[sample], frequencies.mid_lengths[row]
        )
    else:
        anchors = np.full(len(curves), anchor)
    esps = np.concatenate(
        [
            scorer.esp(curves[i : i + 2000], anchors[i : i + 2000])
            for i in range(0, len(curves), 2000)
        ]
    )
    shape = (len(linfs), len(ks))
    surface = Surface(linfs, ks, scorer.rn(esps).reshape(shape).T, anchors.reshape(shape).T)
    top = int(esps.round(9).argmax())
    best, at, esp = curves[top], anchors[top], esps[top]
    rng, seasonal = np.random.default_rng(seed), search == "seasonal"
    bounds = np.array(
        [
            [linfs.min(), ks.min(), c * (not seasonal), ts * (not seasonal)],
            [linfs.max(), ks.max(), 1 if seasonal else c, 1 if seasonal else ts],
        ]
    )
    if search != "none":
        best, at, esp = max(
            (best, at, esp),
            _search(scorer, bounds, _SEARCH * (1 + seasonal), rng),
            key=lambda found: found[2],
        )
    draws = np.array(
        [
            _search(
                Scorer(frequencies.resampled(rng), moving_average, damp=damp),
                bounds,
                _SEARCH_OF_A_RESAMPLE * (1 + seasonal),
                rng,
            )[0]
            for _ in range(bootstrap)
        ]
    ).reshape(-1, 4)
    ridge = _along_the_ridge(best, bounds)
    esps = np.r_[esps, scorer.esp(ridge, scorer.best_anchors(ridge)) if len(ridge) else []]
    as_good = np.vstack([curves, ridge])[esps >= _AS_GOOD * esps.max()]
    if bootstrap and _is_flat(best, as_good):
        draws = np.vstack([draws, _spanning(as_good, bootstrap)])
    named = {
        "linf": draws[:, 0],
        "k": draws[:, 1],
        "phi_prime": np.log10(draws[:, 1] * draws[:, 0] ** 2),
    }
    return Elefan(
        linf=float(best[0]),
        k=float(best[1]),
        rn=float(scorer.rn(esp)),
        anchor=float(at),
        c=float(best[2]),
        ts=float(best[3]),
        winter_point=float((best[3] + 0.5) % 1),
        phi_prime=float(np.log10(best[1] * best[0] ** 2)),
        esp=float(esp),
        asp=scorer.asp,
        surface=surface,
        intervals={
            name: tuple(np.percentile(values, [2.5, 97.5]).tolist())
            for name, values in named.items()
            if bootstrap > 1
        },
        warnings=_warnings(best, as_good, bounds, esp / scorer.asp),
        scores=scorer.scores,
        draws=draws,
    )


def _search(
    scorer: Scorer, bounds: Floats, budget: int, rng: np.random.Generator
) -> tuple[Floats, float, float]:
    """Scatter curves over the bounds, then ever more closely about the best few.

    Good curves lie along a ridge of equal K L∞², so new ones are mostly moved along it.
    """
    low, high = (np.r_[np.log(limit[:2]), limit[2:]] for limit in bounds)
    points, tried = rng.uniform(low, high, (budget // 2, 4)), np.empty((0, 6))
    for spread in (0.12, 0.06, 0.03, 0.012, 0):
        curves = np.column_stack([np.exp(points[:, :2]), points[:, 2:]])
        anchors = scorer.best_anchors(curves)
        tried = np.vstack([tried, np.column_stack([points, anchors, scorer.esp(curves, anchors)])])
        tried = tried[np.argsort(-tried[:, 5])[: max(4, budget // 100)]]
        steps = rng.normal(0, spread, (budget // 8, 4)) * (high - low) * (1.5, 0.25, 1.5, 1)
        steps[:, 1] -= 2 * steps[:, 0]
        points = np.clip(tried[rng.integers(len(tried), size=len(steps)), :4] + steps, low, high)
    return np.r_[np.exp(tried[0, :2]), tried[0, 2:4]], tried[0, 4], tried[0, 5]


def _along_the_ridge(best: Floats, bounds: Floats) -> Floats:
    """Return curves near the best one's K L∞. Good fits lie in streaks that a grid may step over."""
    if not np.ptp(bounds[:, :2], axis=0).all():
        return np.empty((0, 4))
    linfs = np.linspace(bounds[0, 0], bounds[1, 0], 9)
    ridge = np.array(
        [
            (own, share * best[0] * best[1] / own, *best[2:])
            for own in linfs
            for share in np.geomspace(0.8, 1.3, 30)
        ]
    )
    return ridge[(bounds[0, 1] <= ridge[:, 1]) & (ridge[:, 1] <= bounds[1, 1])]


def _is_flat(best: Floats, as_good: Floats) -> bool:
    return bool(len(as_good)) and bool(
        np.ptp(as_good[:, 0]) > 0.25 * best[0] or as_good[:, 1].max() > 1.6 * as_good[:, 1].min()
    )


def _spanning(curves: Floats, size: int) -> Floats:
    """Return so many of the curves, spread evenly over their range of ln K."""
    logs = np.log(curves[:, 1])
    wanted = np.linspace(logs.min(), logs.max(), size)
    nearest = (np.flatnonzero(np.isclose(logs, logs[np.abs(logs - x).argmin()])) for x in wanted)
    return curves[[rows[i % len(rows)] for i, rows in enumerate(nearest)]]


def _warnings(best: Floats, as_good: Floats, bounds: Floats, explained: float) -> tuple[str, ...]:
    warnings = []
    if explained <= 0:
        warnings.append(
            "No curve follows the peaks better than chance. Try other ranges, or growth from vertebrae."
        )
    elif _is_flat(best, as_good):
        low, high = as_good.min(axis=0), as_good.max(axis=0)
        warnings.append(
            f"The response surface is flat: curves with L∞ from {low[0]:.4g} to {high[0]:.4g} and K from "
            f"{low[1]:.2g} to {high[1]:.2g} fit nearly as well. These data do not fix growth."
        )
    for i, name in enumerate(("L∞", "K")):
        if np.ptp(bounds[:, i]) and np.isclose(best[i], bounds[:, i], rtol=0.005).any():
            warnings.append(f"The best {name} is at the end of the range tried. Widen the range.")
    return tuple(warnings)
