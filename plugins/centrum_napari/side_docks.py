"""The docks beside the main one: the strip below the photograph, and a second photograph."""

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QDockWidget, QMainWindow, QWidget

from centrum_napari.controller import Controller
from centrum_napari.second_photograph import SecondPhotograph
from centrum_napari.strip.plot import StripPlot

NAME_START = "centrum "
_STRIP_HEIGHT, _SECOND_WIDTH = 200, 380


class SideDocks:
    """They show while the main dock does, and are gone when it is."""

    def __init__(self, window: QMainWindow, controller: Controller) -> None:
        self._window, self._controller = window, controller
        self._strip, self._second = StripPlot(controller), SecondPhotograph(controller)
        window.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)
        self._below = self._add("strip", self._strip, Qt.DockWidgetArea.BottomDockWidgetArea)
        self._beside = self._add("second", self._second, Qt.DockWidgetArea.LeftDockWidgetArea)

    def refresh(self) -> None:
        """Show whichever of them has something to show."""
        bench = self._controller.bench
        for dock, wanted, size, way in (
            (self._below, bench, _STRIP_HEIGHT, Qt.Orientation.Vertical),
            (
                self._beside,
                bench and self._controller.companion,
                _SECOND_WIDTH,
                Qt.Orientation.Horizontal,
            ),
        ):
            if bool(wanted) == dock.isHidden():
                dock.setVisible(bool(wanted))
                self._window.resizeDocks([dock], [size], way)
        if bench and not bench.loading:
            self._strip.refresh(bench)
        self._second.refresh()

    def hide(self) -> None:
        """Put them away."""
        self._below.hide()
        self._beside.hide()

    def _add(self, name: str, widget: QWidget, area: Qt.DockWidgetArea) -> QDockWidget:
        dock = QDockWidget(self._window, objectName=NAME_START + name, visible=False)
        dock.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        dock.setTitleBarWidget(QWidget(maximumHeight=0))
        dock.setWidget(widget)
        self._window.addDockWidget(area, dock)
        self._controller.destroyed.connect(dock.deleteLater)
        return dock
