"""A table held as text, whose columns are found by name and parsed on request."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Literal, TypeVar

import numpy as np

from centrum.formats.tables import cells
from centrum.geometry import Floats
from centrum.outcomes import CentrumError, some_of

T = TypeVar("T")

ID_NAMES = (
    *("id", "specimen"),
    *(
        f"{what}_{how}"
        for how in ("id", "no", "number")
        for what in ("specimen", "fish", "shark", "animal")
    ),
    "sample_id",
)
_UNIT = re.compile(r"\s*[(\[]([^)\]]*)[)\]]$|[\s_.](mm|cm|m|px|kg|g)$", re.IGNORECASE)
_MOST_FAULTS_SHOWN = 10
_RULES: dict[str, Callable[[float], bool]] = {
    "zero or more": lambda value: value >= 0,
    "above zero": lambda value: value > 0,
    "a whole number": lambda value: value >= 0 and value.is_integer(),
}


def _key(name: str) -> str:
    return re.sub(r"[\s_.-]", "", name.casefold())


def bare_name(name: str) -> str:
    """Return a column's name without its unit: "FL" for "FL (cm)"."""
    return _UNIT.sub("", name)


def unit_of(name: str) -> str:
    """Return the unit in a column's name, or "": "cm" for "FL (cm)"."""
    match = _UNIT.search(name)
    return (match[1] or match[2] or "").strip() if match else ""


@dataclass(frozen=True)
class Table:
    """Cells as typed. `row_numbers` are those that a spreadsheet shows beside each row.

    The parsing methods raise on a bad cell. Given a `problems` list, they add a message to it
    instead, and treat the cell as empty. `unusable` says why any column must not be parsed,
    and `former` gives the file's own name for any that was renamed.
    """

    path: Path
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    row_numbers: tuple[int, ...]
    delimiter: str = ","
    known_decimal: str | None = None
    warnings: tuple[str, ...] = ()
    unusable: Mapping[str, str] = field(default_factory=dict)
    former: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def decimal(self) -> str:
        """The decimal mark: the one that the numbers prove, else the delimiter's usual one."""
        if self.known_decimal:
            return self.known_decimal
        marks = cells.decimal_marks(cell for row in self.rows for cell in row)
        return marks.pop() if len(marks) == 1 else "," if self.delimiter == ";" else "."

    def find(self, *names: str) -> str | None:
        """Return the column with the first of these names, ignoring case, spaces and units."""
        for name in names:
            for matches in (
                [column for column in self.columns if column == name],
                [column for column in self.columns if _key(column) == _key(name)],
                self.find_all(name),
            ):
                if len(matches) > 1:
                    raise CentrumError(
                        f"{self.path}: more than one column could be '{name}' "
                        f"({some_of(matches)}). Give its full name, or rename one."
                    )
                if matches:
                    return matches[0]
        return None

    def find_all(self, *names: str) -> list[str]:
        """Return every column that has one of these names, with or without a unit."""
        keys = {_key(name) for name in names}
        return [c for c in self.columns if c and keys & {_key(c), _key(bare_name(c))}]

    def column(self, *names: str, option: str = "") -> str:
        """Like `find`, but the column must be there. `option` is the flag that names it."""
        if found := self.find(*names):
            return found
        remedy = f"Name one of these with {option}" if option else "Rename or add that column"
        raise CentrumError(
            f"{self.path}: no column named '{names[0]}'. Its columns are: "
            f"{some_of(filter(None, self.columns), 30)}. {remedy}."
        )

    def id_column(self) -> str:
        """Return the column that names the animals."""
        return self.column(*ID_NAMES, option="--column id=NAME")

    def likely_id_column(self) -> str | None:
        """Return the first column that could name the animals, where a table need not have one."""
        return next(iter(self.find_all(*ID_NAMES)), None)

    def text(self, column: str | None) -> list[str]:
        """Return a column's cells; all empty if `column` is None."""
        if column is None:
            return [""] * len(self.rows)
        index = self.columns.index(column)
        return [row[index] for row in self.rows]

    def records(self, *names: str) -> list[dict[str, str]]:
        """Return each row's cells in these columns; empty for a column that is not there."""
        columns = [self.text(self.find(name)) for name in names]
        return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]

    def only(self, places: Iterable[int]) -> "Table":
        """Return the table with only the rows at these places."""
        kept = list(places)
        rows, numbers = tuple(self.rows[i] for i in kept), tuple(self.row_numbers[i] for i in kept)
        return replace(self, rows=rows, row_numbers=numbers, known_decimal=self.decimal)

    def first_of_each(self, column: str) -> "Table":
        """Return the table with only the first row for each value of a column."""
        first: dict[str, int] = {}
        for i, value in enumerate(self.text(column)):
            first.setdefault(value, i)
        return self.only(first.values())

    def renamed(self, columns: Mapping[str, str]) -> "Table":
        """Return the table with some columns under our names, given as {ours: theirs}. Units stay."""
        names: dict[str, str] = {}
        for ours, theirs in columns.items():
            names |= {c: f"other_{c}" for c in self.find_all(ours) if c not in names}
            found = self.column(theirs, option="--column")
            unit = "" if unit_of(ours) else unit_of(found)
            names[found] = f"{ours} ({unit})" if unit else ours
        return replace(
            self,
            columns=tuple(names.get(c, c) for c in self.columns),
            former={new: old for old, new in names.items()},
        )

    def repeats(self, column: str) -> list[str]:
        """Describe each value of a column that is in more than one row."""
        rows = defaultdict(list)
        for value, number in zip(self.text(column), self.row_numbers, strict=True):
            rows[value].append(number)
        return [
            f"'{value}' (rows {some_of(found, 3)})"
            for value, found in rows.items()
            if value and len(found) > 1
        ]

    def far_out(self, column: str) -> list[str]:
        """Describe the sizes in a column that stand far from the rest, as a slipped decimal would."""
        values = self.numbers(column, [], must_be="above zero")
        distinct = np.unique(values[~np.isnan(values)])
        if len(distinct) < 4:
            return []
        steps, middle = distinct[1:] / distinct[:-1], len(distinct) // 2
        high = distinct[middle + 1 :][
            (steps[middle:] > 2.2) & (distinct[middle + 1 :] > 4 * distinct[middle])
        ].min(initial=np.inf)
        low = distinct[: middle - 1][
            (steps[: middle - 1] > 2.5) & (distinct[: middle - 1] < distinct[middle] / 6)
        ].max(initial=0)
        return [
            f"{self.path}, row {self.row_numbers[i]}, column '{column}': {values[i]:g} is far from the rest "
            f"(about {distinct[middle]:g}). It is used as it stands; check its decimal point and unit."
            for i in np.flatnonzero((values >= high) | (values <= low))[
                :_MOST_FAULTS_SHOWN
            ].tolist()
        ]

    def labels(self) -> list[str]:
        """Return a name for each row in messages: its id, if it has one, and its number."""
        ids = self.text(self.likely_id_column())
        return [
            f"{name} (row {number})" if name else f"row {number}"
            for name, number in zip(ids, self.row_numbers, strict=True)
        ]

    def ids(self, column: str) -> list[str]:
        """Return a column in which every cell must be filled in, and differ from the others."""
        seen: dict[str, int] = {}
        for name, number in zip(self.text(column), self.row_numbers, strict=True):
            if not name or name in seen:
                fault = f"'{name}' is also in row {seen[name]}" if name else "is empty"
                raise CentrumError(
                    f"{self.path}, row {number}, column '{column}': {fault}. "
                    "Give each row an id of its own."
                )
            seen[name] = number
        return list(seen)

    def numbers(
        self,
        column: str | None,
        problems: list[str] | None = None,
        *,
        must_be: Literal["zero or more", "above zero", "a whole number"] | None = None,
    ) -> Floats:
        """Return a column of numbers, NaN where missing."""

        def parse(cell: str) -> float:
            value = cells.number(cell, self.decimal)
            if must_be and not _RULES[must_be](value):
                raise ValueError(f"must be {must_be}. Correct it, or leave the cell empty")
            return value

        return np.array(self.parse(column, parse, problems), dtype=float)

    def dates(
        self, column: str | None, order: cells.DateOrder | None, problems: list[str] | None = None
    ) -> list[date | None]:
        """Return a column of dates. `order` serves where the dates themselves do not show it."""
        order = cells.date_order(self.text(column)) or order
        return self.parse(column, lambda cell: cells.day(cell, order), problems)

    def parse(
        self, column: str | None, parser: Callable[[str], T], problems: list[str] | None = None
    ) -> list[T | None]:
        """Return a column put through `parser`, None where missing."""
        if column and column in self.unusable:
            raise CentrumError(f"{self.path}, column '{column}': {self.unusable[column]}")
        values: list[T | None] = []
        faults = []
        for cell, number in zip(self.text(column), self.row_numbers, strict=True):
            try:
                values.append(None if cells.is_missing(cell) else parser(cell))
            except ValueError as error:
                values.append(None)
                faults.append(f"{self.path}, row {number}, column '{column}': '{cell}' {error}.")
        if problems is not None:
            problems.extend(faults)
        elif faults:
            raise CentrumError(_first_few(faults))
        return values


def _first_few(faults: Sequence[str]) -> str:
    hidden = len(faults) - _MOST_FAULTS_SHOWN
    return "\n".join(faults[:_MOST_FAULTS_SHOWN]) + (
        f"\n... and {hidden} more." if hidden > 0 else ""
    )
