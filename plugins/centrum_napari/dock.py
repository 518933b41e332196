"""The dock: its panels, and their connection to a viewer."""

from contextlib import ExitStack

import napari
from qtpy.QtCore import Qt, QTimer
from qtpy.QtGui import QHideEvent, QShowEvent
from qtpy.QtWidgets import QComboBox, QFrame, QLineEdit, QScrollArea, QSpinBox, QVBoxLayout, QWidget

from centrum_napari.desk import Desk
from centrum_napari.layers import Layers
from centrum_napari.mouse import Mouse
from centrum_napari.panels.finishing import FinishingPanel
from centrum_napari.panels.marking import MarkingPanel
from centrum_napari.panels.panel import text_label
from centrum_napari.panels.scale import ScalePanel
from centrum_napari.panels.study import StudyPanel
from centrum_napari.reader import STUDY_KEY

_NOTICE = "padding: 5px; border-radius: 3px; color: white; background: {}"


class Dock(QWidget):
    """The reading bench. It listens to the mouse and the keys only while it is shown."""

    def __init__(self, napari_viewer: napari.Viewer) -> None:
        super().__init__()
        self._viewer = napari_viewer
        self.desk = Desk(self)
        self.layers = Layers(napari_viewer, self.desk)
        self._mouse = Mouse(self.desk, self.layers)
        self._panels = [
            kind(self.desk) for kind in (StudyPanel, ScalePanel, MarkingPanel, FinishingPanel)
        ]
        self._notice = text_label("notice")
        self._notice.setMinimumHeight(46)
        self._lay_out()
        # A list or a field that held the focus unasked would swallow the reader's next key.
        for kind, policy in (
            (QComboBox, Qt.FocusPolicy.NoFocus),
            (QLineEdit, Qt.FocusPolicy.ClickFocus),
            (QSpinBox, Qt.FocusPolicy.ClickFocus),
        ):
            for control in self.findChildren(kind):
                control.setFocusPolicy(policy)
        self.desk.changed.connect(self._refresh)
        self._viewer_changed = QTimer(self, singleShot=True, interval=40)
        self._viewer_changed.timeout.connect(self._catch_up)
        self._listening = ExitStack()
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        """Start listening to the viewer."""
        super().showEvent(event)
        self._listening.close()
        viewer = self._viewer
        for callbacks, callback in (
            (viewer.mouse_drag_callbacks, self._mouse.on_press),
            (viewer.mouse_wheel_callbacks, self.layers.on_wheel),
        ):
            callbacks.append(callback)
            self._listening.callback(callbacks.remove, callback)
        for happening, handler in (
            (viewer.layers.events.inserted, self._on_viewer_changed),
            (viewer.layers.events.removed, self._on_viewer_changed),
            (viewer.scene.camera.events.zoom, self._on_viewer_changed),
            (viewer.canvas.events.size, self.layers.keep_fitted),
        ):
            happening.connect(handler)
            self._listening.callback(happening.disconnect, handler)
        self._listening.callback(self._viewer_changed.stop)
        self._on_viewer_changed()

    def hideEvent(self, event: QHideEvent) -> None:
        """Give the viewer back as it was."""
        super().hideEvent(event)
        self._listening.close()

    def _lay_out(self) -> None:
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        for panel in self._panels:
            column.addWidget(panel, int(isinstance(panel, MarkingPanel)))
        scroll = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(page)
        outer = QVBoxLayout(self)
        outer.setContentsMargins(6, 2, 6, 4)
        outer.addWidget(self._notice)
        outer.addWidget(scroll, 1)
        self.setMinimumWidth(380)

    def _refresh(self) -> None:
        desk = self.desk
        self.layers.refresh()
        for panel in self._panels:
            panel.refresh()
        problem = desk.message if desk.failed else desk.bench.problem if desk.bench else ""
        instruction = desk.tool.value if desk.bench else "Open a study, or a single photograph."
        self._notice.setText(problem or f"{desk.message} {instruction}".strip())
        self._notice.setStyleSheet(_NOTICE.format("#a32929" if problem else "#1f5782"))

    def _on_viewer_changed(self, _event: object = None) -> None:
        self._viewer_changed.start()

    def _catch_up(self) -> None:
        """Take over a study or a photograph that napari opened, and draw the layers afresh."""
        for layer in list(self._viewer.layers):
            study = layer.metadata.pop(STUDY_KEY, None)
            is_photograph = isinstance(layer, napari.layers.Image) and layer.source.path
            if path := study or (is_photograph and not self.desk.bench and layer.source.path):
                self.desk.open(path)
                if not self.desk.failed:
                    self._viewer.layers.remove(layer)
        self.layers.refresh()
