"""From radii and ages to lengths, growth curves and maturity."""

from centrum.growth.backcalc.length_radius import LengthRadius, fit_length_radius
from centrum.growth.backcalc.lengths import BackCalculation, back_calculate
from centrum.growth.curves.bayes import BayesianFit, fit_bayesian
from centrum.growth.curves.comparing import (
    GroupComparison,
    akaike_weights,
    averaged_curve,
    compare_groups,
)
from centrum.growth.curves.derived import LifeHistory, holden_k, life_history
from centrum.growth.curves.fitting import fit_growth
from centrum.growth.curves.result import GrowthFit
from centrum.growth.sizes.allometry import LengthWeight, fit_conversion, fit_length_weight
from centrum.growth.sizes.maternity import Maternity, fit_maternity
from centrum.growth.sizes.maturity import Ogive, fit_ogive
from centrum.growth.tags.increments import fit_fabens, fit_francis
from centrum.growth.tags.recaptures import Recaptures, TagFit
from centrum.growth.tags.with_ages import fit_ages_and_tags

__all__ = [
    "BackCalculation",
    "BayesianFit",
    "GroupComparison",
    "GrowthFit",
    "LengthRadius",
    "LengthWeight",
    "LifeHistory",
    "Maternity",
    "Ogive",
    "Recaptures",
    "TagFit",
    "akaike_weights",
    "averaged_curve",
    "back_calculate",
    "compare_groups",
    "fit_ages_and_tags",
    "fit_bayesian",
    "fit_conversion",
    "fit_fabens",
    "fit_francis",
    "fit_growth",
    "fit_length_radius",
    "fit_length_weight",
    "fit_maternity",
    "fit_ogive",
    "holden_k",
    "life_history",
]
