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
    round: Annotated[int, Option(min=1, metavar="N", help="Which of this reader's rounds.")] = 1,
) -> None:
    """Open napari to read a study, or one photograph."""
    open_window(path, reader, round)
