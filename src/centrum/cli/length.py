"""centrum length"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from centrum.cli import inputs, options
from centrum.cli.output import Result, plain, present, present_by, wrote
from centrum.outcomes import CentrumError

if TYPE_CHECKING:
    from centrum.workflows.analyses.sources.interface import Source


@inputs.needs("length", uses=("radii",))
def radius(
    source: inputs.Readings,
    length: options.Length = None,
    radius: Annotated[
        str | None, Option(metavar="COL", help="The column of radii, if a row is an animal.")
    ] = None,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Relate length to radius, and check the birth marks."""
    from centrum.report.chapters import radii
    from centrum.workflows.analyses.radii import analyse_length_radius

    found = analyse_length_radius(source, length=length, radius=radius, by=by)
    content = plain(found)
    present(source, content.pop("relation") | content, radii.length_radius(found), report, as_json)


@inputs.needs("length", "weight", uses=("age",))
def weight(
    source: inputs.Aged,
    length: options.Length = None,
    weight: Annotated[str | None, Option(metavar="COL", help="The column of body weights.")] = None,
    age: options.Age = None,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Relate weight to length, and give growth in weight."""
    from centrum.report.chapters import sizes
    from centrum.workflows.analyses.growth import analyse_growth
    from centrum.workflows.analyses.growth_options import GrowthOptions
    from centrum.workflows.analyses.sizes import analyse_weight

    wanted = GrowthOptions(age, length, by, compares=False)
    growth = analyse_growth(source, wanted) if age or source.has_ages else None
    found = analyse_weight(source, weight=weight, age=age, length=length, by=by, growth=growth)
    content = plain(found)
    present(source, content.pop("relation") | content, sizes.weight(found), report, as_json)


@inputs.needs("length", "maternal")
def maternity(
    source: inputs.Animals,
    length: options.Length = None,
    maternal: Annotated[
        str | None,
        Option(metavar="COL", help="1 for a female that will give birth this season, else 0."),
    ] = None,
    pmax: Annotated[
        float | None,
        Option(metavar="SHARE", help="Fix the share that breeds in a year: 0.5 for every second."),
    ] = None,
    mature: options.Mature = None,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Fit the maternity ogive: the share of females that breed in a year."""
    from centrum.report.chapters import life
    from centrum.workflows.analyses.productivity import analyse_maternity

    def analyse(own: "Source") -> Result:
        found = analyse_maternity(own, length, pmax, maternal)
        return found.fit, [life.maternity(found)]

    present_by(source, by, analyse, report, as_json)


@inputs.needs("maturity", uses=("length", "age"))
def maturity(
    source: inputs.Aged,
    maturity: Annotated[str | None, Option(metavar="COL", help="The column of maturity.")] = None,
    mature: options.Mature = None,
    length: options.Length = None,
    age: options.Age = None,
    by: options.By = None,
    width: options.Width = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Fit maturity ogives: L50 and A50."""
    from centrum.report.chapters import sizes
    from centrum.workflows.analyses.sizes import analyse_maturity

    found = analyse_maturity(
        source,
        maturity=maturity,
        age=age,
        length=length,
        by=by,
        width=width,
    )
    present(source, found, sizes.maturity(found), report, as_json)


def convert(
    source: inputs.Animals,
    of: Annotated[
        str, Option("--from", metavar="COL", help="The lengths that are known, such as FL.")
    ],
    to: Annotated[str, Option(metavar="COL", help="The lengths to fill in, such as TL.")],
    line: Annotated[
        str | None, Option(metavar="A,B", help="Use to = A + B × from (default: fit it).")
    ] = None,
    by: options.By = None,
    out: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Write the table with them filled in.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Convert one kind of length to another."""
    from centrum.report.page import Chapter
    from centrum.workflows.analyses.conversion import convert_lengths
    from centrum.workflows.publishing.output_files import export_with_columns

    given = options.pair(line, "--line") if line else None
    if by and out:
        raise CentrumError(
            "With --by there are several lines. To write one group, give --only instead."
        )

    def analyse(own: "Source") -> Result:
        found = convert_lengths(own, of, to, given)
        if out:
            filled = {to: found.lengths["target"], "converted": found.lengths["converted"]}
            wrote(export_with_columns(own, filled, out))
        fit = found.regression
        fitted = f" (n = {fit.n}, R² = {fit.r_squared:.3f})" if fit else ""
        words = (
            f"{to} = {found.intercept:.5g} + {found.slope:.5g} × {of}{fitted}. It fills in "
            f"{found.lengths['converted'].sum()}; measured lengths are kept."
        )
        return found, [Chapter("Conversion", (words,), found.warnings, found.exclusions)]

    present_by(source, by, analyse, None, as_json)


COMMANDS: dict[str, Callable[..., None]] = {
    "radius": radius,
    "weight": weight,
    "maturity": maturity,
    "maternity": maternity,
    "convert": convert,
}
