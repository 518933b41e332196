"""The plugin's cost over napari's own. Needs a display."""

import gc
import itertools
import os
import shutil
import tempfile
import time
from pathlib import Path

import napari
import numpy as np
import psutil
from qtpy.QtWidgets import QApplication

from benchmarks.measure import figure
from benchmarks.proposer import large_photograph
from centrum.formats import read_image
from centrum.formats.folder.study_folder import StudyFolder
from centrum.study import Mark, Reading, Section, Study, edits
from centrum.workflows.reading.bench import Bench
from centrum_napari.launch import open_viewer

AXIS = [(2300, 3300), (4300, 700)]
SECTIONS = 200


def drawn(viewer, action, pause):
    """The time from an action until its result is on screen, after a reader's pause."""
    until = time.perf_counter() + pause
    while time.perf_counter() < until:
        QApplication.processEvents()
        time.sleep(0.01)
    start = time.perf_counter()
    action()
    # In this order the canvas is painted once, and then the rest of the window.
    viewer.window._qt_viewer.canvas.native.repaint()
    QApplication.processEvents()
    return time.perf_counter() - start


def in_turn(ours, theirs, pause, repeats=11):
    """The median times of two (viewer, action) pairs. They alternate, since a machine's speed drifts."""
    times = [[drawn(*pair, pause) for pair in (ours, theirs)] for _ in range(repeats)]
    return np.median(times, axis=0)


def study_of(folder, photographs):
    names = [f"s{i}" for i in range(SECTIONS)]
    marks = [
        Mark(position=tuple(np.add(AXIS[0], share * np.subtract(AXIS[1], AXIS[0]))))
        for share in np.arange(0.2, 0.95, 0.05)
    ]
    sections = {
        name: Section(id=name, image=path.name)
        for name, path in zip(names, itertools.cycle(photographs))
    }
    readings = tuple(Reading(section=name, reader="ana", axis=AXIS, marks=marks) for name in names)
    return StudyFolder.create(folder, Study("benchmark", sections=sections, readings=readings)).path


def run():
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["CENTRUM_PREFERENCES"] = f"{scratch}/preferences.json"
        first = large_photograph(Path(scratch) / "0.jpg")
        photographs = [
            first,
            *(Path(shutil.copy(first, first.with_stem(str(i)))) for i in range(1, 5)),
        ]
        viewer, dock = open_viewer(Bench(study_of(scratch, photographs), "ana"))
        controller, shares = dock.controller, iter(np.arange(0.225, 1, 0.05))
        controller.bench.go_to("s0")
        drawn(viewer, lambda: None, 1)
        bare, images = napari.Viewer(), itertools.cycle(map(read_image, photographs[:2]))
        bare.window._qt_viewer.canvas.native.setFixedSize(
            viewer.window._qt_viewer.canvas.native.size()
        )
        layer = bare.add_image(next(images))
        ours, theirs = in_turn(
            (viewer, lambda: controller.step(1)),
            (bare, lambda: setattr(layer, "data", next(images))),
            1.2,
        )
        points = bare.add_points(np.full((15, 2), 900.0), size=60)

        def add_mark(reading):
            place = np.add(AXIS[0], next(shares) * np.subtract(AXIS[1], AXIS[0]))
            return edits.add_mark(reading, place)

        ours_mark, theirs_mark = in_turn(
            (viewer, lambda: controller.edit(add_mark)),
            (bare, lambda: points.add([1000, 1000])),
            0.3,
        )
        bare.close()
        memory = []
        controller.bench.go_to("s0")
        for i in range(SECTIONS - 1):
            controller.step(1)
            controller.bench.finish_loading()
            QApplication.processEvents()
            if i % 10 == 9:
                gc.collect()
                memory.append(psutil.Process().memory_info().rss / 2**20)
        viewer.close()
    figure(
        "next 20-megapixel section; bare napari swap",
        f"{1e3 * ours:.0f}, {1e3 * theirs:.0f} ms: {ours / theirs:.2f} ×",
        "1.5 ×",
    )
    figure(
        "a mark; a bare napari point",
        f"{1e3 * ours_mark:.0f}, {1e3 * theirs_mark:.0f} ms",
        "30 ms more",
    )
    figure(
        "memory over sections 10-50, and 150-190",
        f"{np.median(memory[:5]):.0f}, {np.median(memory[-5:]):.0f} MB",
        "flat",
    )
