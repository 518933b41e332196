"""centrum precision"""

from centrum.cli import inputs, options
from centrum.cli.output import present


def precision(
    source: inputs.Counts,
    reads: options.Reads = None,
    length: options.Length = None,
    bootstrap: options.Bootstrap = 1000,
    seed: options.Seed = 0,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Measure how well readers agree: APE, ACV, tests of bias."""
    from centrum.ageing import age_bias
    from centrum.report.chapters import precision as chapters
    from centrum.workflows.analyses.precision import analyse_precision

    found = analyse_precision(
        source, options.names(reads), length=length, bootstrap=bootstrap, seed=seed
    )
    pairs = [
        vars(p) | {"age_bias": age_bias(found.counts[p.first], found.counts[p.second])}
        for p in found.unassisted.pairs
    ]
    content = vars(found.unassisted) | {
        "pairs": pairs,
        "by_length": found.by_length,
        "assisted": found.assisted,
    }
    present(source, content, chapters.precision(found), report, as_json, seed)
