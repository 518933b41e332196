"""Figures about readers."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from centrum.ageing import age_bias
from centrum.ageing.indices import Pair
from centrum.report.canvas import COLOURS, INK, drawn_later, panels

MOST_PAIRS = 6


def draw_age_bias(axes: Axes, first: pd.Series, second: pd.Series) -> None:
    """Draw every animal, and the mean difference at each count with its 95% interval."""
    cells = pd.DataFrame({"x": first, "y": second - first}).value_counts()
    x, y = np.array(cells.index.tolist()).T
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.scatter(x, y, 14 * cells / max(1, cells.max() / 8), "#b4bcc8", linewidths=0)
    table = age_bias(first, second)
    for rows, colour in (
        (table[~(table["p"] < 0.05)], COLOURS[1]),
        (table[table["p"] < 0.05], COLOURS[0]),
    ):
        reach = (rows["upper"] - rows["mean"]).fillna(0)
        axes.errorbar(
            rows["count"],
            rows["difference"],
            reach,
            fmt="_",
            color=colour,
            markersize=8,
            markeredgewidth=1.8,
            linewidth=1,
        )
    limit = 1.15 * max(2, np.abs(y).max())
    axes.set(
        xlabel=f"Count by {first.name}",
        ylabel=f"{second.name} minus {first.name}",
        ylim=(-limit, limit),
    )
    for ruler in (axes.xaxis, axes.yaxis):
        ruler.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))


@drawn_later
def age_bias_plots(pairs: Sequence[Pair], counts: pd.DataFrame) -> Figure:
    """Draw an age-bias plot for each pair."""
    figure, grid = panels(len(pairs), 3.4 if len(pairs) == 1 else 2.9, most_across=2)
    for axes, pair in zip(grid, pairs, strict=True):
        draw_age_bias(axes, counts[pair.first], counts[pair.second])
    return figure


@drawn_later
def drift(
    labels: Sequence[str], bias: Sequence[float], se: Sequence[float], acv: Sequence[float]
) -> Figure:
    """Draw a reader's bias and ACV against a reference, sitting by sitting."""
    figure, (left, right) = panels(2, 3.2)
    places = np.arange(len(labels))
    left.axhline(0, color=INK, linewidth=0.8)
    left.errorbar(places, bias, 2 * np.nan_to_num(se), fmt="o-", color=COLOURS[1], capsize=3)
    right.plot(places, acv, "o-", color=COLOURS[1])
    left.set_ylabel("Mean count minus reference")
    right.set(ylabel="ACV (%)", ylim=(0, 1.2 * max(*acv, 1)))
    for axes in (left, right):
        axes.set_xticks(places, labels, rotation=30, ha="right")
        axes.set_xlim(-0.5, len(labels) - 0.5)
    return figure
