"""How well repeated counts of the same animals agree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from centrum.ageing.symmetry import SymmetryTest, symmetry_tests
from centrum.geometry import Floats
from centrum.outcomes import CentrumError, Exclusion, counted
from centrum.regression import Estimate

ZERO_RULE = (
    "An animal whose reads are all 0 counts as perfect agreement and stays in APE and ACV. "
    "The figures without zeros leave out animals for which 0 is the commonest read, or tied for it."
)


@dataclass(frozen=True)
class Indices:
    """Precision over `n` animals, in percent; NaN when n is 0. `d` is Chang's index, ACV / √R.

    `intervals` holds the 95% bootstrap limits of each, if a bootstrap was asked for.
    """

    n: int
    ape: float
    acv: float
    d: float
    percent_agreement: float
    percent_within_1: float
    intervals: Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Pair(Indices):
    """Two reads compared on all the animals that have both. Differences are second minus first.

    `paired` is their mean with its interval, and `paired_p` tests it against 0 by Student's t.
    """

    first: str
    second: str
    mean_difference: float
    differences: tuple[tuple[float, int], ...]
    bowker: SymmetryTest
    evans_hoenig: SymmetryTest
    mcnemar: SymmetryTest
    mcnemar_yates: SymmetryTest
    mcnemar_edwards: SymmetryTest
    paired: Estimate
    paired_p: float


@dataclass(frozen=True)
class Precision(Indices):
    """Precision over the animals that have every read, and for each pair of reads.

    `asd` and `aad` are the mean standard and absolute deviations, in bands. `ape_median` and
    `acv_median` measure from each animal's median in place of its mean. `two_or_more` is over the
    animals with at least two reads, each by the reads that it has.
    """

    reads: tuple[str, ...]
    asd: float
    aad: float
    ape_median: float
    acv_median: float
    without_zeros: Indices
    pairs: tuple[Pair, ...]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    zero_rule: str = ZERO_RULE
    two_or_more: Indices | None = None


def precision(
    reads: Mapping[str, ArrayLike],
    ids: Sequence[str] | None = None,
    *,
    bootstrap: int = 0,
    seed: int = 0,
) -> Precision:
    """Return APE, ACV and percent agreement, with tests of symmetry for each pair of reads.

    For an animal with R reads x of mean m, PE = 100 mean(|x - m|) / m (Beamish and Fournier 1981)
    and CV = 100 sd(x) / m with divisor R - 1 (Chang 1982). APE and ACV are their means over
    animals. Both are 0 where the reads are all 0. An animal with a missing read is left out, and
    named. The median forms leave out an animal whose median is 0 but whose reads disagree.

    Parameters
    ----------
    reads
        The counts of each read, by its name, one for each animal. NaN is a missing read.
    ids
        Names of the animals, for the exclusions. By default 1, 2, ...
    bootstrap
        How many times to resample the animals for percentile intervals.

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
    complete = _columns(counts, ~missing.any(axis=0))
    pairs = tuple(
        _pair(
            names[a],
            names[b],
            _columns(counts[[a, b]], ~(missing[a] | missing[b])),
            bootstrap,
            seed,
        )
        for a, b in combinations(range(len(names)), 2)
    )
    exclusions = tuple(
        Exclusion(
            ids[i] if ids is not None else str(i + 1),
            "no count by " + ", ".join(np.compress(missing[:, i], names)),
        )
        for i in np.flatnonzero(missing.any(axis=0)).tolist()
    )
    warnings = [
        f"The tests of symmetry of {pair.first} and {pair.second} leave out "
        f"{counted(pair.n - pair.bowker.n, 'animal')} with a fractional count."
        for pair in pairs
        if pair.bowker.n < pair.n
    ]
    if 2 * complete.shape[1] < max(pair.n for pair in pairs):
        warnings.append(
            f"Every read was made on only {counted(complete.shape[1], 'animal')}. "
            "Each pair is given on the animals that it has."
        )
    each = per_animal(complete)
    ordered = np.sort(complete.T, axis=1).T
    median = (ordered[(len(names) - 1) // 2] + ordered[len(names) // 2]) / 2
    about_median = _deviations(complete, median)
    defined = (median > 0) | (about_median[0] == 0)
    ape_median, acv_median = (_mean(_percent(part, median)[defined]) for part in about_median)
    nonzero = ~_zero_is_modal(complete)
    overall = _indices(each, bootstrap, seed)
    partly = len(names) > 2 and missing.any()
    return Precision(
        **vars(overall),
        two_or_more=_indices(_by_their_own_reads(counts), bootstrap, seed) if partly else overall,
        reads=names,
        asd=_mean(each["sd"]),
        aad=_mean(each["ad"]),
        ape_median=ape_median,
        acv_median=acv_median,
        without_zeros=_indices({k: v[nonzero] for k, v in each.items()}, bootstrap, seed),
        pairs=pairs,
        exclusions=exclusions,
        warnings=tuple(warnings),
    )


def per_animal(counts: Floats) -> dict[str, Floats]:
    """Return what each animal adds to each index. `counts` has a row a read, with none missing."""
    mean = counts.sum(axis=0) / len(counts)
    ad, sd = _deviations(counts, mean)
    spread, cv = counts.max(axis=0) - counts.min(axis=0), _percent(sd, mean)
    return {
        "ad": ad,
        "sd": sd,
        "ape": _percent(ad, mean),
        "acv": cv,
        "d": cv / np.sqrt(len(counts)),
        "percent_agreement": 100.0 * (spread == 0),
        "percent_within_1": 100.0 * (spread <= 1),
    }


def _by_their_own_reads(counts: Floats) -> dict[str, Floats]:
    made, known_first = np.isfinite(counts).sum(axis=0), np.sort(counts, axis=0)
    parts = [per_animal(known_first[:n, made == n]) for n in range(2, len(counts) + 1)]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _columns(counts: Floats, kept: np.ndarray) -> Floats:
    return counts if kept.all() else np.compress(kept, counts, axis=1)


def _deviations(counts: Floats, centre: Floats) -> tuple[Floats, Floats]:
    off = np.abs(counts - centre)
    return off.sum(axis=0) / len(counts), np.sqrt(
        np.einsum("ij,ij->j", off, off) / (len(counts) - 1)
    )


def _percent(part: Floats, whole: Floats) -> Floats:
    return 100 * part / np.maximum(whole, 1e-300 + part * 1e-300)


def _mean(values: Floats) -> float:
    return float(values.mean()) if len(values) else np.nan


def _indices(each: Mapping[str, Floats], bootstrap: int, seed: int) -> Indices:
    names, n = ("ape", "acv", "d", "percent_agreement", "percent_within_1"), len(each["ape"])
    intervals = {}
    if bootstrap and n > 1:
        # Animals with the same reads are interchangeable, so kinds are drawn, not rows.
        kinds, sizes = np.unique(
            np.column_stack([each[name] for name in names]), axis=0, return_counts=True
        )
        means = np.random.default_rng(seed).multinomial(n, sizes / n, bootstrap) @ kinds / n
        limits = np.percentile(means, [2.5, 97.5], axis=0).T.tolist()
        intervals = {name: (low, high) for name, (low, high) in zip(names, limits, strict=True)}
    return Indices(n=n, intervals=intervals, **{name: _mean(each[name]) for name in names})


def _pair(first: str, second: str, both: Floats, bootstrap: int, seed: int) -> Pair:
    difference = both[1] - both[0]
    values, totals = np.unique(difference.round(9), return_counts=True)
    shared: dict[str, Any] = vars(_indices(per_animal(both), bootstrap, seed))
    shared = {**shared, **symmetry_tests(*both)}
    n = len(difference)
    paired = Estimate.wald(
        _mean(difference), difference.std(ddof=1) / np.sqrt(n) if n > 1 else np.nan, n - 1
    )
    return Pair(
        paired=paired,
        paired_p=paired.p(n - 1),
        **shared,
        first=first,
        second=second,
        mean_difference=_mean(difference),
        differences=tuple(zip(values.tolist(), totals.tolist(), strict=True)),
    )


def _zero_is_modal(counts: Floats) -> np.ndarray:
    modal = (counts == 0).any(axis=0)
    some = counts[:, modal]
    commonest = np.max([(some == read).sum(axis=0) for read in some], axis=0)
    modal[modal] = (some == 0).sum(axis=0) == commonest
    return modal
