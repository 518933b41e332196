"""The look that all figures share, and their conversion for the page."""

import base64
import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial, wraps
from itertools import cycle
from threading import RLock
from typing import Any, ParamSpec

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from centrum.outcomes import ALL

P = ParamSpec("P")

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_DRAWING = RLock()
INK = "#1c2430"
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
    "png": {"dpi": 300, "pil_kwargs": {"compress_level": 3}},
    "jpeg": {"dpi": 170, "pil_kwargs": {"quality": 88}},
}


def panels(
    count: int, height: float = 3.6, most_across: int = 3, **shared: Any
) -> tuple[Figure, list[Axes]]:
    """Return a figure as wide as the page, with `count` panels in rows."""
    across = min(count, most_across)
    down = -(-count // across)
    figure = Figure(figsize=(9 if across > 1 else 6.4, height * down), layout="constrained")
    grid = list(np.ravel(figure.subplots(down, across, **shared)))
    for spare in grid[count:]:
        spare.remove()
    return figure, grid[:count]


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the shared style. Matplotlib's settings are global, so one thread draws at a time."""
    with _DRAWING, matplotlib.rc_context(_STYLE):
        yield


class Drawing:
    """A figure that is drawn only when a page or a file needs it."""

    def __init__(self, draw: Callable[[], Figure]) -> None:
        self._draw = draw
        self._files: dict[str, bytes] = {}

    @cached_property
    def _figure(self) -> Figure:
        with styled():
            return self._draw()

    def file(self, kind: str) -> bytes:
        """Return the content of an svg, png or jpeg file."""
        if kind not in self._files:
            buffer = io.BytesIO()
            with styled():
                self._figure.savefig(buffer, format=kind, **_SAVING[kind])
                self._figure.set_layout_engine("none")
            self._files[kind] = buffer.getvalue()
        return self._files[kind]

    def uri(self) -> str:
        """Return a data URI: a JPEG of a figure that holds a photograph, else an SVG."""
        photographic = any(axes.images for axes in self._figure.axes)
        kind, media = ("jpeg", "jpeg") if photographic else ("svg", "svg+xml")
        return f"data:image/{media};base64,{base64.b64encode(self.file(kind)).decode()}"


def drawn_later(draw: Callable[P, Figure]) -> Callable[P, Drawing]:
    """Make a drawing function return a `Drawing`, in the shared style."""

    @wraps(draw)
    def later(*args: P.args, **kwargs: P.kwargs) -> Drawing:
        return Drawing(partial(draw, *args, **kwargs))

    return later


def group_colours(levels: Iterable[str]) -> dict[str, str]:
    """Return a colour for each group; the pooled and the unnamed are dark."""
    named = sorted(set(levels) - {ALL, ""}, key=lambda level: (level != "F", level != "M", level))
    return {ALL: INK, "": INK} | dict(zip(named, cycle(COLOURS), strict=False))


def dots(axes: Axes, x: Any, y: Any, colour: str, label: str | None = None) -> None:
    """Draw animals."""
    axes.plot(
        x,
        y,
        "o",
        color=colour,
        markersize=3.6,
        alpha=0.55,
        markeredgewidth=0,
        label=label,
        rasterized=len(x) > 1500,
    )
