"""Results as tables of text, shown alike in the terminal and in the report."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isfinite


@dataclass(frozen=True)
class TextTable:
    """A titled table whose first column names the rows."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


Blocks = list[str | TextTable]


def table(title: str, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> TextTable:
    """Return a table with every cell as text."""
    return TextTable(title, columns, [[str(cell) for cell in row] for row in rows])


def fixed(value: float, decimals: int = 1) -> str:
    """Return a number to so many decimals, or a dash if it is undefined."""
    return f"{value:z.{decimals}f}" if isfinite(value) else "-"


def p_value(p: float) -> str:
    """Return a p-value as a paper prints it."""
    return "< 0.001" if p < 0.001 else fixed(p, 3)
