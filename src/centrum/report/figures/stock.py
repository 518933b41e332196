"""Figures about length frequencies and stock status."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from scipy.special import ndtr

from centrum.report.canvas import COLOURS, INK, drawn_later, panels
from centrum.report.findings import Catch
from centrum.stock import (
    Elefan,
    Growth,
    LengthCatchCurve,
    PerRecruit,
    SpawningPotential,
    yield_and_biomass,
)
from centrum.stock.mortality import Wetherall
from centrum.stock.recruitment import Recruitment
from centrum.stock.scoring import oldest_age, seasonal_time
from centrum.stock.selectivity import Selection


@drawn_later
def restructured(
    catch: Catch, fit: Elefan, vertebral: Growth | None = None, anchor: float = 0.0
) -> Figure:
    """Draw the samples' scores, with ELEFAN's cohorts and any from vertebrae over them."""
    figure, (axes,) = panels(1, 4.4)
    figure.set_figwidth(9)
    times, limits = catch.frequencies.times, catch.frequencies.limits
    room = float(np.median(np.diff(times))) if len(times) > 1 else 0.2
    rows, columns = np.nonzero(fit.scores)
    scores = fit.scores[rows, columns]
    x = times[columns, None] + np.outer(scores, [0, -1, -1, 0]) * 0.7 * room / np.abs(scores).max()
    y = np.column_stack([limits[rows + above] for above in (0, 0, 1, 1)])
    axes.add_collection(
        PolyCollection(
            np.dstack([x, y]).tolist(),
            facecolors=np.where(scores > 0, INK, "#c9cfd8").tolist(),
            linewidths=0,
        )
    )
    span = np.linspace(times[0] - room, times[-1] + room, 150)
    curves = [("ELEFAN", COLOURS[0], "-", fit.linf, fit.k, fit.anchor, fit.c)]
    if vertebral:
        curves.append(("Vertebrae", COLOURS[1], "--", vertebral.linf, vertebral.k, anchor % 1, 0))
    for label, colour, dashes, linf, k, at, c in curves:
        births = np.arange(np.floor(span[0] - min(oldest_age(k), 15)), span[-1])[:, None] + at
        ages = seasonal_time(span, c, fit.ts) - seasonal_time(births, c, fit.ts)
        lines = axes.plot(
            span,
            np.where(ages > 0, -linf * np.expm1(-k * np.abs(ages)), np.nan).T,
            dashes,
            color=colour,
            linewidth=0.9,
        )
        lines[0].set_label(label)
    axes.set(
        xlim=span[[0, -1]],
        ylim=(max(0, limits[0] - 0.1 * np.ptp(limits)), limits[-1]),
        xlabel="Year",
        ylabel=catch.length_label,
    )
    axes.ticklabel_format(useOffset=False)
    figure.legend(loc="outside upper center", ncols=2)
    return figure


@drawn_later
def surface(fit: Elefan) -> Figure:
    """Draw the response surface, and the K-scan at the best L∞."""
    grid, both = fit.surface, min(fit.surface.rn.shape) > 1
    figure, (first, *rest) = panels(1 + both)
    if both:
        mesh = first.pcolormesh(grid.linf, grid.k, grid.rn, cmap="viridis", rasterized=True)
        figure.colorbar(mesh, ax=first, label="Rn")
        first.plot(fit.linf, fit.k, "x", color="red")
        first.set(xlabel="L∞", ylabel="K")
    scan, column = (rest or [first])[0], int(np.abs(grid.linf - fit.linf).argmin())
    if len(grid.k) > 1:
        scan.plot(grid.k, grid.rn[:, column], ".-", color=COLOURS[1])
        scan.set(xlabel=f"K, at L∞ = {grid.linf[column]:.4g}", ylabel="Rn")
    else:
        scan.plot(grid.linf, grid.rn[0], ".-", color=COLOURS[1])
        scan.set(xlabel=f"L∞, at K = {grid.k[0]:.3g}", ylabel="Rn")
    if both and grid.k.max() > 12 * grid.k.min():
        first.set_yscale("log")
        first.yaxis.set_major_formatter("{x:g}")
        scan.set_xscale("log")
        scan.xaxis.set_major_formatter("{x:g}")
    return figure


def _points(axes: Axes, x: np.ndarray, y: np.ndarray, used: np.ndarray) -> None:
    axes.plot(x[used], y[used], "o", color=COLOURS[1], markersize=4.5)
    axes.plot(x[~used], y[~used], "o", color=COLOURS[1], markerfacecolor="none", markersize=4.5)
    axes.plot(x[used], np.polyval(np.polyfit(x[used], y[used], 1), x[used]), color=INK, linewidth=1)


@drawn_later
def wetherall(found: Wetherall, length_label: str) -> Figure:
    """Draw the Powell-Wetherall plot."""
    figure, (axes,) = panels(1, 3)
    _points(axes, found.x, found.y, found.used)
    axes.set(xlabel=f"Cut-off, {length_label}", ylabel="Mean length minus cut-off", ylim=(0, None))
    return figure


@drawn_later
def catch_curve(curve: LengthCatchCurve, chances: Selection | None, length_label: str) -> Figure:
    """Draw the catch curve and, beside it, the chance of capture."""
    figure, (left, *rest) = panels(1 + bool(chances), 3.3)
    _points(left, curve.x, curve.y, curve.used)
    labels = (
        ("ln(L∞ − length)", "ln cumulative catch")
        if curve.cumulative
        else ("Age from length (years)", "ln(catch / time in class)")
    )
    left.set(xlabel=labels[0], ylabel=labels[1])
    if chances:
        rest[0].plot(curve.mid_lengths, chances.fitted, color=INK, linewidth=1)
        rest[0].plot(
            curve.mid_lengths,
            np.minimum(chances.observed, 1),
            "o",
            color=COLOURS[1],
            markersize=4.5,
        )
        rest[0].axvline(chances.l50, color=COLOURS[0], linestyle="--", linewidth=1)
        rest[0].set(xlabel=length_label, ylabel="Chance of capture")
    return figure


@drawn_later
def recruitment(found: Recruitment) -> Figure:
    """Draw each month's share, with the normal pulses over the lowest month."""
    figure, (axes,) = panels(1, 2.8)
    axes.bar(range(1, 13), found.percent, color="#c9cfd8", tick_label=list("JFMAMJJASOND"))
    months, floor = np.linspace(0.5, 12.5, 121), found.percent.min()
    for pulse, colour in zip(found.pulses, COLOURS, strict=False):
        off = (months - pulse.mean + 6) % 12 - 6
        axes.plot(
            months,
            floor
            + (100 - 12 * floor)
            * pulse.share
            * (ndtr((off + 0.5) / pulse.sd) - ndtr((off - 0.5) / pulse.sd)),
            color=colour,
        )
    axes.set(ylabel="Recruitment (%)", xlim=(0.5, 12.5))
    return figure


@drawn_later
def cohorts(table: pd.DataFrame, length_label: str) -> Figure:
    """Draw what becomes of the animals that reach each class, and F."""
    figure, (axes,) = panels(1)
    width, below = 0.9 * np.diff(table["length"]).min(), np.zeros(len(table))
    parts = {
        "Survivors": table["survivors"] - table["natural_losses"] - table["catch"],
        "Natural losses": table["natural_losses"],
        "Catch": table["catch"],
    }
    for (label, numbers), colour in zip(
        parts.items(), ("#c9cfd8", COLOURS[1], COLOURS[4]), strict=True
    ):
        axes.bar(table["length"], numbers, width, below, color=colour, label=label)
        below = below + numbers.to_numpy()
    other = axes.twinx()
    other.plot(table["length"], table["f"], ".-", color=INK, label="F")
    other.set(ylabel="F a year", ylim=(0, None))
    other.spines["right"].set_visible(True)
    axes.set(xlabel=length_label, ylabel="Animals")
    figure.legend(loc="outside upper center", ncols=4)
    return figure


@drawn_later
def per_recruit(found: PerRecruit, today: float | None) -> Figure:
    """Draw yield and biomass against E, and the isopleths of yield."""
    figure, (left, right) = panels(2)
    e, sizes = np.linspace(0, 0.98, 80), np.linspace(0.03, 0.95, 40)
    yields, biomass = yield_and_biomass(e, found.lc_ratio, found.m_over_k, found.ogive)
    left.plot(e, yields / yields.max(), color=COLOURS[1], label="Yield")
    left.plot(e, biomass, color=COLOURS[2], label="Biomass")
    for label, point, dashes in (
        ("E0.5", found.e_05, ":"),
        ("E0.1", found.e_01, "-."),
        ("Emax", found.e_max, "--"),
    ):
        if np.isfinite(point):
            left.axvline(point, color="#7b8594", linestyle=dashes, linewidth=1, label=label)
    lines = right.contour(
        e,
        sizes,
        [yield_and_biomass(e, size, found.m_over_k, found.ogive)[0] for size in sizes],
        7,
        colors=COLOURS[1],
        linewidths=0.8,
    )
    right.clabel(lines, fontsize=7)
    if today is not None and 0 <= today < 1:
        left.axvline(today, color=COLOURS[0], label="Today")
        right.plot(today, found.lc_ratio, "o", color=COLOURS[0])
    left.set(
        xlabel="Exploitation rate E", ylabel="Share of its greatest", xlim=(0, 1), ylim=(0, 1.05)
    )
    right.set(xlabel="Exploitation rate E", ylabel="Lc / L∞")
    figure.legend(loc="outside upper center", ncols=6)
    return figure


@drawn_later
def spawning(found: SpawningPotential, catch: Catch) -> Figure:
    """Draw the catch by length, and what the model of spawning potential expects."""
    figure, (axes,) = panels(1, 3.0)
    own = catch.frequencies
    axes.bar(own.mid_lengths, own.catch, 0.9 * own.width, color="#b4bcc8")
    axes.plot(own.mid_lengths, found.fitted, color=INK)
    axes.set(xlabel=catch.length_label, ylabel="Animals")
    return figure
