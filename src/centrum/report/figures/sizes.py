"""Figures about maturity and weight."""

import numpy as np
from matplotlib.figure import Figure

from centrum.outcomes import ALL
from centrum.report.canvas import dots, drawn_later, group_colours, panels
from centrum.report.findings import MaturityFindings, WeightFindings


@drawn_later
def ogives(found: MaturityFindings) -> Figure:
    """Draw each animal as mature or not, and each group's ogive."""
    figure, grid = panels(len(found.ogives), 3.2, sharey=True)
    colours = group_colours(found.data["group"])
    for axes, (measure, fits) in zip(grid, found.ogives.items(), strict=True):
        for i, (level, rows) in enumerate(found.data.groupby("group")):
            dots(
                axes,
                rows[measure],
                rows["mature"] + 0.025 * (i + 1) * (2 * rows["mature"] - 1),
                colours[level],
                level or None,
            )
        sizes = np.linspace(found.data[measure].min(), found.data[measure].max(), 150)
        for level, fit in fits.items():
            axes.plot(
                sizes,
                fit.predict(sizes),
                color=colours[level],
                linewidth=1.2,
                label=level if level == ALL else None,
            )
        axes.set_xlabel(found.length_label if measure == "length" else "Age (years)")
    grid[0].set_ylabel("Share mature")
    grid[0].legend(loc="center left")
    return figure


@drawn_later
def weight(found: WeightFindings) -> Figure:
    """Draw weight against length and, if there is a growth curve, against age."""
    figure, grid = panels(1 + bool(found.growth), 3.4, sharey=True)
    colours, laws = group_colours(found.data["group"]), found.relation.groups
    for level, rows in found.data.groupby("group"):
        dots(grid[0], rows["length"], rows["weight"], colours[level])
        for axes in grid[1:]:
            dots(axes, rows["age"], rows["weight"], colours[level])
    lengths = np.linspace(found.data["length"].min(), found.data["length"].max(), 60)
    for level, law in laws.items():
        grid[0].plot(lengths, law.predict(lengths), color=colours[level], linewidth=1, label=level)
    for level, fit in found.growth.items():
        ages = np.linspace(*fit.ages, 60)
        grid[1].plot(
            ages, laws[level].predict(np.maximum(fit.predict(ages), 0)), color=colours[level]
        )
        if level in found.in_weight:
            winf, k, t0 = (own.estimate for own in found.in_weight[level].values())
            shares = np.maximum(-np.expm1(-k * (ages - t0)), 0)
            grid[1].plot(
                ages,
                winf * shares ** laws[level].b.estimate,
                "--",
                color=colours[level],
                linewidth=1,
            )
        grid[1].set_xlabel("Age (years)")
    grid[0].set(xlabel=found.length_label, ylabel=found.weight_label)
    grid[0].legend()
    return figure
