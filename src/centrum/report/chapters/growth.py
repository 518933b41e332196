"""The chapter about growth curves."""

from collections.abc import Callable, Mapping
from functools import partial

from centrum.geometry import Floats
from centrum.growth import holden_k
from centrum.growth.curves.derived import von_bertalanffy
from centrum.growth.curves.formulas import CURVES
from centrum.outcomes import ALL, CentrumError
from centrum.report import summaries
from centrum.report.figures.growth import curves_together, growth_curves, methods_together
from centrum.report.findings import GrowthFindings
from centrum.report.page import Block, Chapter, Folded, Picture, Summary
from centrum.report.tables import fixed, table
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
        + "The intervals take the back-calculation model as right. " * (found.lengths != "observed")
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


def methods_compared(
    observed: GrowthFindings,
    earlier: GrowthFindings | None,
    birth_length: float | None,
    gestation: float | None,
) -> Chapter:
    """Set the curve from lengths at capture beside that from back-calculated lengths, and Holden's."""
    curves: dict[str, dict[str, Callable[[Floats], Floats]]] = {}
    rows = []
    for level in observed.derived:
        fit, lengths = observed.chosen_fits[level], observed.data["length"]
        own = curves[level] = {"At capture": fit.predict}
        if earlier and level in earlier.derived:
            own["Back-calculated"] = earlier.chosen_fits[level].predict
        largest = (lengths if level == ALL else lengths[observed.data["group"] == level]).max()
        birth = birth_length or observed.derived[level].birth_length
        if gestation and 0 < birth < largest:
            k = holden_k(birth, largest, gestation)
            own["Holden"] = partial(von_bertalanffy, linf=largest, k=k, t0=-gestation)
            rows.append([level, fixed(birth), fixed(largest), fixed(k, 3), fixed(-gestation, 2)])
    if not curves:
        raise CentrumError("There is no growth curve to compare.")
    blocks: list[Block] = [
        Picture(
            methods_together(observed, curves),
            "Growth by each method, over the lengths at capture.",
        )
    ]
    if rows:
        title = "Holden's curve, which takes growth after birth to go on as in the womb; it needs no ages"
        blocks.append(table(title, ["Group", "Length at birth", "Largest length", "K", "t0"], rows))
    method = "A curve also came from the gestation, the length at birth and the largest length (Holden 1974)."
    return Chapter("The curves together", tuple(blocks), summary=Summary((), method * bool(rows)))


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
