"""Total mortality from lengths."""

from dataclasses import dataclass

import numpy as np

from centrum.geometry import Floats
from centrum.outcomes import CentrumError
from centrum.regression import Estimate, linear_fit
from centrum.stock.frequencies import Frequencies, Growth


@dataclass(frozen=True)
class LengthCatchCurve:
    """The points (x, y) of each class, NaN where undefined; which are `used`; and their line."""

    z: Estimate
    intercept: float
    r_squared: float
    df: int
    mid_lengths: Floats
    x: Floats
    y: Floats
    used: np.ndarray
    cumulative: bool
    warnings: tuple[str, ...]


def length_catch_curve(
    frequencies: Frequencies,
    growth: Growth,
    points: tuple[float, float] | None = None,
    *,
    cumulative: bool = False,
) -> LengthCatchCurve:
    """Estimate Z as minus the slope of ln(catch / time in class) on age (Pauly 1983).

    The classes used have their middles within `points`; by default, from the one after the highest
    point to the last with y above 0.2. The largest class, and any that reaches L∞, is never used.
    The cumulative form (Jones and van Zalinge 1981) regresses ln(catch from a class up) on
    ln(L∞ - its lower limit); its points are not independent, so its interval is too narrow.
    """
    mids, limits, catch = frequencies.mid_lengths, frequencies.limits, frequencies.catch
    x, rate = growth.age(mids), catch / np.append(np.diff(growth.age(limits[:-1])), np.nan)
    y = np.log(np.where(rate > 0, rate, np.nan))
    if np.isfinite(y).sum() < 3:
        raise CentrumError(
            f"Fewer than three classes lie below L∞ ({growth.linf:g}). Check that it is in "
            "the unit of the lengths."
        )
    if points is None:
        chosen = (mids > mids[np.nanargmax(y)]) & (mids <= mids[y > 0.2].max(initial=0))
    else:
        chosen = (mids >= points[0] - 1e-9) & (mids <= points[1] + 1e-9)
    if cumulative:
        x, y = (
            np.log(np.where(v > 0, v, np.nan))
            for v in (growth.linf - limits[:-1], catch[::-1].cumsum()[::-1])
        )
    used = chosen & np.isfinite(x + y)
    if used.sum() < 3:
        raise CentrumError(
            "The catch curve has fewer than three points on a falling side: it may be rising throughout. "
            "Choose the points with --points, or check that the large animals were sampled."
        )
    line = linear_fit(y[used], {"b": x[used]})
    slope, factor = line.coefficients["b"], growth.k if cumulative else -1
    if slope.estimate * factor <= 0:
        raise CentrumError(
            "The catch curve is rising over these points, so it gives no mortality. Choose "
            "others with --points."
        )
    warnings = [f"Z rests on only {used.sum()} points."] if used.sum() < 5 else []
    if above := catch[limits[:-1] >= growth.linf].sum():
        warnings.append(
            f"{above:g} animals ({above / catch.sum():.1%}) are longer than L∞ "
            f"({growth.linf:.4g}). They have no age, and are left out; if they are many, L∞ "
            "is too low."
        )
    z = Estimate.wald(slope.estimate * factor, slope.se * abs(factor), line.df)
    return LengthCatchCurve(
        z,
        line.coefficients["a"].estimate,
        line.r_squared,
        line.df,
        mids,
        x,
        y,
        used,
        cumulative,
        tuple(warnings),
    )


@dataclass(frozen=True)
class Wetherall:
    """L∞ and Z / K from the points (x, y): each cut-off length, and the mean excess over it."""

    linf: Estimate
    z_over_k: Estimate
    x: Floats
    y: Floats
    used: np.ndarray


def powell_wetherall(
    frequencies: Frequencies, points: tuple[float, float] | None = None
) -> Wetherall:
    """Regress mean length above a cut-off, less the cut-off, on the cut-off (Wetherall 1986).

    By default it uses the classes above the commonest while ten animals remain. Standard errors are
    by the delta method; the points are not independent, so they are too small.
    """
    mids, catch, x = frequencies.mid_lengths, frequencies.catch, frequencies.limits[:-1]
    above = catch[::-1].cumsum()[::-1]
    y = (catch * mids)[::-1].cumsum()[::-1] / np.where(above > 0, above, np.nan) - x
    chosen = (
        (mids > mids[catch.argmax()]) & (above >= 10)
        if points is None
        else (mids >= points[0]) & (mids <= points[1])
    )
    used = chosen & np.isfinite(y)
    if used.sum() < 3:
        raise CentrumError(
            "Powell-Wetherall needs three classes above the commonest, with ten animals beyond each. "
            "Choose them with --points, or use a smaller --width."
        )
    line = linear_fit(y[used], {"b": x[used]})
    a, b = line.coefficients.values()
    if not -1 < b.estimate < 0:
        raise CentrumError(
            "The Powell-Wetherall line does not fall, so it gives no L∞. Choose other --points."
        )
    linf = -a.estimate / b.estimate
    variance = (a.se**2 + (linf**2 - 2 * linf * x[used].mean()) * b.se**2) / b.estimate**2
    return Wetherall(
        Estimate.wald(linf, np.sqrt(variance), line.df),
        Estimate.wald(-1 - 1 / b.estimate, b.se / b.estimate**2, line.df),
        x,
        y,
        used,
    )
