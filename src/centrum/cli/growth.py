"""centrum growth"""

from typing import Annotated, Literal

from typer import Option

from centrum.cli import options
from centrum.cli.output import present
from centrum.outcomes import CentrumError

Prior = Annotated[
    str | None, Option(metavar="MEAN,SD", help="A normal prior, for a Bayesian fit. Give both.")
]


def growth(
    path: options.StudyOrTable,
    age: options.Age = None,
    length: options.Length = None,
    by: options.By = None,
    weights: Annotated[
        str | None,
        Option(metavar="COL", help="A column of weights, such as the n behind each mean."),
    ] = None,
    model: options.Curves = "von_bertalanffy",
    l0: options.L0 = None,
    error: options.Error = "additive",
    lengths: Annotated[
        Literal["observed", "back-calculated", "last-band"], Option(help="Which lengths to fit.")
    ] = "observed",
    backcalc: options.BackcalcModel = "fraser-lee",
    intercept: options.Intercept = None,
    birth_length: options.BirthLength = None,
    birth_radius: options.BirthRadius = None,
    bands_per_year: Annotated[
        float | None,
        Option(
            min=0.01,
            metavar="N",
            help="For a study or back-calculated lengths: another periodicity.",
        ),
    ] = None,
    bootstrap: options.Bootstrap = 0,
    resample: Annotated[
        Literal["animals", "residuals"], Option(help="What the bootstrap draws.")
    ] = "animals",
    reads: Annotated[
        str | None,
        Option(
            metavar="A,B",
            help="Let the bootstrap draw each age from these reads; in a study, 'all' will do.",
        ),
    ] = None,
    prior_linf: Prior = None,
    prior_l0: Prior = None,
    age_at: options.AgeAt = None,
    seed: options.Seed = 0,
    readers: options.Readers = None,
    technique: options.Technique = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Fit growth curves to length at age."""
    from centrum.report.chapters import growth as chapters
    from centrum.workflows.analyses.growth import GrowthOptions, analyse_growth
    from centrum.workflows.analyses.radii import Backcalc

    source = options.source(path, readers, technique)
    if bands_per_year:
        if lengths == "observed" and not source.age_rule:
            raise CentrumError(
                "A table's ages are taken as given. To make them from counts, use 'centrum age from-counts'."
            )
        source = source.with_bands_per_year(bands_per_year)
    priors = (
        (options.pair(prior_linf, "--prior-linf"), options.pair(prior_l0, "--prior-l0"))
        if prior_linf or prior_l0
        else None
    )
    chosen = GrowthOptions(
        age=age,
        length=length,
        by=by,
        weights=weights,
        models=options.names(model) or ["von_bertalanffy"],
        l0=options.numbers(l0, "--l0"),
        error=error,
        lengths=lengths,
        backcalc=Backcalc(backcalc, intercept, birth_length, birth_radius),
        profile=True,
        bootstrap=bootstrap,
        resample=resample,
        reads=options.names(reads),
        priors=priors,
        at_lengths=options.numbers(age_at, "--age-at"),
        seed=seed,
    )
    found = analyse_growth(source, chosen)
    present(source, found, chapters.growth(found), report, as_json, seed)
