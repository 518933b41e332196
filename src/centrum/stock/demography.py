"""How fast a population can grow, and so how much more death it can bear."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from centrum.geometry import Floats
from centrum.outcomes import CentrumError

_LN_19 = np.log(19)


@dataclass(frozen=True)
class Leslie:
    """`growth_rate` is λ, and `offspring` R0: the daughters that one female leaves.

    `elasticities` say what share of a change in λ comes from fecundity, and from the survival of
    juveniles and of adults. They add up to 1.
    """

    growth_rate: float
    offspring: float
    generation_time: float
    elasticities: Mapping[str, float]


def rmax(maturity_age: ArrayLike, max_age: ArrayLike, female_pups: ArrayLike) -> Floats:
    """Return the greatest rate of increase a year (Pardo et al. 2016). The arguments may be arrays.

    With M = 2 / (a + w), it solves exp(r a) - exp(r (a - 1) - M) = b exp(-M a), where a is the age at
    maturity, w the greatest age, and b a female's daughters a year.

    Examples
    --------
    >>> round(float(rmax(5, 17.5, 0.25)), 4)
    0.0468
    """
    a, w, b = np.broadcast_arrays(
        *(np.asarray(own, float) for own in (maturity_age, max_age, female_pups))
    )
    if not ((a > 0) & (w >= a) & (b > 0) & np.isfinite(w + b)).all():
        raise CentrumError(
            "The age at maturity and the pups must be above 0, and the greatest age no less "
            "than that at maturity."
        )
    m = 2 / (a + w)
    return _root(lambda r: r * a + np.log1p(-np.exp(-r - m)) - np.log(b) + m * a, -m, 50 / a)


def leslie(
    mortality: ArrayLike, female_pups: ArrayLike, maturity_age: float | None = None
) -> Leslie:
    """Analyse the Leslie matrix of a schedule that has Z and the daughters a year at each age from 0.

    Animals are counted just after breeding, and breed once more after the last age, as in the R
    package SharkDemography. Adults are those from `maturity_age`; by default, from half their fecundity.
    """
    z, pups = np.asarray(mortality, float), np.asarray(female_pups, float)
    if z.shape != pups.shape or not (
        np.isfinite(z + pups).all() and (z >= 0).all() and pups[1:].sum() > 0
    ):
        raise CentrumError(
            "Give a mortality and a number of pups at every age from 0, with some pups."
        )
    ages = np.arange(len(z) + 1)
    births = np.exp(-np.r_[0, z.cumsum()]) * np.r_[0, pups[1:], pups[-1]]
    # The matrix's largest eigenvalue is the root of this, its characteristic equation.
    r = _root(
        lambda r: 1 - births @ np.exp(-np.minimum(r * ages, 700).clip(-700)),
        np.array(-5.0),
        np.array(10.0),
    )
    shares = births * np.exp(-r * ages)
    mean_age, later = ages @ shares, shares[::-1].cumsum()[::-1][2:]
    first = (pups >= pups.max() / 2).argmax() if maturity_age is None else maturity_age
    young = ages[:-2] < first
    elasticities = {
        "fecundity": float(1 / mean_age),
        "juvenile_survival": float(later[young].sum() / mean_age),
        "adult_survival": float(later[~young].sum() / mean_age),
    }
    return Leslie(
        float(np.exp(r)), float(births[:-1].sum()), float(ages[:-1] @ shares[:-1]), elasticities
    )


def pups_at_age(ages: Floats, half_age: float, width: float, female_pups: float) -> Floats:
    """Return the daughters a year at each age, if half breed at `half_age` and 95% `width` years later."""
    return female_pups * expit(_LN_19 * (ages - half_age) / max(width, 1e-3))


def bearable_mortality(half_age: ArrayLike, width: ArrayLike, female_pups: ArrayLike) -> Floats:
    """Return the Z, the same at all ages, under which a population holds steady; that is r + M.

    It solves Lotka's equation in continuous time, with `pups_at_age` and no greatest age.
    """
    half, spread, pups = (
        np.asarray(own, float)[..., None]
        for own in np.broadcast_arrays(half_age, width, female_pups)
    )
    # Past twelve widths every female breeds, and the rest of the integral is known.
    top = half + 12 * spread
    ages = top * np.linspace(0, 1, 601)
    births = pups * expit(_LN_19 * (ages - half) / np.maximum(spread, 1e-3))

    def short_of_one(z: Floats) -> Floats:
        rate = z[..., None]
        rest = (pups * np.exp(-rate * top) / rate)[..., 0]
        return 1 - np.trapezoid(births * np.exp(-rate * ages), ages) - rest

    return _root(short_of_one, np.zeros(half.shape[:-1]), np.full(half.shape[:-1], 8.0), 28)


def _root(
    rising: Callable[[Floats], Floats], low: Floats, high: Floats, halvings: int = 42
) -> Floats:
    """Solve many equations at once by bisection."""
    for _ in range(halvings):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2
