"""Tagged animals, ready to be fitted; and what a fit to them gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.outcomes import CentrumError, Exclusion
from centrum.regression import Estimate, complete

FEWEST_TAGS = 6
UNKNOWN = Estimate(np.nan, np.nan, np.nan, np.nan)


@dataclass(frozen=True)
class Recaptures:
    """Lengths at release and at recapture, and the `years` between.

    `released` is the date of release as a decimal year, and `group` each animal's group or "".
    """

    release_length: Floats
    recapture_length: Floats
    years: Floats
    released: Floats
    group: np.ndarray
    exclusions: tuple[Exclusion, ...] = ()

    @classmethod
    def of(
        cls,
        release_length: ArrayLike,
        recapture_length: ArrayLike,
        years: ArrayLike,
        *,
        released: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        ids: Sequence[str] | None = None,
    ) -> Self:
        """Leave out, and name, the animals that lack a length or a time at liberty."""
        first, last, time = (
            np.asarray(own, float) for own in (release_length, recapture_length, years)
        )
        if (time < 0).any():
            raise CentrumError("An animal was recaptured before its release. Correct its dates.")
        wanted = {"length at release": first, "length at recapture": last}
        kept, exclusions = complete(wanted | {"time at liberty": time}, ids)
        if (time[kept] > 0).sum() < FEWEST_TAGS:
            raise CentrumError(
                f"Growth from tags needs {FEWEST_TAGS} animals with both lengths and a time at liberty; "
                f"there are {(time[kept] > 0).sum()}."
            )
        dates = np.full(len(time), np.nan) if released is None else np.asarray(released, float)
        labels = np.full(len(time), "") if groups is None else np.asarray(groups, str)
        return cls(first[kept], last[kept], time[kept], dates[kept], labels[kept], exclusions)

    @property
    def growth(self) -> Floats:
        """How much each animal grew."""
        return self.recapture_length - self.release_length

    def only(self, rows: np.ndarray) -> "Recaptures":
        """Return some of the animals."""
        parts = (self.release_length, self.recapture_length, self.years, self.released, self.group)
        return Recaptures(*(own[rows] for own in parts))


@dataclass(frozen=True)
class TagFit:
    """A model fitted to `n` animals. If they do not determine it, `problem` says why and the rest is NaN."""

    n: int
    parameters: Mapping[str, Estimate]
    sigma: float = np.nan
    log_likelihood: float = np.nan
    aic: float = np.nan
    fixed: Mapping[str, float] = field(default_factory=dict)
    problem: str | None = None


def length_after(
    length: np.ndarray, years: np.ndarray, linf: np.ndarray, k: np.ndarray
) -> np.ndarray:
    """Return the length of an animal so many years later, on a von Bertalanffy curve."""
    return linf - (linf - length) * np.exp(-k * years)
