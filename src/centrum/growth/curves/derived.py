"""What follows from a von Bertalanffy curve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.outcomes import CentrumError


@dataclass(frozen=True)
class LifeHistory:
    """`yearly_growth[i]` is the growth in year i + 1. Ages are NaN for lengths at or above L∞.

    Longevity is the age at 95% and at 99% of L∞. φ′ = log10 K + 2 log10 L∞ (Pauly and Munro 1984).
    The class is Branstetter's (1987): slow below K = 0.10, fast above 0.20.
    """

    birth_length: float
    yearly_growth: tuple[float, ...]
    age_at_length: Mapping[float, float]
    longevity_95: float
    longevity_99: float
    phi_prime: float
    growth_class: str


def von_bertalanffy(ages: ArrayLike, linf: float, k: float, t0: float) -> Floats:
    """Return the length at each age."""
    return -linf * np.expm1(-k * (np.asarray(ages, float) - t0))


def life_history(
    linf: float, k: float, t0: float, *, age_at: Sequence[float] = (), years: int = 15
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
        phi_prime=float(np.log10(k * linf**2)),
        growth_class="slow" if k < 0.1 else "average" if k <= 0.2 else "fast",
    )


def holden_k(birth_length: float, largest_length: float, gestation_years: float) -> float:
    """Return K = -ln(1 - birth length / largest length) / gestation (Holden 1974).

    It takes growth in the womb to follow the same curve, with t0 minus the gestation.
    """
    if not (0 < birth_length < largest_length and gestation_years > 0):
        raise CentrumError(
            "Holden's K needs a length at birth below the largest length, and a gestation above 0."
        )
    return float(-np.log1p(-birth_length / largest_length) / gestation_years)
