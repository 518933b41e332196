"""Natural mortality from life history, and total mortality from lengths."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import exp, log

from centrum.geometry import Floats
from centrum.outcomes import CentrumError
from centrum.regression import Estimate, linear_fit
from centrum.stock.frequencies import Frequencies, Growth

# Each estimator takes what its arguments name: lengths in cm, weights in g, years and °C.
ESTIMATORS: dict[str, Callable[..., float]] = {
    "pauly": lambda linf, k, temperature: (
        10**-0.0066 * linf**-0.279 * k**0.6543 * temperature**0.4634
    ),
    "pauly-weight": lambda winf, k, temperature: (
        10**-0.2107 * winf**-0.0824 * k**0.6757 * temperature**0.4627
    ),
    "then-growth": lambda linf, k: 4.118 * k**0.73 * linf**-0.33,
    "then-longevity": lambda longevity: 4.899 * longevity**-0.916,
    "hoenig": lambda longevity: 4.22 * longevity**-0.982,
    "hoenig-fish": lambda longevity: exp(1.46 - 1.01 * log(longevity)),
    "alverson-carney": lambda k, longevity: 3 * k / np.expm1(0.38 * k * longevity),
    "roff": lambda k, maturity_age: 3 * k / np.expm1(k * maturity_age),
    "rikhter-efanov": lambda maturity_age: 1.521 * maturity_age**-0.72 - 0.155,
    "gislason": lambda linf, k, body_length: exp(0.55) * body_length**-1.61 * linf**1.44 * k,
    "lorenzen": lambda wet_weight: 3 * wet_weight**-0.288,
    "peterson-wroblewski": lambda dry_weight: 1.92 * dry_weight**-0.25,
    "gunderson-dygert": lambda gsi: 0.03 + 1.68 * gsi,
}
NEEDS = {name: tuple(inspect.signature(formula).parameters) for name, formula in ESTIMATORS.items()}


def natural_mortality(*, schooling: bool = False, **known: float | None) -> dict[str, float]:
    """Return M a year by each of ESTIMATORS whose inputs are given. Schooling lowers Pauly's by 20%.

    Examples
    --------
    >>> round(natural_mortality(linf=362.25, k=0.23, temperature=29.7)["pauly"], 2)
    0.35
    """
    given = {name: value for name, value in known.items() if value is not None}
    for name, value in given.items():
        if not (0 < value < np.inf and any(name in needs for needs in NEEDS.values())):
            raise CentrumError(f"{name} = {value:g} cannot be used for M. Give a number above 0.")
    return {
        name: float(formula(*(given[need] for need in NEEDS[name])))
        * (0.8 if schooling and "pauly" in name else 1)
        for name, formula in ESTIMATORS.items()
        if given.keys() >= set(NEEDS[name])
    }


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
    lengths: tuple[float, float] | None = None,
    *,
    cumulative: bool = False,
) -> LengthCatchCurve:
    """Estimate Z as minus the slope of ln(catch / time in class) on age (Pauly 1983).

    The classes used have their middles within `lengths`; by default, from the one after the highest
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
    if lengths is None:
        chosen = (mids > mids[np.nanargmax(y)]) & (mids <= mids[y > 0.2].max(initial=0))
    else:
        chosen = (mids >= lengths[0] - 1e-9) & (mids <= lengths[1] + 1e-9)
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
    frequencies: Frequencies, lengths: tuple[float, float] | None = None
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
        if lengths is None
        else (mids >= lengths[0]) & (mids <= lengths[1])
    )
    used = chosen & np.isfinite(y)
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
