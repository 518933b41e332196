"""centrum demo"""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from centrum.cli.output import show
from centrum.cli.window import open_window, why_no_window


def demo(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where to put the study.")] = Path(
        "centrum-demo"
    ),
    no_gui: Annotated[bool, Option("--no-gui", help="Do not open napari.")] = False,
) -> None:
    """Build a simulated study, write its report, and open it."""
    from centrum.workflows.demo.results import analyse_demo
    from centrum.workflows.demo.study import build_demo

    print("Preparing the simulated study...", file=sys.stderr)
    written = analyse_demo(build_demo(folder).path)
    show(f"Simulated study: {folder}", *(f"{name}: {path}" for name, path in written.items()))
    if no_gui:
        return
    if reason := why_no_window():
        print(f"Not opening napari. {reason}", file=sys.stderr)
    else:
        open_window(folder)
