"""How near proposals come to a reader's marks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from centrum.geometry import Floats


@dataclass(frozen=True)
class Score:
    """Agreement over `n` readings. A difference is proposed minus read."""

    n: int
    percent_agreement: float
    percent_within_1: float
    mean_error: float
    mean_difference: float
    acv: float
    mark_f1: float


def matched(read: Floats, proposed: Floats) -> np.ndarray:
    """Say which proposed marks stand for one of the reader's. Both are distances from the focus.

    Marks pair one to one, within a quarter of the mean gap on the two sides of the reader's mark.
    """
    hits = np.zeros(len(proposed), bool)
    if len(read) and len(proposed):
        gaps = np.diff(read, prepend=0)
        reach = (gaps + np.append(gaps[1:], gaps[-1])) / 8
        close = np.abs(np.subtract.outer(proposed, read)) <= reach
        ours, theirs = scipy.optimize.linear_sum_assignment(~close)
        hits[ours] = close[ours, theirs]
    return hits


def score(read: Sequence[Floats], proposed: Sequence[Floats]) -> Score:
    """Compare the bands of each reading with those proposed for it."""
    theirs, ours = (np.array([len(marks) for marks in side]) for side in (read, proposed))
    error = np.abs(ours - theirs)
    hits = sum(matched(*pair).sum() for pair in zip(read, proposed, strict=True))
    return Score(
        n=len(read),
        percent_agreement=float(100 * np.mean(error == 0)),
        percent_within_1=float(100 * np.mean(error <= 1)),
        mean_error=float(error.mean()),
        mean_difference=float((ours - theirs).mean()),
        acv=float(np.mean(100 * np.sqrt(2) * error / np.maximum(ours + theirs, 1))),
        mark_f1=float(2 * hits / (ours + theirs).sum()) if (ours + theirs).any() else 1.0,
    )
