"""The pictures in a TIFF, with the scales that ImageJ or OME metadata give them."""

import re
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from centrum.formats import limits
from centrum.formats.images.picture import MOST_PICTURES, Picture, planes_of
from centrum.formats.tables.units import factor

TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
# From Y, Cb and Cr to red, green and blue, by the usual weights of ITU-R BT.601.
_TO_RGB = np.array([[1, 1, 1], [0, -0.344136, 1.772], [1.402, -0.714136, 0]], np.float32)


def tiff_pictures(path: Path) -> list[Picture]:
    """Return each page. Three channels that are the whole file are one picture in colour."""
    import tifffile

    with tifffile.TiffFile(path) as file:
        pages = [page.aspage() for page in islice(file.pages, MOST_PICTURES)]
        first, scales = file.series[0], _scales(file)
        about = {
            page.offset: (name, scales[min(number, len(scales) - 1)])
            for number, series in enumerate(file.series)
            for page, (name, _) in zip(
                series.pages, _planes(series, len(file.series)), strict=False
            )
            if page is not None
        }
        pictures = []
        for number, page in enumerate(pages):
            name, scale = about.get(page.offset, ("", ()))
            read = partial(_page, path, number)
            pictures.append(Picture(name, (page.imagewidth, page.imagelength), read, scale))
        if first.axes == "CYX" and first.shape[0] == 3 and not file.is_shaped:
            pictures[:3] = [Picture("", pictures[0].size, partial(_channels, path), scales[0])]
        return pictures


def _planes(series: Any, of: int) -> Any:
    sizes = {a: n for a, n in zip(series.axes, series.shape, strict=True) if a not in "YXS"}
    return planes_of(sizes, series.name if of > 1 else "")


def _scales(file: Any) -> list[tuple[float, ...]]:
    """Return a pixel's sides in mm for each series, or once for them all."""
    try:
        if file.is_ome:
            found = ElementTree.fromstring(file.ome_metadata).iter()
            return [_ome_scale(e.attrib) for e in found if re.search(r"\bPixels$", e.tag)] or [()]
        mm = factor(str((file.imagej_metadata or {}).get("unit", "")), "mm")
        tags = (file.pages.first.tags[name].value for name in ("XResolution", "YResolution"))
        return [tuple(mm * below / above for above, below in tags) if mm else ()]
    except (ValueError, LookupError, ArithmeticError, ElementTree.ParseError):
        return [()]


def _ome_scale(pixels: dict[str, str]) -> tuple[float, ...]:
    return tuple(
        float(pixels[f"PhysicalSize{side}"]) * mm
        for side in "XY"
        if f"PhysicalSize{side}" in pixels
        and (mm := factor(pixels.get(f"PhysicalSize{side}Unit", "µm"), "mm"))
    )


def _channels(path: Path) -> NDArray:
    import tifffile

    return np.moveaxis(tifffile.imread(path), 0, -1)


def _page(path: Path, number: int) -> NDArray:
    import tifffile

    kinds = tifffile.PHOTOMETRIC
    with tifffile.TiffFile(path) as file:
        page = file.pages[number].aspage()
        if page.nbytes > limits.IMAGE_BYTES:
            raise Image.DecompressionBombError
        pixels = page.asarray()
        if page.axes == "SYX":
            pixels = np.moveaxis(pixels, 0, -1)
        elif page.axes not in ("YX", "YXS"):
            raise ValueError("it is a volume, not one picture")
        if page.photometric == kinds.PALETTE and page.colormap is not None:
            return page.colormap.T[pixels if pixels.ndim == 2 else pixels[..., 0]]
        if page.photometric == kinds.MINISWHITE:
            return np.invert(pixels)
        if page.photometric == kinds.SEPARATED:
            paper = np.invert(pixels) / np.float32(np.iinfo(pixels.dtype).max)
            return (255 * paper[..., :3] * paper[..., 3:4]).astype(np.uint8)
        # The JPEG decoder gives RGB by itself.
        if (
            page.photometric == kinds.YCBCR
            and "JPEG" not in tifffile.COMPRESSION(page.compression).name
        ):
            most = np.iinfo(pixels.dtype).max
            centred = pixels[..., :3] - np.array([0, 1, 1], np.float32) * ((most + 1) // 2)
            return (centred @ _TO_RGB).round().clip(0, most).astype(pixels.dtype)
        return pixels
