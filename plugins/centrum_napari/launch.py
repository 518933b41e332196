"""Bring up napari with the dock in it."""

import gc

import napari
from napari.settings import get_settings
from qtpy.QtCore import QTimer
from qtpy.QtWidgets import QDockWidget

from centrum.workflows.reading.bench import Bench
from centrum_napari.dock import Dock
from centrum_napari.side_docks import NAME_START


def show_dock(viewer: napari.Viewer) -> Dock:
    """Add the dock to a viewer, or find the one that is there."""
    frame, dock = viewer.window.add_plugin_dock_widget("centrum", "Read sections")
    frame.show()
    return dock


def show_dock_soon() -> None:
    """Show the dock in the current viewer, if any, once napari has added the layers it is reading."""
    if viewer := napari.current_viewer():
        QTimer.singleShot(0, lambda: show_dock(viewer))


def open_viewer(bench: Bench | None) -> tuple[napari.Viewer, Dock]:
    """Open a window on a bench."""
    viewer = napari.Viewer(title="centrum")
    dock = show_dock(viewer)
    if bench:
        dock.controller.attach(bench)
    window = dock.window()
    # The photograph needs the room. A user whose napari remembers its layout keeps that layout.
    if not get_settings().application.save_window_state:
        for other in window.findChildren(QDockWidget):
            if not (other.isAncestorOf(dock) or other.objectName().startswith(NAME_START)):
                other.hide()
    window.showMaximized()
    return viewer, dock


def keep_for_good() -> None:
    """Tell Python that all that exists now will last, which is true of a newly opened window.

    Otherwise each search for garbage goes through all of napari, and stops the window for 0.3 s.
    """
    gc.freeze()


def run(bench: Bench | None) -> None:
    """Open a window on a bench, and return when it is closed."""
    _window = open_viewer(bench)
    keep_for_good()
    napari.run()
