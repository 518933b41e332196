"""Another photograph beside the one being read. It is only to look at, and takes no marks."""

from concurrent.futures import Future
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qtpy.QtCore import Qt
from qtpy.QtGui import QImage, QPainter, QPixmap, QResizeEvent, QWheelEvent
from qtpy.QtWidgets import QGraphicsScene, QGraphicsView, QVBoxLayout, QWidget

from centrum.formats import read_image
from centrum.imaging.pixels import shrunk
from centrum.outcomes import CentrumError
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import text_label
from centrum_napari.strip.pictures import as_qimage

_MOST_PIXELS_A_SIDE = 6000


class _View(QGraphicsView):
    def __init__(self) -> None:
        super().__init__(objectName="second_view")
        self.setScene(QGraphicsScene(self))
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorUnderMouse)
        self.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_picture(self, picture: QImage | None) -> None:
        self.scene().clear()
        if picture:
            item = self.scene().addPixmap(QPixmap.fromImage(picture))
            item.setTransformationMode(Qt.TransformationMode.SmoothTransformation)
            self.setSceneRect(item.boundingRect())
            self.fitInView(self.sceneRect(), Qt.AspectRatioMode.KeepAspectRatio)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fitInView(self.sceneRect(), Qt.AspectRatioMode.KeepAspectRatio)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.scale(*[1.002 ** event.angleDelta().y()] * 2)


class SecondPhotograph(QWidget):
    """Shows the controller's `companion`. The wheel zooms, and a drag pans."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller, self._view = controller, _View()
        self._caption = text_label("second_caption")
        self._shown: tuple[str, str] | None = None
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 2, 0, 0)
        column.addWidget(self._caption)
        column.addWidget(self._view, 1)

    def refresh(self) -> None:
        """Load the companion, if it is another than before. The last one goes at once."""
        bench, wanted = self._controller.bench, self._controller.companion
        if wanted == self._shown:
            return
        self._shown = wanted
        self._view.show_picture(None)
        self._caption.setText(f"To compare only. {wanted[1]}" if wanted else "")
        if bench and wanted:
            path = bench.folder.image_path(bench.study.sections[wanted[0]])
            self._controller.background.run(
                lambda: _for_the_screen(read_image(path)), lambda done: self._show(wanted, done)
            )

    def _show(self, asked: tuple[str, str], done: Future[Any]) -> None:
        try:
            if asked == self._shown:
                self._view.show_picture(as_qimage(done.result()))
        except CentrumError:
            self._caption.setText("That photograph cannot be read.")


def _for_the_screen(pixels: NDArray) -> NDArray:
    return np.atleast_3d(shrunk(pixels, -(-max(pixels.shape) // _MOST_PIXELS_A_SIDE)))
