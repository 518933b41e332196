"""ELEFAN I's score of a growth curve against length frequencies (Pauly and David 1981)."""

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.outcomes import CentrumError
from centrum.stock.frequencies import Frequencies

_CELLS_AT_ONCE = 400_000


def restructure(counts: Floats, moving_average: int = 5, *, damp: bool = False) -> Floats:
    """Return each class's score in each sample: above 0 on a peak, below 0 in a trough.

    Counts are divided by their moving average; a peak beside empty classes is halved for each; and
    troughs are scaled to balance the peaks. `damp` shrinks peaks that rest on few animals.
    An empty sample scores 0 throughout.
    """
    if moving_average < 3 or not moving_average % 2:
        raise CentrumError("The moving average must be over an odd number of classes, 3 or more.")
    scores, window, half = np.zeros(counts.shape), np.ones(moving_average), moving_average // 2
    for column, out in zip(counts.T, scores.T, strict=True):
        if not len(caught := np.flatnonzero(column)):
            continue
        c = column[caught[0] : caught[-1] + 1]
        average = np.convolve(np.pad(c, half), window, "valid") / moving_average
        ratio = np.divide(c, average, out=np.zeros(len(c)), where=average > 0)
        f = ratio / ratio.mean() - 1
        f *= np.where(f > 0, 0.5 ** np.convolve(np.pad(c, half) == 0, window, "valid"), 1)
        f[-1] = max(f[-1], 0)
        f[-2:-1] *= np.where(f[-2:-1] < 0, 0.5, 1)
        peaks, troughs = f[f > 0].sum(), -f[f < 0].sum()
        f[1 + f < 1e-8] = 0
        f[f < 0] *= peaks / (troughs or 1)
        if damp:
            f[f > 0] /= np.sqrt(1 + 2 / c[f > 0])
        out[caught[0] : caught[-1] + 1] = f
    return scores


def seasonal_time(t: ArrayLike, c: ArrayLike, ts: ArrayLike) -> Floats:
    """Return time as growth feels it: running fastest at `ts` each year, by a share `c`."""
    return np.add(t, np.multiply(c, np.sin(2 * np.pi * np.subtract(t, ts))) / (2 * np.pi))


def oldest_age(k: ArrayLike) -> Floats:
    """Return the whole years that a cohort is followed for: until it reaches 95% of L∞."""
    return np.ceil(-np.log(0.05) / np.asarray(k))


class Scorer:
    """Scores curves, given as rows of (L∞, K, C, ts), against one set of restructured samples.

    A cohort starts at length 0 every year at the curve's anchor, a share of the year. A trough
    counts at every hit; a peak once: the score where it is hit, or its top if it is hit again.
    """

    def __init__(
        self, frequencies: Frequencies, moving_average: int = 5, *, damp: bool = False
    ) -> None:
        self.times, self.limits = frequencies.times, frequencies.limits
        self.scores = restructure(frequencies.counts, moving_average, damp=damp)
        self._sample, self._class = np.nonzero(self.scores.T)
        self._score = self.scores[self._class, self._sample]
        high = self._score > 0
        joined = np.r_[
            False, high[:-1] & (np.diff(self._sample) == 0) & (np.diff(self._class) == 1)
        ]
        self._high, self._peak = high, np.cumsum(high & ~joined)[high] - 1
        self._starts = np.flatnonzero(np.diff(self._peak, prepend=-1))
        if not len(self._starts):
            raise CentrumError(
                "The samples show no peaks to follow. Use narrower classes, or more animals."
            )
        self._tops = np.maximum.reduceat(self._score[high], self._starts)
        self.asp = float(self._tops.sum())

    def esp(self, curves: Floats, anchors: ArrayLike, oldest: float | None = None) -> Floats:
        """Return the explained sum of peaks of each curve at its anchor."""
        first, last = self._births(curves, oldest)
        at = np.asarray(anchors, float).reshape(-1, 1)
        hits = np.floor(last - at) - np.floor(first - at)
        count, total = self._per_peak(hits)
        return hits[:, ~self._high] @ self._score[~self._high] + np.where(
            count > 1, self._tops, total
        ).sum(axis=1)

    def rn(self, esp: ArrayLike) -> Floats:
        """Return Rn = 10^(ESP / ASP) / 10."""
        return 10 ** (np.asarray(esp) / self.asp) / 10

    def best_anchors(self, curves: Floats) -> Floats:
        """Return the anchor with the highest score for each curve, exactly.

        The score changes only where a cohort crosses a class limit, so those anchors are swept in order.
        """
        parts = np.array_split(curves, 1 + len(curves) * len(self._score) // _CELLS_AT_ONCE)
        return np.concatenate([self._sweep(part) for part in parts if len(part)])

    def crossing_anchors(self, curves: Floats, time: float, length: float) -> Floats:
        """Return the anchor, to a hundredth of a year, that takes each curve nearest a point."""
        anchors = []
        for linf, k, c, ts in curves:
            births = (
                np.arange(
                    100 * np.floor(self.times[0] - oldest_age(k)), 100 * np.ceil(self.times[-1]) + 1
                )
                / 100
            )
            lengths = -linf * np.expm1(
                np.minimum(-k * (seasonal_time(time, c, ts) - seasonal_time(births, c, ts)), 50)
            )
            anchors.append(round(births[np.abs(lengths - length).argmin()] % 1, 2))
        return np.array(anchors)

    def _births(self, curves: Floats, oldest: float | None = None) -> tuple[Floats, Floats]:
        """Return, for each curve and scoring cell, the span of birth times that lands in the cell."""
        linf, k, c, ts = curves.T[..., None, None]
        t = (self.times - np.floor(self.times[0]))[:, None]
        births = seasonal_time(t, c, ts) + np.log(np.maximum(1 - self.limits / linf, 1e-300)) / k
        for own in np.unique(curves[curves[:, 2] != 0, 2:], axis=0):
            rows, year = (curves[:, 2:] == own).all(axis=1), np.linspace(0, 1, 8193)
            whole, part = np.divmod(births[rows] - own[1], 1)
            births[rows] = own[1] + whole + np.interp(part, seasonal_time(year, own[0], 0), year)
        births = np.clip(births, t - (oldest or oldest_age(k)) - 1e-9, t - 1e-9)
        return births[:, self._sample, self._class + 1], births[:, self._sample, self._class]

    def _per_peak(self, hits: Floats) -> tuple[Floats, Floats]:
        on_peaks = hits[:, self._high]
        return np.add.reduceat(on_peaks, self._starts, axis=1), np.add.reduceat(
            on_peaks * self._score[self._high], self._starts, axis=1
        )

    def _sweep(self, curves: Floats) -> Floats:
        first, last = self._births(curves)
        count, total = self._per_peak(np.floor(last) - np.floor(first))
        high, rows = self._high, np.arange(len(curves))[:, None]
        enter, leave = first - np.floor(first), last - np.floor(last)
        # Within each peak, replay its entries and exits in order to learn what each one changes.
        places = np.concatenate([enter[:, high], leave[:, high]], axis=1)
        order = np.argsort(places + 2 * np.tile(self._peak, 2), axis=1)
        sign = np.repeat([1, -1], high.sum())[order]
        score, peak = sign * np.tile(self._score[high], 2)[order], np.repeat(self._peak, 2)
        count, total = count[:, peak] + sign.cumsum(axis=1), total[:, peak] + score.cumsum(axis=1)
        change = np.where(count > 1, self._tops[peak], total) - np.where(
            count - sign > 1, self._tops[peak], total - score
        )
        troughs = np.broadcast_to(self._score[~high], enter[:, ~high].shape)
        places = np.concatenate([places[rows, order], enter[:, ~high], leave[:, ~high]], axis=1)
        order = np.argsort(places, axis=1)
        places = places[rows, order]
        level = np.concatenate([change, troughs, -troughs], axis=1)[rows, order].cumsum(axis=1)
        widths = np.diff(places, axis=1, append=places[:, :1] + 1)
        best = np.where(widths > 1e-7, level + 1e-9 * widths, -np.inf).argmax(axis=1)[:, None]
        return ((places[rows, best] + widths[rows, best] / 2) % 1)[:, 0]
