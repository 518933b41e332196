"""centrum shortcut"""

from pathlib import Path
from typing import Annotated

from typer import Option

from centrum.cli.output import show


def shortcut(
    folder: Annotated[
        Path | None, Option(metavar="DIR", help="Where to put it (default: the desktop).")
    ] = None,
) -> None:
    """Put a launcher on the desktop that opens the window, with no terminal."""
    from centrum.formats.launchers import write_launcher

    show(f"Wrote {write_launcher(folder)}. Double-click it to open centrum.")
