"""From pixels to marks: straighten a section, propose its bands, or simulate one."""

from centrum.imaging.proposal import Hints, Proposal
from centrum.imaging.proposer import propose
from centrum.simulation.look import Flaws, Look
from centrum.simulation.section import SimulatedSection, simulate_section
from centrum.simulation.vertebra import Vertebra

__all__ = [
    "Flaws",
    "Hints",
    "Look",
    "Proposal",
    "SimulatedSection",
    "Vertebra",
    "propose",
    "simulate_section",
]
