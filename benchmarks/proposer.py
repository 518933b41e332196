"""How fast the proposer is."""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import cv2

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


def large_photograph(path, seed=1, whole=False):
    """A simulated section at 20 megapixels."""
    look = Look(size=(1824, 1216), rotation_degrees=80 if whole else 20, whole=whole)
    section = simulate_section(15, look, seed=seed)
    write_jpeg(path, cv2.resize(section.image, (5472, 3648), interpolation=cv2.INTER_CUBIC))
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
        for name, whole in (("a half", False), ("a whole", True)):
            path = large_photograph(Path(scratch) / "large.jpg", whole=whole)
            decode = seconds(partial(cv2.imread, str(path)))
            both = seconds(partial(propose, read_image(path)))
            figure(
                f"locate and propose {name} section, 20 megapixels",
                f"{1e3 * both:.0f} ms, {both / decode:.1f} × decoding",
                "3 ×",
            )
        if sys.platform == "linux":
            peak = subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, path])
            figure("its peak memory, decoding included", f"{int(peak) / 1024:.0f} MB", "1 GB")
