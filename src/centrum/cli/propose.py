"""centrum propose"""

from typing import Annotated, Literal

from typer import Option

from centrum.cli import options
from centrum.cli.output import print_json, show
from centrum.outcomes import CentrumError, counted
from centrum.report.tables import fixed, table


def propose(
    path: options.StudyOrImage,
    axis: Annotated[
        str, Option(metavar='"x,y x,y ..."', help="The focus, any bends, and the edge, in pixels.")
    ],
    polarity: Annotated[
        Literal["auto", "dark", "light"], Option(help="Mark the dark or the light bands.")
    ] = "auto",
    no_birth_mark: Annotated[
        bool, Option("--no-birth-mark", help="The structure has no birth mark.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Propose the birth mark and the bands."""
    from centrum import imaging
    from centrum.formats import read_image

    proposal = imaging.propose(
        read_image(path), _points(axis), polarity=polarity, birth_mark=not no_birth_mark
    )
    if as_json:
        print_json(proposal)
        return
    rows = [["Birth", *map(fixed, proposal.birth_mark), ""]] if proposal.birth_mark else []
    rows += [
        [str(number), *map(fixed, point), fixed(confidence, 2)]
        for number, (point, confidence) in enumerate(
            zip(proposal.bands, proposal.confidence, strict=True), 1
        )
    ]
    show(
        table(
            f"Proposed: {counted(len(proposal.bands), 'band')}",
            ["Mark", "x", "y", "Confidence"],
            rows,
        )
    )


def _points(text: str) -> list[tuple[float, float]]:
    try:
        return [(float(x), float(y)) for x, y in (point.split(",") for point in text.split())]
    except ValueError:
        raise CentrumError(
            f'--axis "{text}" is not a list of points. Write it as "532,932 641,766 875,94".'
        ) from None
