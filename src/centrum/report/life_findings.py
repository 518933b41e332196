"""What is found of marked animals, breeding and positions, in the form that the chapters take."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd
from numpy.typing import NDArray

from centrum.ageing import Validation
from centrum.geometry import Floats
from centrum.growth import Maternity, Recaptures, TagFit
from centrum.outcomes import Exclusion
from centrum.regression import Estimate
from centrum.report.findings import GrowthFindings


@dataclass(frozen=True)
class ValidationFindings:
    """`data` has the columns bands, years and length."""

    result: Validation
    data: pd.DataFrame
    length_label: str
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class TagFindings:
    """Each model by group. `pace` is the tags' growth over that of the curve from ages."""

    fabens: Mapping[str, TagFit]
    francis: Mapping[str, TagFit]
    ages_and_tags: Mapping[str, TagFit]
    pace: Mapping[str, Estimate]
    length_label: str
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    tags: Recaptures = field(repr=False)
    growth: GrowthFindings | None = field(repr=False)


@dataclass(frozen=True)
class MaternityFindings:
    """`data` has the columns length and maternal."""

    fit: Maternity
    length_label: str
    data: pd.DataFrame


@dataclass(frozen=True)
class Productivity:
    """What goes in and what comes out, under one number of bands a year.

    `growth_rate` is λ, and the last three are its elasticities. `bearable_z` is r + M.
    """

    bands_per_year: float
    maturity_age: Estimate
    max_age: Estimate
    female_pups: Estimate
    m: Estimate
    rmax: Estimate
    bearable_z: Estimate
    growth_rate: Estimate
    offspring: Estimate
    generation_time: Estimate
    fecundity: Estimate
    juvenile_survival: Estimate
    adult_survival: Estimate


@dataclass(frozen=True)
class ProductivityFindings:
    """`notes` say where the inputs came from. The matrix has the fishing mortality `f` in it."""

    assumed: Productivity
    other_periodicity: Productivity
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    f: float
    fished_from: float
    states_periodicity: bool = field(repr=False)


@dataclass(frozen=True)
class PositionFindings:
    """`data` has longitude, latitude and group. `land` is longitudes, latitudes, and where land is."""

    data: pd.DataFrame
    land: tuple[Floats, Floats, NDArray]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
