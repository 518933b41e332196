"""Dates in a table's cells, and in the headings of samples. Each parser raises ValueError."""

import contextlib
import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import Literal

from centrum.formats.tables.units import plain_words

DateOrder = Literal["dmy", "mdy"]

# The day that Excel calls 0. Old workbooks from a Mac count from 1904.
EXCEL_DAY_ZERO, MAC_DAY_ZERO = date(1899, 12, 30), date(1904, 1, 1)
_TIME = re.compile(r"[T ]\d{1,2}:\d\d.*$")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_YEAR_LAST = re.compile(r"(\d{1,2})[./_ -](\d{1,2})[./_ -](\d{4}|\d\d)")
_YEAR = re.compile(r"(19|20)\d\d")
_MONTH_NAMES = (
    "january enero janeiro janvier",
    "february febrero fevereiro fevrier",
    "march marzo marco mars",
    "april abril avril",
    "may mayo maio mai",
    "june junio junho juin",
    "july julio julho juillet",
    "august agosto aout",
    "september septiembre setiembre setembro septembre",
    "october octubre outubro octobre",
    "november noviembre novembro novembre",
    "december diciembre dezembro decembre",
)
_MONTHS = {
    name[:end]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for end in (3, 4, 5, None)
    if name[:end] != "jui"
}


class UnclearOrderError(ValueError):
    """A date that could have its day or its month first."""


def date_order(cells: Iterable[str]) -> DateOrder | None:
    """Return the order that a column's dates prove by having a day above 12, if they agree."""
    texts = (_TIME.sub("", cell).removeprefix("X") for cell in cells)
    found = [match for text in texts if (match := _YEAR_LAST.fullmatch(text))]
    day_first = any(int(match[1]) > 12 for match in found)
    month_first = any(int(match[2]) > 12 for match in found)
    return None if day_first == month_first else "dmy" if day_first else "mdy"


def month(cell: str) -> int:
    """Parse a month's number or name."""
    number = int(cell) if cell.isdecimal() else _MONTHS.get("".join(plain_words(cell)), 0)
    if not 1 <= number <= 12:
        raise ValueError("is not a month. Months run from 1 to 12")
    return number


def day(cell: str, order: DateOrder | None, day_zero: date = EXCEL_DAY_ZERO) -> date:
    """Parse a date: year first, with a month's name, as an Excel serial, or in `order`."""
    text = _TIME.sub("", cell)
    if _ISO_DATE.fullmatch(text):
        with contextlib.suppress(ValueError):
            return date.fromisoformat(text)
    if serial := re.fullmatch(r"([1-6]\d{4})([.,]\d+)?", text):
        return day_zero + timedelta(days=int(serial[1]))
    text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", text)
    layouts: tuple[str, ...] = ("%Y %m %d", "%d M%m %Y", "M%m %d %Y", "%d M%m %y", "%Y M%m %d")
    if match := _YEAR_LAST.fullmatch(text):
        if order is None and int(match[1]) != int(match[2]):
            raise UnclearOrderError(
                "could be day first or month first. Write dates as 2024-03-31, or give "
                "--date-order dmy or mdy (in a study, date_order in study.toml)"
            )
        year = "%Y" if len(match[3]) == 4 else "%y"
        layouts = (f"%m %d {year}" if order == "mdy" else f"%d %m {year}",)
    if found := _first_fit(text, layouts):
        return found
    raise ValueError("is not a date. Write it as 2024-03-31, or leave the cell empty")


def sample_day(cell: str, order: DateOrder | None, day_zero: date = EXCEL_DAY_ZERO) -> date:
    """Parse the date of a sample, which may be only a month or a year: then its middle is taken.

    Examples
    --------
    >>> [str(sample_day(text, None)) for text in ("X2015_1_15", "Jan-20", "2019")]
    ['2015-01-15', '2020-01-15', '2019-07-01']
    """
    # R puts an X before a heading that starts with a digit.
    text = re.sub(r"^X(?=\d)", "", cell)
    if _YEAR.fullmatch(text):
        return date(int(text), 7, 1)
    if found := _first_fit(text, ("%Y %m", "%m %Y", "M%m %Y", "%Y M%m", "M%m %y", "%y M%m")):
        return found.replace(day=15)
    return day(text, order, day_zero)


def is_year(cell: str) -> bool:
    """Say whether a sample is dated by its year alone."""
    return bool(_YEAR.fullmatch(cell.removeprefix("X")))


def looks_like_a_sample(cell: str) -> bool:
    """Say whether a heading is a date, a month or a year."""
    try:
        sample_day(cell, None)
    except UnclearOrderError:
        return True
    except ValueError:
        return "".join(plain_words(cell)) in _MONTHS
    return True


def _first_fit(text: str, layouts: Iterable[str]) -> date | None:
    """A month's name becomes M and its number, so that the system's language plays no part."""
    parts = re.findall(r"\d+|[a-z]+", " ".join(plain_words(text)))
    plain = " ".join(
        f"M{_MONTHS[part]}" if part in _MONTHS else part
        for part in parts
        if part not in ("de", "of", "st", "nd", "rd", "th")
    )
    for layout in layouts:
        with contextlib.suppress(ValueError):
            found = datetime.strptime(plain, layout).date()
            if 1800 < found.year < 2200:
                return found
    return None
