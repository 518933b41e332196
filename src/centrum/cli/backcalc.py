"""centrum backcalc"""

from pathlib import Path
from typing import Annotated

from typer import Option

from centrum.cli import inputs, options
from centrum.cli.output import plain, present, wrote
from centrum.outcomes import CentrumError


def backcalc(
    source: inputs.Aged,
    length: options.Length = None,
    model: options.BackcalcModel = "fraser-lee",
    intercept: options.Intercept = None,
    birth_length: options.BirthLength = None,
    birth_radius: options.BirthRadius = None,
    only: Annotated[
        str | None, Option(metavar="COL=VALUE", help="Only these animals, such as sex=F.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Write every animal's lengths.")
    ] = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Back-calculate each animal's length at each band."""
    from centrum.report.chapters import radii
    from centrum.workflows.analyses.radii import Backcalc, analyse_backcalc, with_animals
    from centrum.workflows.publishing.output_files import export_table

    column, equals, value = (only or "").partition("=")
    if only and not equals:
        raise CentrumError("Write --only as a column and a value, such as sex=F.")
    found = analyse_backcalc(
        source,
        Backcalc(model, intercept, birth_length, birth_radius),
        length=length,
        level=(column, value) if only else None,
    )
    if out:
        wrote(export_table(source, with_animals(source, found.result), out))
    content = plain(found)
    present(source, content.pop("result") | content, radii.backcalc(found), report, as_json)
