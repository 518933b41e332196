"""The command line's one door to the plugin."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

from centrum.outcomes import CentrumError


def why_no_window() -> str | None:
    """Return why napari cannot open here, or None if it can."""
    if not (find_spec("napari") and any(map(find_spec, ("PySide6", "PyQt6", "PyQt5")))):
        return 'napari, with Qt, is not installed. Run: pip install "centrum[gui]"'
    if sys.platform == "linux" and not (os.getenv("DISPLAY") or os.getenv("WAYLAND_DISPLAY")):
        return "There is no display to open napari on. Run this on a desktop."
    return None


def open_window(
    path: Path | None,
    reader: str | None = None,
    round: int | None = None,
    *,
    trial: str | None = None,
) -> None:
    """Open napari on a study or a photograph, and return when it is closed."""
    if reason := why_no_window():
        raise CentrumError(reason)
    from centrum.workflows.reading.bench import Bench

    if path is None and (reader or round or trial):
        raise CentrumError("--reader, --round and --trial need a study. Name its folder too.")
    bench = Bench(path, reader, round, trial=trial) if path else None
    if bench:
        print(
            f"Reading as {bench.reader}, round {bench.round}; saving in {bench.folder.path}",
            file=sys.stderr,
        )

    from centrum_napari.launch import run

    run(bench)
