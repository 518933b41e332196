"""What users wait for, each as a ratio to something measured in the same run. Needs a display."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np
from qtpy.QtCore import QTimer
from qtpy.QtWidgets import QApplication, QTabWidget, QWidget

from benchmarks.measure import figure
from benchmarks.scale import study_of
from centrum.formats import read_study
from centrum.workflows.demo.study import build_demo
from centrum.workflows.reading.bench import Bench
from centrum_napari.launch import keep_for_good, open_viewer

ROOT = Path(__file__).parents[1]
FIRST_RELEASE = "516c2c1"


def in_turn(*actions, rounds=3):
    """The median seconds of each action. They alternate, since a machine's speed drifts."""

    def once(action):
        start = time.perf_counter()
        action()
        return time.perf_counter() - start

    return np.median([[once(action) for action in actions] for _ in range(rounds)], axis=0)


def report(scratch):
    """Both versions report on the first release's demo. Today's has tags and marks as well."""
    packed = subprocess.check_output(["git", "-C", ROOT, "archive", FIRST_RELEASE, "src"])
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(scratch, filter="data")

    def run_from(root, *arguments):
        command = [sys.executable, "-m", "centrum", *arguments]
        settings = os.environ | {"PYTHONPATH": str(root / "src")}
        return lambda: subprocess.run(command, env=settings, check=True, capture_output=True)

    first_demo, demo = scratch / "first", build_demo(scratch / "demo").path
    run_from(scratch, "demo", first_demo, "--no-gui")()
    *ours, then = in_turn(
        run_from(ROOT, "report", first_demo),
        run_from(ROOT, "report", demo),
        run_from(scratch, "report", first_demo),
        rounds=5,
    )
    for now, which in zip(ours, ("the first release's demo", "today's demo"), strict=True):
        figure(
            f"centrum report on {which}, against that release",
            f"{now:.1f} s, {now / then:.2f} × {then:.1f} s",
            "0.5 ×",
        )


def loading(study):
    paths = list((study / "readings").rglob("*.json"))
    ours, plain = in_turn(
        lambda: read_study(study), lambda: [json.loads(path.read_bytes()) for path in paths]
    )
    figure(
        f"loading {len(paths):,} readings, against json.loads",
        f"{ours:.1f} s, {ours / plain:.1f} × {plain:.1f} s",
        "3 ×",
    )


def settling(study):
    """The longest time for which the window's timers do not run, while a consensus opens.

    The window is opened as `centrum read` opens it.
    """
    viewer, dock = open_viewer(Bench(study, "a"))
    keep_for_good()
    controller, ticks = dock.controller, []

    def wait_until(done):
        while not done():
            QApplication.processEvents()
            time.sleep(0.002)

    dock.findChild(QTabWidget).setCurrentIndex(3)
    start = time.perf_counter()
    wait_until(lambda: time.perf_counter() > start + 3)
    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    ticks.append(time.perf_counter())
    dock.findChild(QWidget, "consensus").click()
    wait_until(lambda: controller.bench.comparison)
    waiting, took = np.diff(ticks).max(), ticks[-1] - ticks[0]
    wait_until(lambda: ticks[-1] > ticks[0] + took + 3)
    figure(
        "settling: longest freeze while comparing; then until it is drawn",
        f"{waiting:.2f} s of {took:.1f}; {np.diff(ticks).max():.2f} s",
        "0.2 s",
    )
    viewer.close()


def run():
    with tempfile.TemporaryDirectory() as scratch:
        report(Path(scratch))
        study = study_of(Path(scratch, "large"), 5000)
        loading(study)
        settling(study)
