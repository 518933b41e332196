"""Numbers caught by length class and by sample."""

from calendar import isleap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.outcomes import CentrumError

_MOST_CLASSES = 2000


def decimal_year(day: date) -> float:
    """Return the year plus the share of it gone by; 1 January is .0."""
    return day.year + (day - date(day.year, 1, 1)).days / (365 + isleap(day.year))


@dataclass(frozen=True)
class Frequencies:
    """`counts` has a row for each class, at even `mid_lengths`, and a column for each sample.

    `dates` is empty for one catch with no date.
    """

    mid_lengths: Floats
    counts: Floats
    dates: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "mid_lengths", mids := np.asarray(self.mid_lengths, float))
        object.__setattr__(
            self,
            "counts",
            np.nan_to_num(np.asarray(self.counts, float)).reshape(
                len(mids), -1 if len(mids) else 0
            ),
        )
        if not self.counts.sum() > 0 or (self.counts < 0).any():
            raise CentrumError("The sample is empty, or has a negative count. Check the table.")
        steps = np.diff(mids)
        if len(mids) < 3 or not steps[0] > 0 or not np.allclose(steps, steps[0], rtol=1e-3):
            raise CentrumError(
                "Length classes must be three or more, rising and equally wide. Add empty "
                "classes as rows of 0, or use a smaller width."
            )
        if self.dates and len(self.dates) != self.counts.shape[1]:
            raise CentrumError("Give one date for each sample.")

    @classmethod
    def of_animals(cls, lengths: ArrayLike, width: float, dates: Sequence[date] = ()) -> Self:
        """Count animals into classes that start at multiples of `width` and hold their lower limit."""
        classes = np.floor(np.asarray(lengths, float) / width + 1e-9).astype(int)
        if not len(classes) or np.ptp(classes) > _MOST_CLASSES:
            raise CentrumError(
                f"The sample is empty, or spans over {_MOST_CLASSES} classes. Check the "
                "lengths and the width."
            )
        days = sorted(set(dates))
        column = {day: i for i, day in enumerate(days)}
        counts = np.zeros((np.ptp(classes) + 1, max(len(days), 1)))
        np.add.at(counts, (classes - classes.min(), [column[day] for day in dates] or 0), 1)
        return cls((np.arange(classes.min(), classes.max() + 1) + 0.5) * width, counts, tuple(days))

    @property
    def width(self) -> float:
        """The width of a class."""
        return float(self.mid_lengths[1] - self.mid_lengths[0])

    @property
    def limits(self) -> Floats:
        """Each class's lower limit, and then the last one's upper."""
        return np.append(self.mid_lengths - self.width / 2, self.mid_lengths[-1] + self.width / 2)

    @property
    def catch(self) -> Floats:
        """The number in each class, over all samples."""
        return self.counts.sum(axis=1)

    @property
    def largest(self) -> float:
        """The middle of the largest class caught."""
        return float(self.mid_lengths[self.catch > 0][-1])

    @property
    def times(self) -> Floats:
        """The samples' dates as decimal years."""
        if not self.dates:
            raise CentrumError(
                "This needs the dates of the samples. Add a column of dates, or head each sample with one."
            )
        return np.array([decimal_year(day) for day in self.dates])

    def by_month(self) -> "Frequencies":
        """Pool the samples of each month, dated the 15th."""
        if not self.dates:
            return self
        months = [day.replace(day=15) for day in self.dates]
        distinct = sorted(set(months))
        return Frequencies(
            self.mid_lengths,
            self.counts @ np.array([[a == b for b in distinct] for a in months], float),
            tuple(distinct),
        )

    def widened(self, width: float) -> "Frequencies":
        """Pool neighbouring classes into ones of a width that is a multiple of theirs."""
        factor = round(width / self.width)
        if not factor or not np.isclose(factor * self.width, width):
            raise CentrumError(
                f"The table's classes are {self.width:g} wide. Give a multiple of that."
            )
        starts = np.arange(0, len(self.mid_lengths), factor)
        return Frequencies(
            self.limits[starts] + width / 2, np.add.reduceat(self.counts, starts), self.dates
        )

    def resampled(self, rng: np.random.Generator) -> Self:
        """Draw each sample's animals again, with replacement."""
        sizes = self.counts.sum(axis=0)
        shares = (self.counts / np.where(sizes > 0, sizes, 1)).T
        drawn = rng.multinomial(np.ceil(sizes).astype(np.int64), shares)
        return replace(self, counts=drawn.T.astype(float))


@dataclass(frozen=True)
class Growth:
    """A von Bertalanffy curve. Without a `t0`, ages count from length 0."""

    linf: float
    k: float
    t0: float = 0.0

    def __post_init__(self) -> None:
        if not (self.linf > 0 and self.k > 0 and np.isfinite([self.linf, self.k, self.t0]).all()):
            raise CentrumError("L∞ and K must be numbers above 0.")

    def age(self, length: ArrayLike) -> Floats:
        """Return the age at each length; NaN at or above L∞."""
        left = 1 - np.asarray(length, float) / self.linf
        return self.t0 - np.log(np.where(left > 0, left, np.nan)) / self.k

    def length(self, age: ArrayLike) -> Floats:
        """Return the length at each age."""
        return -self.linf * np.expm1(-self.k * (np.asarray(age, float) - self.t0))
