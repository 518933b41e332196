"""The dock: its panels, and their connection to a viewer."""

from contextlib import ExitStack
from functools import partial

import napari
from qtpy.QtCore import Qt, QTimer
from qtpy.QtGui import QHideEvent, QShowEvent
from qtpy.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QSpinBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from centrum_napari import prompts
from centrum_napari.controller import Controller
from centrum_napari.layers import Layers
from centrum_napari.mouse import Mouse
from centrum_napari.panels.corrections import CorrectionsPanel
from centrum_napari.panels.finishing import FinishingPanel
from centrum_napari.panels.marking import MarkingPanel
from centrum_napari.panels.navigation import NavigationPanel
from centrum_napari.panels.panel import Panel, text_label
from centrum_napari.panels.proposing import ProposalPanel
from centrum_napari.panels.results import ResultsPanel
from centrum_napari.panels.scale import ScalePanel
from centrum_napari.panels.study import StudyPanel
from centrum_napari.panels.trial import TrialPanel
from centrum_napari.panels.view import ViewPanel
from centrum_napari.tool import Tool

# The dock takes over a layer that carries a study's path under this key.
STUDY_KEY = "centrum_study"

_TABS: dict[str, tuple[type[Panel], ...]] = {
    "1 Study": (StudyPanel, CorrectionsPanel),
    "2 Scale": (ScalePanel,),
    "3 Read": (ViewPanel, ProposalPanel, MarkingPanel, FinishingPanel),
    "4 Trial": (TrialPanel,),
    "5 Results": (ResultsPanel,),
}
_ROOM_FOR_ADVICE = 75
_NOTICE = "padding: 5px; border-radius: 3px; color: white; background: {}"


class Dock(QWidget):
    """The reading bench. It listens to the mouse and the keys only while it is shown."""

    def __init__(self, napari_viewer: napari.Viewer) -> None:
        super().__init__()
        self._viewer = napari_viewer
        self.controller = Controller(self)
        self.layers = Layers(napari_viewer, self.controller)
        self._mouse = Mouse(self.controller, self.layers)
        self._tabs = QTabWidget(objectName="tabs")
        self._opened: object = None
        self._notice = text_label("notice")
        self._notice.setMinimumHeight(3 * self._notice.fontMetrics().lineSpacing() + 14)
        self._lay_out()
        # A list or a field that held the focus unasked would swallow the reader's next key.
        for kind, policy in (
            (QComboBox, Qt.FocusPolicy.NoFocus),
            (QPlainTextEdit, Qt.FocusPolicy.NoFocus),
            (QCheckBox, Qt.FocusPolicy.NoFocus),
            (QTabWidget, Qt.FocusPolicy.NoFocus),
            (QScrollArea, Qt.FocusPolicy.NoFocus),
            (QLineEdit, Qt.FocusPolicy.ClickFocus),
            (QSpinBox, Qt.FocusPolicy.ClickFocus),
        ):
            for control in self.findChildren(kind):
                control.setFocusPolicy(policy)
        self.controller.changed.connect(self._refresh)
        self._tabs.currentChanged.connect(self._show_notice)
        self.controller.pointed.connect(self.layers.refresh_lines)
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
            (viewer.mouse_move_callbacks, self._mouse.on_move),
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
        navigation = NavigationPanel(self.controller)
        self._panels: list[Panel] = [navigation]
        for title, kinds in _TABS.items():
            page = QWidget()
            column = QVBoxLayout(page)
            column.setContentsMargins(0, 4, 0, 0)
            column.setSpacing(3)
            scroll = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
            scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            scroll.setWidget(page)
            for kind in kinds:
                self._panels.append(panel := kind(self.controller))
                panel.wanted.connect(partial(self._tabs.setCurrentWidget, scroll))
                column.addWidget(panel, int(kind.stretches))
            self._tabs.addTab(scroll, title)
        outer = QVBoxLayout(self)
        outer.setContentsMargins(6, 2, 6, 4)
        outer.setSpacing(3)
        for part in (self._notice, navigation, self._tabs):
            outer.addWidget(part, int(part is self._tabs))
        self.setMinimumWidth(420)

    def _refresh(self) -> None:
        bench = self.controller.bench
        opened = bench and (bench.folder.path, bench.reader)
        if opened != self._opened:
            self._opened = opened
            unlinked = (
                bench
                and not bench.assignment.blind
                and bench.study.specimens
                and not bench.section.specimen
            )
            self._tabs.setCurrentIndex(list(_TABS).index("1 Study" if unlinked else "3 Read"))
        self.layers.refresh()
        for panel in self._panels:
            panel.refresh()
        self._show_notice()

    def _show_notice(self) -> None:
        controller, bench = self.controller, self.controller.bench
        problem = controller.message if controller.failed else bench.problem if bench else ""
        tab = self._tabs.tabText(self._tabs.currentIndex())
        if not bench:
            advice = prompts.TO_BEGIN
        elif bench.loading or controller.working:
            advice = controller.working or "Loading…"
        elif tab == "3 Read" or controller.tool is Tool.SCALE:
            advice = bench.assignment.caution or prompts.next_click(controller.tool, bench)
        else:
            advice = "" if controller.message else prompts.OF_TABS[tab]
        crowded = len(controller.message) > _ROOM_FOR_ADVICE and not controller.working
        self._notice.setText(
            problem or (controller.message if crowded else f"{controller.message} {advice}".strip())
        )
        if (
            style := _NOTICE.format("#a32929" if problem else "#1f5782")
        ) != self._notice.styleSheet():
            self._notice.setStyleSheet(style)

    def _on_viewer_changed(self, _event: object = None) -> None:
        self._viewer_changed.start()

    def _catch_up(self) -> None:
        """Take over a study or a photograph that napari opened, and draw the layers afresh."""
        for layer in list(self._viewer.layers):
            study = layer.metadata.pop(STUDY_KEY, None)
            is_photograph = isinstance(layer, napari.layers.Image) and layer.source.path
            if path := study or (is_photograph and not self.controller.bench and layer.source.path):
                self.controller.open(path, then=partial(self._viewer.layers.remove, layer))
        self.layers.refresh()
