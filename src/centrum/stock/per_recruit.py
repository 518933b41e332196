"""Relative yield and biomass per recruit (Beverton and Holt 1966), and their reference points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.outcomes import CentrumError

_CUBE = np.array([1, -3, 3, -1])
_POWERS = np.arange(4)


@dataclass(frozen=True)
class SelectionOgive:
    """A logistic in length, taken as constant within classes. All are shares of L∞ but `l75_over_l50`."""

    l75_over_l50: float
    first_middle: float
    width: float


@dataclass(frozen=True)
class PerRecruit:
    """Exploitation rates E = F / Z, each NaN if it is not reached below 0.99.

    Yield peaks at `e_max`; its slope in E is a tenth of that at E = 0 at `e_01`; and half the
    unfished biomass is left at `e_05`.
    """

    lc_ratio: float
    m_over_k: float
    ogive: SelectionOgive | None
    e_max: float
    e_01: float
    e_05: float


def yield_and_biomass(
    e: ArrayLike, lc_ratio: float, m_over_k: float, ogive: SelectionOgive | None = None
) -> tuple[Floats, Floats]:
    """Return relative yield, and exploitable biomass as a share of the unfished, at each E below 1.

    Weight goes as the cube of length. With an ogive, fishing mortality in each class is its chance
    of capture times F, and each class is integrated exactly.
    """
    if not (0 < lc_ratio < 1 and 0 < m_over_k < np.inf):
        raise CentrumError("Lc / L∞ must lie between 0 and 1, and M / K must be above 0.")
    left, chance = np.array([1 - lc_ratio]), np.ones(1)
    if ogive:
        if not (ogive.l75_over_l50 > 1 and ogive.width > 1e-4 and 0 < ogive.first_middle < 0.98):
            raise CentrumError("An ogive needs L75 above L50, and classes that start below L∞.")
        middles = np.arange(ogive.first_middle, 0.98 + 1e-12, ogive.width)
        left = 1 - (middles - ogive.width / 2)
        chance = 0.5 + 0.5 * np.tanh(
            np.log(3) / 2 * (middles / lc_ratio - 1) / (ogive.l75_over_l50 - 1)
        )
    rates = np.append(np.asarray(e, float), 0)[:, None]
    fishing = chance * m_over_k * rates / (1 - rates)
    total, onward = m_over_k + fishing, np.append(left[1:], 0) / left
    alive = left[0] ** m_over_k * np.cumprod(
        np.column_stack([np.ones(len(rates)), (onward**total)[:, :-1]]), axis=1
    )
    exponents = total[..., None] + _POWERS
    biomass = alive * (
        _CUBE * left[:, None] ** _POWERS * (1 - onward[:, None] ** exponents) / exponents
    ).sum(axis=-1)
    exploitable = biomass @ chance
    return (fishing * biomass).sum(axis=1)[:-1], exploitable[:-1] / exploitable[-1]


def yield_per_recruit(
    lc_ratio: float, m_over_k: float, ogive: SelectionOgive | None = None
) -> PerRecruit:
    """Return the reference points, for knife-edge selection at Lc unless an ogive is given.

    Examples
    --------
    >>> points = yield_per_recruit(0.4, 1.52)
    >>> round(points.e_max, 3), round(points.e_01, 3), round(points.e_05, 3)
    (0.605, 0.548, 0.333)
    """

    def slope(e: Floats) -> Floats:
        below, above = (
            yield_and_biomass(e + step, lc_ratio, m_over_k, ogive)[0] for step in (-1e-6, 1e-6)
        )
        return (above - below) / 2e-6

    tenth = slope(np.zeros(1)) / 10
    points = []
    for falling in (
        slope,
        lambda e: slope(e) - tenth,
        lambda e: yield_and_biomass(e, lc_ratio, m_over_k, ogive)[1] - 0.5,
    ):
        low, high, root = 0.0, 0.99, np.nan
        for _ in range(3):
            grid = np.linspace(low, high, 41)
            values = falling(grid)
            if not (i := int((values <= 0).argmax())):
                break
            low, high = grid[i - 1 : i + 1]
            root = low + (high - low) * values[i - 1] / (values[i - 1] - values[i])
        points.append(float(root))
    return PerRecruit(lc_ratio, m_over_k, ogive, *points)
