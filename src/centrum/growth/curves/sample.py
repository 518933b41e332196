"""Lengths at age, ready to be fitted once or resampled many times."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from centrum.geometry import Floats
from centrum.outcomes import CentrumError, Exclusion
from centrum.regression import complete

Error = Literal["additive", "lognormal", "cv"]


@dataclass(frozen=True)
class Sample:
    """One entry a length. `animal` numbers the animal that each belongs to, from 0.

    `read_ages` has a column for the age that each read gives, NaN where there is none; `reader_cv`
    fixes their error. With `mixed`, each animal has a curve of its own.
    `lengths_for` gives the lengths again when the animals are drawn so many times each; it lets a
    resample redo the regression behind back-calculated lengths. `rival_lengths` are what an equally
    good regression gives instead.
    """

    age: Floats
    length: Floats
    weight: Floats
    animal: np.ndarray
    error: Error
    exclusions: tuple[Exclusion, ...] = ()
    read_ages: Floats | None = None
    lengths_for: Callable[[np.ndarray], Floats] | None = None
    mixed: bool = False
    reader_cv: float | None = None
    rival_lengths: Floats | None = None

    @classmethod
    def of(
        cls,
        age: ArrayLike,
        length: ArrayLike,
        *,
        weights: ArrayLike | None = None,
        ids: Sequence[str] | None = None,
        animals: ArrayLike | None = None,
        error: Error = "additive",
        read_ages: ArrayLike | None = None,
    ) -> Self:
        """Leave out, and name, the rows with a missing value or a weight of 0."""
        t, y = np.asarray(age, float), np.asarray(length, float)
        w = np.ones_like(t) if weights is None else np.asarray(weights, float)
        if (w < 0).any() or (y <= 0).any():
            raise CentrumError(
                "A weight is negative, or a length is 0 or less. Correct or remove its row."
            )
        if error not in get_args(Error):
            raise CentrumError(f"There is no error '{error}'. Choose additive, cv or lognormal.")
        kept, exclusions = complete(
            {"age": t, "length": y, "weight": np.where(w > 0, w, np.nan)}, ids
        )
        names = np.arange(len(t)) if animals is None else np.asarray(animals)
        reads = None if read_ages is None else np.asarray(read_ages, float)[kept]
        return cls(
            t[kept],
            y[kept],
            w[kept],
            np.unique(names[kept], return_inverse=True)[1],
            error,
            exclusions,
            reads,
        )

    @cached_property
    def animals(self) -> int:
        """How many animals there are."""
        return int(self.animal.max(initial=-1)) + 1

    @property
    def repeated(self) -> bool:
        """Whether some animal has several lengths, which are then not independent."""
        return self.animals < len(self.age)

    @property
    def needs_likelihood(self) -> bool:
        """Whether least squares cannot fit it."""
        return self.error == "cv" or self.mixed or self.read_ages is not None

    def plain(self) -> "Sample":
        """Return it as independent lengths at known ages, for a first fit by least squares."""
        error: Error = "additive" if self.error == "cv" else self.error
        rows = np.arange(len(self.age))
        return Sample(self.age, self.length, self.weight, rows, error, self.exclusions)

    def scaled(self, lengths: np.ndarray) -> np.ndarray:
        """Return lengths on the scale where errors are normal."""
        with np.errstate(all="ignore"):
            return np.log(lengths) if self.error == "lognormal" else lengths

    def pooled(
        self, weight: Floats | None = None, y: Floats | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """Return the distinct ages, with the mean scaled length and the total weight at each.

        Least squares on these has the same optimum as on the rows, and is far quicker.
        `weight` and `y` may have a row for each resample.
        """
        ages, which = np.unique(self.age, return_inverse=True)
        member = csr_array((np.ones(len(which)), (np.arange(len(which)), which)))
        w = self.weight if weight is None else weight
        totals = w @ member
        sums = (w * (self.scaled(self.length) if y is None else y)) @ member
        return ages, sums / np.where(totals > 0, totals, 1), totals
