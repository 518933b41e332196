"""From band counts to ages: precision, bias, agreement, periodicity, and the ages in a catch."""

from centrum.ageing.ages import AgeRule
from centrum.ageing.bias import age_bias
from centrum.ageing.composition import CatchCurve, age_length_key, catch_curve
from centrum.ageing.indices import Precision, precision
from centrum.ageing.periodicity import (
    Periodicity,
    edge_periodicity,
    increment_periodicity,
    marginal_increments,
)
from centrum.ageing.reading_error import AgeingError, ageing_error
from centrum.ageing.validation import Validation, validate_bands

__all__ = [
    "AgeRule",
    "AgeingError",
    "CatchCurve",
    "Periodicity",
    "Precision",
    "Validation",
    "age_bias",
    "age_length_key",
    "ageing_error",
    "catch_curve",
    "edge_periodicity",
    "increment_periodicity",
    "marginal_increments",
    "precision",
    "validate_bands",
]
