"""The calibration that ImageJ or a microscope left in a TIFF."""

import re
from pathlib import Path
from xml.etree import ElementTree

from centrum.outcomes import CentrumError

MM_PER_UNIT = {
    **dict.fromkeys(
        ("um", "µm", "μm", "\\u00b5m", "\\u03bcm", "micron", "microns", "micrometer"), 1e-3
    ),
    "nm": 1e-6,
    "mm": 1.0,
    "millimeter": 1.0,
    "cm": 10.0,
    "m": 1e3,
}


def stored_scale(path: Path) -> float | None:
    """Return millimetres per pixel from ImageJ or OME metadata, or None.

    A resolution in dots per inch or centimetre alone is for a screen or a printer, and is ignored.
    """
    if path.suffix.lower() not in (".tif", ".tiff"):
        return None
    import tifffile

    try:
        with tifffile.TiffFile(path) as file:
            if file.is_ome:
                sizes = _ome_sizes(file.ome_metadata or "")
            else:
                unit = (
                    str((file.imagej_metadata or {}).get("unit", "")).casefold().replace("μ", "µ")
                )
                tags = (
                    file.pages.first.tags[name].value for name in ("XResolution", "YResolution")
                )
                sizes = [MM_PER_UNIT[unit] * below / above for above, below in tags]
    except (OSError, ValueError, LookupError, ArithmeticError, ElementTree.ParseError):
        return None
    if not sizes or not all(0 < size < 1e3 for size in sizes):
        return None
    if max(sizes) > 1.01 * min(sizes):
        raise CentrumError(f"{path}: its pixels are not square. Resample it so that they are.")
    return sizes[0]


def _ome_sizes(xml: str) -> list[float]:
    pixels = next(
        (e for e in ElementTree.fromstring(xml).iter() if re.search(r"\bPixels$", e.tag)), None
    )
    found = {} if pixels is None else pixels.attrib
    return [
        float(found[f"PhysicalSize{side}"])
        * MM_PER_UNIT[found.get(f"PhysicalSize{side}Unit", "µm")]
        for side in "XY"
        if f"PhysicalSize{side}" in found
    ]
