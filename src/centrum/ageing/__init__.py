"""From band counts to ages: precision, bias, agreement, and the count-to-age rule."""

from centrum.ageing.ages import AgeRule
from centrum.ageing.bias import age_bias
from centrum.ageing.indices import Precision, precision

__all__ = ["AgeRule", "Precision", "age_bias", "precision"]
