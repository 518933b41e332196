"""Whether a photograph is still the one that was read."""

import base64
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from centrum.formats.files import file_digest
from centrum.formats.images.files import read_image
from centrum.imaging.pixels import shrunk

_SIDE, _SAME = 12, 4


def identity(path: Path, pixels: NDArray) -> str:
    """Return a digest of the file, and a tiny picture that survives saving it in another form."""
    return f"{file_digest(path)}:{base64.b64encode(_tiny(pixels).tobytes()).decode()}"


def same_picture(one: str, other: str) -> bool:
    """Say whether two identities are of one picture."""
    try:
        a, b = (
            np.frombuffer(base64.b64decode(text.partition(":")[2]), np.uint8).astype(int)
            for text in (one, other)
        )
        return bool(np.abs(a - b).max() <= _SAME)
    except ValueError:
        return False


def still_the_same(path: Path, known: str, size: tuple[int, int] | None) -> bool:
    """Say whether a file shows the picture that was read. It is decoded only if its bytes differ."""
    if known.startswith(f"{file_digest(path)}:"):
        return True
    pixels = read_image(path)
    return size in (None, pixels.shape[1::-1]) and same_picture(known, identity(path, pixels))


def _tiny(pixels: NDArray) -> NDArray[np.uint8]:
    small = np.atleast_3d(shrunk(pixels, max(1, min(pixels.shape[:2]) // 200))).mean(axis=2)
    return (
        (255 * np.clip(cv2.resize(small, (_SIDE, _SIDE), interpolation=cv2.INTER_AREA), 0, 1))
        .round()
        .astype(np.uint8)
    )
