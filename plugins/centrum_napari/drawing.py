"""A reading as the points and lines that napari's layers take. Nothing here needs a viewer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import dist

import numpy as np

from centrum.geometry import Axis, Floats, Point, swap_xy
from centrum.study import Reading
from centrum.workflows.analyses.agreed_counts import read_name
from centrum.workflows.proposing.assistant import Change
from centrum.workflows.reading.consensus import Comparison

COLOURS = {
    "axis": "#ffffff",
    "birth": "#35e0ff",
    "band": "#ffe14d",
    "doubtful": "#ff5a4d",
    "check": "#ff9a5c",
    "selected": "#ff4fd8",
    "scale": "#5dff8a",
    "tag": "#b6ff3c",
    "added": "#5dff8a",
    "removed": "#ff5a4d",
}
_READER_COLOURS = ("#56b4e9", "#2fd6a0", "#f2a1d0", "#e69f00", "#b79cff", "#c8e85a", "#ffffff")
_SYMBOLS = {
    "axis": "square",
    "birth": "diamond",
    "band": "disc",
    "check": "x",
    "scale": "cross",
    "tag": "star",
}
# In points of the screen.
_SIZES = {"axis": 9, "birth": 16, "band": 13, "check": 12, "scale": 14, "tag": 16}
_LABEL_SIZE, _LABEL_REACH, _READER_STEP = 20, 27, 10
_CLEAR, _LABEL_GROUND = "#00000000", "#000000a8"
_DOUBTFUL = 0.7


@dataclass(frozen=True)
class Dot:
    """One point of the marks layer: a symbol, or a label on a dark disc. `size` is on the screen."""

    position: Point
    symbol: str
    size: float
    border: str = _CLEAR
    face: str = _CLEAR
    text: str = ""
    text_colour: str = "white"


def mark_labels(reading: Reading) -> list[str]:
    """Return the text beside each mark: B, T, a band's number, or none; with ? if it is doubtful."""
    return [
        "T" * (mark.kind == "tag")
        if number is None
        else str(number or "B")
        + "?" * (mark.confidence is not None and mark.confidence < _DOUBTFUL)
        for mark, number in zip(reading.marks, reading.band_numbers, strict=True)
    ]


def mark_colours(reading: Reading, selected: int | None) -> list[str]:
    """Return each mark's colour. A band from before birth looks like a check: it is not counted."""
    kinds = (
        "check" if not label else "doubtful" if label.endswith("?") else mark.kind
        for mark, label in zip(reading.marks, mark_labels(reading), strict=True)
    )
    return [COLOURS["selected" if i == selected else kind] for i, kind in enumerate(kinds)]


def reader_colours(readers: Sequence[str], comparison: Comparison) -> dict[str, str]:
    """Return a colour for each read, by its reader's place among all of a study's `readers`."""
    return {
        read_name(reading): _READER_COLOURS[readers.index(reading.reader) % len(_READER_COLOURS)]
        for reading in comparison.readings.values()
    }


def symbols(points: Sequence[Point], kind: str) -> list[Dot]:
    """Return the points of an axis or of a scale bar."""
    return [Dot(point, _SYMBOLS[kind], _SIZES[kind], COLOURS[kind]) for point in points]


def candidate_dots(points: Sequence[Point]) -> list[Dot]:
    """Return the proposer's runners-up."""
    return [Dot(point, "disc", 6, "black", "white") for point in points]


def change_dots(change: Change) -> list[Dot]:
    """Return a green ring round each mark that solving again added, and a red cross where one went."""
    return [
        *(Dot(point, "disc", 24, COLOURS["added"]) for point in change.added),
        *(Dot(point, "x", 13, "black", COLOURS["removed"]) for point in change.removed),
    ]


def mark_dots(
    reading: Reading, selected: int | None, px_per_point: float, *, one_side: bool = False
) -> list[Dot]:
    """Return hollow marks, which leave the band in view, and their labels."""
    if not reading.marks:
        return []
    places = [mark.position for mark in reading.marks]
    # Numbers alternate between the sides, so that crowded bands stay legible.
    turns = np.arange(len(places)) % 2
    reach = -_LABEL_REACH - _LABEL_SIZE * turns if one_side else _LABEL_REACH * (1 - 2 * turns)
    beside = _beside(reading, places, px_per_point * reach)
    steps = np.hypot(*np.diff(places, axis=0).T) / px_per_point
    room = np.minimum(np.r_[np.inf, steps], np.r_[steps, np.inf])
    colours = mark_colours(reading, selected)
    drawn = [
        Dot(mark.position, _SYMBOLS[mark.kind], float(np.clip(gap, 7, _SIZES[mark.kind])), colour)
        for mark, colour, gap in zip(reading.marks, colours, room, strict=True)
    ]
    # From the edge inward, so that the count always shows; a label with no room waits for a zoom.
    labels: list[Dot] = []
    for label, colour, at in reversed(
        list(zip(mark_labels(reading), colours, beside, strict=True))
    ):
        if label and all(
            dist(at, dot.position) > 0.9 * _LABEL_SIZE * px_per_point for dot in labels
        ):
            labels.insert(0, Dot(at, "disc", _LABEL_SIZE, _CLEAR, _LABEL_GROUND, label, colour))
    # A dark ring outside each keeps it in sight on a stain of its own colour.
    return (
        [replace(dot, size=1.25 * dot.size, border=_LABEL_GROUND) for dot in drawn] + drawn + labels
    )


def reader_dots(
    comparison: Comparison, colours: Mapping[str, str], px_per_point: float
) -> list[Dot]:
    """Return each reader's marks in a row beside their own axis. A disputed one is larger, in red."""
    drawn = []
    for row, (name, marks) in enumerate(comparison.marks.items()):
        reach = np.full(len(marks), (14 + _READER_STEP * row) * px_per_point)
        for mark, at in zip(
            marks,
            _beside(comparison.readings[name], [m.position for m in marks], reach),
            strict=True,
        ):
            size, border = (13, COLOURS["doubtful"]) if mark.disputed else (8, "black")
            drawn.append(Dot(at, "disc" if mark.number else "diamond", size, border, colours[name]))
    return drawn


def lines(paths: Sequence[Sequence[Point]], width_px: float) -> Floats:
    """Return three vectors for each straight piece: one to each side of it, and then itself.

    Drawn black, black and white, they show on any ground.
    """
    swapped = [swap_xy(path) for path in paths if len(path) > 1]
    starts = np.concatenate([np.empty((0, 2)), *(path[:-1] for path in swapped)])
    steps = np.concatenate([np.empty((0, 2)), *(np.diff(path, axis=0) for path in swapped)])
    aside = steps[:, ::-1] * (1, -1) * width_px / np.maximum(np.hypot(*steps.T), 1e-9)[:, None]
    shifted = starts[:, None] + aside[:, None] * np.array([1, -1, 0])[:, None]
    return np.stack([shifted.reshape(-1, 2), np.repeat(steps, 3, axis=0)], axis=1)


def cursor_line(reading: Reading, along_px: float | None, px_per_point: float) -> list[Point]:
    """Return a short line across the axis."""
    if along_px is None or not reading.has_axis:
        return []
    at = tuple(Axis(reading.axis).at(along_px)[0])
    return _beside(reading, [at, at], 18 * px_per_point * np.array([-1, 1]))


def _beside(reading: Reading, places: Sequence[Point], reach_px: np.ndarray) -> list[Point]:
    axis = Axis(reading.axis)
    across = axis.normals(axis.along(places), 0.06 * axis.length) * reach_px[:, None]
    return [(x, y) for x, y in (np.reshape(places, (-1, 2)) + across).tolist()]
