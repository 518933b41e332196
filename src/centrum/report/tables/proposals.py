"""Tables about proposals."""

from collections.abc import Mapping

from centrum.imaging.bands.scoring import Score
from centrum.report.tables import TextTable, fixed, table


def score_table(scores: Mapping[str, Score]) -> TextTable:
    """Return how well proposals agree with readers."""
    columns = [
        "",
        "n",
        "Agree %",
        "Within 1 %",
        "Mean error",
        "Mean difference",
        "ACV %",
        "Mark F1",
    ]
    rows = (
        [
            name,
            s.n,
            fixed(s.percent_agreement, 0),
            fixed(s.percent_within_1, 0),
            fixed(s.mean_error, 2),
            fixed(s.mean_difference, 2),
            fixed(s.acv),
            fixed(s.mark_f1, 2),
        ]
        for name, s in scores.items()
    )
    return table("Proposals against the readers, along the readers' axes", columns, rows)
