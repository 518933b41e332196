"""The figures of the report."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from centrum.ageing import Precision
from centrum.geometry import Axis
from centrum.growth import BackCalculation, GrowthFit
from centrum.imaging.strip import Strip
from centrum.report.canvas import COLOURS, INK, as_uri, panels
from centrum.study import Reading

MOST_PAIRS = 6


@as_uri
def sections(examples: Sequence[tuple[Strip, Reading]]) -> Figure:
    """Draw straightened arms one above another, with their numbered marks."""
    figure, grid = panels(len(examples), 1.7, most_across=1)
    figure.set_figwidth(9)
    for axes, (strip, reading) in zip(grid, examples, strict=True):
        pixels = np.clip(strip.pixels, 0, 1)
        axes.imshow(pixels.squeeze(), cmap="gray")
        places = Axis(reading.axis).along([mark.position for mark in reading.marks]) / strip.step_px
        numbered = [
            (x, n) for x, n in zip(places, reading.band_numbers, strict=True) if n is not None
        ]
        for x, number in numbered:
            shape, colour = ("o", "#ffe14d") if number else ("D", "#35e0ff")
            axes.plot(x, len(pixels) // 2, shape, mec=colour, mfc="none", markersize=5)
        axes.set_xticks([x for x, _ in numbered], [str(n or "B") for _, n in numbered], fontsize=8)
        axes.set_title(f"{reading.section}: count {reading.count}", loc="left")
        axes.set_yticks([])
        axes.spines[:].set_visible(False)
    return figure


@as_uri
def agreement(result: Precision, counts: pd.DataFrame) -> Figure:
    """Draw one read against another for each pair, with larger dots for more animals."""
    pairs = [pair for pair in result.pairs if pair.n][:MOST_PAIRS]
    figure, grid = panels(len(pairs), 4.4 if len(pairs) == 1 else 3.1)
    top = np.nanmax(counts.to_numpy()) + 1
    for axes, pair in zip(grid, pairs, strict=True):
        cells = counts[[pair.first, pair.second]].value_counts()
        x, y = np.array(cells.index.tolist()).T
        axes.axline((0, 0), slope=1, color="#8b95a3", linewidth=1, zorder=0)
        axes.scatter(
            x,
            y,
            16 * cells / max(1, cells.max() / 10),
            np.where(x == y, COLOURS[1], COLOURS[0]),
            alpha=0.8,
            linewidths=0,
        )
        axes.set(xlabel=f"Count by {pair.first}", ylabel=f"Count by {pair.second}", aspect=1)
        axes.set(xlim=(-1, top), ylim=(-1, top))
        for ruler in (axes.xaxis, axes.yaxis):
            ruler.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    return figure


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
