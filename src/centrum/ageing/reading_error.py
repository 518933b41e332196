"""How readers' counts stray from the true count: the ageing-error matrix of Punt et al. (2008)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import scipy
from scipy.special import ndtr, softmax

from centrum.geometry import Floats
from centrum.outcomes import CentrumError
from centrum.regression import Estimate

# Small penalties keep the share of an age that no animal has from running off to minus infinity.
_SHARE_PENALTY, _SLOPE_PENALTY = 1e-6, 0.01
_FEWEST_ANIMALS, _OLDEST, _NUDGE = 5, 300, 1e-6


@dataclass(frozen=True)
class ReaderError:
    """One reader. `bias` is their mean reading over the first reader's, so 1 is none.

    `sd` is the standard deviation of a reading at each true age from 0, and `matrix` the chance of
    each count (columns) at each true age (rows).
    """

    cv: Estimate
    bias: Estimate
    sd: Floats
    matrix: Floats


@dataclass(frozen=True)
class AgeingError:
    """`cv`, `sd` and `matrix` are the first reader's, and so everyone's if the readers are alike.

    `n` counts the animals that were read twice or more. `objective` is the negative log likelihood
    with its penalties. `age_shares` are the estimated shares of the true ages.
    """

    n: int
    cv: float
    sd: Floats
    matrix: Floats
    readers: Mapping[str, ReaderError]
    age_shares: Floats
    log_likelihood: float
    objective: float
    aic: float


def ageing_error(
    reads: pd.DataFrame,
    *,
    biased: bool = False,
    own_cv: bool = False,
    shape: Literal["cv", "linear"] = "cv",
    max_age: int | None = None,
    free_ages: tuple[int, int, int] | None = None,
) -> AgeingError:
    """Fit the error of reads, with a column for each reader and NaN where one is missing.

    At true age a, a reading is normal about c (a + 0.5), and the count is its whole part. Its SD is
    cv × max(a, 1); or with the `shape` "linear" it runs straight from age 1 to `max_age`. Fractions
    in the reads are dropped. Counts alone cannot show a bias that all readers share.

    Parameters
    ----------
    biased
        Fit c for every reader but the first.
    own_cv
        Give each reader their own imprecision. That takes three readers to be told well.
    free_ages
        The youngest, a common, and the oldest age whose shares are free; by default from the reads.
        Beyond either end the log share runs on in a straight line.
    """
    counts = np.floor(reads.to_numpy(float) + 1e-9)
    counts = counts[np.isfinite(counts).any(axis=1)]
    twice = counts[np.isfinite(counts).sum(axis=1) > 1]
    if len(twice) < _FEWEST_ANIMALS or (counts < 0).any() or np.nanmax(counts) > _OLDEST:
        raise CentrumError(
            f"Ageing error needs {_FEWEST_ANIMALS} or more animals that were read twice, with counts "
            f"from 0 to {_OLDEST}."
        )
    if not (variance := np.nanvar(twice, axis=1, ddof=1).sum()):
        raise CentrumError("The reads never differ, so they show no ageing error.")
    seen = counts[np.isfinite(counts)].astype(int)
    top = max_age or int(1.2 * seen.max()) + 2
    if top < seen.max():
        raise CentrumError(f"A count is {seen.max()}. Give a greatest age of at least that.")
    free = free_ages or (seen.min(), int(np.bincount(seen).argmax()), seen.max())
    model = _Model(counts, top, free, (biased, own_cv, shape == "linear"))
    cv = np.sqrt(variance / (np.maximum(np.nanmean(twice, axis=1), 1) ** 2).sum())
    values, objective, errors = model.best(cv, np.bincount(seen, minlength=top + 1))
    sds, biases = model.readers(values)
    matrices, names = model.matrices(values), list(map(str, reads.columns))
    readers = {
        name: ReaderError(
            _from_logarithm(sds[i, 1], errors[model.sd_places[i, 0]]),
            _from_logarithm(biases[i], errors[model.bias_places[i]] if biased and i else np.nan),
            sds[i],
            matrices[i],
        )
        for i, name in enumerate(names)
    }
    likelihood = model.penalty(values)[0] - objective
    return AgeingError(
        *(len(twice), float(sds[0, 1]), sds[0], matrices[0], readers),
        *(softmax(model.design @ values[model.own :]), likelihood, objective),
        2 * (len(values) - likelihood),
    )


def _from_logarithm(value: float, log_se: float) -> Estimate:
    reach = np.exp(min(1.96 * log_se, 50))
    return Estimate(float(value), float(value * log_se), float(value / reach), float(value * reach))


class _Model:
    """Its parameters are the logarithms of the readers' SDs and biases, and then those of the shares."""

    def __init__(
        self, counts: Floats, top: int, free: Sequence[int], kinds: tuple[bool, bool, bool]
    ) -> None:
        patterns, self._times = np.unique(np.nan_to_num(counts, nan=-1), axis=0, return_counts=True)
        self._patterns, self._ages = patterns.astype(int).T, np.arange(top + 1)
        (self._biased, own_cv, self._linear), readers = kinds, np.arange(counts.shape[1])
        width = 1 + self._linear
        self.sd_places = width * own_cv * readers[:, None] + np.arange(width)
        self.bias_places = self.sd_places.max() + readers
        self.own = int(self.bias_places[-1 if self._biased else 0]) + 1
        low, common, high = free
        self._free = [age for age in range(low, high + 1) if age != common]
        slopes = [np.maximum(low - self._ages, 0), np.maximum(self._ages - high, 0)]
        slopes = [own for own in slopes if own.any()]
        levels = (np.clip(self._ages, low, high) == age for age in self._free)
        self.design = np.column_stack([*levels, *slopes]).astype(float)
        self._common, self._slopes = common, len(slopes)
        self._penalties = np.repeat(
            [0, _SHARE_PENALTY, _SLOPE_PENALTY], [self.own, len(self._free), len(slopes)]
        )

    def readers(self, values: Floats) -> tuple[Floats, Floats]:
        """Return each reader's SD at each age, and their bias."""
        sds, ages = np.exp(values[self.sd_places]), np.maximum(self._ages, 1)
        share = (ages - 1) / (ages[-1] - 1)
        by_age = sds[:, :1] * (1 - share) + sds[:, 1:] * share if self._linear else sds * ages
        biases = np.exp(values[self.bias_places]) if self._biased else np.ones(len(sds))
        return by_age, np.r_[1, biases[1:]]

    def matrices(self, values: Floats) -> Floats:
        sds, biases = self.readers(values)
        z = (self._ages[1:] - (biases[:, None] * (self._ages + 0.5))[..., None]) / sds[..., None]
        # As in AgeingError, far tails are a little heavier, so that one wild read does not rule the fit.
        z = 20 * np.tanh(z / 20)
        below, above = (
            np.diff(ndtr(z), prepend=0, append=1),
            -np.diff(ndtr(-z), prepend=1, append=0),
        )
        # Each tail is taken from its own side, since chances near 1 lose their small differences.
        return np.where(np.arange(len(self._ages)) > self._ages[:, None], above, below)

    def penalty(self, values: Floats) -> tuple[float, Floats]:
        return float(self._penalties @ values**2), 2 * self._penalties * values

    def cost(self, values: Floats) -> tuple[float, Floats]:
        shares = softmax(self.design @ values[self.own :])
        chances = self._chances(values)
        totals = chances @ shares + 1e-300
        value, slopes = self.penalty(values)
        weights = self._times / totals
        slopes[self.own :] -= (
            (weights @ chances) * shares - self._times.sum() * shares
        ) @ self.design
        for place in range(self.own):
            nudged = self._chances(values + _NUDGE * (np.arange(len(values)) == place))
            slopes[place] -= weights @ (nudged - chances) @ shares / _NUDGE
        return value - float(self._times @ np.log(totals)), slopes

    def best(self, cv: float, seen: np.ndarray) -> tuple[Floats, float, Floats]:
        """Return the parameters, the least cost, and the standard errors of the readers' parameters."""
        start = np.zeros(len(self._penalties))
        start[self.sd_places] = np.log(cv * np.array([1.5, self._ages[-1]])[: 1 + self._linear])
        start[self.own :] = np.r_[
            np.log((seen[self._free] + 1) / (seen[self._common] + 1)), np.full(self._slopes, -1)
        ]
        # A bias is known ten times as well as the rest, and the search is quicker if told so.
        scale = np.ones(len(start))
        scale[self.sd_places.max() + 1 : self.own] = 0.05

        def scaled(steps: Floats) -> tuple[float, Floats]:
            value, slopes = self.cost(start + scale * steps)
            return value, scale * slopes

        bounds = [(-4, 4)] * self.own + [(-30, 30)] * (len(start) - self.own)
        found = scipy.optimize.minimize(
            scaled,
            0 * start,
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options={"ftol": 1e-11, "maxcor": 30},
        )
        values = start + scale * found.x
        slopes = self.cost(values)[1]
        curvature = np.array(
            [self.cost(values + 1e-4 * step)[1] - slopes for step in np.eye(len(values))]
        )
        sizes, turns = np.linalg.eigh((curvature + curvature.T) / 2e-4)
        return values, float(found.fun), np.sqrt(turns**2 @ (1 / np.maximum(sizes, 0.01)))

    def _chances(self, values: Floats) -> Floats:
        """Return the chance of each pattern of reads, at each true age."""
        # A missing read is -1, which finds the added column of ones.
        padded = np.pad(self.matrices(values), ((0, 0), (0, 0), (0, 1)), constant_values=1)
        return np.prod(
            [own.T[reads] for own, reads in zip(padded, self._patterns, strict=True)], axis=0
        )
