"""Photographs with a rotation tag (EXIF), which centrum ignores and ImageJ may obey."""

import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from centrum.geometry import Floats

_ORIENTATION = 274
# For each value of the tag: whether the shown x and y swap, and then whether each runs backward.
_TURNS = {
    2: (False, True, False),
    3: (False, True, True),
    4: (False, False, True),
    5: (True, False, False),
    6: (True, False, True),
    7: (True, True, True),
    8: (True, True, False),
}


def rotation_tag(path: Path) -> int | None:
    """Return a JPEG's rotation tag, if it turns or mirrors the picture."""
    with (
        suppress(OSError, ValueError),
        warnings.catch_warnings(action="ignore"),
        Image.open(path) as image,
    ):
        if image.format in ("JPEG", "MPO") and (tag := image.getexif().get(_ORIENTATION)) in _TURNS:
            return int(tag)
    return None


def as_stored(points: ArrayLike, tag: int, size: tuple[int, int]) -> Floats:
    """Return where points on the turned picture lie on the stored one, of (width, height)."""
    swap, *backward = _TURNS[tag]
    shown = np.asarray(points, float).reshape(-1, 2)
    placed = shown[:, ::-1] if swap else shown
    return np.where(backward, np.subtract(size, 1) - placed, placed)
