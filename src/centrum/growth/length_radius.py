"""The relation between body length and the radius of the centrum."""

from dataclasses import dataclass

import numpy as np

from centrum.geometry import Floats
from centrum.growth.estimates import Estimate
from centrum.outcomes import CentrumError


@dataclass(frozen=True)
class LengthRadius:
    """The line length = intercept + slope × radius, over `n` animals."""

    n: int
    intercept: Estimate
    slope: Estimate
    r_squared: float


def fit_length_radius(radius: Floats, length: Floats) -> LengthRadius:
    """Regress length at capture on radius at capture by ordinary least squares."""
    n = len(radius)
    if n < 3 or np.ptp(radius) == 0 or np.ptp(length) == 0:
        raise CentrumError(
            "The regression of length on radius needs at least three animals of different sizes, "
            f"and there are {n}. Use the model dahl-lea, or give the intercept."
        )
    spread = ((radius - radius.mean()) ** 2).sum()
    slope = ((radius - radius.mean()) * length).sum() / spread
    intercept = length.mean() - slope * radius.mean()
    rss = ((length - intercept - slope * radius) ** 2).sum()
    variance = rss / (n - 2)
    return LengthRadius(
        n=n,
        intercept=Estimate.wald(
            intercept, np.sqrt(variance * (1 / n + radius.mean() ** 2 / spread)), n - 2
        ),
        slope=Estimate.wald(slope, np.sqrt(variance / spread), n - 2),
        r_squared=float(1 - rss / ((length - length.mean()) ** 2).sum()),
    )
