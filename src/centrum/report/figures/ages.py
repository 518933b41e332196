"""Figures about the timing of bands, and the ages in a sample."""

import numpy as np
from matplotlib.figure import Figure

from centrum.ageing import CatchCurve
from centrum.outcomes import ALL
from centrum.report.canvas import COLOURS, INK, drawn_later, group_colours, panels
from centrum.report.findings import FrequencyFindings, PeriodicityFindings


@drawn_later
def periodicity(found: PeriodicityFindings) -> Figure:
    """Draw the monthly means of the ratio and of the edge type, with the three models."""
    kinds = {
        label: groups
        for label, groups in (
            ("Marginal increment ratio", found.increments),
            ("Share of opaque edges", found.edges),
        )
        if groups
    }
    figure, grid = panels(len(kinds))
    colours = group_colours([*found.increments, *found.edges])
    for axes, (label, groups) in zip(grid, kinds.items(), strict=True):
        months = groups[ALL].months
        for (name, model), dashes in zip(
            groups[ALL].models.items(), (":", "-", "--"), strict=False
        ):
            axes.plot(
                np.linspace(0.5, 12.5, len(model.curve)),
                model.curve,
                dashes,
                color="#7b8594",
                linewidth=1,
                label=name.capitalize(),
            )
        for i, (level, result) in enumerate(groups.items()):
            if level != ALL:
                axes.plot(
                    result.months["month"] + 0.3 * (i - len(groups) / 2),
                    result.months["mean"],
                    ".",
                    color=colours[level],
                    label=level,
                )
        axes.errorbar(
            months["month"],
            months["mean"],
            months["se"].fillna(0),
            fmt="o",
            color=INK,
            markersize=4,
            linewidth=1,
            label="All",
        )
        sizes = dict(zip(months["month"], months["n"], strict=True))
        axes.set_xticks(
            range(1, 13),
            [f"{letter}\n{sizes.get(i, 0)}" for i, letter in enumerate("JFMAMJJASOND", 1)],
        )
        axes.set(xlabel="Month of capture, and animals", ylabel=label, xlim=(0.5, 12.5))
        axes.set_ylim(bottom=-0.04)
    entries = {
        label: handle
        for axes in grid
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc="outside upper center", ncols=6)
    return figure


@drawn_later
def frequencies(found: FrequencyFindings) -> Figure:
    """Draw the numbers by length class and by age, with the groups stacked."""
    kinds = [
        kind
        for kind in (
            (found.lengths, found.width, found.length_label),
            (found.ages, 1, "Age (years)"),
        )
        if len(kind[0])
    ]
    figure, grid = panels(len(kinds), 3)
    colours = group_colours(found.lengths["group"])
    for axes, (tally, width, label) in zip(grid, kinds, strict=True):
        wide = tally.pivot(index="class", columns="group", values="n").fillna(0)
        below = np.zeros(len(wide))
        for level, n in wide.items():
            axes.bar(
                wide.index,
                n,
                0.94 * width,
                below,
                align="edge",
                color=colours.get(level, INK),
                label=level or "Not given",
            )
            below = below + n.to_numpy()
        axes.set(xlabel=label, ylabel="Animals")
        axes.locator_params(integer=True, steps=[1, 2, 5, 10])
    if set(found.lengths["group"]) - {""}:
        grid[-1].legend()
    return figure


@drawn_later
def catch_curve(found: CatchCurve) -> Figure:
    """Draw log catch against age, filled where used, with the regression."""
    figure, (axes,) = panels(1, 3.2)
    caught = found.catches[found.catches["catch"] > 0]
    for rows, face in ((caught[caught["used"]], COLOURS[1]), (caught[~caught["used"]], "none")):
        axes.plot(rows["age"], np.log(rows["catch"]), "o", color=COLOURS[1], markerfacecolor=face)
    ages = caught["age"][caught["used"]]
    axes.plot(ages, found.intercept - found.z["regression"].estimate * ages, color=INK, linewidth=1)
    axes.set(xlabel="Age (years)", ylabel="ln catch")
    axes.locator_params("x", integer=True, steps=[1, 2, 5, 10])
    return figure


@drawn_later
def odd_and_even(found: PeriodicityFindings) -> Figure:
    """Draw by month how many animals have an odd and an even last band, and their margins."""
    months = found.last_bands
    figure, grid = panels(1 + bool(months["odd_ratio"].notna().any()), 2.8, sharex=True)
    for name, shift, colour in (("odd", -0.18, COLOURS[0]), ("even", 0.18, COLOURS[1])):
        grid[0].bar(
            months["month"] + shift, months[name], 0.36, color=colour, label=name.capitalize()
        )
        for axes in grid[1:]:
            axes.plot(months["month"], months[f"{name}_ratio"], "o", color=colour, markersize=4)
            axes.set(ylabel="Marginal increment ratio", xlabel="Month of capture")
    grid[-1].set_ylim(bottom=0)
    grid[0].set(ylabel="Animals", xlabel="Month of capture", xlim=(0.5, 12.5))
    grid[0].set_xticks(range(1, 13), "JFMAMJJASOND")
    grid[0].locator_params("y", integer=True)
    figure.legend(loc="outside upper center", ncols=2)
    return figure
