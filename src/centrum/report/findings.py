"""What the workflows find, in the form that the chapters take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from centrum.ageing import AgeingError, Periodicity, Precision
from centrum.geometry import Floats
from centrum.growth import (
    BackCalculation,
    BayesianFit,
    GroupComparison,
    GrowthFit,
    LengthRadius,
    LengthWeight,
    LifeHistory,
    Ogive,
)
from centrum.growth.backcalc.radius_checks import BirthMarks, ColumnVariation
from centrum.growth.backcalc.summaries import LeeTest
from centrum.outcomes import Exclusion
from centrum.regression import Estimate
from centrum.stock import (
    Elefan,
    Exploitation,
    Frequencies,
    Growth,
    LengthCatchCurve,
    PerRecruit,
    SpawningPotential,
)
from centrum.stock.mortality import Wetherall
from centrum.stock.recruitment import Recruitment
from centrum.stock.selectivity import Selection


@dataclass(frozen=True)
class PrecisionFindings:
    """Precision of independent readings and, apart from it, of those made with proposals shown."""

    unassisted: Precision
    assisted: Precision | None
    by_length: Mapping[str, Precision]
    counts: pd.DataFrame
    assisted_counts: pd.DataFrame


@dataclass(frozen=True)
class GrowthFindings:
    """Curves by group and then by model. `data` has the columns id, age, length, group and weight.

    Everything `derived` follows the `chosen` curve, whose plausible parameters are the `draws`.
    `reader_effect` has that curve with the ages taken as exact, and with the true ages unknown.
    """

    lengths: str
    groups: Mapping[str, Mapping[str, GrowthFit]]
    akaike_weights: Mapping[str, Mapping[str, float]]
    curves: Mapping[str, pd.DataFrame]
    derived: Mapping[str, LifeHistory]
    comparison: GroupComparison | None
    bayesian: Mapping[str, BayesianFit]
    length_label: str
    age_rule: str
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    data: pd.DataFrame = field(repr=False)
    chosen: str
    error_choice: str
    reader_effect: Mapping[str, Mapping[str, GrowthFit]]
    draws: Mapping[str, Floats] = field(repr=False)

    @property
    def chosen_fits(self) -> dict[str, GrowthFit]:
        """Each group's chosen curve."""
        return {level: fits[self.chosen] for level, fits in self.groups.items()}


@dataclass(frozen=True)
class ErrorFindings:
    """Ageing error with the readers `alike`; and `apart`, each with a bias and perhaps their `own_cv`.

    `linear` has the readers alike, and an SD not in proportion to the count; None if that is no better.
    """

    alike: AgeingError
    apart: AgeingError
    own_cv: bool
    warnings: tuple[str, ...]
    linear: AgeingError | None = field(default=None, repr=False)


@dataclass(frozen=True)
class BackcalcFindings:
    """One model's lengths, their summaries, and how other models compare."""

    result: BackCalculation
    triangle: pd.DataFrame
    means: pd.DataFrame
    lee: tuple[LeeTest, ...]
    comparison: pd.DataFrame
    length_label: str


@dataclass(frozen=True)
class RadiusFindings:
    """Length against radius, and the checks on radii. `data` has id, radius, length and group."""

    relation: LengthRadius
    birth_marks: BirthMarks | None
    along_the_column: ColumnVariation | None
    length_label: str
    radius_unit: str
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    data: pd.DataFrame = field(repr=False)

    @property
    def radius_label(self) -> str:
        """What to call the radii on a figure."""
        return "Radius at the edge" + (f" ({self.radius_unit})" if self.radius_unit else "")


@dataclass(frozen=True)
class PeriodicityFindings:
    """The marginal increment ratio and the edge type through the year, by group.

    `by_age` has each of them by class of age or of maturity, and `covers` says in words for which
    animals the verdict on all of them holds. `last_bands` has, by month, how many animals have an
    odd and an even count and their mean ratios; `last_bands_p` tests whether the share of odd differs.
    """

    increments: Mapping[str, Periodicity]
    edges: Mapping[str, Periodicity]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    by_age: Mapping[str, Mapping[str, Periodicity]]
    covers: Mapping[str, str]
    last_bands: pd.DataFrame
    last_bands_p: float


@dataclass(frozen=True)
class Alternative:
    """One group's growth and age at maturity under one number of bands a year."""

    group: str
    bands_per_year: float
    assumed: bool
    fit: GrowthFit
    age_at_maturity: float
    longevity: float


@dataclass(frozen=True)
class MaturityFindings:
    """Ogives by measure (length, age) and then by group. `data` has mature, group and each measure.

    `stages` lists those that were taken as mature, as immature, and as unknown.
    """

    ogives: Mapping[str, Mapping[str, Ogive]]
    length_label: str
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    data: pd.DataFrame = field(repr=False)
    stages: Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class WeightFindings:
    """`growth` is each group's curve in length, and `winf` its weight at L∞.

    `in_weight` has W∞, K and t0 of W = W∞ (1 - exp(-K (t - t0)))^b, fitted to the weights themselves.
    """

    relation: LengthWeight
    winf: Mapping[str, float]
    length_label: str
    weight_label: str
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    data: pd.DataFrame = field(repr=False)
    growth: Mapping[str, GrowthFit] = field(repr=False)
    winf_intervals: Mapping[str, tuple[float, float]]
    in_weight: Mapping[str, Mapping[str, Estimate]]


@dataclass(frozen=True)
class FrequencyFindings:
    """`lengths` and `ages` have class, group and n; `key` has length, age, n and share.

    `estimated_ages` has group, age, n and share, with the key applied to animals that were not aged.
    """

    width: float
    lengths: pd.DataFrame
    ages: pd.DataFrame
    key: pd.DataFrame
    length_label: str
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...] = ()
    estimated_ages: pd.DataFrame | None = None
    estimated_for: str = field(default="", repr=False)


@dataclass(frozen=True)
class StockFindings:
    """The whole chain. A step that the data do not allow is None, and `warnings` says why.

    `e_by_estimator` is E under each estimate of M; `chance_above` is that of E exceeding each point.
    """

    status: Exploitation
    growth: Growth
    growth_from: str
    growth_intervals: Mapping[str, tuple[float, float]]
    m_from: str
    m_spread: float
    m_by_estimator: Mapping[str, float]
    e_by_estimator: Mapping[str, float]
    elefan: Elefan | None
    wetherall: Wetherall | None
    catch_curve: LengthCatchCurve
    selection: Selection | None
    recruitment: Recruitment | None
    cohorts: pd.DataFrame | None
    per_recruit: PerRecruit | None
    per_recruit_with_ogive: PerRecruit | None
    chance_above: Mapping[str, float]
    spawning_potential: SpawningPotential | None
    warnings: tuple[str, ...]
    vertebral: Growth | None = field(repr=False)
    birth_time: float | None = field(repr=False)


@dataclass(frozen=True)
class Catch:
    """Length frequencies as read, with what to call their lengths."""

    frequencies: Frequencies
    length_label: str
    cm_per_unit: float
    exclusions: tuple[Exclusion, ...]
    filters: tuple[tuple[str, str], ...] = field(default=(), repr=False)
