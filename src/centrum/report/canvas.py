"""The look that all figures share, and their conversion for the page."""

import base64
from collections.abc import Callable, Iterable
from functools import cached_property, partial, wraps
from itertools import cycle
from typing import Any, ParamSpec

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from centrum.outcomes import ALL
from centrum.report.saving import figure_files, styled

P = ParamSpec("P")

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
INK = "#1c2430"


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


class Drawing:
    """A figure that is drawn only when a page or a file needs it."""

    def __init__(self, draw: Callable[[], Figure]) -> None:
        self._draw = draw
        self.files: dict[str, bytes] = {}

    @cached_property
    def figure(self) -> Figure:
        """The figure itself."""
        with styled():
            return self._draw()

    @property
    def page_kind(self) -> str:
        """The kind of file that a page shows: jpeg if the figure holds a photograph, else svg."""
        return "jpeg" if any(axes.images for axes in self.figure.axes) else "svg"

    def file(self, kind: str) -> bytes:
        """Return the content of an svg, png or jpeg file."""
        if kind not in self.files:
            self.files |= figure_files(self.figure, [kind])
        return self.files[kind]

    def uri(self) -> str:
        """Return the figure as a data URI, for a page."""
        kind = self.page_kind
        media = "svg+xml" if kind == "svg" else kind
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
