"""Checks on the scales of a study's sections."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from centrum.study import Section

_FEWEST = 4


def odd_scales(sections: Iterable[Section]) -> dict[str, float]:
    """Return the sections whose scale is far from the rest, with its ratio to the median.

    Far is beyond both a factor of 1.5 and four robust standard deviations of the logarithm. A scale
    that three or more sections share is taken for another magnification, unless it is 8 times off.
    """
    scales = {section.id: section.mm_per_px for section in sections if section.mm_per_px}
    if len(scales) < _FEWEST:
        return {}
    logs = np.log(list(scales.values()))
    off = logs - np.median(logs)
    limit = max(np.log(1.5), 4 * 1.4826 * np.median(np.abs(off)))
    shared = Counter(scales.values())
    return {
        name: float(np.exp(distance))
        for (name, scale), distance in zip(scales.items(), off, strict=True)
        if abs(distance) > limit and (shared[scale] < 3 or abs(distance) > np.log(8))
    }
