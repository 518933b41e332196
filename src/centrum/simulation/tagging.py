"""Simulated tags, breeding and positions, for the animals of `animals`."""

from datetime import date, timedelta

import numpy as np

from centrum.growth.curves.derived import von_bertalanffy
from centrum.simulation.animals import TRUE_CURVES, SimulatedAnimal
from centrum.study.model import TAG_DATE

TRUE_BREEDING_SHARE, TRUE_LITTER = 0.6, 12
_MARKED_SHARE = 0.3


def simulate_tags(
    rng: np.random.Generator, number: int = 80
) -> list[tuple[str, date, float, date, float]]:
    """Return the sex, and the date and length at release and at recapture, of tagged animals."""
    rows = []
    for i in range(number):
        sex, age, days = "FM"[i % 2], rng.uniform(0.3, 12), int(rng.uniform(150, 1800))
        released = date(2015, 1, 1) + timedelta(int(rng.integers(1500)))
        true = von_bertalanffy([age, age + days / 365.25], **TRUE_CURVES[sex]) * rng.normal(
            1, 0.025
        )
        first, last = (true + rng.normal(0, 2, 2)).round(1).tolist()
        rows.append((sex, released, first, released + timedelta(days), last))
    return rows


def field_notes(
    animal: SimulatedAnimal, rng: np.random.Generator
) -> tuple[dict[str, str], float | None]:
    """Return further columns for an animal, and the age at which it was chemically marked, if it was."""
    specimen, along = animal.specimen, rng.uniform()
    # Off the coasts of Portugal and Morocco.
    notes = {
        "latitude": f"{39.5 - 5.5 * along:.2f}",
        "longitude": f"{-9.9 + 1.2 * along - rng.uniform(0, 1.6):.2f}",
    }
    if specimen.sex == "F":
        breeds = specimen.maturity == "mature" and rng.uniform() < TRUE_BREEDING_SHARE
        notes |= {"maternal": str(int(breeds)), "litter": str(rng.poisson(TRUE_LITTER)) * breeds}
    if animal.age < 2.5 or rng.uniform() > _MARKED_SHARE or not specimen.capture_date:
        return notes, None
    days = int(365.25 * rng.uniform(1.2, min(animal.age - 0.6, 6)))
    return notes | {
        TAG_DATE: str(specimen.capture_date - timedelta(days))
    }, animal.age - days / 365.25
