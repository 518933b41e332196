"""Figures about growth curves."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from centrum.geometry import Floats
from centrum.growth import averaged_curve
from centrum.growth.curves.derived import von_bertalanffy
from centrum.growth.curves.formulas import CURVES
from centrum.outcomes import ALL, counted
from centrum.report.canvas import COLOURS, INK, dots, drawn_later, group_colours, panels
from centrum.report.findings import GrowthFindings

_DASHES = ("-", "--", "-.", (0, (1, 1)), (0, (5, 1, 1, 1, 1, 1)))


def _rows(found: GrowthFindings, level: str) -> pd.DataFrame:
    return found.data if level == ALL else found.data[found.data["group"] == level]


@drawn_later
def growth_curves(found: GrowthFindings, truth: Mapping[str, Mapping[str, float]]) -> Figure:
    """Draw each group's animals and chosen curve with its bands, and below them the residuals."""
    size, colours = len(found.groups), group_colours(found.groups)
    figure = Figure(figsize=(9 if size > 1 else 6.4, 4.9), layout="constrained")
    grid = figure.subplots(
        2, size, sharex=True, sharey="row", height_ratios=(3, 1.2), squeeze=False
    )
    for (axes, below), (level, fits) in zip(grid.T, found.groups.items(), strict=True):
        rows, colour, fit = _rows(found, level), colours[level], fits[found.chosen]
        dots(axes, rows["age"], rows["length"], colour)
        ages = np.linspace(*fit.ages, 80)
        if not fit.problem:
            axes.fill_between(
                ages, *fit.confidence_band(ages), color=colour, alpha=0.25, linewidth=0
            )
            axes.plot(
                ages, np.transpose(fit.prediction_band(ages)), ":", color=colour, linewidth=0.9
            )
            axes.plot(ages, fit.predict(ages), color=colour, label="Fitted")
            dots(below, rows["age"], rows["length"] - fit.predict(rows["age"]), colour)
        if true := truth.get(level):
            axes.plot(
                ages, von_bertalanffy(ages, **true), "--", color=INK, linewidth=1, label="True"
            )
        if prior := found.bayesian.get(level):
            spec = CURVES[prior.model]
            ages = np.linspace(0, fit.ages[1], 80)
            axes.plot(
                ages,
                spec.length(
                    ages, None, *(prior.parameters[name].estimate for name in spec.parameters)
                ),
                "-.",
                color=INK,
                linewidth=1,
                label="With priors",
            )
        if true or prior:
            axes.legend(loc="lower right")
        below.axhline(0, color=INK, linewidth=0.8)
        axes.set_title(f"{level} ({counted(fit.animals, 'animal')})")
        below.set_xlabel("Age (years)")
    grid[0, 0].set(ylabel=found.length_label, ylim=(0, 1.12 * found.data["length"].max()))
    grid[1, 0].set_ylabel("Residual")
    return figure


@drawn_later
def curves_together(found: GrowthFindings) -> Figure:
    """Draw every curve of each group, and their average, from birth."""
    figure, grid = panels(len(found.groups), 3.3, sharex=True, sharey=True)
    for axes, (level, fits) in zip(grid, found.groups.items(), strict=True):
        rows, weights = _rows(found, level), found.akaike_weights[level]
        ages = np.linspace(0, found.data["age"].max(), 80)
        dots(axes, rows["age"], rows["length"], "#b4bcc8")
        for i, (key, fit) in enumerate(fits.items()):
            if key in weights:
                axes.plot(
                    ages,
                    fit.predict(ages),
                    linestyle=_DASHES[i % len(_DASHES)],
                    color=COLOURS[i % len(COLOURS)],
                    linewidth=1.3,
                    label=fit.label,
                )
        if weights:
            axes.plot(
                ages, averaged_curve(fits, ages)[0], color=INK, linewidth=0.8, label="Averaged"
            )
        axes.set(title=level, xlabel="Age (years)")
    grid[0].set(ylabel=found.length_label, ylim=(0, 1.12 * found.data["length"].max()))
    if found.akaike_weights[ALL]:
        grid[0].legend(loc="lower right", fontsize=8)
    return figure


@drawn_later
def groups_together(found: GrowthFindings) -> Figure:
    """Draw the animals and each group's chosen curve in one small panel."""
    figure = Figure(figsize=(4.4, 3.5), layout="constrained")
    axes, colours = figure.subplots(), group_colours(found.groups)
    fits = {level: fit for level, fit in found.chosen_fits.items() if not fit.problem}
    for level, rows in found.data.groupby("group"):
        dots(axes, rows["age"], rows["length"], colours.get(level, INK))
    for level in [own for own in fits if own != ALL] if len(fits) > 2 else fits:
        ages = np.linspace(*fits[level].ages, 60)
        axes.fill_between(
            ages, *fits[level].confidence_band(ages), color=colours[level], alpha=0.2, linewidth=0
        )
        axes.plot(ages, fits[level].predict(ages), color=colours[level], label=level)
    axes.set(
        xlabel="Age (years)", ylabel=found.length_label, ylim=(0, 1.12 * found.data["length"].max())
    )
    axes.legend(loc="lower right")
    return figure


@drawn_later
def methods_together(
    found: GrowthFindings, others: Mapping[str, Mapping[str, Callable[[Floats], Floats]]]
) -> Figure:
    """Draw each group's curve from lengths at capture beside `others`, which are by group and by name."""
    figure, grid = panels(len(others), 3.3, sharex=True, sharey=True)
    ages = np.linspace(0, found.data["age"].max(), 80)
    for axes, (level, curves) in zip(grid, others.items(), strict=True):
        rows = _rows(found, level)
        dots(axes, rows["age"], rows["length"], "#b4bcc8")
        for (name, curve), colour, dashes in zip(curves.items(), COLOURS, _DASHES, strict=False):
            axes.plot(ages, curve(ages), linestyle=dashes, color=colour, linewidth=1.3, label=name)
        axes.set(title=level, xlabel="Age (years)")
    grid[0].set(ylabel=found.length_label, ylim=(0, 1.12 * found.data["length"].max()))
    grid[0].legend(loc="lower right", fontsize=8)
    return figure
