"""Photographs in, and simulated ones out."""

import io
import warnings
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from centrum.formats import limits
from centrum.formats.files import read_bytes, write_atomically
from centrum.outcomes import CentrumError

IMAGE_SUFFIXES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp")
_VENDOR_SUFFIXES = (
    ".czi",
    ".zvi",
    ".lif",
    ".lof",
    ".nd2",
    ".vsi",
    ".oib",
    ".oir",
    ".ims",
    ".ndpi",
    ".mrxs",
    ".heic",
    ".cr2",
    ".cr3",
    ".nef",
    ".arw",
    ".dng",
)
# Pillow's own limit is below the scans that labs make. Ours is checked in its place.
Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS and max(Image.MAX_IMAGE_PIXELS, limits.PIXELS // 2)
_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def read_image(path: str | Path) -> NDArray:
    """Return a photograph as (rows, columns) if grey, or (rows, columns, 3) RGB.

    The bit depth is kept and alpha is dropped. Of a TIFF, the largest page is read. A rotation tag
    (EXIF) is ignored: a photo viewer's "rotate" may change that tag alone, and must not move marks.
    """
    if Path(path).suffix.lower() in _VENDOR_SUFFIXES:
        raise CentrumError(
            f"{path}: this is a microscope's or a camera's own format. Export it from that software as "
            "TIFF, or open it in Fiji (File > Import > Bio-Formats) and use File > Save As > Tiff."
        )
    data = read_bytes(Path(path))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            pixels = (_tiff if data.startswith(_TIFF_STARTS) else _other)(data)
    except Image.DecompressionBombError:
        raise CentrumError(
            f"{path}: over the limit of {limits.PIXELS // 10**6} megapixels. Crop it to the section."
        ) from None
    # The decoders raise many unrelated types for a damaged file.
    except Exception as error:
        cause = (
            "not a JPEG, PNG, TIFF or BMP" if isinstance(error, UnidentifiedImageError) else error
        )
        raise CentrumError(
            f"{path}: cannot be read as an image ({cause}). Copy it again from the original, "
            "or export it from the microscope's software as TIFF or JPEG."
        ) from None
    if pixels.ndim == 3:
        pixels = pixels[..., :3] if pixels.shape[2] >= 3 else pixels[..., 0]
    return np.ascontiguousarray(pixels)


def stored_size(path: Path) -> tuple[int, int] | None:
    """Return a photograph's width and height without decoding it; None if its header does not say."""
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path) as image:
            return image.size
    except (OSError, ValueError, Image.DecompressionBombError):
        return None


def write_jpeg(path: Path, pixels: NDArray) -> None:
    """Save an 8-bit image."""
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "JPEG", quality=90)
    write_atomically(path, buffer.getvalue())


def _tiff(data: bytes) -> NDArray:
    import tifffile

    with tifffile.TiffFile(io.BytesIO(data)) as file:
        # A scanner may put a thumbnail or a label first.
        page = max(
            (one.aspage() for one in islice(file.pages, 50)),
            key=lambda one: one.imagewidth * one.imagelength,
        )
        if page.imagewidth * page.imagelength > limits.PIXELS or page.nbytes > limits.IMAGE_BYTES:
            raise Image.DecompressionBombError
        if file.series[0].axes == "CYX" and file.series[0].shape[0] == 3 and not file.is_shaped:
            return np.moveaxis(file.series[0].asarray(), 0, -1)
        pixels = page.asarray()
        if page.axes == "SYX":
            pixels = np.moveaxis(pixels, 0, -1)
        elif page.axes not in ("YX", "YXS"):
            raise ValueError("it is a volume, not one picture")
        if page.photometric == tifffile.PHOTOMETRIC.PALETTE and page.colormap is not None:
            pixels = page.colormap.T[pixels]
        elif page.photometric == tifffile.PHOTOMETRIC.MINISWHITE:
            pixels = np.invert(pixels)
        elif page.photometric == tifffile.PHOTOMETRIC.SEPARATED:
            paper = np.invert(pixels) / np.float32(np.iinfo(pixels.dtype).max)
            pixels = (255 * paper[..., :3] * paper[..., 3:4]).astype(np.uint8)
        return pixels


def _other(data: bytes) -> NDArray:
    with Image.open(io.BytesIO(data), formats=["JPEG", "PNG", "BMP"]) as image:
        image.load()
        # Byte 24 of a PNG is its bit depth, and Pillow would cut 16-bit colour to 8.
        if image.format == "PNG" and data[24] == 16:
            import imagecodecs

            return imagecodecs.png_decode(data)
        if image.mode in ("L", "RGB"):
            return np.asarray(image)
        return np.asarray(image.convert("LA" if image.mode in ("1", "LA") else "RGBA"))
