"""centrum report"""

from centrum.cli import options
from centrum.cli.output import print_json, show, warn


def report(
    path: options.StudyOrTable,
    out: options.Out = None,
    reads: options.Reads = None,
    age: options.Age = None,
    length: options.Length = None,
    by: options.By = None,
    model: options.Curves = "von_bertalanffy,gompertz,logistic",
    l0: options.L0 = None,
    error: options.Error = "additive",
    backcalc: options.BackcalcModel = "fraser-lee",
    intercept: options.Intercept = None,
    birth_length: options.BirthLength = None,
    birth_radius: options.BirthRadius = None,
    age_at: options.AgeAt = None,
    bootstrap: options.Bootstrap = 1000,
    seed: options.Seed = 0,
    readers: options.Readers = None,
    technique: options.Technique = None,
    as_json: options.Json = False,
) -> None:
    """Write an HTML report with every result and figure."""
    from centrum.workflows.analyses.growth import GrowthOptions
    from centrum.workflows.analyses.radii import Backcalc
    from centrum.workflows.reporting import report_on

    source = options.source(path, readers, technique)
    chosen = GrowthOptions(
        age=age,
        length=length,
        by=by,
        models=options.names(model) or ["von_bertalanffy"],
        l0=options.numbers(l0, "--l0"),
        error=error,
        backcalc=Backcalc(backcalc, intercept, birth_length, birth_radius),
        profile=True,
        bootstrap=bootstrap,
        at_lengths=options.numbers(age_at, "--age-at"),
        seed=seed,
    )
    written = report_on(source, out, reads=options.names(reads), options=chosen)
    warn(source.warnings)
    if as_json:
        print_json({"path": written, "warnings": source.warnings})
    else:
        show(f"Wrote {written}, and its figures and tables in {written.stem}-files beside it")
