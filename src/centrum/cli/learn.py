"""centrum learn"""

from centrum.cli import inputs, options
from centrum.cli.output import conclude
from centrum.report.tables import Blocks


def learn(
    source: inputs.Study,
    out: options.Out = None,
    seed: options.Seed = 0,
    as_json: options.Json = False,
) -> None:
    """Fit the proposer to your lab's finished readings."""
    from centrum.report.tables.proposals import score_table
    from centrum.workflows.proposing.learning import learn_study

    tuning = learn_study(source, out, seed=seed)
    found, better = tuning.learning, tuning.learning.learned.better
    scores = {"default": found.default, "cross_validated": found.cross_validated}
    verdict = (
        "They score better, and will be used."
        if better
        else "They score no better, so the default stays in use."
    )
    blocks: Blocks = [
        score_table({"Default": found.default, "Learned, cross-validated": found.cross_validated}),
        f"Wrote the weights to {tuning.path}. {verdict}",
    ]
    content = scores | {
        "better": better,
        "path": tuning.path,
        "exclusions": tuning.exclusions,
        "warnings": tuning.warnings,
    }
    conclude(content, blocks, source=source, as_json=as_json)
