"""Weight against length, and one kind of length against another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.outcomes import CentrumError, Exclusion
from centrum.regression import Ancova, Estimate, LinearFit, ancova, complete, linear_fit, members


@dataclass(frozen=True)
class PowerLaw:
    """W = a L^b. `a` is not corrected for bias; multiply by `bias_correction` for mean weights."""

    a: float
    b: Estimate
    bias_correction: float
    isometry_p: float
    regression: LinearFit

    def predict(self, length: ArrayLike) -> Floats:
        """Return the median weight at each length. At L∞ that is W∞."""
        return self.a * np.asarray(length, float) ** self.b.estimate


@dataclass(frozen=True)
class LengthWeight:
    """A fit for all animals and for each group, and whether the groups differ."""

    groups: Mapping[str, PowerLaw]
    ancova: Ancova | None
    exclusions: tuple[Exclusion, ...]


def fit_length_weight(
    length: ArrayLike,
    weight: ArrayLike,
    groups: ArrayLike | None = None,
    *,
    ids: Sequence[str] | None = None,
) -> LengthWeight:
    """Fit ln W = ln a + b ln L by least squares, and test b against 3."""
    kept, exclusions = complete({"length": length, "weight": weight}, ids)
    sizes = np.array([length, weight], float)[:, kept]
    if (sizes <= 0).any():
        raise CentrumError("A length or a weight is 0 or less. Correct it, or leave it empty.")
    x, y = np.log(sizes)
    labels = np.full(len(x), "") if groups is None else np.asarray(groups, str)[kept]
    fits = {}
    for level, rows in members(labels, x).items():
        line = linear_fit(y[rows], {"b": x[rows]})
        a, b = line.coefficients.values()
        fits[level] = PowerLaw(
            float(np.exp(a.estimate)), b, float(np.exp(line.sigma**2 / 2)), b.p(line.df, 3), line
        )
    return LengthWeight(fits, ancova(x, y, labels), exclusions)


def fit_conversion(source: ArrayLike, target: ArrayLike) -> LinearFit:
    """Fit target = a + b × source on the animals measured both ways."""
    kept, _ = complete({"source": source, "target": target})
    return linear_fit(np.asarray(target, float)[kept], {"b": np.asarray(source, float)[kept]})
