"""The true radii of a simulated centrum."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from centrum.outcomes import CentrumError
from centrum.simulation.noise import log_uniform


@dataclass(frozen=True)
class Vertebra:
    """The true radii of a centrum, in mm, straight from the focus."""

    birth_mm: float
    bands_mm: tuple[float, ...]
    edge_mm: float
    checks_mm: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        radii = (0, self.birth_mm, *self.bands_mm, self.edge_mm)
        if any(outer <= inner for inner, outer in pairwise(radii)):
            raise CentrumError(
                "Radii must grow from the birth mark, through the bands, to the edge."
            )


def random_vertebra(band_count: int, rng: np.random.Generator) -> Vertebra:
    """Return the radii of an animal with its own growth rate, good and bad years, and checks.

    The ranges are wide, from animals that hardly slow down to those whose last bands crowd,
    so that a network trained on them learns no one growth curve.
    """
    birth = rng.uniform(1.6, 3.0)
    # Long-lived animals add less each year, for their size at birth.
    usual = 2.15 * max(band_count / 5, 1) ** 0.27
    first_year = birth / max(rng.lognormal(np.log(usual), 0.42), 0.9)
    last_to_first = log_uniform(rng, 0.14, 1.0) ** min(1, band_count / 9)
    years = np.linspace(0, 1, band_count + 1) ** log_uniform(rng, 0.6, 2.2)
    yearly = first_year * last_to_first**years
    yearly *= np.exp(rng.normal(0, rng.uniform(0.07, 0.24), band_count + 1))
    # The first band may form in the first winter, a few months after birth.
    yearly[0] *= rng.uniform(0.35, 1) if rng.uniform() < 0.35 else log_uniform(rng, 0.85, 1.9)
    yearly[-1] *= rng.uniform(0.12, 1) if band_count else rng.uniform(0.02, 0.7)
    radii = birth + np.cumsum(yearly)
    return with_checks(Vertebra(birth, tuple(radii[:-1].tolist()), float(radii[-1])), rng)


def with_checks(vertebra: Vertebra, rng: np.random.Generator) -> Vertebra:
    """Return the vertebra with a false band in some of its wider gaps."""
    radii = np.array([vertebra.birth_mm, *vertebra.bands_mm, vertebra.edge_mm])
    gaps = np.diff(radii)
    chosen = (gaps > 0.04 * vertebra.edge_mm) & (rng.uniform(size=len(gaps)) < 0.25)
    checks = radii[:-1] + gaps * rng.uniform(0.3, 0.7, len(gaps))
    return Vertebra(
        vertebra.birth_mm, vertebra.bands_mm, vertebra.edge_mm, tuple(checks[chosen].tolist())
    )
