"""How long marked animals were at liberty: from a column of times, or from two dates."""

import numpy as np

from centrum.formats.tables.dates import DateOrder
from centrum.formats.tables.names import words_of
from centrum.formats.tables.table import Table
from centrum.formats.tables.units import factor, unit_named
from centrum.geometry import Floats
from centrum.outcomes import CentrumError, some_of
from centrum.stock.frequencies import decimal_year

# Numbers below this are decimal years, and those above it Excel's days.
_LATEST_YEAR = 2200
# No tagged shark has been at liberty for longer.
_MOST_YEARS = 60


def time_at_liberty(table: Table, order: DateOrder | None) -> tuple[Floats, Floats]:
    """Return each animal's years at liberty, and its release as a decimal year; NaN where unknown."""
    start = table.role("release_date")
    others = [name for name in table.candidates("date") if name != start]
    end = table.role("recapture_date") or (others[0] if len(others) == 1 else None)
    released = _years(table, start, order)
    if column := table.role("years"):
        words = [table.unit(column), *map(unit_named, words_of(column))]
        per_year = next(filter(None, (factor(unit, "years") for unit in words)), None)
        years = (per_year or 1.0) * table.numbers(column, must_be="zero or more")
        remedy = f'If they are days, give --column "years (days)={column}".'
        if (years > _MOST_YEARS).any():
            raise CentrumError(
                f"{table.source}: '{column}' has times of up to {np.nanmax(years):.0f} years. {remedy}"
            )
        if not (per_year or table.roles.get("years")):
            table.remarks.warn(
                f"{table.source}: '{column}' has no unit, and is taken as years. {remedy}"
            )
        return years, released
    if not (start and end):
        raise CentrumError(
            f"{table.source}: no time at liberty. Its columns are: {some_of(table.columns, 40)}. "
            "Name a column of years with --column years=NAME, or two of dates with "
            "--column release_date=NAME and --column recapture_date=NAME."
        )
    years = _years(table, end, order) - released
    if (years < 0).any():
        raise CentrumError(
            f"{table.source}, {some_of(np.compress(years < 0, table.labels()).tolist())}: "
            f"'{end}' is before '{start}'. Correct it."
        )
    return years, released


def _years(table: Table, column: str | None, order: DateOrder | None) -> Floats:
    known = table.data[column].known if column else np.empty(0)
    if len(known) and known.max() < _LATEST_YEAR:
        return table.numbers(column)
    return np.array([decimal_year(day) if day else np.nan for day in table.dates(column, order)])
