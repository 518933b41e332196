"""centrum relink"""

from pathlib import Path
from typing import Annotated

from typer import Option

from centrum.cli import options
from centrum.cli.output import left_out, print_json, show
from centrum.outcomes import counted


def relink(
    study: options.Study,
    images: Annotated[Path, Option(metavar="DIR", help="Where the photographs are now.")],
    as_json: options.Json = False,
) -> None:
    """Find a study's photographs again after they were moved."""
    from centrum.workflows.intake import relinking

    found = relinking.relink(study, images)
    if as_json:
        print_json(found)
    else:
        show(f"Relinked {counted(len(found.relinked), 'photograph')}.", *left_out(found.exclusions))
