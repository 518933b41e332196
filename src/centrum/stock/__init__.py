"""Stock status from length frequencies: growth, mortality, selection, cohorts, yield per recruit."""

from centrum.stock.cohorts import cohort_analysis
from centrum.stock.demography import Leslie, leslie, rmax
from centrum.stock.elefan_fit import Elefan, elefan
from centrum.stock.frequencies import Frequencies, Growth
from centrum.stock.mortality import LengthCatchCurve, length_catch_curve, powell_wetherall
from centrum.stock.natural import natural_mortality
from centrum.stock.per_recruit import (
    PerRecruit,
    SelectionOgive,
    yield_and_biomass,
    yield_per_recruit,
)
from centrum.stock.recruitment import normsep, recruitment_pattern
from centrum.stock.selectivity import selection
from centrum.stock.spawning import SpawningPotential, spawning_potential
from centrum.stock.status import Exploitation, exploitation

__all__ = [
    "Elefan",
    "Exploitation",
    "Frequencies",
    "Growth",
    "LengthCatchCurve",
    "Leslie",
    "PerRecruit",
    "SelectionOgive",
    "SpawningPotential",
    "cohort_analysis",
    "elefan",
    "exploitation",
    "length_catch_curve",
    "leslie",
    "natural_mortality",
    "normsep",
    "powell_wetherall",
    "recruitment_pattern",
    "rmax",
    "selection",
    "spawning_potential",
    "yield_and_biomass",
    "yield_per_recruit",
]
