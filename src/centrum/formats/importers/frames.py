"""Which way round ImageJ showed a photograph whose positions are being imported."""

from pathlib import Path

import numpy as np

from centrum.formats.images.files import read_image
from centrum.formats.images.turning import as_stored, rotation_tag
from centrum.formats.importers.incoming import ImportedData
from centrum.geometry import Floats, as_points, in_frame
from centrum.outcomes import CentrumError

# Marks are taken to be on the section where the picture under them varies this many times as much.
_CLEARLY_MORE = 5
# The picture is looked at this share of the axis around each mark. Less than _NOISE of white is nothing.
_AROUND, _NOISE = 0.03, 0.004


def on_stored_pixels(points: Floats, photograph: Path, imported: ImportedData) -> Floats:
    """Return positions from ImageJ on the pixels as stored. A rotation tag may have turned them."""
    tag, said = rotation_tag(photograph), imported.options.exif
    if not tag or said == "stored" or len(points) < 2:
        return points
    pixels = read_image(photograph)
    turned = as_stored(points, tag, (pixels.shape[1], pixels.shape[0]))
    if said == "turned":
        return turned
    as_is, if_turned = (_detail(pixels, own) for own in (points, turned))
    if max(as_is, if_turned) <= _CLEARLY_MORE * min(as_is, if_turned):
        raise CentrumError(
            f"{photograph.name} has a rotation tag, which some versions of ImageJ obey. Give "
            "--exif turned if ImageJ showed it as a photo viewer does, or --exif stored if it "
            "showed it as centrum does"
        )
    way = "turned" if if_turned > as_is else "stored"
    imported.warnings.append(
        f"{photograph.name} has a rotation tag. Its marks fit the picture as {way}, and are taken so. "
        "Look at one in the window; --exif says otherwise."
    )
    return turned if way == "turned" else points


def _detail(pixels: np.ndarray, points: Floats) -> float:
    """Return how much the picture varies around the marks; below 0 if any is off it."""
    if not all(
        in_frame(point, (pixels.shape[1], pixels.shape[0]), 1) for point in as_points(points)
    ):
        return -1.0
    reach = max(round(_AROUND * np.linalg.norm(points - points[0], axis=1).max()), 3)
    patches = (
        pixels[max(y - reach, 0) : y + reach + 1, max(x - reach, 0) : x + reach + 1]
        for x, y in points.round().astype(int).tolist()
    )
    spreads = [np.atleast_3d(patch).mean(axis=2).std() for patch in patches]
    return float(np.median(spreads) + _NOISE * pixels[::8, ::8].max() + 1e-9)
