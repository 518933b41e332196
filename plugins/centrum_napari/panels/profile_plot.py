"""The straightened strip and its profile, with the marks over both."""

import numpy as np
from qtpy.QtCore import QPointF, QRectF, Qt
from qtpy.QtGui import QColor, QImage, QPainter, QPaintEvent, QPen, QPolygonF
from qtpy.QtWidgets import QSizePolicy, QWidget

from centrum.geometry import Axis
from centrum.imaging.profile import Profile, measure_profile
from centrum.outcomes import CentrumError
from centrum.workflows.bench import Bench
from centrum_napari.desk import Desk
from centrum_napari.drawing import mark_colours, mark_labels

_TEXT_HEIGHT, _STRIP_HEIGHT, _MARGIN = 14, 30, 6


class ProfilePlot(QWidget):
    """Runs from the focus on the left to the edge on the right. Peaks are dark bands."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.setObjectName("profile")
        self.setMinimumHeight(110)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._desk = desk
        self.profile: Profile | None = None
        self.ticks: list[tuple[float, str, str]] = []
        self._measured: tuple[object, object] = (None, None)
        self._strip = QImage()

    def refresh(self, bench: Bench) -> None:
        """Measure the profile again if the image or the axis has changed, and place the marks."""
        reading = self._desk.reading or bench.reading
        if self._measured[0] is not bench.image or self._measured[1] != reading.axis:
            self._measured, self.profile = (bench.image, reading.axis), None
            if bench.image is not None and reading.has_axis:
                self._measure(bench.image, reading.axis)
        self.ticks = []
        if reading.marks:
            axis = Axis(reading.axis)
            shares = axis.along([mark.position for mark in reading.marks]) / axis.length
            labels = mark_labels(reading)
            self.ticks = list(
                zip(shares, labels, mark_colours(reading, self._desk.selected), strict=True)
            )
        self.update()

    def _measure(self, image: np.ndarray, axis: object) -> None:
        try:
            self.profile = measure_profile(image, np.asarray(axis))
        except CentrumError:  # The axis was drawn on another image; the dock says so.
            return
        pixels = self.profile.strip.pixels
        low, high = np.percentile(pixels, (1, 99))
        stretched = np.clip((pixels - low) / max(high - low, 1e-6), 0, 1)
        rgb = np.ascontiguousarray(
            np.broadcast_to(255 * stretched, (*pixels.shape[:2], 3)), np.uint8
        )
        height, width = rgb.shape[:2]
        self._strip = QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888).copy()

    def paintEvent(self, _event: QPaintEvent) -> None:
        """Draw the numbers, the strip and the curve, from top to bottom."""
        painter = QPainter(self)
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
        )
        painter.fillRect(self.rect(), QColor("#15181d"))
        painter.setPen(QColor("#aab2bd"))
        if self.profile is None:
            painter.drawText(
                self.rect(),
                Qt.AlignmentFlag.AlignCenter,
                "The profile appears once there is an axis.",
            )
        else:
            self._paint(painter, self.profile)
        painter.end()

    def _paint(self, painter: QPainter, profile: Profile) -> None:
        font = painter.font()
        font.setPixelSize(10)
        painter.setFont(font)
        frame = QRectF(self.rect()).adjusted(_MARGIN, _TEXT_HEIGHT, -_MARGIN, 0)
        for text, side in (
            ("focus", Qt.AlignmentFlag.AlignLeft),
            ("darker ↑", Qt.AlignmentFlag.AlignHCenter),
            ("edge", Qt.AlignmentFlag.AlignRight),
        ):
            painter.drawText(frame, side | Qt.AlignmentFlag.AlignBottom, text)
        painter.drawImage(
            QRectF(frame.left(), frame.top(), frame.width(), _STRIP_HEIGHT), self._strip
        )
        area = frame.adjusted(0, _STRIP_HEIGHT + 3, 0, -_TEXT_HEIGHT)
        last_label = -np.inf
        for share, label, colour in self.ticks:
            x = area.left() + share * area.width()
            painter.setPen(
                QPen(QColor(colour), 1, Qt.PenStyle.SolidLine if label else Qt.PenStyle.DotLine)
            )
            painter.drawLine(QPointF(x, area.top() - 9), QPointF(x, area.bottom()))
            if label and x - last_label > 6.5 * len(label) + 1:
                last_label = x
                painter.drawText(
                    QRectF(x - 12, 0, 24, _TEXT_HEIGHT), Qt.AlignmentFlag.AlignCenter, label
                )
        # The ends often run on to the background, which would flatten everything else.
        low, high = np.percentile(profile.density[15:-15], (0.5, 99.5))
        heights = np.clip(0.05 + 0.9 * (profile.density - low) / max(high - low, 1e-6), 0, 1)
        xs = np.linspace(area.left(), area.right(), len(heights))
        painter.setPen(QPen(QColor("#f0f3f7"), 1.2))
        painter.drawPolyline(
            QPolygonF(
                [
                    QPointF(x, area.bottom() - float(h) * area.height())
                    for x, h in zip(xs, heights, strict=True)
                ]
            )
        )
