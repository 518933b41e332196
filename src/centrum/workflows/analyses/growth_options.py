"""What to fit, and how."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from centrum.growth.curves.resampling import Resample
from centrum.growth.curves.sample import Error
from centrum.workflows.analyses.radii import Backcalc

Lengths = Literal["observed", "back-calculated", "last-band"]
Priors = tuple[tuple[float, float], tuple[float, float]]
USUAL = "von_bertalanffy"


@dataclass(frozen=True)
class GrowthOptions:
    """The options of `centrum growth`. `priors` are (mean, sd) of L∞ and then of L0."""

    age: str | None = None
    length: str | None = None
    by: str | None = None
    weights: str | None = None
    models: Sequence[str] = (USUAL,)
    l0: Sequence[float] = ()
    error: Error = "additive"
    lengths: Lengths = "observed"
    backcalc: Backcalc = field(default_factory=Backcalc)
    profile: bool = False
    bootstrap: int = 0
    resample: Resample = "animals"
    reads: Sequence[str] = ()
    priors: Priors | None = None
    birth_length: float | None = None
    age_at: Sequence[float] = ()
    seed: int = 0
