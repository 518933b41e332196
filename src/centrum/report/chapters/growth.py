"""Chapters about growth."""

from collections.abc import Mapping, Sequence

import pandas as pd

from centrum.growth import BackCalculation, GrowthFit
from centrum.growth.backcalc import MODELS
from centrum.outcomes import counted
from centrum.report.figures import growth as figures
from centrum.report.page import Block, Chapter, Picture
from centrum.report.tables import growth as tables
from centrum.report.tables import table


def growth(
    fits: Mapping[str, GrowthFit],
    data: pd.DataFrame,
    length_label: str,
    age_rule: str,
    warnings: Sequence[str],
    truth: Mapping[str, Mapping[str, float]],
) -> Chapter:
    """Give each group's curve. `truth` holds the true curves of a simulated study."""
    blocks: list[Block] = [
        "Length at capture is fitted by least squares to L(t) = L∞ (1 − exp(−K (t − t0))). "
        f"{age_rule or 'Ages are as given in the table.'} The number of bands a year is an "
        "assumption that this report does not test, and K depends on it directly.",
        tables.growth_table(fits, length_label),
    ]
    if len(data):
        caption = "Length at age, with the fitted curve and the 95% confidence band of its mean."
        blocks.append(Picture(figures.growth_curves(fits, data, length_label, truth), caption))
    checks = [
        [
            level,
            tables.PARAMETER_NAMES[name],
            f"{true:g}",
            tables.estimate_cells(found)[2],
            "yes" if found.lower <= true <= found.upper else "no",
        ]
        for level in truth.keys() & fits.keys()
        for name, true in truth[level].items()
        for found in [fits[level].parameters[name]]
    ]
    if checks:
        columns = ["Group", "Parameter", "True value", "95% interval", "Within it"]
        blocks.append(
            table(
                "The fit against the simulator's truth",
                columns,
                sorted(checks, key=lambda row: row[0]),
            )
        )
    return Chapter("Growth", tuple(blocks), tuple(warnings), next(iter(fits.values())).exclusions)


def backcalc(result: BackCalculation, length_label: str) -> Chapter:
    """Give the lengths at each band."""
    blocks: list[Block] = [
        f"By {result.model.title()}, the length at a band is {MODELS[result.model]}. It is worked "
        f"out for {counted(result.n, 'animal')}. The lengths of one animal are not independent "
        "of each other."
    ]
    if result.n:
        caption = "Length against radius at capture, and a line for each animal's earlier lengths."
        blocks += [
            Picture(figures.back_calculation(result, length_label), caption),
            *tables.backcalc_tables(result),
        ]
    return Chapter("Back-calculation", tuple(blocks), result.warnings, result.exclusions)
