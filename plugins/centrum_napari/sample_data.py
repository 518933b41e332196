"""A few simulated sections to try the plugin on."""

import tempfile

from centrum.workflows.demo.study import build_demo
from centrum_napari.reader import LayerData, read_study


def simulated_study() -> list[LayerData]:
    """Build a small simulated study in a temporary folder, and open it."""
    return read_study(build_demo(tempfile.mkdtemp(prefix="centrum-sample-"), animals=6).path)
