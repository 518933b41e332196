"""A photograph's pixels, without the names, dates and comments stored beside them."""

import re
from pathlib import Path

from centrum.formats.files import read_bytes
from centrum.formats.images.files import read_image

# JPEG segments that hold metadata: comments, and all application data but Adobe's colour flag.
_METADATA = {0xFE, *range(0xE0, 0xF0)} - {0xEE}
_NEXT_MARKER = re.compile(rb"\xff[^\x00\xd0-\xd7\xff]")


def without_metadata(path: Path) -> tuple[str, bytes]:
    """Return a suffix, and a file that decodes to exactly the same pixels."""
    pixels, data = read_image(path), read_bytes(path)
    if data.startswith(b"\xff\xd8"):
        return ".jpg", _bare_jpeg(data)
    import imagecodecs

    if pixels.dtype.name in ("uint8", "uint16"):
        return ".png", bytes(imagecodecs.png_encode(pixels, level=3))
    return ".tif", bytes(
        imagecodecs.tiff_encode(pixels, photometric="rgb" if pixels.ndim == 3 else "minisblack")
    )


def _bare_jpeg(data: bytes) -> bytes:
    kept, at = [data[:2]], 2
    while (marker := _NEXT_MARKER.search(data, at)) and marker[0] != b"\xff\xd9":
        kept.append(data[at : marker.start()])
        at = marker.end() + int.from_bytes(data[marker.end() : marker.end() + 2])
        if marker[0][1] not in _METADATA:
            kept.append(data[marker.start() : at])
    return b"".join([*kept, data[at : marker.start() if marker else None], b"\xff\xd9"])
