"""The chapter about growth curves."""

from collections.abc import Mapping

from centrum.growth.curves.formulas import CURVES
from centrum.outcomes import ALL
from centrum.report import summaries
from centrum.report.figures.growth import curves_together, growth_curves
from centrum.report.findings import GrowthFindings
from centrum.report.page import Block, Chapter, Folded, Picture
from centrum.report.tables import table
from centrum.report.tables.estimates import interval, places_for
from centrum.report.tables.growth import (
    bayesian_table,
    choice_table,
    comparison_table,
    derived_table,
    parameter_table,
    reader_effect_table,
    symbol,
)

Truth = Mapping[str, Mapping[str, float]]


def growth(found: GrowthFindings, truth: Truth | None = None, title: str = "Growth") -> Chapter:
    """Give each group's curves. `truth` holds the true curves of a simulated study."""
    pooled = {found.chosen: found.groups[ALL][found.chosen], **found.groups[ALL]}
    first, *others = (
        parameter_table(
            f"{fit.label}, in {found.length_label}: L = {CURVES[fit.model].equation}",
            {level: fits[key] for level, fits in found.groups.items()},
        )
        for key, fit in pooled.items()
    )
    chosen = pooled[found.chosen]
    blocks: list[Block] = [
        f"{summaries.LENGTHS[found.lengths]} is fitted {summaries.how_fitted(chosen)}. "
        + f"{found.error_choice} " * bool(found.error_choice)
        + f"{found.age_rule or 'Ages are as given in the table.'} "
        "The number of bands a year is an assumption, and the growth rate depends on it directly.",
        first,
    ]
    if len(found.data):
        caption = (
            f"{summaries.LENGTHS[found.lengths]} against age, with the curve, its 95% "
            "confidence band and, dotted, the limits "
            "for 95% of animals. Below are the residuals."
        )
        blocks.append(Picture(growth_curves(found, truth or {}), caption))
    if checks := _against_truth(found, truth or {}):
        blocks.append(
            table(
                "The fit against the simulator's truth",
                ["Group", "Parameter", "True value", "95% interval", "Within it"],
                checks,
            )
        )
    if found.reader_effect:
        blocks.append(reader_effect_table(found.reader_effect))
    blocks.append(choice_table(found.groups, found.akaike_weights))
    if others:
        blocks.append(Folded("Parameters of the other curves", tuple(others)))
        if any(found.akaike_weights.values()):
            blocks.append(
                Picture(curves_together(found), "Every curve, and their average by Akaike weights.")
            )
    if found.comparison:
        blocks.append(comparison_table(found.comparison))
    if found.bayesian:
        blocks.append(bayesian_table(found.bayesian))
    if found.derived:
        blocks.append(derived_table(found.derived, chosen.label))
    return Chapter(title, tuple(blocks), found.warnings, found.exclusions, summaries.growth(found))


def _against_truth(found: GrowthFindings, truth: Truth) -> list[list[str]]:
    return [
        [
            level,
            symbol(name),
            f"{true:g}",
            interval((low, high), places_for(fit.parameters[name])),
            "no" if true < low or true > high else "yes",
        ]
        for level, fit in found.chosen_fits.items()
        for name, true in (truth.get(level, {}) if fit.model == "von_bertalanffy" else {}).items()
        for low, high in [fit.interval(name)]
        if not fit.problem
    ]
