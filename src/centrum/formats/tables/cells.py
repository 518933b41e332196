"""What the text in a table's cells means. Each parser raises ValueError with the remedy."""

import contextlib
import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache
from math import isfinite
from typing import Literal

DateOrder = Literal["dmy", "mdy"]

_MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "–", "—", "."})
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_TIME = re.compile(r"[T ]\d{1,2}:\d\d.*$")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_YEAR_LAST = re.compile(r"(\d{1,2})[./-](\d{1,2})[./-](\d{4}|\d\d)")
_PLAIN_DATES = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
_SEXES: dict[str, Literal["F", "M"] | None] = {
    **dict.fromkeys(("f", "female", "♀"), "F"),
    **dict.fromkeys(("m", "male", "♂"), "M"),
    **dict.fromkeys(("u", "unknown", "?", "nd", "undetermined"), None),
}
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


def is_missing(cell: str) -> bool:
    """Say whether a cell is blank, or a usual way to write that nothing is known."""
    return cell.casefold() in _MISSING


def is_true(cell: str) -> bool:
    """Say whether a cell says yes."""
    return cell.casefold() in ("true", "yes", "1")


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the marks that some number uses in a way that cannot mean thousands."""
    return {
        mark
        for cell in cells
        if _NUMBER.fullmatch(cell) and not _MAYBE_THOUSANDS.fullmatch(cell)
        for mark in ".,"
        if mark in cell
    }


def number(cell: str, decimal: str) -> float:
    """Parse a number in a table whose decimal mark is `decimal`."""
    plain = cell.replace("−", "-")
    if not _NUMBER.fullmatch(plain) or not isfinite(value := float(plain.replace(",", "."))):
        raise ValueError("is not a number. Correct it, or leave the cell empty")
    if decimal not in plain and _MAYBE_THOUSANDS.fullmatch(plain):
        raise ValueError(
            f"could be a decimal or thousands. Write decimals with '{decimal}', "
            "and thousands with no mark"
        )
    return value


def is_sex(cell: str) -> bool:
    """Say whether `sex` can parse a cell."""
    return cell.casefold() in _SEXES


def sex(cell: str) -> Literal["F", "M"] | None:
    """Parse a sex; None if it is recorded as unknown."""
    if not is_sex(cell):
        raise ValueError("is not a sex. Write F or M, or leave the cell empty")
    return _SEXES[cell.casefold()]


def date_order(cells: Iterable[str]) -> DateOrder | None:
    """Return the order that a column's dates prove by having a day above 12, if they agree."""
    found = [match for cell in cells if (match := _YEAR_LAST.fullmatch(_TIME.sub("", cell)))]
    day_first = any(int(match[1]) > 12 for match in found)
    month_first = any(int(match[2]) > 12 for match in found)
    return None if day_first == month_first else "dmy" if day_first else "mdy"


def day(cell: str, order: DateOrder | None) -> date:
    """Parse a date: year first, with a month's name, as an Excel serial, or in `order`."""
    text = _TIME.sub("", cell)
    if _ISO_DATE.fullmatch(text):
        with contextlib.suppress(ValueError):
            return date.fromisoformat(text)
    if serial := re.fullmatch(r"([1-6]\d{4})([.,]\d+)?", text):
        return date(1899, 12, 30) + timedelta(days=int(serial[1]))
    text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text)
    layouts: tuple[str, ...] = _PLAIN_DATES
    if match := _YEAR_LAST.fullmatch(text):
        if order is None and int(match[1]) != int(match[2]):
            raise ValueError(
                "could be day first or month first. Write dates as 2024-03-31, or give "
                "--date-order dmy or mdy (in a study, date_order in study.toml)"
            )
        year = "%Y" if len(match[3]) == 4 else "%y"
        layouts = (f"%m %d {year}" if order == "mdy" else f"%d %m {year}",)
    for layout in layouts:
        with contextlib.suppress(ValueError):
            return datetime.strptime(re.sub(r"[./,\s-]+", " ", text), layout).date()
    raise ValueError("is not a date. Write it as 2024-03-31, or leave the cell empty")


@lru_cache(maxsize=1024)
def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    risky = _FORMULA_START.match(text) and not _NUMBER.fullmatch(text) and not is_missing(text)
    return f"'{text}" if risky else text


def unguard(cell: str) -> str:
    """Undo `guard`."""
    return cell[1:] if cell.startswith("'") and _FORMULA_START.match(cell) else cell
