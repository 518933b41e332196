"""A reading as the arrays that napari's layers take. Nothing here needs a viewer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from centrum.geometry import Axis, Floats, Point, swap_xy
from centrum.study import Reading

COLOURS = {
    "axis": "#ffffff",
    "birth": "#35e0ff",
    "band": "#ffe14d",
    "check": "#ff9a5c",
    "selected": "#ff4fd8",
    "scale": "#5dff8a",
}
_SYMBOLS = {"axis": "square", "birth": "diamond", "band": "disc", "check": "x", "scale": "cross"}
# In points of the screen.
_SIZES = {"axis": 9, "birth": 16, "band": 13, "check": 12, "scale": 14}
_LABEL_SIZE, _LABEL_REACH = 19, 26
_CLEAR, _LABEL_GROUND = "#00000000", "#000000a8"


@dataclass(frozen=True)
class Dot:
    """One point of the marks layer: a hollow symbol, or a label on a dark disc."""

    position: Point
    symbol: str
    size: float
    border: str = _CLEAR
    face: str = _CLEAR
    text: str = ""
    text_colour: str = "white"


def mark_labels(reading: Reading) -> list[str]:
    """Return the text beside each mark: B for birth, a band's number, or none if not counted."""
    return ["" if number is None else str(number or "B") for number in reading.band_numbers]


def mark_colours(reading: Reading, selected: int | None) -> list[str]:
    """Return each mark's colour. A band from before birth looks like a check: it is not counted."""
    return [
        COLOURS["selected" if i == selected else "check" if number is None else mark.kind]
        for i, (mark, number) in enumerate(zip(reading.marks, reading.band_numbers, strict=True))
    ]


def dots(
    reading: Reading,
    selected: int | None,
    scale_ends: Sequence[Point],
    candidates: Sequence[Point],
    px_per_point: float,
) -> list[Dot]:
    """Return the axis's points, a scale bar's ends, runners-up, the marks and their labels, bottom first."""

    def symbol(position: Point, kind: str, colour: str) -> Dot:
        return Dot(position, _SYMBOLS[kind], _SIZES[kind] * px_per_point, colour)

    drawn = [symbol(point, "axis", COLOURS["axis"]) for point in reading.axis]
    drawn += [symbol(point, "scale", COLOURS["scale"]) for point in scale_ends]
    drawn += [Dot(point, "disc", 6 * px_per_point, "black", "white") for point in candidates]
    if not reading.marks:
        return drawn
    axis, colours = Axis(reading.axis), mark_colours(reading, selected)
    places = np.array([mark.position for mark in reading.marks])
    # Numbers alternate between the sides, so that crowded bands stay legible.
    reach = _LABEL_REACH * px_per_point * (-1) ** np.arange(len(places))
    beside = places + axis.normals(axis.along(places), 0.06 * axis.length) * reach[:, None]
    for mark, colour, label, (x, y) in zip(
        reading.marks, colours, mark_labels(reading), beside, strict=True
    ):
        drawn.append(symbol(mark.position, mark.kind, colour))
        if label:
            size = _LABEL_SIZE * px_per_point
            drawn.append(Dot((x, y), "disc", size, _CLEAR, _LABEL_GROUND, label, colour))
    return drawn


def lines(*paths: Sequence[Point]) -> Floats:
    """Return paths as vectors of shape (n, 2, 2): a start and a step, in (row, column)."""
    swapped = map(swap_xy, paths)
    return np.concatenate([np.stack([p[:-1], np.diff(p, axis=0)], axis=1) for p in swapped])
