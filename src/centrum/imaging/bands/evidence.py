"""What a network makes of the samples along an axis."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.outcomes import CentrumError

Polarity = Literal["auto", "dark", "light"]
# A gap's cost rises gently while its logarithm is within this of the expected one, and then steadily.
_ORDINARY_DEPARTURE = 0.25


@dataclass(frozen=True)
class Evidence:
    """Each array has one value a sample. The first sample is the focus, and the last the edge.

    `first` and `band` are the log odds that the first mark, or a later one, lies at a sample.
    The next four describe the step from a mark at that sample; `sequence` says how they are used.
    `on_band` is the log odds that the sample is within a band. `shares` say how far along the axis
    the samples lie, from 0 to 1. `dark` says whether the dark bands are the ones being marked.
    The networks know only simulated tissue and are too sure of real tissue, so their odds are
    raised to the power `trust`.
    """

    first: Floats
    band: Floats
    log_gap: Floats
    firmness: Floats
    memory: Floats
    end: Floats
    on_band: Floats
    shares: Floats
    dark: bool
    trust: float

    def samples_at(self, shares: ArrayLike) -> Floats:
        """Return the positions, in samples, of places along the axis."""
        return np.interp(np.asarray(shares, float), self.shares, np.arange(len(self.shares)))

    def shares_at(self, samples: ArrayLike) -> Floats:
        """The inverse of `samples_at`."""
        return np.interp(np.asarray(samples, float), np.arange(len(self.shares)), self.shares)


def step_cost(departure: Any, firmness: Any) -> Any:
    """Return the cost of a gap whose logarithm is `departure` from the expected one."""
    return firmness * ((1 + (departure / _ORDINARY_DEPARTURE) ** 2) ** 0.5 - 1)


def darkness(polarity: Polarity) -> int:
    """Return 1 for dark bands, -1 for light ones, and 0 if the network is to choose."""
    if polarity not in ("auto", "dark", "light"):
        raise CentrumError(f"There is no polarity '{polarity}'. Choose auto, dark or light.")
    return {"auto": 0, "dark": 1, "light": -1}[polarity]
