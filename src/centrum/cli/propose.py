"""centrum propose"""

from pathlib import Path
from typing import Annotated

from typer import Option

from centrum.cli import options
from centrum.cli.output import print_json, progress_bar, show, warn
from centrum.outcomes import CentrumError, counted
from centrum.report.tables import fixed, table


def propose(
    path: options.StudyOrImage,
    axis: Annotated[
        str | None,
        Option(
            metavar='"x,y x,y ..."',
            help="The focus, any bends, and the edge, in pixels; or the focus alone. Default: find them.",
        ),
    ] = None,
    polarity: options.Polarity = "auto",
    no_birth_mark: Annotated[
        bool, Option("--no-birth-mark", help="The structure has no birth mark.")
    ] = False,
    learned: options.Learned = None,
    plane: Annotated[
        int | None, Option(min=1, metavar="N", help="Which picture of a file that holds several.")
    ] = None,
    again: Annotated[
        bool, Option("--again", help="In a study, replace earlier proposals too.")
    ] = False,
    workers: Annotated[
        int | None,
        Option(min=1, metavar="N", help="In a study, how many cores to use (default: all)."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Propose the bands on a photograph, or on a whole study."""
    from centrum.formats.folder.study_folder import is_study
    from centrum.formats.learned_file import read_learned

    if learned and not read_learned(learned).better:
        warn([f"{learned} scored no better than the default, which is used in its place."])
    if not is_study(path):
        _one_image(path, _points(axis), polarity, not no_birth_mark, learned, plane, as_json)
        return
    if axis or plane:
        raise CentrumError("--axis and --plane are for one photograph. Leave them out for a study.")
    from centrum.workflows.proposing.whole_study import propose_study

    with progress_bar("Proposing") as progress:
        batch = propose_study(
            path,
            polarity=polarity,
            birth_mark=not no_birth_mark,
            learned=learned,
            again=again,
            workers=workers,
            progress=progress,
        )
    warn(f"{section.id}: {section.reason}" for section in (*batch.exclusions, *batch.unreadable))
    warn(batch.warnings)
    if as_json:
        print_json(batch)
    else:
        show(
            f"Proposed {counted(batch.proposed, 'section')} as reader 'auto'; "
            f"{batch.kept} done before, {len(batch.exclusions)} failed.",
            f"Contact sheet: {batch.path}",
        )


def _one_image(
    path: Path,
    points: list[tuple[float, float]],
    polarity: options.Polarity,
    birth_mark: bool,
    learned: Path | None,
    plane: int | None,
    as_json: bool,
) -> None:
    from centrum import imaging
    from centrum.formats import read_image
    from centrum.formats.images.files import other_pictures
    from centrum.formats.learned_file import read_learned

    proposal = imaging.propose(
        read_image(path, plane),
        points if len(points) > 1 else None,
        focus=points[0] if len(points) == 1 else None,
        hints=imaging.Hints(polarity, birth_mark, read_learned(learned) if learned else None),
    )
    warn(
        filter(None, ["" if plane else other_pictures(path), proposal.problem, *proposal.warnings])
    )
    if as_json:
        print_json(proposal)
    elif proposal.count_range:
        marks = (
            [("Birth", proposal.birth_mark, proposal.birth_confidence)]
            if proposal.birth_mark
            else []
        )
        marks += zip(
            map(str, range(1, len(proposal.bands) + 1)),
            proposal.bands,
            proposal.confidence,
            strict=True,
        )
        low, high = proposal.count_range
        plausibly = f" (plausibly {low} to {high})" if low < high else ""
        show(
            table(
                f"{counted(len(proposal.bands), 'band')}{plausibly}; the "
                f"edge is {proposal.edge_type}",
                ["Mark", "x", "y", "Confidence"],
                (
                    [name, *map(fixed, point), fixed(confidence or 0, 2)]
                    for name, point, confidence in marks
                ),
            ),
            f"Confidence that the count is within one band, or 10%: {proposal.overall_confidence:.0%}",
            "Axis: " + " ".join(f"{x:.0f},{y:.0f}" for x, y in proposal.axis),
        )


def _points(text: str | None) -> list[tuple[float, float]]:
    try:
        return [
            (float(x), float(y)) for x, y in (point.split(",") for point in (text or "").split())
        ]
    except ValueError:
        raise CentrumError(
            f'--axis "{text}" is not a list of points. Write it as "532,932 641,766 875,94".'
        ) from None
