"""A column of text, held as its different values and, for each row, which of them it has.

A lab's table repeats few values. Each is parsed once, however many rows there are.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from centrum.formats.tables import cells
from centrum.geometry import Floats

Places = NDArray[np.intp]
Mask = NDArray[np.bool_]
_VALUES_TRIED = 200


@dataclass(frozen=True, eq=False)
class Column:
    """No two `values` are the same, but some may be in no row."""

    values: Sequence[str]
    codes: NDArray[np.int32]

    @classmethod
    def of(cls, texts: Iterable[str]) -> Self:
        """Return the column with these cells."""
        known: dict[str, int] = {}
        codes = np.array([known.setdefault(text, len(known)) for text in texts], np.int32)
        return cls(list(known), codes)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, place: int) -> str:
        return self.values[self.codes[place]]

    def cells(self) -> list[str]:
        """Return every row's text."""
        return list(np.array(self.values, object)[self.codes].tolist())

    @cached_property
    def used(self) -> Places:
        """The places in `values` of those that some row has."""
        return np.flatnonzero(np.bincount(self.codes, minlength=1))

    def distinct(self) -> list[str]:
        """Return each text that some row has."""
        return [self.values[i] for i in self.used.tolist()]

    def take(self, rows: ArrayLike | slice) -> "Column":
        """Return the column with these rows: places, which may repeat, or a mask."""
        return Column(
            self.values, self.codes[rows if isinstance(rows, slice) else np.asarray(rows)]
        )

    def each(self, function: Callable[[str], object], kind: type) -> NDArray:
        """Return what a function gives for every row."""
        results: NDArray = np.zeros(len(self.values), kind)
        results[self.used] = [function(text) for text in self.distinct()]
        return results[self.codes]

    def changed(self, function: Callable[[str], str]) -> "Column":
        """Return the column with a function applied to every cell."""
        new = Column.of(map(function, self.values))
        return Column(new.values, new.codes[self.codes])

    def with_cells(self, rows: ArrayLike, text: str) -> "Column":
        """Return the column with one text in these rows."""
        values = self.values if text in self.values else [*self.values, text]
        codes = self.codes.copy()
        codes[np.asarray(rows)] = values.index(text)
        return Column(values, codes)

    @cached_property
    def filled(self) -> Mask:
        """Which rows have a value."""
        return ~self.each(cells.is_missing, bool)

    @cached_property
    def rough(self) -> Floats | None:
        """Each row's number, or NaN, to judge the column by. None if it is not one of numbers."""
        tried = Column(self.values, self.codes[:: max(len(self) // _VALUES_TRIED, 1)])
        numbers = np.isfinite(tried.each(_number, float)).sum()
        if numbers < 0.7 * (~tried.each(cells.has_no_value, bool)).sum():
            return None
        return self.each(_number, float)

    @cached_property
    def known(self) -> Floats:
        """The numbers of `rough` without the gaps; empty if there are none."""
        return np.empty(0) if self.rough is None else self.rough[np.isfinite(self.rough)]


def groups_of(columns: Iterable[Column], size: int) -> Places:
    """Number the rows from 0, so that rows with the same cells in these columns share a number."""
    groups = np.zeros(size, np.intp)
    for column in columns:
        groups = np.unique(groups * len(column.values) + column.codes, return_inverse=True)[1]
    return groups


def all_differ(columns: Iterable[Column], size: int) -> bool:
    """Say whether no two rows are the same in these columns."""
    return int(groups_of(columns, size).max(initial=-1)) + 1 == size


def _number(text: str) -> float:
    """An age may be written as 3+."""
    return cells.rough_number(text.removesuffix("+"))
