"""centrum backcalc"""

from typing import Annotated

from typer import Option

from centrum.cli import options
from centrum.cli.output import conclude


def backcalc(
    path: options.StudyOrTable,
    length: options.Length = None,
    model: options.BackcalcModel = "fraser-lee",
    intercept: Annotated[
        float | None,
        Option(metavar="LENGTH", help="Fraser-Lee's intercept (default: by regression)."),
    ] = None,
    readers: options.Readers = None,
    technique: options.Technique = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Back-calculate each animal's length at each band."""
    from centrum.report.tables.growth import backcalc_tables
    from centrum.workflows.analysis import analyse_backcalc
    from centrum.workflows.exports import export_lengths
    from centrum.workflows.sources import open_source

    source = open_source(path, options.names(readers), technique)
    result = analyse_backcalc(source, model, length=length, intercept=intercept)
    last = (
        f"Wrote {export_lengths(source, result, out)}"
        if out
        else "For every animal's lengths, add --out lengths.csv"
    )
    conclude(vars(result), [*backcalc_tables(result), last], source=source, as_json=as_json)
