"""A table whose meaning is settled."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from centrum.formats.tables import cells
from centrum.formats.tables.columns import Mask
from centrum.formats.tables.meaning.animal_rows import animal_of_each_row, oldest_rows, one_row_each
from centrum.formats.tables.meaning.crossed import Uncrossed
from centrum.formats.tables.meaning.reads import LongReads, side_by_side
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.table import Table
from centrum.geometry import Floats
from centrum.outcomes import CentrumError, some_of

RowKind = Literal["animal", "read", "band", "length class", "age class", "tally"]
_MOST_ANIMALS = 5_000_000


@dataclass(frozen=True)
class Meaning:
    """`table` has the rows that are used. Those of a `crossed` table are its cells.

    `frequencies` says how many animals each row stands for, and `frequency` which column said so.
    With `means`, a row's length is the mean of its animals'. `rows` is how many the file has.
    """

    request: Request
    table: Table
    rows: int
    row_is: RowKind = "animal"
    has_radii: bool = False
    wide_reads: Sequence[str] = ()
    long_reads: LongReads | None = None
    crossed: Uncrossed | None = None
    frequency: str | None = None
    frequencies: Floats | None = None
    means: bool = False
    filters: tuple[str, ...] = ()

    @cached_property
    def animals(self) -> Table:
        """One row for each animal, whatever a row of the file is."""
        if self.long_reads:
            return self._side_by_side[0]
        if self.has_radii:
            return one_row_each(self.table, self._agreed_rows())
        if self.row_is == "band":
            return oldest_rows(self.table)
        if self.frequencies is None or self.means:
            return self.table
        return self.table.only(np.repeat(np.arange(len(self.table)), self._whole_frequencies()))

    @property
    def groups(self) -> Table:
        """Like `animals`, but a row with one of `frequencies` stays one row."""
        return self.animals if self.frequencies is None else self.table

    @property
    def reads(self) -> Sequence[str]:
        """The columns of `animals` that are reads, unless a job is told otherwise."""
        return self._side_by_side[1] if self.long_reads else self.wide_reads

    def only(self, name: str, values: str, option: str = "--only") -> "Meaning":
        """Return it with only the rows in which a column has a value, or one of a list of them."""
        table = self.table
        column = table.column(name, option=option)
        kept = rows_with(table, column, values)
        if self.row_is in ("read", "band") or self.has_radii:
            # A value such as the sex may be on only one of an animal's rows.
            _, animal = animal_of_each_row(table.data[table.needed("id")])
            kept |= ~table.data[column].filled & np.isin(animal, animal[kept & (animal >= 0)])
        return replace(
            self,
            table=table.only(kept),
            frequencies=None if self.frequencies is None else self.frequencies[kept],
            filters=(*self.filters, f"{column} = {values}"),
        )

    @cached_property
    def _side_by_side(self) -> tuple[Table, list[str]]:
        assert self.long_reads
        return side_by_side(self.table, self.long_reads, self.request.readers)

    def _agreed_rows(self) -> Mask | None:
        table, readers = self.table, self.request.readers
        if readers:
            names = table.text(table.role("reader"))
            if unknown := set(readers) - set(names):
                raise CentrumError(
                    f"{table.source} has no reader '{unknown.pop()}'. "
                    f"It has: {some_of(sorted(set(names) - {''})) or 'none'}."
                )
            return np.isin(names, readers)
        agreed = table.find("agreed")
        return table.data[agreed].each(cells.is_true, bool) if agreed else None

    def _whole_frequencies(self) -> np.ndarray:
        assert self.frequencies is not None
        fractions = np.flatnonzero(self.frequencies % 1)
        if len(fractions) or self.frequencies.sum() > _MOST_ANIMALS:
            fault = (
                f"in {self.table.rows_text(fractions)} that is no whole number"
                if len(fractions)
                else f"they add up to over {_MOST_ANIMALS:,}"
            )
            raise CentrumError(
                f"{self.table.source}: a row stands for several animals, but {fault}. This analysis "
                "needs the animals that were really sampled. If each row is one animal, give "
                "--frequency none."
            )
        return self.frequencies.astype(np.intp)


def rows_with(table: Table, column: str, values: str) -> Mask:
    """Find the rows with a value, however it is spelt. Commas may divide several values."""
    is_sex, own = column in table.candidates("sex"), table.data[column]

    def plain(text: str) -> object:
        if is_sex and cells.is_sex(text) and "?" not in text:
            return cells.sex(text)
        return text.casefold() if np.isnan(number := cells.rough_number(text)) else number

    there = set(map(plain, own.distinct()))
    wanted = [values] if plain(values) in there else [text.strip() for text in values.split(",")]
    if absent := [text for text in wanted if plain(text) not in there]:
        raise CentrumError(
            f"{table.source}: no row has '{absent[0]}' in '{column}'. It has: "
            f"{some_of(sorted(filter(None, own.distinct())), 20) or 'nothing'}."
        )
    chosen = set(map(plain, wanted))
    return own.each(lambda text: plain(text) in chosen, bool)
