"""Numbers alive and fishing mortality by length, worked back from the catch."""

from typing import Literal

import numpy as np
import pandas as pd
import scipy

from centrum.outcomes import CentrumError
from centrum.stock.frequencies import Frequencies, Growth


def cohort_analysis(
    frequencies: Frequencies,
    growth: Growth,
    m: float,
    terminal_f: float,
    *,
    method: Literal["vpa", "jones"] = "vpa",
    plus_group: bool = True,
    plus_from: float | None = None,
    raising: float = 1.0,
    length_weight: tuple[float, float] | None = None,
) -> pd.DataFrame:
    """Return length-structured VPA, or Jones' (1984) approximation, for a stock in a steady state.

    The columns are length (the class's middle), catch, f, z, survivors (reaching the class),
    natural_losses and mean_number; and with `length_weight` (a, b), biomass and yield in the unit of a L^b.
    Classes from `plus_from`, or from the last that was caught or starts below L∞, are pooled. With
    `plus_group` that last class runs to L∞. Catches are multiplied by `raising`.
    """
    if not (m > 0 and terminal_f > 0 and raising > 0):
        raise CentrumError("Cohort analysis needs M and a terminal F above 0.")
    mids, limits = frequencies.mid_lengths, frequencies.limits
    last = (
        int(
            np.count_nonzero(
                (mids <= min(frequencies.largest, plus_from or np.inf) + 1e-9)
                & (limits[:-1] < growth.linf)
            )
        )
        - 1
    )
    if last < 1:
        raise CentrumError(
            f"Fewer than two classes lie below L∞ ({growth.linf:g}). Check its unit."
        )
    catch = raising * np.append(frequencies.catch[:last], frequencies.catch[last:].sum())
    spans = np.diff(growth.age(limits[: last + 2]))
    passing = 0.0 if plus_group or np.isnan(spans[-1]) else np.exp(-(terminal_f + m) * spans[-1])
    alive, f = np.zeros(last + 2), np.full(last + 1, float(terminal_f))
    alive[last] = catch[last] * (terminal_f + m) / terminal_f / (1 - passing)
    alive[-1] = alive[last] * passing
    for i in reversed(range(last)):
        if method == "jones":
            half = np.exp(m * spans[i] / 2)
            alive[i] = (alive[i + 1] * half + catch[i]) * half
            f[i] = m * catch[i] / (alive[i] - alive[i + 1] - catch[i])
        else:
            ratio = catch[i] / alive[i + 1]
            top = m + 2 * np.log1p(2 * ratio) / spans[i]
            f[i] = (
                scipy.optimize.brentq(_surplus, 0, top, (m, spans[i], ratio), xtol=1e-14)
                if ratio
                else 0
            )
            alive[i] = alive[i + 1] * np.exp((f[i] + m) * spans[i])
    deaths, lengths = -np.diff(alive), mids[: last + 1].copy()
    table = pd.DataFrame(
        {
            "length": lengths,
            "catch": catch,
            "f": f,
            "z": f + m,
            "survivors": alive[:-1],
            "natural_losses": deaths - catch,
            "mean_number": deaths / (f + m),
        }
    )
    if length_weight:
        if plus_group:
            lengths[-1] = (limits[last] + growth.linf) / 2
        each = length_weight[0] * lengths ** length_weight[1]
        table["biomass"], table["yield"] = table["mean_number"] * each, catch * each
    return table


def _surplus(f: float, m: float, span: float, ratio: float) -> float:
    return float(f / (f + m) * np.expm1((f + m) * span) - ratio)
