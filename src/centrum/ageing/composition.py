"""The ages in a catch: frequencies, the age-length key, and total mortality."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.outcomes import CentrumError
from centrum.regression import Estimate, linear_fit

_UNKNOWN = Estimate(np.nan, np.nan, np.nan, np.nan)


def round_width(values: ArrayLike, classes: int) -> float:
    """Return a width of 1, 2 or 5 times a power of ten that gives about so many classes, or fewer."""
    known = np.asarray(values, float)
    known = known[~np.isnan(known)]
    rough = np.ptp(known) / classes if len(known) and np.ptp(known) else 1.0
    return float(
        min(w for w in np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(rough)) if w >= rough)
    )


def class_of(values: ArrayLike, width: float) -> Floats:
    """Return the lower limit of each value's class; a class holds its lower limit."""
    if not width > 0:
        raise CentrumError("The width of a class must be above 0.")
    return np.round(np.floor(np.asarray(values, float) / width + 1e-9) * width, 9)


def age_length_key(age: ArrayLike, length: ArrayLike, width: float) -> pd.DataFrame:
    """Return n and the share of each whole age in each length class, from the animals with both."""
    both = pd.DataFrame({"length": class_of(length, width), "age": class_of(age, 1)}).dropna()
    key = both.value_counts().sort_index().rename("n").reset_index()
    return key.assign(share=key["n"] / key.groupby("length")["n"].transform("sum"))


def ages_by_key(
    key: pd.DataFrame, classes: ArrayLike, counts: ArrayLike
) -> tuple[pd.Series, float]:
    """Share out animals among the ages of their length class in a key.

    Return the number at each age, and the number in classes that the key does not have.
    """
    in_class = pd.Series(np.asarray(counts, float)).groupby(np.asarray(classes, float)).sum()
    shared = key["share"] * key["length"].map(in_class).fillna(0)
    return shared.groupby(key["age"]).sum(), float(
        in_class.drop(key["length"], errors="ignore").sum()
    )


@dataclass(frozen=True)
class CatchCurve:
    """Total mortality Z a year by each method. `catches` has the columns age, catch and used."""

    n: float
    z: Mapping[str, Estimate]
    survival: Estimate
    intercept: float
    catches: pd.DataFrame
    warnings: tuple[str, ...]


def catch_curve(
    age: ArrayLike,
    catch: ArrayLike | None = None,
    *,
    first_age: float | None = None,
    last_age: float | None = None,
) -> CatchCurve:
    """Estimate Z from the decline of catch with age, from the commonest age unless told otherwise.

    Without `catch`, each entry is one animal. Ages are rounded down to whole years.

    - regression: of ln catch on age, leaving out ages with no catch.
    - weighted_regression: weighted by the first fit's ln catch, where above 0 (Maceina and Bettoli 1998).
    - chapman_robson: Z = -ln S, with S = T / (n + T - 1) (Chapman and Robson 1960).
    - chapman_robson_corrected: with the bias correction of Hoenig et al. (1983).
    - chapman_robson_overdispersed: the same, with the variance scaled by χ² / (ages used - 1)
      (Smith et al. 2012).
    - chapman_robson_after_peak: corrected, from the age after the commonest, which chance may have
      made the commonest. Its interval is the one that holds in samples of a hundred or so.

    Chapman and Robson's method needs whole animals, so for catch rates its entries are NaN.
    """
    years = class_of(age, 1)
    totals = (
        pd.Series(np.ones(len(years)) if catch is None else np.asarray(catch, float))
        .groupby(years)
        .sum()
    )
    if not totals.sum() > 0:
        raise CentrumError("There are no aged animals for a catch curve.")
    totals = totals.reindex(np.arange(totals.index.min(), totals.index.max() + 1), fill_value=0)
    used = totals.loc[totals.idxmax() if first_age is None else first_age : last_age]
    caught = used[used > 0]
    if len(caught) < 3:
        raise CentrumError(
            "A catch curve needs animals of three or more ages from its peak on. Lower --first-age."
        )
    line = linear_fit(np.log(caught), {"b": caught.index})
    a, b = (c.estimate for c in line.coefficients.values())
    if b >= 0:
        raise CentrumError(
            "Catch does not fall with age, so it gives no mortality. Check the sample, or the ages used."
        )
    lines, weights = {"regression": line}, a + b * caught.index.to_numpy()
    if (weights > 0).sum() > 2:
        lines["weighted_regression"] = linear_fit(
            np.log(caught[weights > 0]), {"b": caught.index[weights > 0]}, weights[weights > 0]
        )
    z = {
        name: Estimate.wald(-fit.coefficients["b"].estimate, fit.coefficients["b"].se, fit.df)
        for name, fit in lines.items()
    }
    n, whole = used.sum(), not (used % 1).any()
    survival, by_likelihood = _chapman_robson(used) if whole else (_UNKNOWN, [_UNKNOWN] * 3)
    names = ("chapman_robson", "chapman_robson_corrected", "chapman_robson_overdispersed")
    z |= dict(zip(names, by_likelihood, strict=True))
    z["chapman_robson_after_peak"] = (
        _after_peak(used.iloc[int(first_age is None) :]) if whole else _UNKNOWN
    )
    warnings = [f"Only {n:g} animals are used; Z is rough below about 100."] * bool(
        whole and n < 100
    )
    if not whole:
        warnings.append(
            "The catches are not whole animals, so Chapman-Robson's method is left out."
        )
    if len(caught) < len(used):
        warnings.append(
            "Ages with no catch are left out of the regressions, which biases their Z low."
        )
    catches = pd.DataFrame(
        {"age": totals.index, "catch": totals.to_numpy(), "used": totals.index.isin(used.index)}
    )
    return CatchCurve(float(n), z, survival, a, catches, tuple(warnings))


def _chapman_robson(used: pd.Series) -> tuple[Estimate, list[Estimate]]:
    """Return survival; and Z plain, corrected, and corrected with its dispersion."""
    caught = used[used > 0]
    n, total = used.sum(), (used.index - used.index[0]).to_numpy() @ used
    s = total / (n + total - 1)
    se = np.sqrt(s * (s - (total - 1) / (n + total - 2)))
    corrected = -np.log(s) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    corrected_se = -np.expm1(-corrected) / np.sqrt(n * np.exp(-corrected))
    expected = caught.iloc[0] * s ** (caught.index - caught.index[0]).to_numpy()
    dispersion = ((caught - expected) ** 2 / expected).sum() / (len(caught) - 1)
    return Estimate.wald(s, se), [
        Estimate.wald(-np.log(s), se / s),
        Estimate.wald(corrected, corrected_se),
        Estimate.wald(corrected, corrected_se * np.sqrt(dispersion)),
    ]


def _after_peak(used: pd.Series) -> Estimate:
    """The variance is widened if the well-filled ages stray from the curve more than chance allows."""
    if used.sum() < 3 or (used > 0).sum() < 2:
        return _UNKNOWN
    z, n = _chapman_robson(used)[1][1], used.sum()
    expected = n * -np.expm1(-z.estimate) * np.exp(-z.estimate * np.arange(len(used)))
    misses = ((used - expected) ** 2 / expected)[expected >= 5]
    se = z.se * np.sqrt(max(misses.sum() / (len(misses) - 1), 1) if len(misses) > 2 else 1)
    reach = np.exp(1.96 * se / z.estimate)
    return Estimate(z.estimate, float(se), float(z.estimate / reach), float(z.estimate * reach))
