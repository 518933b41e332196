"""The mouse on napari's canvas."""

from collections.abc import Iterator
from math import dist
from typing import Any

import napari

from centrum.geometry import Axis
from centrum_napari.controller import Controller
from centrum_napari.gestures import SLIP, Gesture
from centrum_napari.layers import Layers
from centrum_napari.tool import Tool

_RIGHT_BUTTON = 2
_NEAR_THE_AXIS = 0.06


class Mouse:
    """Callbacks for a viewer. A drag that holds no point pans as usual."""

    def __init__(self, controller: Controller, layers: Layers) -> None:
        self._controller, self._layers = controller, layers

    def on_press(self, viewer: napari.Viewer, event: Any) -> Iterator[None]:
        """Follow one gesture from press to release, as napari's drag callbacks do."""
        controller, layers, active = self._controller, self._layers, viewer.layers.selection.active
        in_other_use = event.modifiers or (active is not None and active.mode != "pan_zoom")
        if not controller.ready or layers.image is None or in_other_use:
            return
        if controller.measuring and controller.tool not in (Tool.SCALE, Tool.RULER):
            controller.take(Tool.SCALE)
        start, pressed_at = layers.pixel_at(event.position), tuple(event.pos)
        gesture = Gesture(
            controller,
            controller.tool,
            start,
            layers.pixels_per_screen_point(),
            right=event.button == _RIGHT_BUTTON,
        )
        camera, dragged = viewer.scene.camera, False
        could_pan = camera.mouse_pan
        camera.mouse_pan = could_pan and not gesture.holds_a_point
        try:
            yield
            while True:
                dragged = dragged or dist(pressed_at, event.pos) > SLIP
                if layers.image is None:
                    return
                if event.type != "mouse_move":
                    break
                if dragged:
                    gesture.drag(layers.pixel_at(event.position))
                yield
        finally:
            camera.mouse_pan = could_pan
        gesture.release(layers.pixel_at(event.position), dragged=dragged)

    def on_double_click(self, _viewer: napari.Viewer, event: Any) -> None:
        """Zoom in, and take back the mark that the first click made. On an axis or a bar it is one click."""
        controller = self._controller
        if (
            self._layers.image is not None
            and event.button != _RIGHT_BUTTON
            and controller.take_back_click()
        ):
            self._layers.zoom_in(event.position)

    def on_move(self, _viewer: napari.Viewer, event: Any) -> None:
        """Show on the strip where the mouse is along the axis."""
        reading = self._controller.reading
        if reading and reading.has_axis and self._layers.image is not None:
            axis, point = Axis(reading.axis), self._layers.pixel_at(event.position)
            along = float(axis.along([point])[0])
            self._controller.point(
                along if dist(axis.at(along)[0], point) < _NEAR_THE_AXIS * axis.length else None
            )
