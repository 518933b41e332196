"""The straightened strip and its profile, with the marks over both."""

from concurrent.futures import Future
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qtpy.QtCore import QEvent, QPointF, QRectF, Qt
from qtpy.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from qtpy.QtWidgets import QSizePolicy, QWidget

from centrum.geometry import Axis, Floats, Point, as_points
from centrum.imaging.bands.profile import measure_profile
from centrum.imaging.strip import straighten
from centrum.workflows.reading.bench import Bench
from centrum.workflows.reading.consensus import along_at_shares
from centrum.workflows.reading.photographs import Photograph
from centrum_napari.controller import Controller
from centrum_napari.drawing import COLOURS, mark_colours, mark_labels, reader_colours
from centrum_napari.gestures import SLIP, Gesture
from centrum_napari.tool import Tool

_TEXT_HEIGHT, _STRIP_HEIGHT, _ROW_HEIGHT, _MARGIN = 14, 48, 14, 6
_ALIGN = Qt.AlignmentFlag


class ProfilePlot(QWidget):
    """Runs from the focus on the left to the edge on the right. Peaks are dark bands.

    Marks can be placed, dragged and deleted here as on the photograph.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.setObjectName("profile")
        self.setMinimumHeight(110)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMouseTracking(True)
        self._controller = controller
        controller.pointed.connect(self.update)
        self.ticks: list[tuple[float, str, str]] = []
        self.reader_rows: list[tuple[str, str, list[tuple[float, bool]]]] = []
        self._axis: Axis | None = None
        self._measured: tuple[object, object] = (None, None)
        self._curve: Floats | None = None
        self._strip = QImage()
        self._gesture: Gesture | None = None
        self._pressed_x, self._dragged = 0.0, False

    def refresh(self, bench: Bench) -> None:
        """Place the marks, and measure the profile again if the image or the axis has changed."""
        reading = self._controller.reading or bench.reading
        photograph = bench.photograph
        axis = bench.reading.axis
        self._axis = Axis(reading.axis) if reading.has_axis and photograph else None
        if self._measured[0] is not photograph or self._measured[1] != axis:
            asked = self._measured = (photograph, axis)
            self._curve = None
            if photograph and len(axis) > 1:
                self._controller.background.run(
                    lambda: _measure(photograph, axis), lambda done: self._show(asked, done)
                )
        self.ticks, self.reader_rows = [], []
        if self._axis:
            shares = self._axis.along([mark.position for mark in reading.marks]) / self._axis.length
            self.ticks = list(
                zip(
                    shares,
                    mark_labels(reading),
                    mark_colours(reading, self._controller.selected),
                    strict=True,
                )
            )
            colours = (
                reader_colours(bench.assignment.compared, bench.comparison)
                if bench.comparison
                else {}
            )
            for name, marks in bench.comparison.marks.items() if bench.comparison else ():
                shares = (
                    along_at_shares(self._axis, [mark.share for mark in marks]) / self._axis.length
                )
                self.reader_rows.append(
                    (
                        name,
                        colours[name],
                        list(zip(shares, (m.disputed for m in marks), strict=True)),
                    )
                )
        self.setMinimumHeight(110 + _ROW_HEIGHT * len(self.reader_rows))
        self.update()

    def x_of(self, share: float) -> float:
        """Return where on the widget a share of the axis lies."""
        return _MARGIN + share * (self.width() - 2 * _MARGIN)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Begin a gesture."""
        controller = self._controller
        if self._axis and controller.ready:
            tool = Tool.BAND if controller.tool in (Tool.AXIS, Tool.SCALE) else controller.tool
            right = event.button() == Qt.MouseButton.RightButton
            self._gesture = Gesture(
                controller,
                tool,
                self._point(event),
                0.5 * self._axis.length / self.width(),
                right=right,
            )
            self._pressed_x, self._dragged = event.position().x(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Move the cursor, and any mark that is held."""
        if self._axis:
            self._controller.point(self._along(event))
            self._dragged |= abs(event.position().x() - self._pressed_x) > SLIP
            if self._gesture and self._dragged:
                self._gesture.drag(self._point(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """End the gesture."""
        gesture, self._gesture = self._gesture, None
        if gesture and self._axis:
            gesture.release(self._point(event), dragged=self._dragged)

    def leaveEvent(self, _event: QEvent) -> None:
        """Take the cursor off the photograph."""
        self._controller.point(None)

    def paintEvent(self, _event: QPaintEvent) -> None:
        """Draw the numbers, the strip, any other readers' marks and the curve, from top to bottom."""
        painter = QPainter(self)
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
        )
        painter.fillRect(self.rect(), QColor("#15181d"))
        painter.setPen(QColor("#aab2bd"))
        if self._axis:
            self._paint(painter, self._axis)
        else:
            painter.drawText(
                self.rect(), _ALIGN.AlignCenter, "The profile appears once there is an axis."
            )
        painter.end()

    def _along(self, event: QMouseEvent) -> float:
        share = (event.position().x() - _MARGIN) / (self.width() - 2 * _MARGIN)
        return float(np.clip(share, 0, 1)) * (self._axis.length if self._axis else 0)

    def _point(self, event: QMouseEvent) -> Point:
        assert self._axis
        return as_points(self._axis.at(self._along(event)))[0]

    def _show(self, asked: object, done: Future[Any]) -> None:
        # It fails if the axis was drawn on another image, which the dock says already.
        if asked is self._measured and not done.exception():
            rgb, self._curve = done.result()
            height, width = rgb.shape[:2]
            self._strip = QImage(
                rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888
            ).copy()
            self.update()

    def _paint(self, painter: QPainter, axis: Axis) -> None:
        font = painter.font()
        font.setPixelSize(10)
        painter.setFont(font)
        frame = QRectF(self.rect()).adjusted(_MARGIN, _TEXT_HEIGHT, -_MARGIN, 0)
        for text, side in (
            ("focus", _ALIGN.AlignLeft),
            ("darker ↑", _ALIGN.AlignHCenter),
            ("edge", _ALIGN.AlignRight),
        ):
            painter.drawText(frame, side | _ALIGN.AlignBottom, text)
        below_strip = frame.top() + _STRIP_HEIGHT
        area = frame.adjusted(
            0, _STRIP_HEIGHT + 3 + _ROW_HEIGHT * len(self.reader_rows), 0, -_TEXT_HEIGHT
        )
        if self._curve is not None:
            painter.drawImage(
                QRectF(frame.left(), frame.top(), frame.width(), _STRIP_HEIGHT), self._strip
            )
            xs = np.linspace(area.left(), area.right(), len(self._curve))
            ys = area.bottom() - self._curve * area.height()
            painter.setPen(QColor("#f0f3f7"))
            painter.drawPolyline(QPolygonF(list(map(QPointF, xs.tolist(), ys.tolist()))))
        free_from = -np.inf
        for share, label, colour in self.ticks:
            x, half = self.x_of(share), 3.3 * len(label)
            painter.setPen(
                QPen(QColor(colour), 1, Qt.PenStyle.SolidLine if label else Qt.PenStyle.DotLine)
            )
            painter.drawLine(QPointF(x, below_strip - 6), QPointF(x, area.bottom()))
            if label and x - half > free_from:
                free_from = x + half + 1
                painter.drawText(QRectF(x - 14, 0, 28, _TEXT_HEIGHT), _ALIGN.AlignCenter, label)
        for row, (name, colour, marks) in enumerate(self.reader_rows):
            y = below_strip + _ROW_HEIGHT * (row + 0.6)
            painter.setPen(QColor(colour))
            painter.drawText(QPointF(_MARGIN, y + 3), name.replace(" round ", " r"))
            painter.setBrush(QColor(colour))
            for share, disputed in marks:
                painter.setPen(
                    QPen(
                        QColor(COLOURS["doubtful"] if disputed else "black"), 2 if disputed else 0.5
                    )
                )
                painter.drawEllipse(
                    QPointF(self.x_of(share), y), 3 + 1.5 * disputed, 3 + 1.5 * disputed
                )
        if self._controller.cursor is not None:
            x = self.x_of(self._controller.cursor / axis.length)
            painter.setPen(QColor(COLOURS["scale"]))
            painter.drawLine(QPointF(x, frame.top()), QPointF(x, area.bottom()))


def _measure(photograph: Photograph, axis: tuple[Point, ...]) -> tuple[NDArray[np.uint8], Floats]:
    """Return the strip as the reader sees it, stretched in contrast, and the curve from 0 to 1."""
    pixels = straighten(photograph.shown, Axis(axis), 0.035).pixels
    low, high = np.percentile(pixels, (2, 98))
    stretched = 255 * np.clip((pixels - low) / max(high - low, 1e-6), 0, 1)
    density = measure_profile(photograph.pixels, axis).density
    # The ends often run on to the background, which would flatten everything else.
    low, high = np.percentile(density[40:-12], (0.5, 99.5))
    curve = np.clip(0.05 + 0.9 * (density - low) / max(high - low, 1e-6), 0, 1)
    return np.ascontiguousarray(np.broadcast_to(stretched, (*pixels.shape[:2], 3)), np.uint8), curve
