"""centrum precision"""

from centrum.cli import options
from centrum.cli.output import conclude, left_out
from centrum.report.tables import Blocks, precision_tables


def precision(
    path: options.StudyOrTable,
    reads: options.Reads = None,
    technique: options.Technique = None,
    as_json: options.Json = False,
) -> None:
    """Measure how well readers agree: APE, ACV, Bowker's test."""
    from centrum.workflows.analysis import analyse_precision
    from centrum.workflows.sources import open_source

    source = open_source(path, technique=technique)
    found = analyse_precision(source, options.names(reads))
    blocks: Blocks = [*precision_tables(found.unassisted), found.unassisted.zero_rule]
    if found.assisted:
        blocks += [
            "\nWith proposals shown, which flatter precision:",
            *precision_tables(found.assisted, "Assisted precision"),
            *left_out(found.assisted.exclusions),
        ]
    conclude(
        vars(found.unassisted) | {"assisted": found.assisted},
        blocks,
        source=source,
        as_json=as_json,
    )
