"""A study, its protocol, and the animals and sections in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from centrum.study.frozen import Frozen
from centrum.study.reading import EdgeType, Radii, RadiusConvention, Reading
from centrum.study.trial import AgreementRule, Trial

# The column of specimens.csv with the day on which a chemical tag was given.
TAG_DATE = "tag_date"

# In years. The frilled shark's, of three and a half, is the longest known.
_LONGEST_GESTATION = 4


class Protocol(Frozen):
    """The rules that turn marks into radii, and counts into ages.

    `birth_date` and `band_date` are days of the year, as ``"MM-DD"``.
    """

    radius: RadiusConvention = "straight"
    birth_mark: bool = True
    bands_per_year: PositiveFloat = 1.0
    birth_date: str | None = None
    band_date: str | None = None
    band_edge: EdgeType | None = None
    change_age: PositiveFloat | None = None
    later_bands_per_year: PositiveFloat | None = None
    agreement: AgreementRule = "mode"
    agreement_k: int = Field(2, ge=2)
    birth_length: PositiveFloat | None = None
    length_type: str = ""
    length_unit: str = ""
    weight_unit: str = ""
    first_band_age: PositiveFloat | None = None
    female_pups: PositiveFloat | None = None
    gestation: PositiveFloat | None = None
    mature_stages: str | None = None

    @field_validator("birth_date", "band_date")
    @classmethod
    def _check_day(cls, day: str | None) -> str | None:
        if day is not None:
            try:
                date.fromisoformat(f"2000-{day}")
            except ValueError:
                raise ValueError('write the month and the day, such as "07-01"') from None
        return day

    @field_validator("gestation")
    @classmethod
    def _check_gestation(cls, years: float | None) -> float | None:
        if years and years > _LONGEST_GESTATION:
            raise ValueError(f"give it in years: {years:g} months are {years / 12:.2f}")
        return years

    @model_validator(mode="after")
    def _check_dates(self) -> Self:
        if (self.birth_date is None) != (self.band_date is None):
            raise ValueError("give both birth_date and band_date, or neither")
        if (self.change_age is None) != (self.later_bands_per_year is None):
            raise ValueError("give both change_age and later_bands_per_year, or neither")
        return self

    @property
    def radius_rule(self) -> str:
        """How radii are measured, in words."""
        return "straight from the focus" if self.radius == "straight" else "along the axis"

    @property
    def length_label(self) -> str:
        """The name of the lengths on an axis or over a column, such as "FL (cm)"."""
        unit = f" ({self.length_unit})" if self.length_unit else ""
        return (self.length_type or "Length") + unit


class Specimen(Frozen):
    """One animal. `other` keeps the lab's further columns as text."""

    id: str
    sex: Literal["F", "M"] | None = None
    length: PositiveFloat | None = None
    weight: PositiveFloat | None = None
    capture_date: date | None = None
    maturity: str = ""
    other: dict[str, str] = Field(default_factory=dict)


class Section(Frozen):
    """One cut of one vertebra. `image` is a path from the study folder, or empty."""

    id: str
    image: str = ""
    specimen: str = ""
    technique: str = ""
    vertebra: str = ""
    mm_per_px: PositiveFloat | None = None


@dataclass(frozen=True)
class Study:
    """All that a study folder holds. `problems` names whatever in it could not be used.

    `trials` has every trial, and `trial` is the latest. `calibrations` are named scales, in mm a pixel.
    """

    name: str
    protocol: Protocol = field(default_factory=Protocol)
    specimens: Mapping[str, Specimen] = field(default_factory=dict)
    sections: Mapping[str, Section] = field(default_factory=dict)
    readings: tuple[Reading, ...] = ()
    simulated: bool = False
    problems: tuple[str, ...] = ()
    trial: Trial | None = None
    trials: tuple[Trial, ...] = ()
    calibrations: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        trials = self.trials
        if self.trial and self.trial not in trials:
            trials = (*(t for t in trials if t.name != self.trial.name or t.removed), self.trial)
        object.__setattr__(self, "trials", trials)
        object.__setattr__(self, "trial", next((t for t in trials[::-1] if not t.removed), None))

    def radii(self, reading: Reading) -> Radii | None:
        """Return a reading's radii, by this study's convention and its section's scale."""
        return reading.radii(self.protocol.radius, self.sections[reading.section].mm_per_px)
