"""What follows from a growth curve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from centrum.geometry import Floats
from centrum.growth.curves.formulas import CURVES
from centrum.growth.curves.result import GrowthFit
from centrum.growth.curves.solver import evaluate
from centrum.outcomes import CentrumError

# An age is sought between these. A curve that takes longer has no such age.
_AGES = (-50.0, 500.0)


@dataclass(frozen=True)
class LifeHistory:
    """`yearly_growth[i]` is the growth in year i + 1. Ages are NaN for lengths at or above L∞.

    Longevity is the age at 95% and at 99% of L∞. φ′ = log10 K + 2 log10 L∞ (Pauly and Munro 1984).
    The class is Branstetter's (1987): slow below K = 0.10, fast above 0.20. Both are
    for von Bertalanffy curves only, and φ′ takes L∞ in cm.

    Of a fitted curve, `oldest_age` is the sample's, and `intervals` has the 95% limits of each
    figure, laid out as the figure is. A limit that the data do not set is NaN.
    """

    birth_length: float
    yearly_growth: tuple[float, ...]
    age_at_length: Mapping[float, float]
    longevity_95: float
    longevity_99: float
    phi_prime: float
    growth_class: str
    oldest_age: float = np.nan
    intervals: Mapping[str, Any] = field(default_factory=dict)


def von_bertalanffy(ages: ArrayLike, linf: float, k: float, t0: float) -> Floats:
    """Return the length at each age."""
    return -linf * np.expm1(-k * (np.asarray(ages, float) - t0))


def life_history(
    linf: float,
    k: float,
    t0: float,
    *,
    age_at: Sequence[float] = (),
    years: int = 15,
    cm_per_unit: float = 1,
) -> LifeHistory:
    """Return the figures that a paper derives from a curve, and the age at each length of `age_at`.

    Examples
    --------
    >>> round(life_history(355.75, 0.178, -0.889, age_at=[210]).age_at_length[210], 1)
    4.1
    """
    if not (linf > 0 and k > 0 and np.isfinite([linf, k, t0]).all()):
        raise CentrumError("L∞ and K must be numbers above 0.")

    def age_of(share: float) -> float:
        return float(t0 - np.log1p(-share) / k) if share < 1 else np.nan

    at_birthdays = von_bertalanffy(np.arange(years + 1), linf, k, t0)
    return LifeHistory(
        birth_length=float(at_birthdays[0]),
        yearly_growth=tuple(np.diff(at_birthdays).tolist()),
        age_at_length={length: age_of(length / linf) for length in age_at},
        longevity_95=age_of(0.95),
        longevity_99=age_of(0.99),
        phi_prime=float(np.log10(k * (cm_per_unit * linf) ** 2)),
        growth_class=_growth_class(k),
    )


def life_history_of(
    fit: GrowthFit, draws: Floats, *, age_at: Sequence[float] = (), cm_per_unit: float = 1
) -> LifeHistory:
    """Return the same figures for any fitted curve, with intervals from rows of plausible parameters."""
    rows = np.vstack([fit.values, draws])
    named = dict(zip(fit.parameters, rows.T, strict=True))
    linf = named.get("linf", np.full(len(rows), np.nan))
    k = named["k"] if CURVES[fit.model].family == "von_bertalanffy" else np.full(len(rows), np.nan)
    lengths = evaluate(fit.curve(np.arange(min(np.ceil(fit.ages[1]), 200) + 1)), rows)
    with np.errstate(all="ignore"):
        figures = {
            "birth_length": lengths[:, 0],
            "longevity_95": ages_at(fit, rows, 0.95 * linf),
            "longevity_99": ages_at(fit, rows, 0.99 * linf),
            "phi_prime": np.log10(k * (cm_per_unit * linf) ** 2),
        }
    ages = {length: ages_at(fit, rows, np.full(len(rows), length)) for length in age_at}
    yearly = np.diff(lengths).T
    return LifeHistory(
        **{name: _finite(own[0]) for name, own in figures.items()},
        yearly_growth=tuple(yearly[:, 0].tolist()),
        age_at_length={length: _finite(own[0]) for length, own in ages.items()},
        growth_class=_growth_class(k[0]),
        oldest_age=fit.ages[1],
        intervals={name: limits_of(own[1:], own[0]) for name, own in figures.items()}
        | {
            "yearly_growth": [limits_of(own[1:], own[0]) for own in yearly],
            "age_at_length": {length: limits_of(own[1:], own[0]) for length, own in ages.items()},
        },
    )


def lengths_at(fit: GrowthFit, rows: Floats, ages: Floats) -> Floats:
    """Return the length on the curve of each row of parameters, at that row's own age."""
    spec, given = (
        CURVES[fit.model],
        dict(zip(fit.parameters, rows.T, strict=True)) | dict(fit.fixed),
    )
    with np.errstate(all="ignore"):
        return np.asarray(spec.length(ages, fit.ages, *(given[name] for name in spec.parameters)))


def ages_at(fit: GrowthFit, rows: Floats, lengths: Floats) -> Floats:
    """Return the age at which the curve of each row of parameters reaches its length; inf if never."""
    low, high = (np.full(len(rows), end) for end in _AGES)
    for _ in range(40):
        middle = (low + high) / 2
        reached = lengths_at(fit, rows, middle) >= lengths
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return np.where(np.isnan(lengths), np.nan, np.where(high < _AGES[1], high, np.inf))


def limits_of(draws: Floats, estimate: float | None = None) -> tuple[float, float]:
    """Return the central 95% of some draws; given their `estimate`, corrected for bias (Efron 1981)."""
    known = draws[~np.isnan(draws)]
    if 2 * len(known) < len(draws):
        return np.nan, np.nan
    below = 0.5 if estimate is None else np.clip(np.mean(known < estimate), 0.3, 0.7)
    shares = ndtr(2 * ndtri(below) + np.array([-1.96, 1.96]))
    low, high = np.quantile(known, shares, method="nearest").round(9)
    return _finite(low), _finite(high)


def _finite(value: float) -> float:
    return float(value) if np.isfinite(value) else np.nan


def _growth_class(k: float) -> str:
    return "" if np.isnan(k) else "slow" if k < 0.1 else "average" if k <= 0.2 else "fast"


def holden_k(birth_length: float, largest_length: float, gestation_years: float) -> float:
    """Return K = -ln(1 - birth length / largest length) / gestation (Holden 1974).

    It takes growth in the womb to follow the same curve, with t0 minus the gestation.
    """
    if not (0 < birth_length < largest_length and gestation_years > 0):
        raise CentrumError(
            "Holden's K needs a length at birth below the largest length, and a gestation above 0."
        )
    return float(-np.log1p(-birth_length / largest_length) / gestation_years)
