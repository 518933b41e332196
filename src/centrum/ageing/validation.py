"""How many bands form a year, from animals that were chemically marked and caught again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from centrum.ageing.periodicity import CYCLES, INCONCLUSIVE
from centrum.geometry import Floats
from centrum.outcomes import CentrumError, Exclusion
from centrum.regression import Estimate, complete, linear_fit

NEITHER = "neither one nor two a year"
_FEWEST, _FEWEST_BY_SIZE = 3, 8
# A count is whole and time is not, so even a perfect reader's count has at least this variance.
_ROUNDING = 1 / 12


@dataclass(frozen=True)
class Validation:
    """`p_one` and `p_two` test the rate against one and two a year, and `p_size` its trend with length.

    `by_size` has the rate of the smaller and of the larger half. `lengths` are the ends of those
    seen: the verdict holds for no others.
    """

    n: int
    bands_per_year: Estimate
    p_one: float
    p_two: float
    verdict: str
    by_size: Mapping[str, Estimate]
    p_size: float
    lengths: tuple[float, float]
    exclusions: tuple[Exclusion, ...]


def validate_bands(
    bands_after_mark: ArrayLike,
    years: ArrayLike,
    length: ArrayLike | None = None,
    *,
    ids: Sequence[str] | None = None,
) -> Validation:
    """Return all the band pairs beyond the marks, over all the years at liberty.

    The standard error is from each animal's miss, since bands come far more evenly than Poisson
    events do. The verdict is a rate that the 95% interval holds, if it does not hold the other.

    Examples
    --------
    >>> validate_bands([1, 2, 4, 5], [1.2, 1.9, 4.1, 4.8]).verdict
    'one a year'
    """
    bands, time = np.asarray(bands_after_mark, float), np.asarray(years, float)
    if (time < 0).any() or (bands < 0).any():
        raise CentrumError("A count or a time at liberty is below 0. Correct it, or its dates.")
    wanted = {"count beyond the mark": bands, "time at liberty": np.where(time > 0, time, np.nan)}
    kept, exclusions = complete(wanted, ids)
    if (n := int(kept.sum())) < _FEWEST:
        raise CentrumError(
            f"Validation needs {_FEWEST} marked animals with a count and a time at liberty; there are {n}."
        )
    bands, time = bands[kept], time[kept]
    sizes = np.full(n, np.nan) if length is None else np.asarray(length, float)[kept]
    rate, known = _rate(bands, time), np.isfinite(sizes)
    held = [CYCLES[own] for own in (1, 2) if rate.lower <= own <= rate.upper]
    by_size, p_size = {}, np.nan
    small = sizes <= (np.median(sizes[known]) if known.any() else np.nan)
    if known.sum() >= _FEWEST_BY_SIZE and (known & ~small).sum() >= _FEWEST:
        by_size = {
            f"{sizes[rows].min():.4g} to {sizes[rows].max():.4g}": _rate(bands[rows], time[rows])
            for rows in (small, known & ~small)
        }
        trend = linear_fit((bands / time)[known], {"b": sizes[known]}, time[known] ** 2)
        p_size = trend.coefficients["b"].p(trend.df) if trend.rss > 1e-12 else 1.0
    ends = (
        (float(sizes[known].min()), float(sizes[known].max())) if known.any() else (np.nan, np.nan)
    )
    verdict = held[0] if len(held) == 1 else INCONCLUSIVE if held else NEITHER
    return Validation(
        n, rate, rate.p(n - 1, 1), rate.p(n - 1, 2), verdict, by_size, p_size, ends, exclusions
    )


def _rate(bands: Floats, years: Floats) -> Estimate:
    n, rate = len(bands), bands.sum() / years.sum()
    misses = ((bands - rate * years) ** 2 / (1 - years / years.sum())).sum()
    return Estimate.wald(rate, np.sqrt(max(misses, n * _ROUNDING)) / years.sum(), n - 1)
