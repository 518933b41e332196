"""Chapters about maturity and weight."""

from centrum.report import summaries
from centrum.report.figures import sizes as figures
from centrum.report.findings import MaturityFindings, WeightFindings
from centrum.report.page import Block, Chapter, Picture
from centrum.report.tables import Cell, fixed, p_value, table
from centrum.report.tables.estimates import ancova_table, estimate_cells, ranged, with_se, within


def maturity(found: MaturityFindings) -> Chapter:
    """Give the length and the age at maturity."""
    rows = (
        [
            f"{found.length_label if measure == 'length' else 'Age'}: {level}",
            fit.n,
            *estimate_cells(fit.x50),
            with_se(fit.x95),
        ]
        for measure, fits in found.ogives.items()
        for level, fit in fits.items()
    )
    taken = (f"{kind}: {', '.join(own)}" for kind, own in found.stages.items() if own)
    plain = all(set(own) <= {kind} for kind, own in found.stages.items())
    blocks: tuple[Block, ...] = (
        *[f"Stages taken as {'; '.join(taken)}."] * (not plain),
        table(
            "Maturity, by logistic regression",
            ["Measure", "n", "Half mature", "SE", "95% interval", "95% mature (SE)"],
            rows,
        ),
        Picture(
            figures.ogives(found),
            "Maturity ogives. Dots above are mature animals, and dots below immature.",
        ),
    )
    return Chapter("Maturity", blocks, found.warnings, found.exclusions, summaries.maturity(found))


def weight(found: WeightFindings) -> Chapter:
    """Give weight against length, and growth in weight."""
    rows = (
        [
            level,
            law.regression.n,
            Cell.of(f"{law.a:.2e}", law.a),
            with_se(law.b),
            fixed(law.regression.r_squared, 3),
            p_value(law.isometry_p),
            within(found.winf.get(level, float("nan")), found.winf_intervals.get(level)),
        ]
        for level, law in found.relation.groups.items()
    )
    caption = "Weight against length" + (
        ", and against age. Solid is the curve in length carried into weight; "
        "dashed is fitted to the weights."
        if found.growth
        else "."
    )
    blocks: list[Block] = [
        table(
            "W = a L^b, fitted on logarithms",
            ["Group", "n", "a", "b (SE)", "R²", "p that b is 3", "W∞ (95%)"],
            rows,
        ),
        Picture(figures.weight(found), caption),
    ]
    if found.in_weight:
        blocks.append(
            table(
                f"Growth in {found.weight_label}, W = W∞ (1 − exp(−K (t − t0)))^b, with 95% intervals",
                ["Group", "W∞", "K", "t0"],
                ([level, *map(ranged, own.values())] for level, own in found.in_weight.items()),
            )
        )
    if found.relation.ancova:
        blocks.append(ancova_table(found.relation.ancova))
    return Chapter(
        "Weight", tuple(blocks), found.warnings, found.exclusions, summaries.weight(found)
    )
