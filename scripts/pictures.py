"""Remake images/: simulated sections and screenshots. Needs Chromium and a 1366 x 768 display."""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from typing import get_args

import cv2
import numpy as np
import pandas as pd
from qtpy.QtWidgets import QApplication, QDialog, QTabWidget, QWidget

from centrum.formats.images.files import write_jpeg
from centrum.imaging import simulate_section
from centrum.simulation.look import Group, random_look
from centrum.workflows.demo.study import build_demo
from centrum_napari.launch import open_viewer

IMAGES = Path(__file__).resolve().parents[1] / "images"


def settle(controller):
    until = time.monotonic() + 0.7
    while time.monotonic() < until or (controller.bench and not controller.ready):
        QApplication.processEvents()
        time.sleep(0.01)


def family():
    """A row of clean sections and a row of poor ones, with a column for each group."""
    rng, rows = np.random.default_rng(4), []
    for poor in (False, True):
        looks = (
            replace(random_look(rng, poor=poor), group=group, size=(480, 480), fill=0.86)
            for group in get_args(Group)
        )
        rows.append(
            [simulate_section(7, look, seed=int(rng.integers(2**32))).image for look in looks]
        )
    sheet = np.vstack([np.hstack(row) for row in rows])
    write_jpeg(
        IMAGES / "simulated-family.jpg",
        cv2.resize(sheet, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA),
    )


def first_screen(page):
    flags = ("--headless", "--no-sandbox", "--hide-scrollbars", "--window-size=1200,900")
    picture = f"--screenshot={IMAGES / 'report.png'}"
    subprocess.run(["chromium", *flags, picture, page.resolve().as_uri()], check=True)


def main():
    family()
    folder = build_demo("centrum-demo")
    study = folder.load()
    oldest = {}
    for reading in sorted(study.readings, key=lambda r: abs(r.count - 11), reverse=True):
        section = study.sections[reading.section]
        oldest[section.technique] = section
    for technique, section in oldest.items():
        shutil.copy(
            folder.image_path(section), IMAGES / f"simulated-{technique.replace(' ', '-')}.jpg"
        )

    viewer, dock = open_viewer(None)
    controller, window, tabs = dock.controller, dock.window(), dock.findChild(QTabWidget)

    # Without a window manager, a window is not maximised.
    window.setGeometry(QApplication.primaryScreen().geometry())

    def shoot(name, widget=window):
        settle(controller)
        QApplication.primaryScreen().grabWindow(widget.winId()).save(str(IMAGES / f"{name}.png"))

    def press(tab, name):
        tabs.setCurrentIndex(tab)
        dock.findChild(QWidget, name).click()
        settle(controller)

    dock.findChild(QWidget, "reader").setText("reader")
    shoot("start")
    controller.open(folder.path, "reader")
    settle(controller)
    controller.bench.go_to(next(s.id for name, s in oldest.items() if "violet" in name))
    settle(controller)
    press(1, "measure")
    shoot("scale")
    press(2, "propose")
    shoot("bench")
    press(4, "analyse")
    shoot("results")
    first_screen(folder.path / "report.html")
    press(0, "new_study")
    form = dock.findChild(QDialog)
    sheet = pd.read_csv(folder.path / "specimens.csv", dtype=str).iloc[:, :5]
    sheet.iloc[3, 2] = "1o4.5"
    sheet.set_axis(["Tag", "Sex", "FL (cm)", "Wt kg", "Date"], axis=1).to_csv(
        "sharks.csv", index=False
    )
    for name, path in (("images", "centrum-demo/images"), ("specimens", "sharks.csv")):
        form.findChild(QWidget, name).setText(path)
    shoot("new-study", form)
    form.reject()
    press(3, "design")
    form = dock.findChildren(QDialog)[-1]
    form.findChild(QWidget, "readers").setText("first, second, outside")
    shoot("trial", form)
    form.reject()
    controller.confirm = lambda *_: True
    press(3, "consensus")
    controller.do(lambda bench: bench.go_to(bench.section_ids[0]))
    shoot("consensus")
    viewer.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        os.environ["CENTRUM_PREFERENCES"] = "preferences.json"
        main()
