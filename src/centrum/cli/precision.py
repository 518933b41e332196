"""centrum precision"""

from centrum.cli import options
from centrum.cli.output import conclude, left_out
from centrum.report.tables import Blocks


def precision(
    path: options.StudyOrTable,
    reads: options.Reads = None,
    length: options.Length = None,
    technique: options.Technique = None,
    bootstrap: options.Bootstrap = 1000,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Measure how well readers agree: APE, ACV, tests of bias."""
    from centrum.ageing import age_bias
    from centrum.report.tables.precision import precision_tables
    from centrum.workflows.analysis import analyse_precision
    from centrum.workflows.sources import open_source

    source = open_source(path, technique=technique)
    found = analyse_precision(
        source, options.names(reads), length=length, bootstrap=bootstrap, seed=seed
    )
    blocks: Blocks = [
        *precision_tables(found.unassisted, found.by_length),
        found.unassisted.zero_rule,
    ]
    if found.assisted:
        blocks += [
            "\nWith proposals shown, which flatter precision:",
            *precision_tables(found.assisted, {}, "Assisted precision"),
            *left_out(found.assisted.exclusions),
        ]
    counts = found.reads.counts[~found.reads.assisted]
    pairs = [
        vars(p) | {"age_bias": age_bias(counts[p.first], counts[p.second])}
        for p in found.unassisted.pairs
    ]
    content = vars(found.unassisted) | {
        "pairs": pairs,
        "by_length": found.by_length,
        "assisted": found.assisted,
    }
    conclude(content, blocks, source=source, as_json=as_json)
