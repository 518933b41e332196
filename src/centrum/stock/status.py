"""The exploitation rate, with the uncertainty of growth, M and Z carried into it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from centrum.geometry import Floats
from centrum.outcomes import CentrumError
from centrum.regression import linear_fit
from centrum.stock.frequencies import Frequencies, Growth
from centrum.stock.mortality import LengthCatchCurve, length_catch_curve

_DRAWS = 1000
_FEWEST_ANIMALS, _FEWEST_A_SAMPLE = 500, 30
# Z under this share of M is no chance; nor is a second half of the curve so many times as steep.
_FAR_BELOW, _STEEPER = 0.8, 1.5


@dataclass(frozen=True)
class Exploitation:
    """Rates a year, with 95% `intervals`. `failed` draws gave no catch curve, and are left out."""

    z: float
    m: float
    f: float
    e: float
    intervals: Mapping[str, tuple[float, float]]
    chance_above_half: float
    failed: int
    verdict: str
    warnings: tuple[str, ...]
    draws: Floats = field(repr=False)


def exploitation(
    frequencies: Frequencies,
    growth: Growth,
    growth_draws: Floats,
    natural: Callable[[Growth], float],
    *,
    m_spread: float = 0.5,
    points: tuple[float, float] | None = None,
    seed: int = 0,
) -> tuple[LengthCatchCurve, Exploitation]:
    """Return the catch curve, and E = (Z - M) / Z set against 0.5 (Gulland 1971).

    Each of 1,000 draws takes a row (L∞, K) of `growth_draws`; fits the catch curve with it and draws
    Z from that regression's t distribution; and takes `natural` of that growth times a log-normal
    error whose logarithm has the deviation `m_spread`.

    There is no verdict if Z is clearly below M, or if the catch curve grows steeper with age. Large
    animals that escape the gear make it so, and would be counted as dead.
    """
    curve, m = length_catch_curve(frequencies, growth, points), natural(growth)
    if not m > 0:
        raise CentrumError(
            "This estimator gives an M of 0 or less here. Choose another, or give --m."
        )
    rng, pairs = np.random.default_rng(seed), []
    for (linf, k), times in zip(
        growth_draws, np.bincount(np.arange(_DRAWS) % len(growth_draws)), strict=False
    ):
        with suppress(CentrumError):
            own = length_catch_curve(frequencies, drawn := Growth(linf, k), points)
            zs = own.z.estimate + own.z.se * rng.standard_t(own.df, times)
            pairs += [(z, natural(drawn) * rng.lognormal(0, m_spread)) for z in zs if z > 0]
    if len(pairs) < _DRAWS / 2:
        raise CentrumError(
            "Most plausible growth curves give no catch curve, so E cannot be bounded. Give better growth."
        )
    zs, ms = np.transpose(pairs)
    draws = {"z": zs, "m": ms, "f": zs - ms, "e": 1 - ms / zs}
    intervals = {
        name: tuple(np.percentile(values, [2.5, 97.5]).tolist()) for name, values in draws.items()
    }
    z, (low, high) = curve.z.estimate, intervals["e"]
    warnings = [*curve.warnings, *sample_warnings(frequencies, growth)]
    verdict = "overexploited" if low > 0.5 else "not overexploited" if high < 0.5 else "uncertain"
    if z <= m:
        verdict = "no verdict" if z < _FAR_BELOW * m else verdict
        warnings.append(
            f"F is negative: Z ({z:.2f}) is below M ({m:.2f}). If the stock is fished, M is too high, "
            "growth is wrong, or the sample is not the catch."
        )
    elif high >= 0.5 and (slopes := _steepening(frequencies, curve)):
        verdict = "no verdict"
        warnings.insert(
            0,
            f"The catch curve bends down: Z is {slopes[0]:.2f} over its first half and {slopes[1]:.2f} "
            "over its second. If large animals escape the gear or move away, Z is too high, so there "
            "is no verdict. Sample with a gear that catches them.",
        )
    if (failed := _DRAWS - len(pairs)) > _DRAWS / 40:
        warnings.append(
            f"{failed} of {_DRAWS} draws gave no positive Z, so the intervals are too narrow."
        )
    return curve, Exploitation(
        z,
        m,
        z - m,
        1 - m / z,
        intervals,
        float(np.mean(draws["e"] > 0.5)),
        failed,
        verdict,
        tuple(warnings),
        draws["e"],
    )


def _steepening(frequencies: Frequencies, curve: LengthCatchCurve) -> tuple[float, float] | None:
    """Return Z over each half of a catch curve that clearly grows steeper; else None."""
    x, y, counts = (own[curve.used] for own in (curve.x, curve.y, frequencies.catch))
    if len(x) < 5:
        return None
    centred = x - x.mean()
    fit = linear_fit(y, {"slope": centred, "bend": centred**2}, counts)
    slope, bend = fit.coefficients["slope"].estimate, fit.coefficients["bend"]
    early, late = (-slope - bend.estimate * end for end in (centred[0], centred[-1]))
    return (early, late) if bend.p(fit.df) < 0.05 and late > _STEEPER * max(early, 0) else None


def sample_warnings(frequencies: Frequencies, growth: Growth) -> list[str]:
    """Return what makes a sample too thin for its growth curve."""
    warnings, sizes = [], frequencies.counts.sum(axis=0)
    if sizes.sum() < _FEWEST_ANIMALS or np.median(sizes) < _FEWEST_A_SAMPLE:
        warnings.append(
            f"Too few animals: {sizes.sum():g}, typically {np.median(sizes):g} a sample. Below about "
            f"{_FEWEST_ANIMALS}, or {_FEWEST_A_SAMPLE} a sample, chance shapes the peaks and the catch curve."
        )
    if growth.linf > 1.3 * frequencies.largest:
        warnings.append(
            f"L∞ ({growth.linf:.4g}) is far beyond the largest animal "
            f"({frequencies.largest:g}). If the large "
            "ones live elsewhere or escape the gear, their absence is being counted as mortality."
        )
    return warnings
