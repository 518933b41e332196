"""How well repeated counts of the same animals agree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from centrum.ageing.symmetry import SymmetryTest, bowker
from centrum.geometry import Floats
from centrum.outcomes import CentrumError, Exclusion, counted

ZERO_RULE = (
    "An animal whose reads are all 0 counts as perfect agreement and stays in APE and ACV. "
    "The figures without zeros leave out animals for which 0 is the commonest read, or tied for it."
)


@dataclass(frozen=True)
class Indices:
    """Precision over `n` animals, in percent. NaN when n is 0."""

    n: int
    ape: float
    acv: float
    percent_agreement: float


@dataclass(frozen=True)
class Pair(Indices):
    """Two reads compared on all the animals that have both."""

    first: str
    second: str
    mean_difference: float
    bowker: SymmetryTest


@dataclass(frozen=True)
class Precision(Indices):
    """Precision over the animals that have every read, and for each pair of reads."""

    reads: tuple[str, ...]
    without_zeros: Indices
    pairs: tuple[Pair, ...]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    zero_rule: str = ZERO_RULE


def precision(reads: Mapping[str, ArrayLike], ids: Sequence[str] | None = None) -> Precision:
    """Return APE, ACV and percent agreement, with Bowker's test for each pair of reads.

    For an animal with R reads x of mean m, PE = 100 mean(|x - m|) / m (Beamish and Fournier 1981)
    and CV = 100 sd(x) / m with divisor R - 1 (Chang 1982). APE and ACV are their means over
    animals. Both are 0 where m is 0. An animal with a missing read is left out, and named.

    Parameters
    ----------
    reads
        The counts of each read, by its name, one for each animal. NaN is a missing read.
    ids
        Names of the animals, for the exclusions. By default 1, 2, ...

    Examples
    --------
    >>> result = precision({"A": [0, 0, 5, 10], "B": [0, 1, 5, 12]})
    >>> round(result.ape, 2), round(result.acv, 2), result.percent_agreement
    (27.27, 38.57, 50.0)
    """
    names = tuple(reads.keys())
    if len(names) < 2:
        raise CentrumError("Precision compares reads: give at least two.")
    counts = np.array([np.asarray(reads[name], float) for name in names])
    if (counts < 0).any() or np.isinf(counts).any():
        raise CentrumError("A count is negative or infinite. Leave a missing read empty.")
    missing = np.isnan(counts)
    complete = counts[:, ~missing.any(axis=0)]
    pairs = tuple(
        _pair(names[a], names[b], counts[[a, b]]) for a, b in combinations(range(len(names)), 2)
    )
    exclusions = tuple(
        Exclusion(
            ids[i] if ids is not None else str(i + 1),
            "no count by " + ", ".join(np.compress(missing[:, i], names)),
        )
        for i in np.flatnonzero(missing.any(axis=0)).tolist()
    )
    warnings = [
        f"Bowker's test of {pair.first} and {pair.second} leaves out "
        f"{counted(pair.n - pair.bowker.n, 'animal')} with a fractional count."
        for pair in pairs
        if pair.bowker.n < pair.n
    ]
    if 2 * complete.shape[1] < max(pair.n for pair in pairs):
        warnings.append(
            f"Every read was made on only {counted(complete.shape[1], 'animal')}. "
            "See the figures for each pair, or choose fewer reads."
        )
    return Precision(
        **vars(_indices(complete)),
        reads=names,
        without_zeros=_indices(complete[:, ~_zero_is_modal(complete)]),
        pairs=pairs,
        exclusions=exclusions,
        warnings=tuple(warnings),
    )


def _indices(counts: Floats) -> Indices:
    """`counts` has a row for each read and a column for each animal, with nothing missing."""
    if not counts.size:
        return Indices(0, np.nan, np.nan, np.nan)
    mean = counts.mean(axis=0)
    percent = np.divide(100, mean, out=np.zeros_like(mean), where=mean > 0)
    return Indices(
        n=counts.shape[1],
        ape=float((np.abs(counts - mean).mean(axis=0) * percent).mean()),
        acv=float((counts.std(axis=0, ddof=1) * percent).mean()),
        percent_agreement=float(100 * (counts == counts[0]).all(axis=0).mean()),
    )


def _pair(first: str, second: str, counts: Floats) -> Pair:
    both = counts[:, ~np.isnan(counts).any(axis=0)]
    return Pair(
        **vars(_indices(both)),
        first=first,
        second=second,
        mean_difference=float((both[1] - both[0]).mean()) if both.size else np.nan,
        bowker=bowker(*both),
    )


def _zero_is_modal(counts: Floats) -> np.ndarray:
    commonest = np.max([(counts == read).sum(axis=0) for read in counts], axis=0)
    return (counts == 0).sum(axis=0) == commonest
