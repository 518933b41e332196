"""Clicks and drags on the photograph, turned into edits of the reading."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from math import dist
from typing import Any

import napari

from centrum.geometry import Point, in_frame
from centrum.outcomes import CentrumError
from centrum.study import Reading, edits
from centrum.study.reading import MarkKind
from centrum_napari.desk import Desk, Tool
from centrum_napari.layers import Layers

# In points of the screen: how near a click must be to a mark, and how far a hand may slip in a click.
_GRAB, _SLIP = 9, 4
_RIGHT_BUTTON = 2
_KINDS: dict[Tool, MarkKind] = {Tool.BAND: "band", Tool.BIRTH: "birth", Tool.CHECK: "check"}

Move = Callable[[Reading, Point], Reading]


class Mouse:
    """A click uses the tool in hand. A drag moves the point under it, or else pans as usual."""

    def __init__(self, desk: Desk, layers: Layers) -> None:
        self._desk, self._layers = desk, layers

    def on_press(self, viewer: napari.Viewer, event: Any) -> Iterator[None]:
        """Follow one gesture from press to release, as napari's drag callbacks do."""
        reading, active = self._desk.reading, viewer.layers.selection.active
        in_other_use = event.modifiers or (active is not None and active.mode != "pan_zoom")
        if reading is None or self._layers.image is None or in_other_use:
            return
        start, pressed_at, button = self._pixel(event), tuple(event.pos), event.button
        index = self._grabbed(reading, start)
        move = None if index is None or button == _RIGHT_BUTTON else self._mover(index)
        camera, dragged = viewer.scene.camera, False
        could_pan = camera.mouse_pan
        camera.mouse_pan = could_pan and move is None
        try:
            yield
            while True:
                dragged = dragged or dist(pressed_at, event.pos) > _SLIP
                if event.type != "mouse_move":
                    break
                if move and dragged:
                    with suppress(CentrumError):
                        self._desk.preview = move(reading, self._pixel(event))
                        self._desk.changed.emit()
                yield
        finally:
            camera.mouse_pan = could_pan
            self._desk.preview = None
        if move and dragged:
            self._desk.edit(lambda now: move(now, self._on_image(self._pixel(event))))
        elif button == _RIGHT_BUTTON and index is not None:
            remove = edits.remove_axis_point if self._desk.tool is Tool.AXIS else edits.remove_mark
            self._desk.edit(partial(remove, index=index))
        elif button != _RIGHT_BUTTON and not dragged:
            self._click(start, index)

    def _click(self, point: Point, index: int | None) -> None:
        desk = self._desk
        if desk.tool is Tool.SCALE:
            with desk.acting():
                desk.scale_ends = [
                    *desk.scale_ends[: len(desk.scale_ends) % 2],
                    self._on_image(point),
                ]
        elif desk.tool is Tool.AXIS:
            if index is None:
                desk.edit(lambda reading: edits.add_axis_point(reading, self._on_image(point)))
        elif index is not None and desk.tool is Tool.BAND:
            desk.select(index)
        else:
            kind = _KINDS[desk.tool]
            candidates = desk.proposal.candidates if desk.proposal else ()
            if (promoted := self._nearest(candidates, point)) is not None:
                point = candidates[promoted]
            desk.tool = Tool.BAND
            desk.edit(
                partial(edits.add_mark, point=point, kind=kind)
                if index is None
                else partial(edits.set_mark_kind, index=index, kind=kind)
            )

    def _grabbed(self, reading: Reading, point: Point) -> int | None:
        """Return the index of the axis point, or with a mark tool the mark, under the cursor."""
        places: Sequence[Point] = ()
        if self._desk.tool is Tool.AXIS:
            places = reading.axis
        elif self._desk.tool in _KINDS:
            places = [mark.position for mark in reading.marks]
        return self._nearest(places, point)

    def _nearest(self, places: Sequence[Point], point: Point) -> int | None:
        distances = [dist(place, point) for place in places]
        if distances and min(distances) <= _GRAB * self._layers.pixels_per_screen_point():
            return distances.index(min(distances))
        return None

    def _mover(self, index: int) -> Move:
        move = edits.move_axis_point if self._desk.tool is Tool.AXIS else edits.move_mark
        return lambda reading, point: move(reading, index, point)

    def _pixel(self, event: Any) -> Point:
        return self._layers.pixel_at(event.position)

    def _on_image(self, point: Point) -> Point:
        size = self._desk.bench and self._desk.bench.image_size
        if size and not in_frame(point, size, margin=0.01 * min(size)):
            raise CentrumError("That is outside the photograph.")
        return point
