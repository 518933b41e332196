"""How fast the proposer is."""

import itertools
import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import cv2
import numpy as np

from benchmarks.measure import figure, seconds, shared
from centrum.formats import read_image
from centrum.formats.images.files import write_jpeg
from centrum.imaging import Hints, Look, propose, simulate_section
from centrum.imaging.proposer import solver_along

PEAK_MEMORY = (
    "import sys; from centrum.formats import read_image; from centrum.imaging import propose; "
    "propose(read_image(sys.argv[1])); "
    "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
)


def large_photograph(path, seed=1, whole=False, grain=0):
    """A simulated section at 20 megapixels. With no `grain` it decodes faster than a camera's."""
    look = Look(size=(1824, 1216), rotation_degrees=80 if whole else 20, whole=whole)
    section = simulate_section(15, look, seed=seed)
    image = cv2.resize(section.image, (5472, 3648), interpolation=cv2.INTER_CUBIC)
    noise = grain * np.random.default_rng(seed).standard_normal((3648, 5472, 1), np.float32)
    write_jpeg(path, np.clip(image + noise, 0, 255).astype(np.uint8))
    return path


def run():
    if folder := shared():
        label = json.loads((folder / "images/blacktip-vertebra/labels.json").read_text())[0]
        image = read_image(folder / "images/blacktip-vertebra" / label["image"])
        figure(
            "along a given axis, blacktip",
            f"{1e3 * seconds(lambda: propose(image, label['path']), 21):.0f} ms",
            "100 ms",
        )
        solver = solver_along(image, label["path"], Hints())
        bands = solver.solve().bands
        again = seconds(
            lambda: solver.solve(count=len(bands) + 1, fixed=bands[:1], rejected=bands[3:4]), 21
        )
        figure("solving again", f"{1e3 * again:.0f} ms", "30 ms")
    with tempfile.TemporaryDirectory() as scratch:
        for whole, grain in itertools.product((False, True), (0, 3)):
            path = large_photograph(Path(scratch) / "large.jpg", whole=whole, grain=grain)
            megabytes = path.stat().st_size / 1e6
            decode = seconds(partial(cv2.imread, str(path)))
            both = seconds(partial(propose, read_image(path)))
            figure(
                f"locate and propose {2 + 2 * whole} arms, 20 megapixels in {megabytes:.1f} MB",
                f"{1e3 * both:.0f} ms, {both / decode:.1f} × decoding",
                "3 ×",
            )
        if sys.platform == "linux":
            peak = subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, path])
            figure("its peak memory, decoding included", f"{int(peak) / 1024:.0f} MB", "1 GB")
