"""Chapters about radii and back-calculation."""

from math import isnan

from centrum.growth.backcalc.length_radius import FORMS
from centrum.growth.backcalc.models import MODELS
from centrum.outcomes import counted
from centrum.report import summaries
from centrum.report.figures import radii as figures
from centrum.report.findings import BackcalcFindings, RadiusFindings
from centrum.report.page import Block, Chapter, Folded, Picture
from centrum.report.tables import TextTable, fixed, p_value, table
from centrum.report.tables.estimates import ancova_table, estimate_cells, f_cells, with_se


def length_radius(found: RadiusFindings) -> Chapter:
    """Give the relation of length to radius, and the checks on the radii."""
    rows = (
        [
            f"{level}: {form}",
            fit.n,
            *(with_se(fit.coefficients.get(name)) for name in "abc"),
            fixed(relation.r, 3),
            fixed(fit.r_squared, 3),
            fixed(fit.anova.f, 0),
            p_value(fit.anova.p),
            fixed(relation.aic),
        ]
        for level, forms in found.relation.groups.items()
        for form, relation in forms.items()
        for fit in [relation.regression]
    )
    forms = "; ".join(f"{form}, {equation}" for form, equation in FORMS.items())
    blocks: list[Block] = [
        table(
            f"Length L on radius R ({forms})",
            ["Form", "n", "a (SE)", "b (SE)", "c (SE)", "r", "R²", "F", "p", "AIC"],
            rows,
        ),
        Picture(figures.length_radius(found), "Length against radius at capture."),
    ]
    if found.relation.ancova:
        blocks.append(ancova_table(found.relation.ancova))
    if births := found.birth_marks:
        newborns = (
            f" Animals with no band have a mean radius of {births.newborn_radius:.3g}."
            if births.newborn_radius > 0
            else ""
        )
        blocks.append(
            f"The birth mark lies at a radius of {births.radius.estimate:.3g} (SD "
            f"{births.sd:.2g}, n = {births.n}). "
            f"For a trend with the animal's size, p is {p_value(births.trend_p)}.{newborns}"
        )
    if along := found.along_the_column:
        tested = "; F {}, p {}".format(*f_cells(along.test)) if along.test else ""
        title = (
            f"Radius along the column in {counted(along.animals, 'animal')} (mean CV "
            f"{along.cv_percent:.1f}%{tested})"
        )
        blocks.append(
            table(
                title,
                ["Vertebra", "n", "Relative radius"],
                ([v, n, fixed(r, 3)] for v, n, r in along.vertebrae.itertuples(index=False)),
            )
        )
        blocks.append(
            Picture(figures.along_the_column(along), "The size of the centrum along the column.")
        )
    return Chapter(
        "Length and radius",
        tuple(blocks),
        found.warnings,
        found.exclusions,
        summaries.length_radius(found),
    )


def backcalc(found: BackcalcFindings) -> Chapter:
    """Give the lengths at each band, Lee's phenomenon, and the comparison of models."""
    result = found.result
    constants = "".join(
        f"; {name.replace('_', ' ')} = {value:.5g}" for name, value in result.coefficients.items()
    )
    blocks: list[Block] = [
        f"The model is {result.model}. With L and R the length and radius at capture, the "
        "length at a band of "
        f"radius r is {MODELS[result.model].formula}{constants}. It is worked out for "
        f"{counted(result.n, 'animal')}."
        + (
            f" Its constants come from a regression on the {result.regression.n} with a band "
            "beyond the birth mark."
            if result.regression
            else ""
        )
    ]
    if result.n:
        caption = (
            "Left, a line for each animal's earlier lengths. Right, lines that fall would "
            "show that old animals seem to have been smaller when young."
        )
        means = (
            [band or "Birth", n, fixed(length)]
            for band, n, length in found.means.itertuples(index=False)
        )
        blocks += [
            Picture(figures.back_calculation(found), caption),
            Folded(
                "Mean length at each band",
                (table(f"Mean {found.length_label} at each band", ["Band", "n", "Mean"], means),),
            ),
            Folded("Lengths by last band", (_triangle(found),), in_terminal=False),
            table(
                "Models against observed lengths; choose one with a small difference and a "
                "true length at birth",
                [
                    "Model",
                    "Bands compared",
                    "Mean difference",
                    "RMS difference",
                    "Length at birth",
                    "Impossible",
                ],
                (
                    [model, bands, *map(fixed, values), impossible]
                    for model, bands, *values, impossible in found.comparison.itertuples(
                        index=False
                    )
                ),
            ),
        ]
    if found.lee:
        rows = (
            [test.band, test.n, *estimate_cells(test.slope), p_value(test.p)] for test in found.lee
        )
        blocks.append(
            table(
                "Lee's phenomenon: change of an early length for each later band",
                ["Band", "n", "Slope", "SE", "95% interval", "p"],
                rows,
            )
        )
    return Chapter(
        "Back-calculation",
        tuple(blocks),
        result.warnings,
        result.exclusions,
        summaries.backcalc(found),
    )


def _triangle(found: BackcalcFindings) -> TextTable:
    lengths = found.triangle.pivot(index="last_band", columns="band", values="length")
    sizes = found.triangle.groupby("last_band")["n"].max()
    rows = [
        [last, sizes[last], *("" if isnan(value) else fixed(value) for value in row)]
        for last, *row in lengths.itertuples()
    ]
    rows += [
        ["Weighted mean", "", *map(fixed, found.means["length"])],
        ["n", "", *found.means["n"]],
    ]
    return table(
        f"Mean {found.length_label} at each band, by last band",
        ["Last band", "n", *(str(band or "Birth") for band in lengths.columns)],
        rows,
    )
