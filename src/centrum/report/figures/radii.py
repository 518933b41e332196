"""Figures about radii and back-calculation."""

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from centrum.growth.backcalc.radius_checks import ColumnVariation
from centrum.outcomes import ALL
from centrum.report.canvas import COLOURS, INK, dots, drawn_later, group_colours, panels
from centrum.report.findings import BackcalcFindings, RadiusFindings


@drawn_later
def length_radius(found: RadiusFindings) -> Figure:
    """Draw length against radius at capture, with each form fitted to all animals."""
    figure, (axes,) = panels(1)
    colours = group_colours(found.data["group"])
    for level, rows in found.data.groupby("group"):
        dots(axes, rows["radius"], rows["length"], colours[level], level or None)
    radii = np.linspace(found.data["radius"].min(), found.data["radius"].max(), 60)
    for (form, relation), dashes in zip(
        found.relation.groups[ALL].items(), ("-", "--", ":"), strict=True
    ):
        axes.plot(
            radii, relation.predict(radii), dashes, color=INK, linewidth=1, label=form.title()
        )
    axes.set(xlabel=found.radius_label, ylabel=found.length_label, xlim=(0, None), ylim=(0, None))
    axes.legend()
    return figure


@drawn_later
def back_calculation(found: BackcalcFindings) -> Figure:
    """Draw each animal's earlier lengths, and the early lengths against the age reached."""
    figure, (left, right) = panels(2)
    rows = found.result.rows
    histories = [
        own.to_numpy() for _, own in rows.set_index("id")[["band", "length"]].groupby("id")
    ]
    left.add_collection(
        LineCollection(histories[:1000], color=COLOURS[1], alpha=0.25, linewidth=0.7)
    )
    left.plot(
        found.means["band"],
        found.means["length"],
        "-",
        color=INK,
        linewidth=1.4,
        label="Mean, back-calculated",
    )
    caught = rows.drop_duplicates("id", keep="last")
    dots(left, caught["band"] + 0.5, caught["length_at_capture"], COLOURS[0], "At capture")
    left.set(xlabel="Band (0 is the birth mark)", ylabel=found.length_label)
    left.set_ylim(bottom=min(0, rows["length"].min()))
    left.legend(loc="lower right")
    for band, colour in zip((1, 2, 3), COLOURS, strict=False):
        cells = found.triangle[found.triangle["band"] == band]
        right.plot(
            cells["last_band"],
            cells["length"],
            "o-",
            color=colour,
            markersize=3,
            linewidth=1,
            label=f"Band {band}",
        )
    right.set(
        xlabel="The animal's last band",
        ylabel="Mean length at the band",
        title="Lee's phenomenon",
        ylim=(0, None),
    )
    right.legend(loc="lower right")
    for axes in (left, right):
        axes.locator_params("x", integer=True, steps=[1, 2, 5, 10])
    return figure


@drawn_later
def along_the_column(found: ColumnVariation) -> Figure:
    """Draw each vertebra's mean radius, against that of its animal's other vertebrae."""
    figure, (axes,) = panels(1, 2.8)
    names, places = (
        found.vertebrae["vertebra"],
        pd.to_numeric(found.vertebrae["vertebra"], errors="coerce"),
    )
    axes.plot(
        places if places.notna().all() else names,
        found.vertebrae["relative_radius"],
        "o-",
        color=COLOURS[1],
        markersize=4,
    )
    axes.axhline(1, color=INK, linewidth=0.6)
    axes.set(xlabel="Vertebra", ylabel="Radius over the animal's mean")
    return figure
