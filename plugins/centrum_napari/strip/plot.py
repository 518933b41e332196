"""The straightened arm and its profile, with the marks over both."""

from dataclasses import replace
from functools import partial

import numpy as np
from qtpy.QtCore import QEvent, QRectF, Qt
from qtpy.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from qtpy.QtWidgets import QWidget

from centrum.geometry import Axis, Floats, Point, as_points
from centrum.workflows.reading.bench import Bench
from centrum.workflows.reading.consensus import along_at_shares
from centrum_napari.controller import Controller
from centrum_napari.drawing import COLOURS, mark_colours, mark_labels, reader_colours
from centrum_napari.gestures import SLIP, Gesture
from centrum_napari.strip import painting, pictures
from centrum_napari.strip.pictures import Latest, Span
from centrum_napari.tool import MARK_KINDS, Tool

_LEAST_HEIGHT, _NARROWEST = 130, 0.02
# The whole strip runs this share past the edge, so that the last band is seen with the rim.
_PAST_THE_EDGE = 0.02


class StripPlot(QWidget):
    """Runs from the focus on the left to the edge on the right.

    Marks can be placed, dragged and deleted here as on the photograph. The wheel zooms and a drag
    pans, and the photograph follows.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(objectName="profile", mouseTracking=True, minimumHeight=_LEAST_HEIGHT)
        self._controller, self.scene = controller, painting.Scene()
        controller.pointed.connect(self.update)
        controller.viewed.connect(self._ask)
        background = controller.background
        self._arms = [Latest[tuple[Span, QImage]](background, self.update) for _ in range(2)]
        self._curve = Latest[Floats](background, self.update)
        self._located = Latest[list[Axis]](background, self._ask)
        self._axis: Axis | None = None
        self._other: Axis | None = None
        self._gesture: Gesture | None = None
        self._pressed_x, self._pressed_span, self._dragged = 0.0, self.span, False

    @property
    def span(self) -> Span:
        """The shares of the axis at the strip's two ends."""
        start, end = self._controller.span
        return start, end + _PAST_THE_EDGE * (end - start) * (end >= 1)

    def refresh(self, bench: Bench) -> None:
        """Show the controller's reading."""
        controller = self._controller
        reading = controller.reading or bench.reading
        self._axis = axis = Axis(reading.axis) if reading.has_axis else None
        self.scene = scene = painting.Scene()
        if axis:
            shares = axis.along([mark.position for mark in reading.marks]) / axis.length
            colours = mark_colours(reading, controller.selected)
            scene.ticks = list(zip(shares, mark_labels(reading), colours, strict=True))
            scene.changes = [
                (share, COLOURS[kind])
                for kind, points in vars(controller.change).items()
                for share in axis.along(points) / axis.length
            ]
        if axis and bench.comparison:
            of_reader = reader_colours(bench.assignment.compared, bench.comparison)
            for name, marks in bench.comparison.marks.items():
                shares = along_at_shares(axis, [mark.share for mark in marks]) / axis.length
                row = list(zip(shares, (mark.disputed for mark in marks), strict=True))
                scene.reader_rows.append((name, of_reader[name], row))
        self.setMinimumHeight(_LEAST_HEIGHT + painting.ROW_HEIGHT * len(scene.reader_rows))
        self._ask()

    def x_of(self, share: float) -> float:
        """Return where on the widget a share of the axis lies."""
        return painting.x_of(share, self.span, self.width())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Begin a gesture."""
        controller = self._controller
        if self._axis and controller.ready:
            tool = controller.tool if controller.tool in MARK_KINDS else Tool.BAND
            px_per_point = self._axis.length * float(np.ptp(self.span)) / self.width()
            right = event.button() == Qt.MouseButton.RightButton
            self._gesture = Gesture(
                controller, tool, self._point(event), 0.6 * px_per_point, right=right
            )
            self._pressed_x, self._pressed_span = event.position().x(), controller.span
            self._dragged = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Move the cursor, and any mark that is held; or pan."""
        if not self._axis:
            return
        self._controller.point(self._share(event) * self._axis.length)
        moved = event.position().x() - self._pressed_x
        self._dragged |= abs(moved) > SLIP
        if self._gesture and self._dragged and self._gesture.holds_a_point:
            self._gesture.drag(self._point(event))
        elif self._gesture and self._dragged:
            start, end = self._pressed_span
            self._show(start - moved / self.width() * (end - start), end - start)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """End the gesture."""
        gesture, self._gesture = self._gesture, None
        if gesture and self._axis:
            gesture.release(self._point(event), dragged=self._dragged)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Zoom in, and take back what the first click did."""
        if self._axis and event.button() == Qt.MouseButton.LeftButton:
            self._controller.take_back_click()
            self._zoom(self._share(event), 0.5)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom about the mouse."""
        if self._axis:
            self._zoom(self._share(event), 0.998 ** event.angleDelta().y())

    def leaveEvent(self, _event: QEvent) -> None:
        """Take the cursor off the photograph."""
        self._controller.point(None)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        """Sample the arm anew, a pixel for each of the screen's."""
        self._ask()

    def paintEvent(self, _event: QPaintEvent) -> None:
        """Draw whatever is ready."""
        controller, scene = self._controller, None
        if self._axis:
            scene = replace(
                painting.Scene(reader_rows=[(n, c, []) for n, c, _ in self.scene.reader_rows])
                if controller.marks_hidden
                else self.scene,
                span=self.span,
                arms=[arm.value for arm in self._arms[: 1 + bool(self._other)]],
                curve=self._curve.value,
                cursor=None if controller.cursor is None else controller.cursor / self._axis.length,
            )
        painter = QPainter(self)
        painting.paint(painter, QRectF(self.rect()), scene)
        painter.end()

    def _ask(self) -> None:
        """Ask for the pictures of the stretch in view. During a drag the old ones serve."""
        controller, axis = self._controller, self._axis
        bench = controller.bench
        if not bench or bench.loading or controller.preview:
            self.update()
            return
        photo = bench.photograph if axis else None
        points = bench.reading.axis
        name = photo and (photo.identity, bench.enhancement)
        self._curve.want(
            (name, points),
            None,
            partial(pictures.darkness_along, photo.pixels, points) if photo else None,
        )
        both = photo if controller.shows_other_arm else None
        self._located.want(
            both and both.identity, None, partial(pictures.arms_in, both.pixels) if both else None
        )
        self._other = pictures.other_arm(axis, self._located.value or []) if axis else None
        places, _ = painting.bands_of(
            QRectF(self.rect()), len(self.scene.reader_rows), 1 + bool(self._other)
        )
        for latest, own, place in zip(self._arms, (axis, self._other), places, strict=False):
            ratio = self.devicePixelRatioF()
            size = max(round(place.width() * ratio), 9), max(round(place.height() * ratio), 9)
            view = self.span, size, controller.tone
            job = partial(pictures.arm_picture, photo.shown, own, *view) if photo and own else None
            latest.want((name, own and own.vertices.tobytes()), view, job)
        self.update()

    def _zoom(self, about: float, by: float) -> None:
        start, end = self._controller.span
        width = float(np.clip((end - start) * by, _NARROWEST, 1))
        self._show(about - (about - start) * width / (end - start), width)

    def _show(self, start: float, width: float) -> None:
        start = float(np.clip(start, 0, 1 - width))
        self._controller.look_at((start, round(start + width, 9)), from_strip=True)

    def _share(self, event: QMouseEvent | QWheelEvent) -> float:
        ends = painting.MARGIN, self.width() - painting.MARGIN
        return min(float(np.interp(event.position().x(), ends, self.span)), 1)

    def _point(self, event: QMouseEvent) -> Point:
        assert self._axis
        return as_points(self._axis.at(self._share(event) * self._axis.length))[0]
