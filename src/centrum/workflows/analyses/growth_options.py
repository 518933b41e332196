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
    """The options of `centrum growth`. `priors` are (mean, sd) of L∞ and then of L0.

    With no `error`, scatter is even, or with `reads` whichever fits best. With `mixed` None, animals
    have their own curves if they have several lengths. `checks_reads` are reads with which the
    chosen curve is fitted again, only to show what readers' error does to it.
    """

    age: str | None = None
    length: str | None = None
    by: str | None = None
    weights: str | None = None
    models: Sequence[str] = (USUAL,)
    l0: Sequence[float] = ()
    error: Error | Literal["best"] | None = None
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
    mixed: bool | None = False
    true_ages: Literal["fitted", "flat"] = "fitted"
    share: Sequence[str] = ()
    choose: str | None = None
    checks_reads: Sequence[str] = ()
    resamples_every_curve: bool = True
    compares: bool = True
