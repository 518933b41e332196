"""The model of a study: its animals, their sections, and the readings of those."""

from centrum.study.model import Protocol, Section, Specimen, Study
from centrum.study.reading import Mark, Measure, Radii, Reading
from centrum.study.trial import Trial

__all__ = [
    "Mark",
    "Measure",
    "Protocol",
    "Radii",
    "Reading",
    "Section",
    "Specimen",
    "Study",
    "Trial",
]
