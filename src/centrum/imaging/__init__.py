"""From pixels to marks: straighten a section, propose its bands, or simulate one."""

from centrum.imaging.proposer import Hints, Proposal, propose
from centrum.imaging.simulate import Look, SimulatedSection, simulate_section
from centrum.imaging.simulated_anatomy import Vertebra

__all__ = [
    "Hints",
    "Look",
    "Proposal",
    "SimulatedSection",
    "Vertebra",
    "propose",
    "simulate_section",
]
