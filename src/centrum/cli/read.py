"""centrum read"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from centrum.cli.window import open_window


def read(
    path: Annotated[
        Path | None,
        Argument(
            help="A study's folder, a packet or a photograph (default: choose in the window)."
        ),
    ] = None,
    reader: Annotated[
        str | None, Option(metavar="NAME", help="Who is reading (default: the last reader here).")
    ] = None,
    round: Annotated[
        int | None,
        Option(
            min=1, metavar="N", help="Which round (default: 1; in a trial, the first unfinished)."
        ),
    ] = None,
    trial: Annotated[
        str | None,
        Option(metavar="NAME", help="Which of the reader's trials (default: one with work left)."),
    ] = None,
) -> None:
    """Open napari to read a study, a packet, or one photograph."""
    open_window(path, reader, round, trial=trial)
