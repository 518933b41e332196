"""A pair of hands on a real napari window."""

import napari
import numpy as np
from qtpy.QtCore import QPoint, Qt
from qtpy.QtGui import QKeySequence
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QWidget

from centrum.workflows.bench import Bench
from centrum_napari.dock import Dock
from centrum_napari.launch import open_viewer

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton


class Driver:
    def __init__(self, qtbot, path=None, reader="ana", round=1):
        self.qtbot = qtbot
        self.viewer = open_viewer(Bench(path, reader, round))[0] if path else napari.Viewer()
        self.window = self.viewer.window._qt_window
        self.canvas = self.viewer.window._qt_viewer.canvas
        self.window.showNormal()
        self.window.resize(1366, 740)
        self.window.activateWindow()
        qtbot.waitUntil(self.window.isActiveWindow)
        qtbot.wait(100)

    @property
    def dock(self):
        return self.window.findChild(Dock)

    @property
    def reading(self):
        return self.dock.desk.bench.reading

    @property
    def notice(self):
        return self.control("notice").text()

    @property
    def labels(self):
        """The numbers on the image, in order."""
        return [text for text in self.viewer.layers["marks"].text.values if text]

    def control(self, name):
        return self.dock.findChild(QWidget, name)

    def press(self, name):
        control = self.control(name)
        assert control.isEnabled(), control.toolTip()
        QTest.mouseClick(control, LEFT, pos=QPoint(8, control.height() // 2))
        self.settle()

    def key(self, name):
        QTest.keySequence(QApplication.focusWidget() or self.canvas.native, QKeySequence(name))
        self.settle()

    def type(self, name, text):
        self.control(name).setFocus()
        self.control(name).selectAll()
        QTest.keyClicks(self.control(name), text)
        QTest.keyClick(self.control(name), Qt.Key.Key_Return)
        self.settle()

    def click(self, pixel, button=LEFT):
        QTest.mouseClick(self.canvas.native, button, pos=self._on_screen(pixel))
        self.settle()

    def drag(self, start, end):
        first, last = self._on_screen(start), self._on_screen(end)
        QTest.mousePress(self.canvas.native, LEFT, pos=first)
        for position in ((first + last) / 2, last):
            QTest.mouseMove(self.canvas.native, position)
            self.qtbot.wait(30)
        QTest.mouseRelease(self.canvas.native, LEFT, pos=last)
        self.settle()

    def settle(self):
        self.qtbot.wait(10)

    def close(self):
        if self.viewer:
            self.viewer.close()
            self.qtbot.wait(10)
        self.viewer = None

    def _on_screen(self, pixel):
        (image,) = (layer for layer in self.viewer.layers if isinstance(layer, napari.layers.Image))
        world = np.array(image.data_to_world(pixel[::-1]))[::-1]
        view = self.canvas.view
        x, y = (view.transform * view.scene.transform).map(world)[:2]
        return QPoint(round(x), round(y))
