"""centrum growth"""

from dataclasses import replace
from typing import Annotated, Literal

from typer import Option

from centrum.cli import inputs, options
from centrum.cli.curve_options import Curves
from centrum.cli.output import present
from centrum.outcomes import CentrumError

Prior = Annotated[
    str | None, Option(metavar="MEAN,SD", help="A normal prior, for a Bayesian fit. Give both.")
]


@inputs.needs("age", "length")
def growth(
    source: inputs.Aged,
    curves: Curves,
    weights: Annotated[
        str | None,
        Option(metavar="COL", help="A column of weights, such as the n behind each mean."),
    ] = None,
    lengths: Annotated[
        Literal["observed", "back-calculated", "last-band"], Option(help="Which lengths to fit.")
    ] = "observed",
    bootstrap: options.Bootstrap = 0,
    resample: Annotated[
        Literal["animals", "residuals"], Option(help="What the bootstrap draws.")
    ] = "animals",
    reads: Annotated[
        str | None,
        Option(
            metavar="A,B",
            help="Take the true ages as unknown, and these as their reads; in a study, 'all' will do.",
        ),
    ] = None,
    true_ages: Annotated[
        Literal["fitted", "flat"],
        Option(
            help="With --reads: fit the distribution of true ages, or take all as equally likely."
        ),
    ] = "fitted",
    mixed: Annotated[
        bool,
        Option("--mixed", help="Give each animal a curve of its own, from its several lengths."),
    ] = False,
    share: Annotated[
        str | None,
        Option(metavar="A[,B...]", help="Parameters that the groups have in common, such as l0."),
    ] = None,
    prior_linf: Prior = None,
    prior_l0: Prior = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Fit growth curves to length at age. The default is von Bertalanffy's."""
    from centrum.report.chapters import growth as chapters
    from centrum.workflows.analyses.growth import analyse_growth
    from centrum.workflows.analyses.growth_options import USUAL
    from centrum.workflows.analyses.radii import Backcalc

    if mixed and lengths == "observed" and source.has_radii:
        lengths = "back-calculated"
    if lengths == "observed" and curves.backcalc != Backcalc():
        raise CentrumError(
            "--backcalc and its constants need --lengths back-calculated, or last-band."
        )
    priors = (
        (options.pair(prior_linf, "--prior-linf"), options.pair(prior_l0, "--prior-l0"))
        if prior_linf or prior_l0
        else None
    )
    chosen = replace(
        curves,
        models=curves.models or [USUAL],
        weights=weights,
        lengths=lengths,
        bootstrap=bootstrap,
        resample=resample,
        reads=options.names(reads),
        priors=priors,
        mixed=mixed,
        true_ages=true_ages,
        share=options.names(share),
    )
    found = analyse_growth(source, chosen)
    present(source, found, chapters.growth(found), report, as_json, curves.seed)
