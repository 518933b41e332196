"""The options that `centrum growth` and `centrum report` share."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from centrum.cli import options
from centrum.cli.groups import Group

if TYPE_CHECKING:
    from centrum.workflows.analyses.growth_options import GrowthOptions


def _curves(
    age: options.Age = None,
    length: options.Length = None,
    by: options.By = None,
    model: Annotated[
        str | None,
        Option(
            metavar="A[,B...]",
            help="von_bertalanffy, gompertz, logistic, richards (each also _l0), schnute_1 to 4, "
            "two_phase, or all.",
        ),
    ] = None,
    l0: Annotated[
        str | None,
        Option("--l0", metavar="A[,B...]", help="Also fit with the length at birth fixed at each."),
    ] = None,
    choose: Annotated[
        str | None,
        Option(
            metavar="CURVE",
            help="The curve behind derived figures (default: the first, or --l0's).",
        ),
    ] = None,
    error: options.Scatter = None,
    backcalc: options.BackcalcModel = "fraser-lee",
    intercept: options.Intercept = None,
    birth_length: options.BirthLength = None,
    birth_radius: options.BirthRadius = None,
    age_at: options.AgeAt = None,
    seed: options.Seed = 0,
) -> "GrowthOptions":
    from centrum.workflows.analyses.growth_options import GrowthOptions
    from centrum.workflows.analyses.radii import Backcalc

    return GrowthOptions(
        age=age,
        length=length,
        by=by,
        models=options.names(model),
        l0=options.numbers(l0, "--l0"),
        error=error,
        choose=choose,
        backcalc=Backcalc(backcalc, intercept, birth_radius=birth_radius),
        birth_length=birth_length,
        profile=True,
        age_at=options.numbers(age_at, "--age-at"),
        seed=seed,
    )


Curves = Annotated["GrowthOptions", Group(_curves)]
