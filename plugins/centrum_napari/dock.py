"""The dock: its panels, and their connection to a viewer."""

from contextlib import ExitStack, suppress
from functools import partial
from typing import Any

import napari
from qtpy.QtCore import QEvent, QObject, Qt, QTimer
from qtpy.QtGui import QHideEvent, QMouseEvent, QShortcut, QShowEvent
from qtpy.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QLineEdit,
    QMainWindow,
    QPlainTextEdit,
    QScrollArea,
    QSlider,
    QSpinBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from centrum_napari import keys
from centrum_napari.controller import Controller
from centrum_napari.layers import Layers
from centrum_napari.mouse import Mouse
from centrum_napari.other_layers import take_over
from centrum_napari.panels.calibrations import CalibrationsPanel, RulerPanel
from centrum_napari.panels.corrections import CorrectionsPanel
from centrum_napari.panels.finishing import FinishingPanel
from centrum_napari.panels.marking import MarkingPanel
from centrum_napari.panels.navigation import NavigationPanel
from centrum_napari.panels.notice import NoticePanel
from centrum_napari.panels.opening import OpeningPanel
from centrum_napari.panels.panel import Panel
from centrum_napari.panels.proposing import ProposalPanel
from centrum_napari.panels.results import ResultsPanel
from centrum_napari.panels.scale import ScalePanel
from centrum_napari.panels.sections import SectionsPanel
from centrum_napari.panels.trial import TrialPanel
from centrum_napari.panels.view import ViewPanel
from centrum_napari.panels.whole_study import WholeStudyPanel
from centrum_napari.side_docks import SideDocks
from centrum_napari.tool import Tool

_TABS: dict[str, tuple[type[Panel], ...]] = {
    "1 Study": (OpeningPanel, SectionsPanel, CorrectionsPanel, WholeStudyPanel),
    "2 Scale": (ScalePanel, CalibrationsPanel, RulerPanel),
    "3 Read": (ViewPanel, ProposalPanel, MarkingPanel, FinishingPanel),
    "4 Trial": (TrialPanel,),
    "5 Results": (ResultsPanel,),
}


class Dock(QWidget):
    """The reading bench. It has its layers, the mouse and the keys only while it is shown."""

    def __init__(self, napari_viewer: napari.Viewer) -> None:
        super().__init__()
        self._viewer = napari_viewer
        self.controller = controller = Controller(self)
        self.layers = Layers(napari_viewer, controller)
        self._mouse = Mouse(controller, self.layers)
        self._tabs = QTabWidget(objectName="tabs")
        self._opened: object = None
        self._notice = NoticePanel(controller)
        self._side: SideDocks | None = None
        self._in_use = False
        self._lay_out()
        keys.HeldKey("X", self, controller.hide_marks)
        # A list or a field that held the focus unasked would swallow the reader's next key.
        for kind in (QComboBox, QPlainTextEdit, QCheckBox, QTabWidget, QScrollArea, QSlider):
            for control in self.findChildren(kind):
                control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for control in (*self.findChildren(QLineEdit), *self.findChildren(QSpinBox)):
            control.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        controller.changed.connect(self._refresh)
        controller.pointed.connect(self.layers.refresh_lines)
        controller.viewed.connect(self.layers.refresh_view)
        controller.strip_moved.connect(self.layers.follow_strip)
        self._tabs.currentChanged.connect(self._change_tab)
        controller.edited_by_hand.connect(
            lambda: self._tabs.setCurrentIndex(list(_TABS).index("3 Read"))
        )
        self._viewer_changed = QTimer(self, singleShot=True, interval=40)
        self._viewer_changed.timeout.connect(self._catch_up)
        self._listening = ExitStack()
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        """Start listening to the viewer."""
        super().showEvent(event)
        if self._in_use:
            return
        self._in_use, viewer, undo = True, self._viewer, self._listening
        # napari's own double-click would zoom on top of whatever the first click did.
        theirs = list(viewer.mouse_double_click_callbacks)
        viewer.mouse_double_click_callbacks.clear()
        undo.callback(viewer.mouse_double_click_callbacks.extend, theirs)
        for callbacks, callback in (
            (viewer.mouse_drag_callbacks, self._mouse.on_press),
            (viewer.mouse_move_callbacks, self._mouse.on_move),
            (viewer.mouse_double_click_callbacks, self._mouse.on_double_click),
            (viewer.mouse_wheel_callbacks, self.layers.on_wheel),
        ):
            callbacks.append(callback)
            undo.callback(callbacks.remove, callback)
        for happening, handler in (
            (viewer.layers.events, self._on_layers_changed),
            (viewer.scene.camera.events.zoom, self._on_viewer_changed),
            (viewer.scene.camera.events.center, self._on_viewer_changed),
            (viewer.canvas.events.size, self.layers.keep_fitted),
        ):
            happening.connect(handler)
            undo.callback(happening.disconnect, handler)
        undo.callback(self._viewer_changed.stop)
        if window := self._main_window():
            self._side = self._side or SideDocks(window, self.controller)
            undo.enter_context(
                keys.borrowed(window, (s.key() for s in self.findChildren(QShortcut)))
            )
            window.installEventFilter(self)
            undo.callback(window.removeEventFilter, self)
        self._on_viewer_changed()

    def hideEvent(self, event: QHideEvent) -> None:
        """Give the viewer back as it was. A photograph left in it could be taken for another."""
        super().hideEvent(event)
        # A window that is only minimised stays as it is.
        if self._in_use and not event.spontaneous():
            self._in_use = False
            self._listening.close()
            self.layers.remove()
            if self._side:
                with suppress(RuntimeError):
                    self._side.hide()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click that no control took has missed one, and typing may follow."""
        super().mousePressEvent(event)
        self._keep_letters_to_their_tabs()

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        """Before the window closes, say if changes are not saved. A script clears the layers first."""
        if (
            event.type() == QEvent.Type.Close
            and self._viewer.layers
            and not self.controller.may_leave()
        ):
            event.ignore()
            return True
        return False

    def _main_window(self) -> QMainWindow | None:
        parent = self.parent()
        while parent and not isinstance(parent, QMainWindow):
            parent = parent.parent()
        return parent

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
                column.addWidget(panel, 100 * kind.stretches)
            column.addStretch(1)
            self._tabs.addTab(scroll, title)
        outer = QVBoxLayout(self)
        outer.setContentsMargins(6, 2, 6, 4)
        outer.setSpacing(3)
        for part in (self._notice, navigation, self._tabs):
            outer.addWidget(part, int(part is self._tabs))
        self.setMinimumWidth(440)

    def _refresh(self) -> None:
        bench = self.controller.bench
        opened = (bench.folder.path, bench.reader) if bench else False
        if opened != self._opened:
            if not (opened and self._opened):
                for panel in self._panels:
                    panel.setVisible(bool(bench) or panel.at_start)
                self._tabs.tabBar().setVisible(bool(bench))
            self._opened = opened
            job = bench.assignment if bench else None
            unlinked = (
                bench
                and job
                and not job.blind
                and bench.study.specimens
                and not bench.section.specimen
            )
            at_study = not job or unlinked or job.caution
            self._tabs.setCurrentIndex(list(_TABS).index("1 Study" if at_study else "3 Read"))
        self._draw()
        for panel in self._panels:
            panel.refresh()
        self._show_notice()

    def _draw(self) -> None:
        if self._in_use:
            self.layers.refresh()
            if self._side:
                self._side.refresh()

    def _change_tab(self, index: int) -> None:
        controller = self.controller
        controller.measuring = self._tabs.tabText(index) == "2 Scale"
        self._keep_letters_to_their_tabs()
        reading = controller.reading
        if reading and not controller.measuring and controller.tool in (Tool.SCALE, Tool.RULER):
            controller.take(Tool.BAND if reading.has_axis else Tool.AXIS)
        self._show_notice()

    def _keep_letters_to_their_tabs(self) -> None:
        tab = self._tabs.tabText(self._tabs.currentIndex())
        self.controller.takes_letters = tab in ("2 Scale", "3 Read")

    def _show_notice(self) -> None:
        self._notice.tab = self._tabs.tabText(self._tabs.currentIndex())
        self._notice.refresh()

    def _on_layers_changed(self, event: Any) -> None:
        if event.type in ("inserted", "removed", "visible"):
            self._on_viewer_changed()

    def _on_viewer_changed(self, _event: object = None) -> None:
        self._viewer_changed.start()

    def _catch_up(self) -> None:
        """Take over a study or a photograph that napari opened, and draw the layers afresh."""
        take_over(self._viewer, self.controller, self.layers.image)
        self._draw()
        self.layers.lead_strip()
