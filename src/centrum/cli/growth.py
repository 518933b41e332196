"""centrum growth"""

from typing import Annotated

from typer import Option

from centrum.cli import options
from centrum.cli.output import conclude
from centrum.report.tables import Blocks


def growth(
    path: options.StudyOrTable,
    age: options.Age = None,
    length: options.Length = None,
    by: options.By = None,
    weights: Annotated[
        str | None,
        Option(metavar="COL", help="A column of weights, such as the n behind each mean."),
    ] = None,
    readers: options.Readers = None,
    technique: options.Technique = None,
    as_json: options.Json = False,
) -> None:
    """Fit the von Bertalanffy curve to length at age."""
    from centrum.report.tables.growth import growth_table
    from centrum.workflows.analysis import analyse_growth
    from centrum.workflows.sources import open_source

    source = open_source(path, options.names(readers), technique)
    found = analyse_growth(
        source, age=age, length=length, by=by or source.usual_grouping, weights=weights
    )
    fits = {level: models["von_bertalanffy"] for level, models in found.groups.items()}
    content = {name: getattr(found, name) for name in ("groups", "exclusions", "warnings")}
    blocks: Blocks = [growth_table(fits, found.length_label), *filter(None, [source.age_rule])]
    conclude(content, blocks, source=source, as_json=as_json)
