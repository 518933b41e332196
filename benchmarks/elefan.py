"""A seasonal response surface with every anchor searched."""

import numpy as np

from benchmarks.measure import figure, seconds, shared
from centrum.formats.tables.length_frequencies import Binning
from centrum.stock import elefan
from centrum.workflows.analyses.catch import read_catch
from centrum.workflows.analyses.sources.opening import open_source


def run():
    if folder := shared():
        data = read_catch(
            open_source(folder / "reference/length-based/synLFQ4.csv"), Binning()
        ).frequencies
        linf, k = np.linspace(66, 95, 30), np.linspace(0.22, 0.8, 30)
        took = seconds(lambda: elefan(data, linf, k, c=0.75, ts=0.5, moving_average=11), 5)
        figure("30 × 30 surface on synLFQ4", f"{took:.2f} s", "2.4 s (TropFishR: 242 s)")
