"""The calibration that ImageJ or a microscope left in a file."""

import warnings
from contextlib import suppress
from math import isclose
from pathlib import Path

from PIL import Image

from centrum.formats.images.files import chosen_picture
from centrum.outcomes import CentrumError

_MM_IN_AN_INCH = 25.4
# Cameras and printers write these whatever the magnification. Saved again, they look like a scale.
_USUAL_DPI = (72, 75, 96, 100, 120, 144, 150, 180, 200, 240, 300, 350, 400, 600, 1200, 2400, 4800)


class NotSquareError(CentrumError):
    """Pixels that are longer than they are wide, on which no one scale holds."""


def stored_scale(path: Path, plane: int | None = None) -> float | None:
    """Return millimetres per pixel from a file's calibration; None if it has none, or only a dpi."""
    scale = _stated(path, plane)
    return None if scale and as_dpi(scale) else scale


def printed_scale(path: Path, plane: int | None = None) -> float | None:
    """Return millimetres per pixel by a file's dots per inch. That is true only of a scanner's."""
    if scale := _stated(path, plane):
        return scale
    with (
        suppress(OSError, ValueError),
        warnings.catch_warnings(action="ignore"),
        Image.open(path) as image,
    ):
        across, down = map(float, image.info.get("dpi", (0, 0)))
        return (
            _MM_IN_AN_INCH / across if across > 1 and isclose(across, down, rel_tol=0.01) else None
        )
    return None


def doubtful_dpi(path: Path, plane: int | None = None) -> int | None:
    """Return the usual print resolution that a file's calibration amounts to, if it does."""
    return as_dpi(scale) if (scale := _stated(path, plane)) else None


def as_dpi(mm_per_px: float) -> int | None:
    """Return the usual print resolution that has this scale, if any has."""
    return next(
        (n for n in _USUAL_DPI if isclose(_MM_IN_AN_INCH / n, mm_per_px, rel_tol=3e-4)), None
    )


def _stated(path: Path, plane: int | None) -> float | None:
    try:
        sides = chosen_picture(path, plane).pixel_mm
    except CentrumError:
        return None
    if not sides or not all(0 < side < 1e3 for side in sides):
        return None
    if max(sides) > 1.01 * min(sides):
        raise NotSquareError(f"{path}: its pixels are not square. Resample it so that they are.")
    return sides[0]
