"""centrum precision"""

from typing import TYPE_CHECKING

from centrum.cli import inputs, options
from centrum.cli.output import Result, present_by

if TYPE_CHECKING:
    from centrum.workflows.analyses.sources.interface import Source


@inputs.needs("reads")
def precision(
    source: inputs.Counts,
    reads: options.Reads = None,
    length: options.Length = None,
    by: options.By = None,
    bootstrap: options.Bootstrap = 1000,
    seed: options.Seed = 0,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Measure how well readers agree: APE, ACV, tests of bias."""
    from centrum.ageing import age_bias
    from centrum.report.chapters import precision as chapters
    from centrum.workflows.analyses.precision import analyse_precision

    def analyse(own: "Source") -> Result:
        found = analyse_precision(
            own, options.names(reads), length=length, bootstrap=bootstrap, seed=seed
        )
        pairs = [
            vars(p) | {"age_bias": age_bias(found.counts[p.first], found.counts[p.second])}
            for p in found.unassisted.pairs
        ]
        extra = {"pairs": pairs, "by_length": found.by_length, "assisted": found.assisted}
        return vars(found.unassisted) | extra, [chapters.precision(found)]

    present_by(source, by, analyse, report, as_json, {"seed": seed})
