"""Simulated smooth hammerheads with a known growth curve. The values are plausible, not measured."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from centrum.growth.curves.derived import von_bertalanffy
from centrum.simulation.vertebra import Vertebra, with_checks
from centrum.study import Protocol, Specimen

PROTOCOL = Protocol(
    birth_date="07-01",
    band_date="01-01",
    length_type="FL",
    length_unit="cm",
    weight_unit="kg",
    gestation=0.9,
)
# Von Bertalanffy curves of mean fork length in cm, both through about 45 cm at birth.
TRUE_CURVES = {
    "F": {"linf": 275.0, "k": 0.11, "t0": -1.62},
    "M": {"linf": 240.0, "k": 0.135, "t0": -1.54},
}
_LENGTH_AT_NO_RADIUS, _CM_PER_MM = 14.0, 16.0
_OLDEST = 20
TRUE_Z, TEMPERATURE = 0.45, 22.0


@dataclass(frozen=True)
class SimulatedAnimal:
    """A specimen as a lab would record it, with the truth that the lab would not have."""

    specimen: Specimen
    age: float
    vertebra: Vertebra


def simulate_animals(number: int, rng: np.random.Generator) -> list[SimulatedAnimal]:
    """Return females and males from newborn to old, in no order, caught all round the year."""
    cohorts = np.floor(np.linspace(0, 1, number, endpoint=False) ** 1.3 * (_OLDEST + 1))
    return [
        _animal(f"SIM-{i + 1:03}", "FM"[place % 2], int(cohorts[place]), rng)
        for i, place in enumerate(rng.permutation(number))
    ]


def _animal(name: str, sex: str, years: int, rng: np.random.Generator) -> SimulatedAnimal:
    birthday = date(int(rng.integers(2021, 2024)), 7, 1)
    # No captures in the five weeks to either side of band formation, half a year after birth.
    days = int(rng.integers(20, 148) if rng.uniform() < 0.5 else rng.integers(221, 365))
    age = years + days / 365.25
    band_ages = np.arange(0.5, age)
    curve = TRUE_CURVES[sex]
    ages = np.r_[0, band_ages, age]
    mean_lengths = von_bertalanffy(ages, **curve)
    # Good and poor years vary each increment; the animal's own size scales them all.
    growth = np.diff(mean_lengths) * rng.lognormal(-(0.15**2) / 2, 0.15, len(ages) - 1)
    lengths = (mean_lengths[0] + np.r_[0, growth.cumsum()]) * rng.normal(1, 0.025)
    radii = (lengths - _LENGTH_AT_NO_RADIUS) / _CM_PER_MM * rng.normal(1, 0.03)
    length = round(lengths[-1] + rng.normal(0, 2), 1)
    specimen = Specimen.model_validate(
        {
            "id": name,
            "sex": sex,
            "length": length,
            "weight": round(8e-6 * length**3.05 * rng.lognormal(0, 0.08), 2),
            "capture_date": birthday + timedelta(days=days),
            "maturity": "mature"
            if length > rng.logistic(200 if sex == "F" else 180, 7)
            else "immature",
            "other": {"simulated": "TRUE", "true_age": f"{age:.2f}"},
        }
    )
    vertebra = Vertebra(float(radii[0]), tuple(radii[1:-1].tolist()), float(radii[-1]))
    return SimulatedAnimal(specimen, age, with_checks(vertebra, rng))


def simulate_catch(rng: np.random.Generator, a_month: int = 150) -> list[tuple[date, float]]:
    """Return the date and length of each animal landed in two years, from a stock under TRUE_Z.

    The gear takes half the animals of 70 cm, and nearly all above 90.
    """
    landed = []
    for month in range(24):
        day = date(2022 + month // 12, month % 12 + 1, 15)
        ages = rng.geometric(-np.expm1(-TRUE_Z), 4 * a_month) - 1 + (month - 5.5) % 12 / 12
        ages = np.maximum(ages + rng.normal(0, 0.05, len(ages)), 0)
        lengths = np.where(
            rng.uniform(size=len(ages)) < 0.5,
            *(von_bertalanffy(ages, **curve) for curve in TRUE_CURVES.values()),
        )
        lengths *= rng.normal(1, 0.035, len(ages))
        caught = rng.uniform(size=len(ages)) < 1 / (1 + np.exp((70 - lengths) / 6))
        landed += [(day, round(length, 1)) for length in lengths[caught][:a_month].tolist()]
    return landed
