"""A fitted parameter and its uncertainty."""

from dataclasses import dataclass
from typing import Self

from scipy.special import stdtrit


def t_quantile(df: float) -> float:
    """Return the multiple of a standard error that gives a 95% interval."""
    return float(stdtrit(df, 0.975))


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error and 95% interval. NaN where undefined."""

    estimate: float
    se: float
    lower: float
    upper: float

    @classmethod
    def wald(cls, estimate: float, se: float, df: float) -> Self:
        """Return the estimate with the interval estimate ± t(0.975, df) × se."""
        reach = t_quantile(df) * se
        return cls(float(estimate), float(se), float(estimate - reach), float(estimate + reach))
