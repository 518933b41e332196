"""Natural mortality from life history. To add an estimator, add its entry to ESTIMATORS."""

import inspect
from collections.abc import Callable

import numpy as np
from numpy import exp, log

from centrum.outcomes import CentrumError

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
    "hamel-cope": lambda longevity: 5.4 / longevity,
    "jensen": lambda k: 1.5 * k,
    "frisk-growth": lambda k: 0.436 * k**0.42,
    "frisk-maturity": lambda maturity_age: 1 / (0.44 * maturity_age + 1.87),
    "hisano": lambda maturity_age, t0: 1.65 / (maturity_age - t0),
    "pardo": lambda maturity_age, longevity: 2 / (maturity_age + longevity),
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
        sound = value < given.get("maturity_age", np.inf) if name == "t0" else 0 < value < np.inf
        if not (sound and any(name in needs for needs in NEEDS.values())):
            raise CentrumError(f"{name} = {value:g} cannot be used for M. Give a number above 0.")
    return {
        name: float(formula(*(given[need] for need in NEEDS[name])))
        * (0.8 if schooling and "pauly" in name else 1)
        for name, formula in ESTIMATORS.items()
        if given.keys() >= set(NEEDS[name])
    }
