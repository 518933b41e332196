"""Checks on the scales of a study's sections."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.images.files import stored_size
from centrum.study import Section

_FEWEST, _MOST_OPENED = 4, 500


def of_another_size(folder: StudyFolder, sections: Sequence[Section]) -> list[str]:
    """Return the sections whose photograph differs in size from the first's, as at another setting."""
    sizes = {s.id: stored_size(folder.image_path(s)) for s in sections[:_MOST_OPENED]}
    first = sizes[sections[0].id]
    return [
        name for name, size in sizes.items() if first and size and sorted(size) != sorted(first)
    ]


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
