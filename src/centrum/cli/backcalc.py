"""centrum backcalc"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from centrum.cli import inputs, options
from centrum.cli.output import Result, plain, present_by, wrote

if TYPE_CHECKING:
    from centrum.workflows.analyses.sources.interface import Source


@inputs.needs("radii", "length")
def backcalc(
    source: inputs.Aged,
    length: options.Length = None,
    model: options.BackcalcModel = "fraser-lee",
    intercept: options.Intercept = None,
    birth_length: options.BirthLength = None,
    birth_radius: options.BirthRadius = None,
    by: options.By = None,
    out: Annotated[
        Path | None,
        Option(metavar="FILE.csv", help="Write every animal's lengths, from all animals together."),
    ] = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Back-calculate each animal's length at each band."""
    from centrum.report.chapters import radii
    from centrum.workflows.analyses.radii import Backcalc, analyse_backcalc, with_animals
    from centrum.workflows.publishing.output_files import export_table

    def analyse(own: "Source") -> Result:
        how = Backcalc(model, intercept, birth_length, birth_radius)
        found = analyse_backcalc(own, how, length=length)
        if out and own is source:
            wrote(export_table(source, with_animals(source, found), out))
        content = plain(found)
        return content.pop("result") | content, [radii.backcalc(found)]

    present_by(source, by, analyse, report, as_json)
