"""The strip, drawn from top to bottom: numbers, the arm, readers' marks, the other arm, the profile."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from qtpy.QtCore import QPointF, QRectF, Qt
from qtpy.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from centrum.geometry import Floats
from centrum_napari.drawing import COLOURS
from centrum_napari.strip.pictures import Span

MARGIN, TEXT_HEIGHT, ROW_HEIGHT = 6, 15, 14
_ALIGN = Qt.AlignmentFlag
_GROUND, _WORDS = "#15181d", "#aab2bd"


@dataclass
class Scene:
    """Places are shares of the axis. A tick has its label and colour, and a change its colour."""

    span: Span = (0.0, 1.0)
    ticks: Sequence[tuple[float, str, str]] = ()
    changes: Sequence[tuple[float, str]] = ()
    reader_rows: list[tuple[str, str, list[tuple[float, bool]]]] = field(default_factory=list)
    arms: Sequence[tuple[Span, QImage] | None] = ()
    curve: Floats | None = None
    cursor: float | None = None


def bands_of(area: QRectF, readers: int, arms: int) -> tuple[list[QRectF], QRectF]:
    """Return where each arm goes, and where the profile goes."""
    frame = area.adjusted(MARGIN, TEXT_HEIGHT, -MARGIN, -2)
    free = frame.height() - ROW_HEIGHT * readers
    heights = [round(free * share) for share in ((0.42, 0.3) if arms > 1 else (0.58,))]
    places, top = [], frame.top()
    for height, gap in zip(heights, (ROW_HEIGHT * readers + 2, 2), strict=False):
        places.append(QRectF(frame.left(), top, frame.width(), height))
        top += height + gap
    return places, QRectF(frame.left(), top, frame.width(), frame.bottom() - top)


def x_of(share: float, span: Span, width: float) -> float:
    """Return where a share of the axis lies on a strip."""
    return MARGIN + (share - span[0]) / (span[1] - span[0]) * (width - 2 * MARGIN)


def paint(painter: QPainter, area: QRectF, scene: Scene | None) -> None:
    """Draw a scene; with none, say what is missing."""
    painter.setRenderHints(
        QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
    )
    painter.fillRect(area, QColor(_GROUND))
    painter.setPen(QColor(_WORDS))
    if not scene:
        painter.drawText(
            area, _ALIGN.AlignCenter, "The straightened arm appears here once there is an axis."
        )
        return
    font = painter.font()
    font.setPixelSize(11)
    painter.setFont(font)
    places, below = bands_of(area, len(scene.reader_rows), len(scene.arms))

    def x(share: float) -> float:
        return x_of(share, scene.span, area.width())

    for place, picture in zip(places, scene.arms, strict=False):
        if picture:
            (start, end), image = picture
            painter.drawImage(
                QRectF(x(start), place.top(), x(end) - x(start), place.height()), image
            )
    if scene.curve is not None:
        xs = np.linspace(x(0), x(1), len(scene.curve))
        ys = below.bottom() - scene.curve * below.height()
        painter.setPen(QColor("#f0f3f7"))
        painter.drawPolyline(QPolygonF(list(map(QPointF, xs.tolist(), ys.tolist()))))
    _captions(painter, scene, places, below)
    free_from, arm = -np.inf, places[0]
    for share, label, colour in scene.ticks:
        half = 3.6 * len(label)
        painter.setPen(
            QPen(QColor(colour), 1.3, Qt.PenStyle.SolidLine if label else Qt.PenStyle.DotLine)
        )
        # The middle of the arm stays clear, so that a mark never hides its band.
        for top, bottom in (
            (arm.top(), arm.top() + 7),
            (arm.bottom() - 7, arm.bottom()),
            (below.top(), below.bottom()),
        ):
            painter.drawLine(QPointF(x(share), top), QPointF(x(share), bottom))
        if label and x(share) - half > free_from:
            free_from = x(share) + half + 1
            painter.drawText(QRectF(x(share) - 16, 0, 32, TEXT_HEIGHT), _ALIGN.AlignCenter, label)
    for share, colour in scene.changes:
        painter.setPen(QPen(QColor(colour), 2))
        painter.drawEllipse(QPointF(x(share), arm.center().y()), 7, 7)
    for row, (name, colour, marks) in enumerate(scene.reader_rows):
        y = arm.bottom() + ROW_HEIGHT * (row + 0.6)
        painter.setPen(QColor(colour))
        painter.drawText(QPointF(MARGIN, y + 3), name.replace(" round ", " r"))
        painter.setBrush(QColor(colour))
        for share, disputed in marks:
            painter.setPen(
                QPen(QColor(COLOURS["doubtful"] if disputed else "black"), 2 if disputed else 0.5)
            )
            painter.drawEllipse(QPointF(x(share), y), 3 + 1.5 * disputed, 3 + 1.5 * disputed)
    if scene.cursor is not None:
        painter.setPen(QColor(COLOURS["scale"]))
        painter.drawLine(
            QPointF(x(scene.cursor), arm.top()), QPointF(x(scene.cursor), below.bottom())
        )


def _captions(painter: QPainter, scene: Scene, places: Sequence[QRectF], below: QRectF) -> None:
    start, end = scene.span
    captions = [
        (
            below,
            "focus; peaks are dark" if start <= 0 else f"◀ {start:.0%} of the way",
            _ALIGN.AlignLeft,
        ),
        (below, "edge" if end >= 1 else f"{end:.0%} ▶", _ALIGN.AlignRight),
        *((place, "other arm", _ALIGN.AlignLeft) for place in places[1:]),
    ]
    painter.setPen(QColor(_WORDS))
    for place, text, side in captions:
        box = painter.boundingRect(place, side | _ALIGN.AlignBottom, text)
        painter.fillRect(box.adjusted(-2, 0, 2, 0), QColor(_GROUND))
        painter.drawText(box, text)
