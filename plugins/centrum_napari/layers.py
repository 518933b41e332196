"""The napari layers that show a reading. They hold no truth: a deleted one is drawn again."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import napari
import numpy as np
from napari.utils.color import ColorValue
from numpy.typing import NDArray

from centrum.geometry import Axis, Point, as_points, swap_xy
from centrum_napari import drawing
from centrum_napari.controller import Controller
from centrum_napari.tool import Tool

_PLACEMENT = ("scale", "translate", "rotate", "shear", "affine")
# Colouring vectors is slow, so the layer always has a multiple of this many, of which some are empty.
_VECTORS = 48


@lru_cache(maxsize=256)
def _rgba(colour: Any) -> NDArray:
    return ColorValue(colour)


class Layers:
    """The photograph, the axis and the marks, kept in step with a controller."""

    def __init__(self, viewer: napari.Viewer, controller: Controller) -> None:
        self._viewer, self._controller = viewer, controller
        self.image: Any = None
        self.axis: Any = None
        self.marks: Any = None
        self._pixels: NDArray | None = None
        self._drawn: object = None
        self._lines_drawn: object = None
        self._fitted, self._section = True, ""
        self._edge: Point | None = None
        self._camera_set: object = None
        self._tone: tuple[float, float] | None = None
        self._white = (0.0, 255.0)

    def refresh(self) -> None:
        """Show the controller's section and reading. While the next loads, the last stays as it was."""
        controller = self._controller
        bench, reading = controller.bench, controller.reading
        if not bench or not reading or bench.loading:
            return
        self._show_image(
            bench.photograph.shown if bench.photograph else None, bench.label, reading.section
        )
        if self._add_overlays():
            self._drawn = self._lines_drawn = None
        edge = reading.axis[-1] if reading.has_axis else None
        if (
            controller.proposal
            and not controller.preview
            and edge != self._edge
            and self.image is not None
        ):
            self._zoom_to(reading.axis)
        self._edge = self._edge if controller.preview else edge
        self.refresh_lines()
        self.refresh_view()
        # napari's hint names keys that the dock has taken.
        if self._viewer.help:
            self._viewer.help = ""
        point = self.pixels_per_screen_point()
        drawn = [
            *drawing.symbols(
                reading.axis if controller.tool is Tool.AXIS else reading.axis[:1], "axis"
            ),
            *drawing.symbols(
                [*controller.scale_ends, *(p for m in reading.measures for p in m.ends)], "scale"
            ),
            *drawing.change_dots(controller.change),
            *drawing.candidate_dots(controller.proposal.candidates if controller.proposal else ()),
            *drawing.mark_dots(
                reading, controller.selected, point, one_side=bool(bench.comparison)
            ),
        ]
        if bench.comparison:
            drawn += drawing.reader_dots(
                bench.comparison,
                drawing.reader_colours(bench.assignment.compared, bench.comparison),
                point,
            )
        if (drawn, point) != self._drawn:
            self._drawn = (drawn, point)
            self._show(drawn, point)

    def refresh_lines(self) -> None:
        """Show the axis, any scale bar being measured, and the cursor."""
        controller, reading, point = (
            self._controller,
            self._controller.reading,
            self.pixels_per_screen_point(),
        )
        if (
            reading
            and controller.bench
            and not controller.bench.loading
            and self._present(self.axis)
        ):
            paths = (
                reading.axis,
                tuple(controller.scale_ends),
                *(measure.ends for measure in reading.measures),
                drawing.cursor_line(reading, controller.cursor, point),
            )
            if (paths, point) != self._lines_drawn:
                self._lines_drawn = (paths, point)
                vectors = drawing.lines(paths, 1.1 * point)
                padded = np.zeros(((len(vectors) // _VECTORS + 1) * _VECTORS, 2, 2))
                padded[: len(vectors)] = vectors
                recolour, self.axis.data = len(padded) != len(self.axis.data), padded
                if recolour:
                    self.axis.edge_color = np.tile(
                        [(0, 0, 0, 1.0), (0, 0, 0, 1), (1, 1, 1, 1)], (len(padded) // 3, 1)
                    )
                if self.axis.edge_width != 1.2 * point:
                    self.axis.edge_width = 1.2 * point

    def refresh_view(self) -> None:
        """Show the photograph with its brightness and gamma, and hide the marks while the key is held."""
        controller = self._controller
        for layer, shown in (
            (self.image, True),
            *((own, not controller.marks_hidden) for own in (self.axis, self.marks)),
        ):
            if self._present(layer) and layer.visible != shown:
                layer.visible = shown
        if self._present(self.image) and controller.tone != self._tone:
            (brightness, gamma), (black, white) = controller.tone, self._white
            if self._tone or controller.tone != (1, 1):
                self.image.contrast_limits = black, black + (white - black) / brightness
                self.image.gamma = gamma
                self._tone = controller.tone

    def remove(self) -> None:
        """Take the layers out of the viewer. They are drawn again when next needed."""
        for layer in filter(self._present, (self.marks, self.axis, self.image)):
            self._viewer.layers.remove(layer)
        self.image = self.axis = self.marks = self._pixels = None
        self._section = self._viewer.status = ""

    def lead_strip(self) -> None:
        """Have the strip show as much of the axis as the canvas does."""
        camera, reading = self._viewer.scene.camera, self._controller.reading
        if self.image is None or not reading or (camera.center, camera.zoom) == self._camera_set:
            return
        span = 0.0, 1.0
        if reading.has_axis and not self._fitted:
            shares = np.linspace(0, 1, 201)
            off = np.abs(self._in_world(Axis(reading.axis), shares) - camera.center[-2:])
            seen = shares[(off <= np.array(self._viewer.canvas.size) / 2 / camera.zoom).all(axis=1)]
            span = (float(seen[0]), float(seen[-1])) if len(seen) > 1 else span
        self._controller.look_at(span)

    def follow_strip(self) -> None:
        """Show on the canvas the stretch of the axis that the strip does."""
        camera, reading = self._viewer.scene.camera, self._controller.reading
        if self.image is None or not reading or not reading.has_axis:
            return
        world = self._in_world(Axis(reading.axis), np.linspace(*self._controller.span, 21))
        extent, self._fitted = np.ptp(world, axis=0), False
        camera.center = tuple(world.min(axis=0) + extent / 2)
        camera.zoom = float(
            (np.array(self._viewer.canvas.size) / (extent + 0.12 * np.hypot(*extent))).min()
        )
        self._camera_set = camera.center, camera.zoom

    def zoom_in(self, world: Sequence[float]) -> None:
        """Double the zoom, keeping one place where it is on the screen."""
        camera, self._fitted = self._viewer.scene.camera, False
        camera.center = tuple(np.add(camera.center[-2:], world[-2:]) / 2)
        camera.zoom *= 2

    def _in_world(self, axis: Axis, shares: NDArray) -> NDArray:
        origin, *steps = (np.array(self.image.data_to_world(p)) for p in ((0, 0), (1, 0), (0, 1)))
        return origin + swap_xy(axis.at(shares * axis.length)) @ (steps - origin)

    def fit(self) -> None:
        """Zoom to the whole photograph."""
        # napari's own fit would take in the last section's marks too.
        low, high = self.image.extent.world
        camera = self._viewer.scene.camera
        camera.center = tuple((low + high) / 2)
        camera.zoom = float(0.95 * (np.array(self._viewer.canvas.size) / (high - low + 1)).min())
        self._fitted = True

    def keep_fitted(self, _event: object = None) -> None:
        """Fill a canvas that has changed size, unless the reader has zoomed."""
        if self.image is not None and self._fitted:
            self.fit()

    def on_wheel(self, _viewer: object, _event: object) -> None:
        """Remember that the reader chose a zoom."""
        self._fitted = False

    def pixel_at(self, world: Sequence[float]) -> Point:
        """Return the (x, y) on the photograph of a position in napari's world."""
        return as_points(swap_xy(self.image.world_to_data(world)))[0]

    def pixels_per_screen_point(self) -> float:
        """Return how many of the photograph's pixels one point of the screen covers."""
        scale = 1 if self.image is None else abs(self.image.scale[-1])
        return float(1 / (self._viewer.scene.camera.zoom * scale))

    def _zoom_to(self, axis: Sequence[Point]) -> None:
        """Fill the canvas with an arm that has just been found."""
        world = np.array([self.image.data_to_world(point) for point in swap_xy(axis)])
        extent = np.ptp(world, axis=0)
        camera, self._fitted = self._viewer.scene.camera, False
        canvas = np.array(self._viewer.canvas.size)
        camera.zoom = float((canvas / (extent + 0.22 * np.hypot(*extent))).min())
        # Off centre, if that keeps more of the photograph in view.
        low, high = self.image.extent.world
        half = np.minimum(canvas / camera.zoom, high - low) / 2
        camera.center = tuple(np.clip(world.min(axis=0) + extent / 2, low + half, high - half))

    def _present(self, layer: Any) -> bool:
        return layer is not None and layer in self._viewer.layers

    def _show_image(self, pixels: NDArray | None, name: str, section: str) -> None:
        if pixels is self._pixels and (pixels is None or self._present(self.image)):
            return
        same_section, self._section = section == self._section, section
        self._camera_set = None
        # The status bar would go on naming the last photograph, even to a blind reader.
        self._viewer.status = ""
        old_shape = None if self._pixels is None else self._pixels.shape
        old, self._pixels, self.image = self.image, pixels, None
        if self._present(old):
            if pixels is not None and (old.data.ndim, old.data.dtype) == (
                pixels.ndim,
                pixels.dtype,
            ):
                self.image, old.data, old.name = old, pixels, name
            else:
                self._viewer.layers.remove(old)
        if pixels is None:
            return
        if self.image is None:
            self.image = self._viewer.add_image(pixels, name=name, rgb=pixels.ndim == 3)
            for moved in _PLACEMENT:
                getattr(self.image.events, moved).connect(self._follow_image)
            self._follow_image()
            self._raise_overlays()
        if pixels.dtype != np.uint8:
            self.image.reset_contrast_limits()
        # Pictures of more than 8 bits each have their own white.
        self._white = (
            (0.0, 255.0) if pixels.dtype == np.uint8 else tuple(self.image.contrast_limits)
        )
        self._tone = self._tone and (np.nan, np.nan)
        if not same_section and not (
            self._fitted and old is self.image and pixels.shape == old_shape
        ):
            self.fit()

    def _add_overlays(self) -> bool:
        if self._present(self.axis) and self._present(self.marks):
            return False
        if not self._present(self.axis):
            self.axis = self._viewer.add_vectors(
                ndim=2, name="axis", edge_color="white", vector_style="line", opacity=0.8
            )
        if not self._present(self.marks):
            self.marks = self._viewer.add_points(ndim=2, name="marks", size=1.0, border_width=0.13)
            self.marks.editable, self.marks.text.size = False, 8
        self._follow_image()
        self._raise_overlays()
        return True

    def _raise_overlays(self) -> None:
        layers = self._viewer.layers
        for layer in filter(self._present, (self.axis, self.marks)):
            layers.move(layers.index(layer), len(layers))
        if self._present(self.image):
            layers.selection.active = self.image
            self._viewer.help = ""

    def _follow_image(self, _event: object = None) -> None:
        """Keep marks on their pixels when the photograph's layer is scaled or moved."""
        if self._present(self.image):
            for layer in filter(self._present, (self.axis, self.marks)):
                corners = ((0, 0), (0, 1), (1, 0))
                if any(layer.data_to_world(p) != self.image.data_to_world(p) for p in corners):
                    for name in _PLACEMENT:
                        setattr(layer, name, getattr(self.image, name))

    def _show(self, drawn: list[drawing.Dot], px_per_point: float) -> None:
        layer = self.marks
        # Every event would redraw the layer, and so would the setters of the colours.
        with layer.events.blocker_all(), layer.text.events.blocker_all():
            layer.data = swap_xy([dot.position for dot in drawn])
            if layer.selected_data:
                layer.selected_data = set()
            if drawn:
                layer.symbol = [dot.symbol for dot in drawn]
                layer.size[:] = [dot.size * px_per_point for dot in drawn]
                layer.border_color[:] = [_rgba(dot.border) for dot in drawn]
                layer.face_color[:] = [_rgba(dot.face) for dot in drawn]
                layer.text.string = [dot.text for dot in drawn]
                layer.text.color = {"array": np.array([_rgba(dot.text_colour) for dot in drawn])}
        layer.refresh(thumbnail=False)
