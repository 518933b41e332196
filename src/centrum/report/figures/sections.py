"""Photographs with their marks."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from centrum.geometry import Axis
from centrum.imaging.pixels import shrunk
from centrum.imaging.strip import Strip
from centrum.report.canvas import drawn_later, panels
from centrum.report.saving import styled
from centrum.study import Reading

# A journal's full page width is about 180 mm, and it asks for at least 300 dots to the inch.
_WIDTH_INCHES, _DPI = 7.0, 400


@drawn_later
def sections(examples: Sequence[tuple[Strip, Reading]]) -> Figure:
    """Draw straightened arms one above another, with their numbered marks."""
    figure, grid = panels(len(examples), 1.7, most_across=1)
    figure.set_figwidth(9)
    for axes, (strip, reading) in zip(grid, examples, strict=True):
        pixels = np.clip(strip.pixels, 0, 1)
        axes.imshow(pixels.squeeze(), cmap="gray")
        places = Axis(reading.axis).along([mark.position for mark in reading.marks]) / strip.step_px
        numbered = [
            (x, n) for x, n in zip(places, reading.band_numbers, strict=True) if n is not None
        ]
        for x, number in numbered:
            shape, colour = ("o", "#ffe14d") if number else ("D", "#35e0ff")
            axes.plot(x, len(pixels) // 2, shape, mec=colour, mfc="none", markersize=5)
        labels = ["\n" * (n > 9 and n % 2) + str(n or "B") for _, n in numbered]
        axes.set_xticks([x for x, _ in numbered], labels, fontsize=8)
        axes.set_title(f"{reading.section}: count {reading.count}", loc="left")
        axes.set_yticks([])
        axes.spines[:].set_visible(False)
    return figure


def annotated(
    image: NDArray, reading: Reading, mm_per_px: float | None, kind: str, *, simulated: bool
) -> bytes:
    """Return a file of the photograph with its axis, numbered marks and a scale bar."""
    height, width = image.shape[:2]
    factor = max(1, width // round(_WIDTH_INCHES * _DPI))
    pixels = np.clip(shrunk(image, factor), 0, 1)
    outlined: dict[str, Any] = {
        "color": "white",
        "path_effects": [withStroke(linewidth=2, foreground="black")],
    }
    with styled():
        figure = Figure(figsize=(_WIDTH_INCHES, _WIDTH_INCHES * height / width))
        axes = figure.add_axes((0, 0, 1, 1), frameon=False, xticks=[], yticks=[])
        right, bottom = factor * np.array(pixels.shape[1::-1]) - 0.5
        axes.imshow(pixels, cmap="gray", vmin=0, vmax=1, extent=(-0.5, right, bottom, -0.5))
        axes.autoscale(False)
        axis = Axis(reading.axis)
        axes.plot(*axis.vertices.T, color="white", linewidth=0.5)
        marks = zip(reading.marks, reading.band_numbers, strict=True)
        for i, (mark, number) in enumerate(marks):
            shape = "x" if number is None else "o" if number else "D"
            axes.plot(
                *mark.position, shape, mfc="none", markersize=4.5, markeredgewidth=0.8, **outlined
            )
            side = axis.normals(axis.along([mark.position]), 0.06 * axis.length)[0] * (-1) ** i
            label = "Tag" * (mark.kind == "tag") if number is None else str(number or "BM")
            axes.annotate(
                label,
                mark.position,
                side * (15, -15),
                textcoords="offset points",
                ha="center",
                va="center",
                fontsize=8,
                **outlined,
            )
        axes.annotate(
            "F",
            reading.axis[0],
            (8, 0),
            textcoords="offset points",
            va="center",
            fontsize=8,
            **outlined,
        )
        per_px = mm_per_px or 1.0
        decade = 10 ** np.floor(np.log10(width * per_px / 5))
        bar = decade * max(step for step in (1, 2, 5) if step * decade <= width * per_px / 4.99)
        ends, level = np.array([0, bar / per_px]) + 0.04 * width, 0.07 * height
        axes.plot(
            ends,
            [level] * 2,
            linewidth=3,
            solid_capstyle="butt",
            color="white",
            path_effects=[withStroke(linewidth=4.5, foreground="black")],
        )
        caption = f"{bar:g} {'mm' if mm_per_px else 'pixels'}" + " (simulated)" * simulated
        axes.annotate(
            caption, (ends[0], level), (0, 6), textcoords="offset points", fontsize=9, **outlined
        )
        buffer = io.BytesIO()
        figure.savefig(buffer, format=kind, dpi=_DPI)
    return buffer.getvalue()
