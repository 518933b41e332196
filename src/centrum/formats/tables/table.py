"""A table held as text, whose columns are found by role or by name, and parsed on request."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Literal, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from centrum.formats.tables import cells
from centrum.formats.tables.columns import Column, Places
from centrum.formats.tables.dates import EXCEL_DAY_ZERO, DateOrder, date_order, day, sample_day
from centrum.formats.tables.names import ROLES, bare_name, key, unit_of
from centrum.formats.tables.remarks import BadCells, Remarks
from centrum.formats.tables.units import factor
from centrum.geometry import Floats
from centrum.outcomes import CentrumError, some_of

T = TypeVar("T")
Rule = Literal["zero or more", "above zero", "a whole number"]

_RULES: dict[str, Callable[[float], bool]] = {
    "zero or more": lambda value: value >= 0,
    "above zero": lambda value: value > 0,
    "a whole number": lambda value: value >= 0 and value.is_integer(),
}
_NOT_MEASURED = re.compile(r"0|-1|-9+")
# Where the middle value is above this, 1,234 is no decimal.
_LARGE = 100
# So many of a column's values show how it is written.
_TRIED = 1000
_NO_RESULT_FAULT = (
    "stands for a formula that was saved without its result. Open the workbook in Excel, and "
    "save it again"
)


@dataclass(frozen=True, eq=False)
class Table:
    """Cells as typed. `row_numbers` are those that a spreadsheet shows beside each row.

    A column has a role by its heading, unless `roles` gives that role to another column or to none.
    `other_names` holds the parts of a heading of two rows, and the heading of a repeated column.
    `units` overrule those in the headings. `unusable` says why a column must not be parsed.
    `title` is a text that stands alone just above the header.

    The parsing methods pass bad cells to `remarks`. Given a `problems` list, they describe them
    there instead. Either way such a cell counts as empty.
    """

    path: Path
    data: Mapping[str, Column]
    row_numbers: NDArray[np.int32]
    remarks: Remarks
    sheet: str = ""
    delimiter: str = ","
    known_decimal: str | None = None
    day_zero: date = EXCEL_DAY_ZERO
    other_names: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    roles: Mapping[str, str | None] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    unusable: Mapping[str, str] = field(default_factory=dict)
    title: str = ""

    @classmethod
    def of(cls, path: Path, columns: Mapping[str, Sequence[str]]) -> Self:
        """Return a table that a program made, with its first row as row 2."""
        data = {name: Column.of(texts) for name, texts in columns.items()}
        numbers = np.arange(len(next(iter(data.values()))), dtype=np.int32) + 2
        return cls(path, data, numbers, Remarks(str(path)), known_decimal=".")

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns' names, no two the same."""
        return tuple(self.data)

    @property
    def source(self) -> str:
        """The file, and any sheet, for a message."""
        return self.remarks.source

    @cached_property
    def decimal(self) -> str:
        """The decimal mark: the one that the numbers prove, else the delimiter's usual one."""
        if self.known_decimal:
            return self.known_decimal
        marks = cells.decimal_marks(text for own in self.data.values() for text in own.distinct())
        return marks.pop() if len(marks) == 1 else "," if self.delimiter == ";" else "."

    def names_of(self, column: str) -> tuple[str, ...]:
        """Return every name that a column goes by."""
        return (column, *self.other_names.get(column, ()))

    def find_all(self, *names: str) -> list[str]:
        """Return every column that has one of these names, with or without a unit."""
        keys = set(map(key, names))
        return [
            column
            for column in self.data
            if any(keys & {key(name), key(bare_name(name))} for name in self.names_of(column))
        ]

    def find(self, *names: str) -> str | None:
        """Return the column with the first of these names, ignoring case, spaces and units.

        The name of a role, such as "sex", also finds the column that has that role.
        """
        for name in names:
            twins = [c for c in self.data if name in self.other_names.get(c, ())]
            for matches in (
                [own] if (own := self.roles.get(name)) else [],
                [name] * (name in self.data) + twins * (name not in self.data),
                [column for column in self.data if key(column) == key(name)],
                self.find_all(name),
                self.candidates(name) if name in ROLES else [],
            ):
                if matches:
                    return self._the_one(matches, name, "Give its full name, or rename one")
        return None

    def column(self, *names: str, option: str = "") -> str:
        """Like `find`, but the column must be there. `option` is the flag that names it."""
        if found := self.find(*names):
            return found
        remedy = f"Name one of these with {option}" if option else "Rename or add that column"
        raise CentrumError(
            f"{self.source}: no column named '{names[0]}'. Its columns are: "
            f"{some_of(self.data, 40)}. {remedy}."
        )

    def candidates(self, role: str) -> list[str]:
        """Return the columns that fit a role best."""
        if role in self.roles:
            return [own] if (own := self.roles[role]) else []
        ranks = {
            column: min(found)
            for column in self.data
            if column not in self.roles.values()
            and (
                found := [r for r in map(ROLES[role].rank, self.names_of(column)) if r is not None]
            )
        }
        return [column for column, rank in ranks.items() if rank == min(ranks.values())]

    def role(self, role: str, chosen: str | None = None) -> str | None:
        """Return the chosen column, or else the one with a role; None if there is none."""
        if chosen:
            return self.column(chosen, option=option_for(role))
        found = self.candidates(role)
        return self._the_one(found, role, f"Choose one with {option_for(role)}") if found else None

    def needed(self, role: str, chosen: str | None = None) -> str:
        """Like `role`, but the column must be there."""
        if found := self.role(role, chosen):
            return found
        raise CentrumError(
            f"{self.source}: no column named '{role}'. Its columns are: "
            f"{some_of(self.data, 40)}. Name one of these with {option_for(role)}."
        )

    def unit(self, column: str) -> str:
        """Return a column's unit, by its heading or else by its cells; "" if neither gives one."""
        if stated := self.units.get(column) or next(
            filter(None, map(unit_of, self.names_of(column))), ""
        ):
            return stated
        if self.data[column].rough is not None:
            return ""
        found = [cells.with_unit(text)[1] for text in self.data[column].distinct()[:_TRIED]]
        return max(dict.fromkeys(filter(None, found)), key=found.count, default="")

    def text(self, column: str | None) -> list[str]:
        """Return a column's cells; all empty if `column` is None."""
        return [""] * len(self) if column is None else self.data[column].cells()

    def row(self, place: int) -> list[str]:
        """Return one row's cells."""
        return [own[place] for own in self.data.values()]

    def records(self, *names: str) -> list[dict[str, str]]:
        """Return each row's cells in these columns; empty where missing, or with no such column."""
        columns = [self.parse(self.find(name), str) for name in names]
        return [
            {name: cell or "" for name, cell in zip(names, row, strict=True)}
            for row in zip(*columns, strict=True)
        ]

    def only(self, rows: ArrayLike) -> "Table":
        """Return the table with these rows: places, which may repeat, or a mask."""
        kept = np.asarray(rows, None if np.size(rows) else np.intp)
        return replace(
            self,
            data={name: own.take(kept) for name, own in self.data.items()},
            row_numbers=self.row_numbers[kept],
            known_decimal=self.decimal,
        )

    def first_of_each(self, column: str) -> "Table":
        """Return the table with only the first row for each value of a column."""
        return self.only(np.sort(np.unique(self.data[column].codes, return_index=True)[1]))

    def with_columns(self, columns: Mapping[str, Column], **roles: str | None) -> "Table":
        """Return the table with some columns added or replaced, and some roles given."""
        return replace(self, data={**self.data, **columns}, roles={**self.roles, **roles})

    def without(self, columns: Iterable[str]) -> "Table":
        """Return the table without these columns."""
        gone = set(columns)
        return replace(
            self,
            data={name: own for name, own in self.data.items() if name not in gone},
            roles={role: None if own in gone else own for role, own in self.roles.items()},
        )

    def written(self, numbers: Floats) -> Column:
        """Return numbers as a column that this table reads back."""
        distinct, codes = np.unique(numbers, return_inverse=True)
        texts = [f"{n:.15g}".replace(".", self.decimal) * (n == n) for n in distinct.tolist()]
        return Column.of(texts).take(codes)

    def new_name(self, wanted: str) -> str:
        """Return a name for a further column."""
        return self.new_name(f"{wanted}_") if wanted in self.data else wanted

    def labels(self) -> list[str]:
        """Return a name for each row in messages: its id, if it has one, and its number."""
        return self._labels

    @cached_property
    def _labels(self) -> list[str]:
        ids = self.text(next(iter(self.candidates("id")), None))
        return [
            f"{name} (row {number})" if name else f"row {number}"
            for name, number in zip(ids, self.row_numbers.tolist(), strict=True)
        ]

    def ids(self, column: str) -> list[str]:
        """Return a column in which every cell must be filled in, and differ from the others."""
        seen: dict[str, int] = {}
        faults = []
        for name, number in zip(self.text(column), self.row_numbers.tolist(), strict=True):
            if not name or name in seen or name == cells.NO_RESULT:
                fault = f"'{name}' is also in row {seen[name]}" if name in seen else "is empty"
                fault = f"'{name}' {_NO_RESULT_FAULT}" if name == cells.NO_RESULT else fault
                faults.append(f"{self.source}, row {number}, column '{column}': {fault}.")
            else:
                seen[name] = number
        if faults:
            raise CentrumError("\n".join([*faults[:100], "Give each row an id of its own."]))
        return list(seen)

    def numbers(
        self,
        column: str | None,
        problems: list[str] | None = None,
        *,
        must_be: Rule | None = None,
        unit: str | None = None,
    ) -> Floats:
        """Return a column of numbers, NaN where missing. Given a `unit`, they are turned into it."""
        if column is None:
            return np.full(len(self), np.nan)
        own, known = self.unit(column), self.data[column].known
        large = len(known) > 0 and bool(np.quantile(known, 0.75) >= _LARGE)
        # Fisheries labs may write every age as 3+, for 3 and a part.
        texts = self.data[column].distinct()[:_TRIED]
        plus = "+" * (2 * sum(text.endswith("+") for text in texts) > max(len(texts), 2))
        scale = factor(own, unit) if own and unit else 1.0
        if scale is None:
            raise CentrumError(
                f"{self.source}, column '{column}': '{own}' cannot be turned into {unit}. Write "
                f"its unit in full in the heading, as in '{bare_name(column)} ({unit})'."
            )

        def parse(cell: str) -> float:
            text, written = cells.with_unit(cell.removesuffix(plus))
            ratio = factor(written, own) if written else 1.0
            value = cells.number(text if ratio else cell, self.decimal, large=large) * (ratio or 1)
            if must_be and not _RULES[must_be](value):
                fault = f"must be {must_be}. Correct it, or leave the cell empty"
                if _NOT_MEASURED.fullmatch(f"{value:g}"):
                    raise cells.NotMeasuredError(fault)
                raise ValueError(fault)
            return value

        values = self._parsed(column, parse, cells.has_no_value, problems).astype(float)
        return (values if scale == 1 else np.round(values * scale, 12))[self.data[column].codes]

    def dates(
        self,
        column: str | None,
        order: DateOrder | None,
        problems: list[str] | None = None,
        *,
        samples: bool = False,
    ) -> list[date | None]:
        """Return a column of dates. `order` serves where the dates themselves do not show it.

        The date of one of some `samples` may be only a month or a year.
        """
        order = (date_order(self.data[column].distinct()) if column else None) or order
        parser = sample_day if samples else day
        return self.parse(
            column, lambda cell: parser(cell, order, self.day_zero), problems, cells.has_no_value
        )

    def parse(
        self,
        column: str | None,
        parser: Callable[[str], T],
        problems: list[str] | None = None,
        missing: Callable[[str], bool] = cells.is_missing,
    ) -> list[T | None]:
        """Return a column put through `parser`, None where missing."""
        if column is None:
            return [None] * len(self)
        values = self._parsed(column, parser, missing, problems)
        return list(values[self.data[column].codes].tolist())

    def rows_text(self, places: Places) -> str:
        """Return "rows 3, 8" for some places."""
        numbers = np.unique(self.row_numbers[places]).tolist()
        return f"row{'s' * (len(numbers) > 1)} {some_of(numbers, 10)}"

    def _parsed(
        self,
        column: str,
        parser: Callable[[str], object],
        missing: Callable[[str], bool],
        problems: list[str] | None,
    ) -> NDArray:
        """Return what each of a column's values means."""
        if column in self.unusable:
            raise CentrumError(f"{self.source}, column '{column}': {self.unusable[column]}")
        own = self.data[column]
        values = np.full(len(own.values), None, object)
        faults: dict[int, ValueError] = {}
        for code, text in zip(own.used.tolist(), own.distinct(), strict=True):
            try:
                if text == cells.NO_RESULT:
                    raise ValueError(_NO_RESULT_FAULT)
                values[code] = None if missing(text) else parser(text)
            except ValueError as error:
                faults[code] = error.with_traceback(None)
        if faults:
            self._report(column, faults, problems)
        return values

    def _report(
        self, column: str, faults: Mapping[int, ValueError], problems: list[str] | None
    ) -> None:
        own = self.data[column]
        rows: dict[int, dict[int, None]] = {code: {} for code in faults}
        at = np.isin(own.codes, list(faults))
        for code, number in zip(own.codes[at].tolist(), self.row_numbers[at].tolist(), strict=True):
            rows[code][number] = None
        bad, notes = [], []
        for code, error in faults.items():
            found = BadCells(tuple(rows[code]), column, own.values[code], str(error))
            # One -1 alone is more likely a slip than a code.
            is_slip = found.text == "-1" and len(found.rows) == 1
            if isinstance(error, cells.NotMeasuredError) and not is_slip:
                notes.append(f"{self.source}, {found.place}: {found.text} is taken as no value.")
            else:
                bad.append(found)
        if problems is None:
            self.remarks.warn(*notes)
            self.remarks.report(bad)
        else:
            problems += [*self.remarks.lines(bad), *notes]

    def _the_one(self, matches: Sequence[str], name: str, remedy: str) -> str:
        """Columns that hold the same cells are as good as one."""
        first, *others = (self.data[column] for column in matches)
        if any(other.cells() != first.cells() for other in others):
            raise CentrumError(
                f"{self.source}: several columns could be '{name}' ({some_of(matches, 20)}). {remedy}."
            )
        return matches[0]


def option_for(role: str) -> str:
    """Return the option that names a role's column."""
    return ROLES[role].option or f"--column {role}=NAME"
