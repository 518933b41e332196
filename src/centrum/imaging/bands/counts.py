"""From the probability of each count to a range, and to one confidence in the count."""

import numpy as np

from centrum.geometry import Floats

# A range grows until it has this probability. Its last count takes it to about 80%.
_RANGE = 0.75
# Real readers also differ in ways that no simulated section shows, such as whether a band on the
# edge is counted. This share of the probability is spread over nearby counts, by this much.
_UNFORESEEN = 0.35
_SPREAD_BANDS, _SPREAD_SHARE = 0.6, 0.12
# Readers find about this many times as many bands in real sections, where some are too faint.
_MORE_BANDS = 1.12


def quantile(chances: Floats, share: float) -> int:
    """Return the count below which this share of the probability lies."""
    return int(np.searchsorted(np.cumsum(chances), share * chances.sum()))


def best_bet(chances: Floats) -> int:
    """Return the number of marks, birth mark included, that is likeliest to be right or close.

    A section may be either a newborn or an older animal with faint bands. The median would then
    fall between the two, on a count that is likely in neither case.
    """
    counts = np.arange(len(chances)) - 1
    close = _is_close(counts[:, None], counts)
    return int(((close @ chances + chances) * (chances > 0)).argmax())


def widened(chances: Floats) -> Floats:
    """Return the probability that a reader gives each count, from that by the network."""
    counts = np.arange(len(chances))
    spread = _SPREAD_BANDS + _SPREAD_SHARE * counts
    kernel = np.exp(-0.5 * np.minimum(((counts[:, None] - _MORE_BANDS * counts) / spread) ** 2, 50))
    chances = chances / max(chances.sum(), 1e-300)
    return (1 - _UNFORESEEN) * chances + _UNFORESEEN * kernel / kernel.sum(axis=0) @ chances


def count_range(chances: Floats, count: int) -> tuple[int, int]:
    """Return a short range around `count` that holds the likeliest counts."""
    low = high = count
    padded = np.r_[chances, -1]
    # It grows toward the likelier neighbour. Index -1 is the padding, which is never chosen.
    while chances[low : high + 1].sum() < _RANGE and high - low + 1 < len(chances):
        if padded[low - 1] > padded[high + 1]:
            low -= 1
        else:
            high += 1
    return low, high


def chance_of_being_close(chances: Floats, count: int) -> float:
    """Return the probability that the true count is within one band, or 10%, of this one."""
    return float(chances[_is_close(count, np.arange(len(chances)))].sum())


def _is_close(proposed: int | np.ndarray, true: np.ndarray) -> np.ndarray:
    return np.abs(proposed - true) <= np.maximum(1, 0.1 * true)


def chosen_count(chances: Floats, *, birth_mark: bool) -> int:
    """Return how many marks to propose: on a vertebra the best bet, and elsewhere the median."""
    return best_bet(chances) if birth_mark else quantile(chances, 0.5)
