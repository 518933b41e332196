"""centrum read"""

from typing import Annotated

from typer import Option

from centrum.cli import options
from centrum.cli.window import open_window


def read(
    path: options.StudyOrImage,
    reader: Annotated[
        str | None, Option(metavar="NAME", help="Who is reading (default: your login name).")
    ] = None,
    round: Annotated[
        int | None,
        Option(
            min=1, metavar="N", help="Which round (default: 1; in a trial, the first unfinished)."
        ),
    ] = None,
) -> None:
    """Open napari to read a study, a packet, or one photograph."""
    open_window(path, reader, round)
