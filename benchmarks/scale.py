"""How commands grow with the study, each in a process of its own. Needs a display."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from PIL import Image

from benchmarks.measure import figure
from centrum.formats.folder.study_folder import StudyFolder
from centrum.simulation.animals import PROTOCOL, simulate_animals
from centrum.study import Mark, Reading, Section, Study

SIZES = (500, 5000)
MM_PER_PX = 0.02
CENTRUM = "from centrum.cli import main; main()"
BUILD = "import sys; from centrum.workflows.demo.study import build_demo; build_demo(sys.argv[1])"
OPEN = "import sys; from centrum.formats import read_study; read_study(sys.argv[1])"
WINDOW = (
    "import os, sys, napari; from qtpy.QtWidgets import QApplication; {}; "
    "QApplication.processEvents(); os._exit(0)"
)
STARTS = (
    "from centrum.workflows.reading.bench import Bench; from centrum_napari.launch import open_viewer; "
    "window = open_viewer(Bench(sys.argv[1], 'a'))",
    "window = napari.Viewer()",
    "window = napari.Viewer(); window.open(sys.argv[1] + '/blank.png')",
)


def study_of(folder, size):
    """Simulated animals, each read twice by three readers."""
    rng = np.random.default_rng(0)
    animals = simulate_animals(size, rng)
    readings = []
    for animal in animals:
        v = animal.vertebra
        marks = [
            Mark(position=(10, 10 + mm / MM_PER_PX), kind="band" if i else "birth")
            for i, mm in enumerate((v.birth_mm, *v.bands_mm))
        ]
        readings += [
            Reading(
                section=animal.specimen.id,
                reader=reader,
                round=round,
                axis=[(10, 10), (10, 10 + v.edge_mm / MM_PER_PX)],
                marks=marks[:-1] if len(marks) > 3 and rng.random() < 0.15 else marks,
                finished=True,
            )
            for reader in "abc"
            for round in (1, 2)
        ]
    specimens = {animal.specimen.id: animal.specimen for animal in animals}
    sections = {
        name: Section(id=name, specimen=name, image="blank.png", mm_per_px=MM_PER_PX)
        for name in specimens
    }
    StudyFolder.create(folder, Study("benchmark", PROTOCOL, specimens, sections, tuple(readings)))
    Image.new("L", (800, 1200), 128).save(folder / "blank.png")
    return folder


def cost(code, *arguments):
    """The seconds and the peak megabytes of a fresh Python."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen(
        [sys.executable, "-c", code, *map(os.fspath, arguments)], stdout=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.005)
    assert process.returncode == 0
    return time.perf_counter() - start, peak / 2**20


def run():
    figure(
        "centrum --help",
        f"{np.median([cost(CENTRUM, '--help')[0] for _ in range(9)]):.2f} s",
        "0.3 s",
    )
    with tempfile.TemporaryDirectory() as scratch:
        built = cost(BUILD, Path(scratch, "demo"))[0]
        reported = cost(CENTRUM, "demo", Path(scratch, "demo"), "--no-gui")[0]
        figure("building the demo; its reports", f"{built:.0f}, {reported:.0f} s", "30 s to build")
        studies = [study_of(Path(scratch, str(size)), size) for size in SIZES]
        for name, command in {
            "opening": [OPEN],
            "status": [CENTRUM, "status"],
            "export radii": [CENTRUM, "export", "radii"],
            "report": [CENTRUM, "report"],
        }.items():
            small, large = (cost(*command, study) for study in studies)
            figure(
                f"{name}, 500 and 5,000 sections",
                f"{small[0]:.1f}, {large[0]:.1f} s; {small[1]:.0f}, {large[1]:.0f} MB ",
                "10 × at most",
            )
        # They take turns, since a machine's speed drifts.
        rounds = [[cost(WINDOW.format(code), studies[-1])[0] for code in STARTS] for _ in range(3)]
        ours, empty, with_image = np.median(rounds, axis=0)
        figure(
            "5,000 sections in the plugin; napari empty, and with one image",
            f"{ours:.1f}; {empty:.1f}, {with_image:.1f} s",
            "5 s more",
        )
