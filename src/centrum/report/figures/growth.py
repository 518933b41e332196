"""Figures about growth."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from centrum.growth import BackCalculation, GrowthFit
from centrum.report.canvas import COLOURS, INK, as_uri, panels


@as_uri
def growth_curves(
    fits: Mapping[str, GrowthFit],
    data: pd.DataFrame,
    length_label: str,
    truth: Mapping[str, Mapping[str, float]],
) -> Figure:
    """Draw each group's animals, its curve with a 95% band, and the true curve if it is known."""
    figure, grid = panels(len(fits), 4 if len(fits) == 1 else 3.4, sharex=True, sharey=True)
    colours = cycle((INK, *COLOURS))
    for i, (axes, (level, fit)) in enumerate(zip(grid, fits.items(), strict=True)):
        rows, colour = data[data["group"] == level] if i else data, next(colours)
        axes.scatter(
            rows["age"],
            rows["length"],
            14,
            colour,
            alpha=0.5,
            linewidths=0,
            rasterized=len(rows) > 2000,
        )
        ages = np.linspace(rows["age"].min(), rows["age"].max(), 100)
        if not fit.problem:
            axes.fill_between(
                ages, *fit.confidence_band(ages), color=colour, alpha=0.2, linewidth=0
            )
            axes.plot(ages, fit.predict(ages), color=colour, label="Fitted")
        if true := truth.get(level):
            lengths = true["linf"] * -np.expm1(-true["k"] * (ages - true["t0"]))
            axes.plot(ages, lengths, "--", color=INK, linewidth=1, label="True")
            axes.legend(loc="lower right")
        axes.set(
            title=f"{level} (n = {fit.n})",
            xlabel="Age (years)",
            ylabel="" if i % 3 else length_label,
        )
    grid[0].set_ylim(0, 1.1 * data["length"].max())
    return figure


@as_uri
def back_calculation(result: BackCalculation, length_label: str) -> Figure:
    """Draw length against radius at capture, and each animal's back-calculated history."""
    figure, (left, right) = panels(2, sharey=True)
    animals = result.rows.drop_duplicates("id")
    left.scatter(
        animals["edge_radius"],
        animals["length_at_capture"],
        16,
        COLOURS[1],
        alpha=0.7,
        linewidths=0,
    )
    if line := result.regression:
        radii = np.array([0, animals["edge_radius"].max()])
        left.plot(
            radii, line.intercept.estimate + line.slope.estimate * radii, color=INK, linewidth=1
        )
    left.set(
        xlabel="Radius at the edge" + (f" ({result.radius_unit})" if result.radius_unit else ""),
        ylabel=length_label,
        xlim=(0, None),
        title="At capture",
    )
    histories = result.rows.pivot(index="band", columns="id", values="length")
    right.plot(
        histories.index,
        histories.to_numpy(),
        color=COLOURS[1],
        alpha=0.25,
        linewidth=0.7,
        rasterized=result.n > 300,
    )
    right.plot(histories.mean(axis=1), "o-", color=INK, markersize=3.5, linewidth=1.2, label="Mean")
    right.set(xlabel="Band (0 is the birth mark)", title="Back-calculated")
    right.set_ylim(bottom=min(0, result.rows["length"].min()))
    right.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    right.legend(loc="lower right")
    return figure
