"""Every plausible sequence of marks along an axis, weighed exactly.

The network gives the odds of each next mark, given the last mark and the gap before it. That is a
second-order Markov chain over a few dozen candidate places, and summing over its paths gives the
probability of each count and of each mark. Positions are in samples along the axis.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from centrum.geometry import Floats
from centrum.imaging.bands.evidence import Evidence, step_cost

# More bands than a photograph of one section resolves.
MOST_MARKS = 80
# Samples are pooled into candidate places, at most this many to one.
_WIDEST_CELL = 11
# No step is impossible, so that whatever a reader insists on can be solved for.
_LEAST_LOG_ODDS = -18.0
# In samples, how far a mark may be from its band: with no gap to go by, at least, and at most.
_USUAL_TOLERANCE, _TOLERANCE_LIMITS = 6.0, (1.5, 25)
# A cell that holds a twentieth of the first mark's odds is placed as much by those as by a band's.
_FIRST_MARK_PULL = 20


@dataclass(frozen=True)
class Chain:
    """The log probability of each step. Place 0 is the focus, and the last place is the edge.

    `steps[j][i, k]` is that of going from place j to place j + 1 + k, having come from place i.
    """

    places: Floats
    steps: Sequence[Floats]

    @property
    def blank(self) -> float:
        """The probability of no mark at all, before any reweighting spreads it over other paths."""
        return float(np.exp(self.steps[0][0, -1]))


def tolerance(marks: Floats, places: Floats) -> Floats:
    """Return how far from each place a mark may be and still stand for the same band.

    That is a quarter of the gap between `marks` there.
    """
    if not len(marks):
        return np.full(len(places), _USUAL_TOLERANCE)
    gaps = np.diff(marks, prepend=0)
    gaps = np.append(gaps[1:], gaps[-1]) + np.r_[gaps[1:2], gaps[1:]] if len(gaps) > 1 else 2 * gaps
    return np.interp(places, marks, np.clip(gaps / 8, *_TOLERANCE_LIMITS))


def build_chain(evidence: Evidence, fixed: ArrayLike = (), reach: ArrayLike = ()) -> Chain:
    """Return the chain over the candidate places.

    Each `fixed` position becomes one of them, and takes over the evidence within its `reach`.
    """
    places, first, band = _candidates(evidence, np.asarray(fixed), np.asarray(reach))
    places = np.r_[0, places, len(evidence.first)]
    at = np.round(places[:-1]).astype(int)
    memory, firmness = expit(evidence.memory[at]), np.logaddexp(0, evidence.firmness[at])
    log_gaps = np.log(np.maximum(np.abs(places - places[:, None]), 1)).astype(np.float32)
    steps = [_normalised(np.r_[first, evidence.end[0]][None])]
    for j in range(1, len(at)):
        expected = (1 - memory[j]) * evidence.log_gap[at[j]] + memory[j] * log_gaps[j, :j, None]
        departure = log_gaps[j, j + 1 :] - expected
        departure[:, -1] = np.maximum(departure[:, -1], 0)
        odds = np.append(band[j:], evidence.end[at[j]])
        steps.append(_normalised(odds - step_cost(departure, firmness[j])))
    return Chain(places, steps)


class Posterior:
    """A chain's paths, reweighted by `bias[j, k]` for each step from j to k; -inf forbids one."""

    def __init__(self, chain: Chain, bias: Floats, trust: float = 1.0) -> None:
        self._size = len(chain.places)
        self._steps = [
            np.exp(trust * step + bias[j, j + 1 :], dtype=float)
            for j, step in enumerate(chain.steps)
        ]
        # Before[k, j, m] is the weight of reaching k from j with m marks before k.
        self._most = min(MOST_MARKS, self._size - 2) + 1
        before = np.zeros((self._size, self._size, self._most))
        before[1:, 0, 0] = self._steps[0][0]
        for j in range(1, self._size - 1):
            before[j + 1 :, j, 1:] = self._steps[j].T @ before[j, :j, :-1]
        self._before = before
        totals = before[-1].sum(axis=0)
        self.total = float(totals.sum())
        self.counts: Floats = np.zeros(MOST_MARKS + 1)
        self.counts[: self._most] = totals / max(self.total, 1e-300)

    @cached_property
    def _after(self) -> Floats:
        """After[k, j, m] is the weight of ending with m marks from k on, having come from j."""
        after = np.zeros_like(self._before)
        after[-1, :, 0] = 1
        for j in range(self._size - 2, 0, -1):
            after[j, :j, 1:] = self._steps[j] @ after[j + 1 :, j, :-1]
        return after

    @cached_property
    def pairs(self) -> Floats:
        """The probability of the step from j to k, at [j, k], over all counts."""
        return (self._before.sum(axis=2) * self._after.sum(axis=2)).T / self.total

    def best(self, marks: int) -> tuple[int, ...]:
        """Return the path of exactly so many marks whose steps are, together, the likeliest."""
        pairs = np.einsum(
            "kjm,kjm->jk", self._before[..., : marks + 1], self._after[..., marks::-1]
        )
        pairs /= pairs[0].sum()
        with np.errstate(divide="ignore"):
            gains = np.log(pairs)
        score, trail = gains[0], []
        for _ in range(marks):
            options = score[:, None] + gains
            trail.append(options.argmax(axis=0))
            score = options.max(axis=0)
        chosen = [self._size - 1]
        for came_from in reversed(trail):
            chosen.append(int(came_from[chosen[-1]]))
        return tuple(chosen[:0:-1])


def _normalised(log_odds: Floats) -> Floats:
    shifted = np.maximum(log_odds - log_odds.max(axis=1, keepdims=True), _LEAST_LOG_ODDS)
    return shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True))


def _candidates(evidence: Evidence, fixed: Floats, reach: Floats) -> tuple[Floats, Floats, Floats]:
    """Pool the samples into cells about the peaks. Return their places, and their two log odds."""
    samples = np.arange(2, len(evidence.first))
    first, band = evidence.first[2:].astype(float), evidence.band[2:].astype(float)
    odds = np.exp(first - first.max()), np.exp(band - band.max())
    shape = np.convolve(np.pad(band, 1, "edge"), [0.25, 0.5, 0.25], "valid")
    valleys = 1 + np.flatnonzero((shape[1:-1] < shape[:-2]) & (shape[1:-1] <= shape[2:]))
    starts = []
    for low, high in zip(np.r_[0, valleys], np.r_[valleys, len(samples)], strict=True):
        peak = low + int(shape[low:high].argmax())
        cuts = np.arange((peak + _WIDEST_CELL // 2 + 1) % _WIDEST_CELL, high - 2, _WIDEST_CELL)
        starts += [low, *cuts[cuts > low + 2]]
    cell = np.searchsorted(starts, samples - 2, side="right") - 1 + len(fixed)
    if len(fixed):
        distances = np.abs(samples[:, None] - fixed)
        nearest = distances.argmin(axis=1)
        owned = distances.min(axis=1) <= reach[nearest]
        cell = np.where(owned, nearest, cell)
    size = len(starts) + len(fixed)
    sums = [np.bincount(cell, part, size) + 1e-30 for part in odds]
    # The first mark has odds of its own, and places a cell where it is the likelier use of it.
    weights = odds[1] / sums[1][cell] + _FIRST_MARK_PULL * odds[0] / odds[0].sum() + 1e-12
    places = np.bincount(cell, weights * samples, size) / (np.bincount(cell, weights, size) + 1e-30)
    places[: len(fixed)] = fixed
    order = [i for i in np.argsort(places, kind="stable") if places[i] > 0]
    return (
        places[order],
        (np.log(sums[0][order]) + first.max()).astype(np.float32),
        (np.log(sums[1][order]) + band.max()).astype(np.float32),
    )
