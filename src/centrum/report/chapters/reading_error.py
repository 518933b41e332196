"""The chapter about ageing error."""

import numpy as np
from matplotlib.figure import Figure

from centrum.report.canvas import COLOURS, INK, drawn_later, panels
from centrum.report.findings import ErrorFindings
from centrum.report.page import Chapter, Folded, Picture, Summary
from centrum.report.tables import TextTable, fixed, table
from centrum.report.tables.estimates import ranged


def ageing_error(found: ErrorFindings) -> Chapter:
    """Give each reader's imprecision and bias, and the matrix."""
    alike = found.alike
    ages = range(len(alike.matrix))
    matrix = table(
        "The chance in percent of each count, at each true count",
        ["True", *map(str, ages)],
        ([age, *(fixed(100 * p, 0) * bool(p >= 0.005) for p in alike.matrix[age])] for age in ages),
    )
    blocks = (
        f"If the readers are alike, a read's standard deviation is {alike.cv:.1%} of the true count. "
        "A bias that all readers share cannot be seen in their counts.",
        readers_table(found),
        Picture(
            _figure(found),
            "Ageing error. Left, the chance of each count at each true count; darker is likelier. "
            "Right, each reader's mean error, and dashed its standard deviation.",
        ),
        Folded("The ageing-error matrix", (matrix,), in_terminal=False),
    )
    method = "Ageing error was fitted to the reads by maximum likelihood (Punt et al. 2008)."
    return Chapter("Ageing error", blocks, found.warnings, (), Summary((), method))


def readers_table(found: ErrorFindings) -> TextTable:
    """Return each reader's imprecision and bias."""
    first = next(iter(found.apart.readers))
    rows = (
        [name, ranged(own.cv, 100), "-" if name == first else ranged(own.bias, 100, -100)]
        for name, own in found.apart.readers.items()
    )
    shared = "" if found.own_cv else "; two reads share one CV"
    return table(
        f"Ageing error from {found.alike.n} animals read twice or more, with 95% intervals{shared}",
        ["Read", "CV %", f"Bias against {first}, %"],
        rows,
    )


@drawn_later
def _figure(found: ErrorFindings) -> Figure:
    figure, (left, right) = panels(2, 3.6)
    matrix = found.alike.matrix
    ages, edges = np.arange(len(matrix)), np.arange(len(matrix) + 1) - 0.5
    true, count = np.nonzero(matrix > 0.004)
    left.scatter(
        true,
        count,
        (190 / len(ages)) ** 2,
        matrix[true, count] ** 0.5,
        marker="s",
        cmap="Blues",
        vmin=0,
        vmax=1,
        linewidths=0,
    )
    left.set(
        xlabel="True count", ylabel="Count read", xlim=edges[[0, -1]], ylim=edges[[0, -1]], aspect=1
    )
    for i, (name, own) in enumerate(found.apart.readers.items()):
        colour, error = COLOURS[i % len(COLOURS)], (own.bias.estimate - 1) * (ages + 0.5)
        right.plot(ages, error, color=colour, label=name)
        right.plot(
            ages, np.transpose([error - own.sd, error + own.sd]), "--", color=colour, linewidth=0.8
        )
    right.axhline(0, color=INK, linewidth=0.5, zorder=0)
    right.set(xlabel="True count", ylabel="Count read minus true count")
    right.legend(loc="upper left", fontsize=8)
    return figure
