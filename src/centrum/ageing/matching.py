"""Which of one reader's marks is which of another's."""

from collections.abc import Mapping, Sequence
from statistics import fmean

import numpy as np

# Two marks can be one band if they are within this share of the gap to the next band.
_REACH = 0.45


def match_bands(marks: Mapping[str, Sequence[float]]) -> list[dict[str, int]]:
    """Group readers' marks band by band, from the focus outward.

    Each reader's marks are rising shares of the way to the edge. Each group gives, for the readers
    who marked that band, the index of their mark. The order of the readers does not matter.

    Examples
    --------
    >>> match_bands({"A": [0.3, 0.6, 0.9], "B": [0.32, 0.88]})
    [{'A': 0, 'B': 0}, {'A': 1}, {'A': 2, 'B': 1}]
    """
    groups: list[dict[str, int]] = []
    for reader in sorted(marks, key=lambda name: (-len(marks[name]), name)):
        places = [fmean(marks[name][i] for name, i in group.items()) for group in groups]
        paired = _align(places, marks[reader])
        for i in range(len(marks[reader])):
            if i in paired:
                groups[paired[i]][reader] = i
            else:
                groups.append({reader: i})
        groups.sort(key=lambda group: fmean(marks[name][i] for name, i in group.items()))
    return groups


def _align(places: Sequence[float], marks: Sequence[float]) -> dict[int, int]:
    """Pair marks with places in order, as closely as can be. Return each paired mark's place."""
    if not places or not len(marks):
        return {}
    gaps = np.diff(places, prepend=0)
    reach = _REACH * np.maximum((gaps + np.append(gaps[1:], gaps[-1])) / 2, 1e-6)
    gain = 1 - (np.subtract.outer(marks, places) / np.minimum(reach, 0.06)) ** 2
    best = np.zeros((len(marks) + 1, len(places) + 1))
    for i in range(len(marks)):
        best[i + 1, 1:] = np.maximum.accumulate(np.maximum(best[i, 1:], best[i, :-1] + gain[i]))
    paired, i, j = {}, len(marks), len(places)
    while i and j:
        if best[i, j] == best[i - 1, j]:
            i -= 1
        elif best[i, j] == best[i, j - 1]:
            j -= 1
        else:
            i, j = i - 1, j - 1
            paired[i] = j
    return paired
