"""Photographs in, and simulated ones out."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from uuid import UUID

import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from centrum.formats import limits
from centrum.formats.files import read_bytes, read_start, write_atomically
from centrum.formats.images.microscopes import OWN_FORMATS, own_format_pictures
from centrum.formats.images.picture import Picture
from centrum.formats.images.tiff import TIFF_STARTS, tiff_pictures
from centrum.outcomes import CentrumError, some_of

IMAGE_SUFFIXES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".webp", *OWN_FORMATS)
_UNREAD_SUFFIXES = (
    *(".zvi", ".lof", ".vsi", ".oib", ".oir", ".ims", ".ndpi", ".mrxs"),
    *(".cr2", ".cr3", ".nef", ".arw", ".dng"),
)
_PLAIN_FORMATS = ["JPEG", "PNG", "BMP", "WEBP"]
# Pillow's own limit is below the scans that labs make. Ours is checked in its place.
Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS and max(Image.MAX_IMAGE_PIXELS, limits.PIXELS // 2)
# A picture with less than this share of the largest's area is a thumbnail, a label or an overview.
_LEAST_AREA = 0.3


def read_image(path: str | Path, plane: int | None = None) -> NDArray:
    """Return a photograph as (rows, columns) if grey, or (rows, columns, 3) RGB.

    The bit depth is kept and alpha is dropped. Of several pictures in a file, `plane` chooses one,
    counting from 1; by default the first of the largest is read. A rotation tag (EXIF) is ignored:
    a photo viewer's "rotate" may change that tag alone, and must not move marks.
    """
    picture = chosen_picture(Path(path), plane)
    with _decoding(Path(path)):
        if picture.size[0] * picture.size[1] > limits.PIXELS:
            raise Image.DecompressionBombError
        pixels = picture.read()
    if pixels.ndim == 3:
        pixels = pixels[..., :3] if pixels.shape[2] >= 3 else pixels[..., 0]
    return np.ascontiguousarray(pixels)


def pictures_in(path: Path) -> list[Picture]:
    """Return the pictures in a file, without its thumbnails."""
    if path.suffix.lower() in _UNREAD_SUFFIXES:
        raise CentrumError(
            f"{path}: this is a microscope's or a camera's own format. Export it from that software as "
            "TIFF, or open it in Fiji (File > Import > Bio-Formats) and use File > Save As > Tiff."
        )
    start = read_start(path, 4)
    with _decoding(path):
        if path.suffix.lower() in OWN_FORMATS and not start.startswith(b"\xff\xd8"):
            found = own_format_pictures(path)
        elif start.startswith(TIFF_STARTS):
            found = tiff_pictures(path)
        else:
            with Image.open(path, formats=_PLAIN_FORMATS) as image:
                found = [Picture("", image.size, partial(_plain, path))]
        largest = max(width * height for width, height in (own.size for own in found))
    # A project file holds separate photographs, which may be of any size.
    least = 0 if path.suffix.lower() == ".lif" else _LEAST_AREA * largest
    return [own for own in found if own.size[0] * own.size[1] >= least]


def chosen_picture(path: Path, plane: int | None = None) -> Picture:
    """Return one of a file's pictures, counting from 1; by default the first of the largest."""
    found = pictures_in(path)
    if plane is None:
        return max(found, key=lambda own: own.size[0] * own.size[1])
    if not 1 <= plane <= len(found):
        raise CentrumError(f"{path} has no picture {plane}. Choose from: {listed_pictures(found)}.")
    return found[plane - 1]


def other_pictures(path: Path) -> str:
    """Say which of a file's several pictures is read unless one is chosen; "" if it has one."""
    if len(found := pictures_in(path)) == 1:
        return ""
    areas = [own.size[0] * own.size[1] for own in found]
    return (
        f"{path.name} holds {len(found)} pictures: {listed_pictures(found)}. Number "
        f"{areas.index(max(areas)) + 1} is used; --plane chooses another."
    )


def listed_pictures(pictures: list[Picture]) -> str:
    """Return the numbers and names of a file's pictures."""
    return some_of(
        (f"{i}" + f" ({own.name})" * bool(own.name) for i, own in enumerate(pictures, 1)), 12
    )


def stored_size(path: Path) -> tuple[int, int] | None:
    """Return a photograph's width and height without decoding it; None if its header does not say."""
    try:
        return chosen_picture(path).size
    except CentrumError:
        return None


def write_tiff(path: Path, pixels: NDArray, mm_per_px: float | None) -> None:
    """Save a picture without loss, with any scale as OME metadata."""
    import tifffile

    buffer, microns = io.BytesIO(), 1000 * (mm_per_px or 0)
    tifffile.imwrite(
        buffer,
        pixels,
        ome=True,
        photometric="rgb" if pixels.ndim == 3 else "minisblack",
        compression="zlib",
        metadata={"UUID": "urn:uuid:" + str(UUID(int=0))}
        | ({"PhysicalSizeX": microns, "PhysicalSizeY": microns} if microns else {}),
    )
    write_atomically(path, buffer.getvalue())


def write_jpeg(path: Path, pixels: NDArray) -> None:
    """Save an 8-bit image."""
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "JPEG", quality=90)
    write_atomically(path, buffer.getvalue())


@contextmanager
def _decoding(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Image.DecompressionBombError:
        raise CentrumError(
            f"{path}: over the limit of {limits.PIXELS // 10**6} megapixels. Crop it to the section."
        ) from None
    except CentrumError:
        raise
    # The decoders raise many unrelated types for a damaged file.
    except Exception as error:
        cause = (
            "not a format that centrum knows"
            if isinstance(error, UnidentifiedImageError)
            else error
        )
        raise CentrumError(
            f"{path}: cannot be read as an image ({cause}). Copy it again from the original, "
            "or export it from the microscope's software as TIFF or JPEG."
        ) from None


def _plain(path: Path) -> NDArray:
    data = read_bytes(path)
    with Image.open(io.BytesIO(data), formats=_PLAIN_FORMATS) as image:
        image.load()
        # Byte 24 of a PNG is its bit depth, and Pillow would cut 16-bit colour to 8.
        if image.format == "PNG" and data[24] == 16:
            import imagecodecs

            return imagecodecs.png_decode(data)
        if image.mode in ("L", "RGB"):
            return np.asarray(image)
        return np.asarray(image.convert("LA" if image.mode in ("1", "LA") else "RGBA"))
