"""Results as tables of text, shown alike in the terminal and in the report."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite


class Cell(str):
    """Text that keeps the full values behind it, for a table's file.

    Each of `parts` gets a column there: "" is the value itself, and others such as "SE" stand beside it.
    """

    parts: Mapping[str, object]

    @classmethod
    def of(cls, text: str, value: object = None, **others: object) -> "Cell":
        """Return the text with its value, and any others."""
        cell = cls(text)
        cell.parts = ({} if value is None else {"": value}) | others
        return cell


@dataclass(frozen=True)
class TextTable:
    """A titled table whose first column names the rows."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


Blocks = list[str | TextTable]


def table(title: str, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> TextTable:
    """Return a table with every cell as text."""
    return TextTable(
        title,
        columns,
        [[cell if isinstance(cell, str) else str(cell) for cell in row] for row in rows],
    )


def fixed(value: float, decimals: int = 1) -> str:
    """Return a number to so many decimals, or a dash if it is undefined."""
    return Cell.of(f"{value:z.{decimals}f}" if isfinite(value) else "-", float(value))


def p_value(p: float) -> str:
    """Return a p-value as a paper prints it."""
    return Cell.of("< 0.001", float(p)) if p < 0.001 else fixed(p, 3)


def percent(share: float, decimals: int = 0) -> str:
    """Return a share with the sign %. Its file has the percent as a number."""
    return Cell.of(fixed(100 * share, decimals) + "%" * isfinite(share), 100 * float(share))


def ditto(value: object) -> str:
    """Return an empty cell that stands for the value above it."""
    return Cell.of("", value)
