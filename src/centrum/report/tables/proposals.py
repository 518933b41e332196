"""Tables about proposals."""

from collections.abc import Mapping

from centrum.imaging.scoring import Score
from centrum.report.tables import TextTable, fixed, table


def score_table(scores: Mapping[str, Score]) -> TextTable:
    """Return how well proposals agree with readers."""
    columns = ["", "n", "Exact %", "Within 1 %", "Mean error", "Bias", "CV %", "Mark F1"]
    rows = (
        [
            name,
            s.n,
            fixed(100 * s.exact, 0),
            fixed(100 * s.within_1, 0),
            fixed(s.mean_error, 2),
            fixed(s.bias, 2),
            fixed(s.cv_percent),
            fixed(s.mark_f1, 2),
        ]
        for name, s in scores.items()
    )
    return table("Proposals against the readers, along the readers' axes", columns, rows)
