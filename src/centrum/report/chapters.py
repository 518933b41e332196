"""Each result, put into words, tables and figures."""

from collections.abc import Mapping, Sequence

import pandas as pd

from centrum.ageing import Precision
from centrum.growth import BackCalculation, GrowthFit
from centrum.growth.backcalc import MODELS
from centrum.imaging.strip import Strip
from centrum.outcomes import counted
from centrum.report import figures, tables
from centrum.report.page import Chapter, Picture
from centrum.study import Reading, Study

Block = str | tables.TextTable | Picture


def sample(
    study: Study,
    agreed: Mapping[str, Reading],
    examples: Sequence[tuple[Strip, Reading]],
    warnings: Sequence[str],
) -> Chapter:
    """Describe the animals, and show how a few of their sections were read."""

    def span(values: Sequence[float | None]) -> str:
        known = [value for value in values if value is not None]
        return f"{min(known):g} to {max(known):g}" if known else "-"

    rows = []
    for sex, name in (("F", "Female"), ("M", "Male"), (None, "Unknown")):
        if group := [s for s in study.specimens.values() if s.sex == sex]:
            counts = [agreed[s.id].count for s in group if s.id in agreed]
            rows.append(
                [name, len(group), span([s.length for s in group]), len(counts), span(counts)]
            )
    measured = (
        "straight from the focus" if study.protocol.radius == "straight" else "along the axis"
    )
    assisted = sum(reading.assisted for reading in agreed.values())
    blocks: list[Block] = [
        f"The study has {counted(len(study.specimens), 'animal')} and "
        f"{counted(len(study.sections), 'section')}. An animal's agreed count is its consensus "
        "reading if it has one, and otherwise the single commonest count. Counts exclude the "
        f"birth mark, and radii are measured {measured}. Proposals were shown for {assisted} of "
        f"the {len(agreed)} agreed readings.",
        tables.table(
            "The sample",
            ["Sex", "Animals", study.protocol.length_label, "With an agreed count", "Counts"],
            rows,
        ),
    ]
    if examples:
        blocks.append(
            Picture(
                figures.sections(examples),
                "Agreed readings, straightened from the focus (left) to the edge. B is the birth mark.",
            )
        )
    return Chapter("Sample", tuple(blocks), tuple(warnings))


def precision(
    unassisted: Precision,
    counts: pd.DataFrame,
    assisted: Precision | None,
    assisted_counts: pd.DataFrame,
) -> Chapter:
    """Give the precision of independent readings, and apart from it that of assisted ones."""
    blocks: list[Block] = [
        "APE is the average percent error and ACV the average coefficient of variation; lower is "
        "more precise. A small p in Bowker's test means that one read is biased against the "
        f"other. {unassisted.zero_rule}",
        *_precision_blocks(unassisted, counts, "Precision"),
    ]
    if not assisted:
        return Chapter("Precision", tuple(blocks), unassisted.warnings, unassisted.exclusions)
    blocks.append(
        "Proposals draw readers toward the same answer, so animals for which a reader saw them "
        "are reported apart. These figures flatter the readers."
    )
    blocks += _precision_blocks(assisted, assisted_counts, "Assisted precision")
    return Chapter(
        "Precision",
        tuple(blocks),
        (*unassisted.warnings, *assisted.warnings),
        (*unassisted.exclusions, *assisted.exclusions),
    )


def _precision_blocks(result: Precision, counts: pd.DataFrame, title: str) -> list[Block]:
    compared = sum(bool(pair.n) for pair in result.pairs)
    if not compared:
        return [f"{title}: no animal has two such counts."]
    caption = (
        "One read against another: blue dots agree and orange ones differ. A dot's area grows "
        "with the number of animals."
    )
    if compared > figures.MOST_PAIRS:
        caption += f" The first {figures.MOST_PAIRS} pairs are shown."
    return [
        *tables.precision_tables(result, title),
        Picture(figures.agreement(result, counts), caption),
    ]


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
            tables.table(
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
