"""centrum tags"""

from pathlib import Path
from typing import Annotated

from typer import Option

from centrum.cli import inputs, options
from centrum.cli import stock_options as own
from centrum.cli.output import plain, present
from centrum.outcomes import ALL, CentrumError


@inputs.needs(
    "release_length", "recapture_length", uses=("years", "release_date", "recapture_date")
)
def tags(
    source: inputs.Animals,
    fitting: own.Fitting,
    ages: Annotated[
        Path | None,
        Option(metavar="STUDY_OR_TABLE", help="Aged animals to compare with, and to fit together."),
    ] = None,
    by: options.By = None,
    at: Annotated[
        str | None,
        Option(metavar="A,B", help="The two lengths at which Francis's model gives growth."),
    ] = None,
    seasonal: Annotated[bool, Option("--seasonal", help="Francis's model: fit seasons.")] = False,
    bias: Annotated[
        bool, Option("--bias", help="Francis's model: fit a bias of measuring.")
    ] = False,
    outliers: Annotated[
        bool, Option("--outliers", help="Francis's model: allow for outliers.")
    ] = False,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Fit growth to tagged animals, and compare it with growth from ages."""
    from dataclasses import replace

    from centrum.report.chapters import life
    from centrum.workflows.analyses.growth import analyse_growth
    from centrum.workflows.analyses.marked_animals import FrancisOptions, analyse_tags, tags_of

    if not (tagged := tags_of(source)):
        raise CentrumError(
            f"{source.name} has no tags. Put a table tags.csv in its folder, or give its animals the "
            "columns release_length and tag_date."
        )
    aged = inputs.further_table(ages, "--ages", ("age", "length"), False, like=source) or (
        source if source.has_radii else None
    )
    growth = None
    if aged:
        grouping = tagged.same_column(by, aged)
        growth = analyse_growth(aged, replace(fitting, by=grouping, compares=False))
        tagged.animals.remarks.warn(*source.warnings, *aged.warnings)
    found = analyse_tags(
        tagged,
        growth,
        by=by,
        francis=FrancisOptions(options.pair(at, "--at") if at else None, seasonal, bias, outliers),
        bands_per_year=aged.rule.bands_per_year if aged and aged.age_rule() else None,
    )
    content = plain(found)
    models = {name: content.pop(name) for name in ("fabens", "francis", "ages_and_tags", "pace")}
    groups = {
        level: {name: fits.get(level) for name, fits in models.items()}
        for level in models["fabens"]
    }
    present(
        tagged, groups.pop(ALL) | content | {"groups": groups}, life.tags(found), report, as_json
    )
