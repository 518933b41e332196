"""A plot in which each dot is an animal that can be clicked."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.figure import Figure

from centrum.report.canvas import COLOURS, INK
from centrum.report.saving import styled
from centrum.workflows.analyses.overview import Plot

_REACH_PX = 12


class Scatter(FigureCanvasQTAgg):
    """Calls `on_pick` with the section of the nearest dot to a click."""

    def __init__(self, on_pick: Callable[[str], None]) -> None:
        super().__init__(Figure(figsize=(3.6, 3), layout="constrained"))
        self.setObjectName("scatter")
        self.setMinimumHeight(260)
        self._on_pick = on_pick
        self.plot: Plot | None = None
        self.mpl_connect("button_press_event", self._pick)

    def show_plot(self, plot: Plot) -> None:
        """Draw a plot in place of the last."""
        self.plot, dots = plot, plot.dots
        colours = {"F": COLOURS[0], "M": COLOURS[1]}
        with styled():
            self.figure.clear()
            axes = self.figure.subplots()
            for group, own in dots.groupby("group"):
                axes.scatter(
                    own["x"],
                    own["y"],
                    16,
                    colours.get(group, INK),
                    alpha=0.6,
                    linewidths=0,
                    label=group or None,
                )
            for group, (x, y) in plot.lines.items():
                axes.plot(x, y, color=colours.get(group, INK))
            far = dots[dots["outlier"]]
            axes.scatter(far["x"], far["y"], 90, "none", edgecolors="red")
            axes.set(xlabel=plot.x_label, ylabel=plot.y_label)
            if any(dots["group"]):
                axes.legend()
        self.draw_idle()

    def _pick(self, event: Any) -> None:
        if self.plot and len(self.plot.dots) and event.inaxes:
            places = event.inaxes.transData.transform(self.plot.dots[["x", "y"]].to_numpy(float))
            distances = np.hypot(*(places - (event.x, event.y)).T)
            if distances.min() < _REACH_PX * self.device_pixel_ratio:
                self._on_pick(self.plot.dots["section"].iloc[distances.argmin()])
