"""The chance that an animal of each length is caught."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from centrum.geometry import Floats
from centrum.outcomes import CentrumError
from centrum.stock.frequencies import Frequencies, Growth
from centrum.stock.mortality import LengthCatchCurve


@dataclass(frozen=True)
class Selection:
    """Lengths at 50, 75 and 95% chance of capture; the smallest caught; and the chance by class."""

    l50: float
    l75: float
    l95: float
    recruitment_length: float
    observed: Floats
    fitted: Floats


def selection(
    frequencies: Frequencies, growth: Growth, curve: LengthCatchCurve, *, at_middle: bool = False
) -> Selection:
    """Compare the small classes with the catch curve run backward, and fit a logistic in age (Pauly 1984).

    The length at recruitment is the lower limit of the smallest class caught, or `at_middle` its middle.
    """
    before = np.arange(len(curve.x)) < curve.used.argmax()
    observed = np.where(
        before,
        np.nan_to_num(np.exp(curve.y - curve.intercept + curve.z.estimate * curve.x)),
        np.nan,
    )
    partial = (observed > 0) & (observed < 1)
    slope, intercept = (
        np.polyfit(curve.x[partial], logit(observed[partial]), 1) if partial.sum() > 1 else (0, 0)
    )
    if curve.cumulative or slope <= 0:
        raise CentrumError(
            "Too few small classes rise toward the catch curve to estimate selection. Give --lc."
        )
    l50, l75, l95 = growth.length((logit([0.5, 0.75, 0.95]) - intercept) / slope).tolist()
    smallest = (
        float(frequencies.limits[np.flatnonzero(frequencies.catch)[0]])
        + at_middle * frequencies.width / 2
    )
    return Selection(l50, l75, l95, smallest, observed, expit(intercept + slope * curve.x))
