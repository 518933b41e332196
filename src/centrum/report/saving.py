"""A figure as the content of SVG, PNG and JPEG files.

Helper processes import this module and little else, so it must stay quick to import.
"""

import io
import struct
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any

import imagecodecs
import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

_DRAWING = RLock()
_STYLE: dict[Any, Any] = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "font.size": 10,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "font.family": ["DejaVu Sans", "sans-serif"],
    "svg.hashsalt": "centrum",
    "text.parse_math": False,
}
_SAVING: dict[str, dict[str, Any]] = {
    "svg": {"dpi": 170, "metadata": {"Date": None}},
    "jpeg": {"dpi": 170, "pil_kwargs": {"quality": 88}},
}
# What journals ask for.
_PNG_DPI = 300
# A PNG's signature and its header, after which the resolution may stand.
_PNG_HEAD_BYTES = 33


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the shared style. Matplotlib's settings are global, so one thread draws at a time."""
    with _DRAWING, matplotlib.rc_context(_STYLE):
        yield


def figure_files(figure: Figure, kinds: Iterable[str]) -> dict[str, bytes]:
    """Return the content of a file of each kind: svg, png or jpeg."""
    files = {}
    with styled():
        # Left to itself, matplotlib would draw the whole figure once more to lay it out.
        if layout := figure.get_layout_engine():
            FigureCanvasAgg(figure)
            layout.execute(figure)
            figure.set_layout_engine(None)
        for kind in kinds:
            if kind == "png":
                files[kind] = _png(figure)
            else:
                buffer = io.BytesIO()
                figure.savefig(buffer, format=kind, **_SAVING[kind])
                files[kind] = buffer.getvalue()
    return files


def _png(figure: Figure) -> bytes:
    """Matplotlib's own writer takes longer to compress a figure than to draw it."""
    usual, figure.dpi = figure.dpi, _PNG_DPI
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    figure.dpi = usual
    pixels = np.asarray(canvas.buffer_rgba())
    png = imagecodecs.png_encode(pixels, level=1, filter=imagecodecs.PNG.FILTER.UP)
    per_metre = round(_PNG_DPI / 0.0254)
    chunk = b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1)
    resolution = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return bytes(png[:_PNG_HEAD_BYTES]) + resolution + bytes(png[_PNG_HEAD_BYTES:])
