"""What the text in a table's cells means. Each parser raises ValueError with the remedy."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from math import isfinite, nan
from typing import Literal

from centrum.formats.tables.units import plain_words, unit_named

# Stands in a cell whose formula was saved without its result.
NO_RESULT = "#NO-RESULT!"
_MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "--", "–", "—", "."}
)
# Where a number or a date belongs, these say as plainly that there is none.
_NO_VALUE = frozenset(
    "nd n.d. n/d s/d s.d. sd ? ?? x u unk unknown missing unread unreadable illegible ilegible "
    "ilegivel ilegível illisible".split()
)
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' \xa0\u202f’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d_]+)\.?")
_CLASS = re.compile(
    r"[\[(]?(\d+(?:[.,]\d+)?)\s*(?:[-–;]|,\s*|\s(?:to|a|à)\s)\s*<?(\d+(?:[.,]\d+)?)[\])\[]?"
)
_SEXES: dict[str, Literal["F", "M"] | None] = {
    **dict.fromkeys(
        "f fem female females hembra hembras h femea femeas femelle femelles".split(), "F"
    ),
    **dict.fromkeys("m male males macho machos".split(), "M"),
}
_UNKNOWN = frozenset(
    "u unk unknown nd sd undetermined indeterminate indet ind unsexed notrecorded notdetermined "
    "desconocido desconhecido indeterminado indefinido inconnu indetermine".split()
)
# The minus sign, and the full-width digits and marks of Chinese and Japanese keyboards.
_PLAIN_SIGNS = {ord("−"): "-"} | {0xFEE0 + ord(sign): sign for sign in "0123456789.,+-"}
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


class NotMeasuredError(ValueError):
    """A code, such as -999, that labs write where there is no value."""


def is_missing(cell: str) -> bool:
    """Say whether a cell is blank, or a usual way to write that nothing is known."""
    return cell.casefold() in _MISSING


def has_no_value(cell: str) -> bool:
    """Like `is_missing`, for a cell that should hold a number or a date."""
    return (plain := cell.casefold()) in _MISSING or plain in _NO_VALUE


def is_unknown(cell: str) -> bool:
    """Say whether a sex or a stage is recorded as not known."""
    return cell == "?" or "".join(plain_words(cell)) in _UNKNOWN


def is_true(cell: str) -> bool:
    """Say whether a cell says yes."""
    return cell.casefold() in ("true", "yes", "1")


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the marks that some number uses in a way that cannot mean thousands."""
    return {
        mark
        for cell in cells
        for mark in ".,"
        if mark in cell and _NUMBER.fullmatch(cell) and not _MAYBE_THOUSANDS.fullmatch(cell)
    }


def rough_number(cell: str) -> float:
    """Return a cell's number, or NaN. It serves to judge a column, never to compute."""
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else nan


def number(cell: str, decimal: str, *, large: bool = False) -> float:
    """Parse a number in a table whose decimal mark is `decimal`.

    In a column of `large` numbers, the other mark divides the thousands.
    """
    plain = cell if cell.isascii() else cell.translate(_PLAIN_SIGNS)
    if grouped := _GROUPED.fullmatch(plain):
        doubtful = _MAYBE_THOUSANDS.fullmatch(plain)
        if doubtful and grouped[1] != decimal and not large:
            raise ValueError(
                f"could be a decimal or thousands. Write decimals with '{decimal}', "
                "and thousands with no mark"
            )
        if not (doubtful and grouped[1] == decimal):
            plain = plain.replace(grouped[1], "")
    if not isfinite(value := rough_number(plain)):
        raise ValueError("is not a number. Correct it, or leave the cell empty")
    return value


def with_unit(cell: str) -> tuple[str, str]:
    """Split a cell such as "12.5 cm". Its unit is "" if it has none."""
    match = _WITH_UNIT.fullmatch(cell) if not cell[-1:].isdigit() else None
    return (match[1], unit) if match and (unit := unit_named(match[2])) else (cell, "")


def class_limits(cell: str) -> tuple[float, float] | None:
    """Return the two ends of a class such as "20-24.9" or "[20,25)"; None for any other cell."""
    match = None if _NUMBER.fullmatch(cell) else _CLASS.fullmatch(cell)
    if not match or rough_number(match[1]) >= rough_number(match[2]):
        return None
    return rough_number(match[1]), rough_number(match[2])


def is_sex(cell: str) -> bool:
    """Say whether `sex` can parse a cell."""
    is_word = "?" not in cell and "".join(plain_words(cell)) in _SEXES
    return is_word or cell in ("♀", "♂") or _is_unsexed(cell)


def sex(cell: str) -> Literal["F", "M"] | None:
    """Parse a sex; None if it is recorded as unknown. H is hembra, and M is male or macho."""
    if not is_sex(cell):
        raise ValueError("is not a sex. Write F or M, or leave the cell empty")
    return _SEXES.get({"♀": "f", "♂": "m"}.get(cell) or "".join(plain_words(cell)))


def sex_among(column: Iterable[str]) -> Callable[[str], Literal["F", "M"] | None]:
    """Return the parser for a column of sexes. Beside F, an H is a hermaphrodite, and so neither."""
    if {"f", "h"} <= {cell.casefold() for cell in column}:
        return lambda cell: sex("" if cell.casefold() == "h" else cell)
    return sex


def _is_unsexed(cell: str) -> bool:
    return is_unknown(cell) or cell.casefold() in ("i", "j", "x", "immature", "juvenile")


@lru_cache(maxsize=1024)
def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    risky = _FORMULA_START.match(text) and not _NUMBER.fullmatch(text) and not is_missing(text)
    return f"'{text}" if risky else text


def unguard(cell: str) -> str:
    """Undo `guard`."""
    return cell[1:] if cell.startswith("'") and _FORMULA_START.match(cell) else cell
