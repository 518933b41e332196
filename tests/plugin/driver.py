"""A pair of hands on a real napari window."""

import napari
import numpy as np
from qtpy.QtCore import QPoint, Qt
from qtpy.QtGui import QKeySequence
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QComboBox, QDialog, QTabWidget, QWidget

from centrum.workflows.reading.bench import Bench
from centrum_napari.dock import Dock
from centrum_napari.launch import open_viewer

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton


class Driver:
    def __init__(self, qtbot, path=None, reader="ana", round=None):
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
        return self.dock.controller.bench.reading

    @property
    def notice(self):
        return self.control("notice").text()

    @property
    def labels(self):
        """The numbers on the image, in order."""
        return [text for text in self.viewer.layers["marks"].text.values if text]

    @property
    def pictures(self):
        """The names of the pictures that can be seen."""
        shown = (layer for layer in self.viewer.layers if layer.visible)
        return [layer.name for layer in shown if isinstance(layer, napari.layers.Image)]

    def control(self, name):
        control, tabs = self.window.findChild(QWidget, name), self.dock.findChild(QTabWidget)
        for i in range(tabs.count()):
            if tabs.widget(i).isAncestorOf(control):
                tabs.setCurrentIndex(i)
        return control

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

    def double_click(self, pixel):
        place = self._on_screen(pixel)
        QTest.mouseClick(self.canvas.native, LEFT, pos=place)
        QTest.mouseDClick(self.canvas.native, LEFT, pos=place)
        self.settle()

    def hover(self, pixel):
        QTest.mouseMove(self.canvas.native, self._on_screen(pixel))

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
        self.qtbot.waitUntil(
            lambda: not (self.dock and self.dock.controller.background.busy), timeout=60_000
        )

    def choose(self, name, text):
        self._pick(self.control(name), text)
        self.window.activateWindow()
        self.settle()

    def _pick(self, box, text):
        place = box.findText(text, Qt.MatchFlag.MatchContains)
        assert place >= 0, [box.itemText(i) for i in range(box.count())]
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(place, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)

    def click_item(self, name, row):
        view = self.control(name)
        self.settle()
        place = view.visualRect(view.model().index(row, 0)).center()
        QTest.mouseClick(view.viewport(), LEFT, pos=place)
        self.settle()

    @property
    def form(self):
        (form,) = (form for form in self.dock.findChildren(QDialog) if form.isVisible())
        return form

    def enter(self, **fields):
        """Type in the open form. In a list, the text chooses the item that contains it."""
        for name, text in fields.items():
            field = self.form.findChild(QWidget, name.replace("_of_", " of "))
            if isinstance(field, QComboBox):
                self._pick(field, text)
            else:
                field.selectAll()
                QTest.keyClicks(field, str(text))
            self.settle()
            # A table's page makes its lists anew, and the old ones go a moment later.
            self.qtbot.wait(20)

    def fill(self, **fields):
        """Fill in the open form, and press its button."""
        self.enter(**fields)
        QTest.mouseClick(self.form.go, LEFT)
        self.settle()
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def everything_shown(self):
        """All the text that the window could show, on any tab."""
        self.control("sections")
        texts = [self.window.windowTitle(), *(layer.name for layer in self.viewer.layers)]
        ours = (self.dock, self.control("second_caption").parent())
        for widget in (own for part in ours for own in part.findChildren(QWidget)):
            texts += [
                widget.toolTip(),
                widget.property("text") or "",
                widget.property("plainText") or "",
            ]
            if model := hasattr(widget, "model") and widget.model():
                texts += [
                    str(model.index(r, c).data()) for r in range(model.rowCount()) for c in range(3)
                ]
        return "\n".join(texts)

    def close(self):
        if self.viewer:
            self.viewer.close()
            self.qtbot.wait(10)
        self.viewer = None

    def _on_screen(self, pixel):
        (image,) = (self.viewer.layers[name] for name in self.pictures)
        world = np.array(image.data_to_world(pixel[::-1]))[::-1]
        view = self.canvas.view
        x, y = (view.transform * view.scene.transform).map(world)[:2]
        return QPoint(round(x), round(y))
