"""centrum score"""

from centrum.cli import inputs, options
from centrum.cli.output import conclude


def score(
    source: inputs.Study,
    polarity: options.Polarity = "auto",
    learned: options.Learned = None,
    as_json: options.Json = False,
) -> None:
    """Measure proposals against your own readers' marks."""
    from centrum.report.tables.proposals import score_table
    from centrum.workflows.proposing.learning import score_study

    found = score_study(source, polarity=polarity, learned=learned)
    content = vars(found.score) | {"exclusions": found.exclusions, "warnings": found.warnings}
    conclude(content, [score_table({"Proposals": found.score})], source=source, as_json=as_json)
