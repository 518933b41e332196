"""Figures about marked animals, breeding and positions."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from centrum.growth.curves.derived import ages_at, von_bertalanffy
from centrum.outcomes import ALL
from centrum.report.canvas import COLOURS, INK, dots, drawn_later, group_colours, panels
from centrum.report.life_findings import (
    MaternityFindings,
    PositionFindings,
    TagFindings,
    ValidationFindings,
)

_MOST_LINES, _GREY = 600, "#b4bcc8"


@drawn_later
def bands_at_liberty(found: ValidationFindings) -> Figure:
    """Draw the bands beyond each mark against the years at liberty, and their rate against length."""
    data, rate = found.data, found.result.bands_per_year
    figure, (axes, *others) = panels(1 + bool(data["length"].notna().any()), 3.3)
    years = np.array([0, 1.05 * data["years"].max()])
    axes.fill_between(
        years, rate.lower * years, rate.upper * years, color=COLOURS[1], alpha=0.2, linewidth=0
    )
    for per_year, name, dashes in ((1, "One a year", "--"), (2, "Two a year", ":")):
        axes.plot(years, per_year * years, dashes, color=INK, linewidth=1, label=name)
        for other in others:
            other.axhline(per_year, linestyle=dashes, color=INK, linewidth=1)
    dots(axes, data["years"], data["bands"], COLOURS[1])
    axes.set(xlabel="Years at liberty", ylabel="Band pairs beyond the mark", xlim=years)
    axes.legend(loc="upper left")
    for other in others:
        dots(other, data["length"], data["bands"] / data["years"], COLOURS[1])
        other.set(xlabel=found.length_label, ylabel="Band pairs a year", ylim=(0, None))
    return figure


@drawn_later
def tags(found: TagFindings) -> Figure:
    """Start each tag's line on the curve at its length of release; and draw yearly growth by length."""
    own, growth, fabens = found.tags, found.growth, found.fabens[ALL]
    fit = growth.chosen_fits[ALL] if growth and ALL in growth.draws else None
    figure, (*left, right) = panels(1 + bool(fit or not fabens.problem))
    linf, k = (value.estimate for value in fabens.parameters.values())
    for axes in left:
        if fit and growth:
            starts = ages_at(fit, np.tile(fit.values, (len(own.years), 1)), own.release_length)
            ages = np.linspace(0, fit.ages[1], 60)
            dots(axes, growth.data["age"], growth.data["length"], _GREY, "Aged animals")
            axes.plot(ages, fit.predict(ages), color=INK, label="Curve from ages", zorder=3)
        else:
            with np.errstate(all="ignore"):
                starts = -np.log1p(-own.release_length / linf) / k
            ages = np.linspace(0, 3 / k, 60)
            axes.plot(
                ages, von_bertalanffy(ages, linf, k, 0), color=INK, label="Fabens's curve", zorder=3
            )
        ends = np.array([[starts, own.release_length], [starts + own.years, own.recapture_length]])
        lines = ends.transpose(2, 0, 1)[starts < 1.5 * ages[-1]][:_MOST_LINES]
        axes.add_collection(
            LineCollection(list(lines), color=COLOURS[0], alpha=0.6, linewidth=0.9, label="Tags")
        )
        axes.autoscale_view()
        axes.set(
            xlabel="Age (years)" if fit else "Years from length 0",
            ylabel=found.length_label,
            ylim=(0, None),
        )
        axes.legend(loc="lower right")
    long = own.years >= min(0.5, float(np.median(own.years[own.years > 0])))
    middles = (own.release_length + own.recapture_length)[long] / 2
    dots(right, middles, own.growth[long] / own.years[long], COLOURS[0])
    sizes = np.linspace(middles.min(), middles.max(), 40)
    if not fabens.problem:
        right.plot(sizes, k * (linf - sizes), "--", color=COLOURS[0], label="Fabens")
    if fit:
        ages = np.linspace(0, fit.ages[1], 60)
        right.plot(
            fit.predict(ages),
            np.gradient(fit.predict(ages), ages),
            color=INK,
            label="Curve from ages",
        )
    right.set(xlabel=f"{found.length_label}, midway", ylabel="Growth a year")
    if fit or not fabens.problem:
        right.legend(loc="upper right")
    return figure


@drawn_later
def maternity(found: MaternityFindings) -> Figure:
    """Draw each female as in maternal condition or not, and the ogive."""
    figure, (axes,) = panels(1, 3.0)
    lengths = np.linspace(found.data["length"].min(), found.data["length"].max(), 150)
    dots(axes, found.data["length"], found.data["maternal"], COLOURS[0])
    axes.plot(lengths, found.fit.predict(lengths), color=INK, linewidth=1.2)
    axes.set(xlabel=found.length_label, ylabel="Share in maternal condition")
    return figure


@drawn_later
def positions(found: PositionFindings) -> Figure:
    """Draw where each animal was caught, and the coast."""
    figure, (axes,) = panels(1, 4.2)
    (longitudes, latitudes, land), colours = found.land, group_colours(found.data["group"])
    if land.any():
        axes.contourf(longitudes, latitudes, land, [0.5, 2], colors="#ddd8cc")
    for level, rows in found.data.groupby("group"):
        dots(axes, rows["longitude"], rows["latitude"], colours[level], level or None)
    axes.set(xlim=longitudes[[0, -1]], ylim=latitudes[[-1, 0]], facecolor="#eef4f9")
    axes.set_aspect(1 / max(np.cos(np.radians(latitudes.mean())), 0.2))
    axes.xaxis.set_major_formatter(_longitude)
    axes.yaxis.set_major_formatter(_latitude)
    if any(found.data["group"]):
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _longitude(value: float, _place: object) -> str:
    east = (value + 180) % 360 - 180
    return f"{abs(east):g}°{'W' if east < 0 else 'E'}"


def _latitude(value: float, _place: object) -> str:
    return f"{abs(value):g}°{'S' if value < 0 else 'N'}"
