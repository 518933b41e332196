"""From radii and ages to lengths and growth curves."""

from centrum.growth.backcalc import BackCalculation, back_calculate
from centrum.growth.fitting import GrowthFit, fit_growth

__all__ = ["BackCalculation", "GrowthFit", "back_calculate", "fit_growth"]
