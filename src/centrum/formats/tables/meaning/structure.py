"""What the values in a column look like, whatever its heading says."""

from collections.abc import Collection

import numpy as np

from centrum.formats.tables.columns import Column
from centrum.formats.tables.names import NO_COUNTS, ROLES
from centrum.formats.tables.table import Table
from centrum.geometry import Floats

# So many of the steps between the ends must have a value, for values to be evenly spaced.
_LEAST_DENSITY = 0.5
_FEWEST_CLASSES = 3


def even_step(values: Floats, *, with_gaps: bool = False) -> float | None:
    """Return the step between evenly spaced values, of which some may be absent; else None."""
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) < _FEWEST_CLASSES:
        return None
    step = float(np.diff(distinct).min())
    steps = (distinct - distinct[0]) / step
    even = np.allclose(steps, steps.round(), rtol=1e-3, atol=0.02)
    dense = with_gaps or len(distinct) >= _LEAST_DENSITY * (steps[-1] + 1)
    return round(float(np.ptp(distinct) / steps[-1].round()), 9) if even and dense else None


def holds_counts(column: Column, *, whole: bool = True) -> bool:
    """Say whether a column has numbers, none below zero."""
    known = column.known
    return len(known) > 0 and bool((known >= 0).all()) and not (whole and (known % 1).any())


def numbers_rows(column: Column) -> bool:
    """Say whether a column looks like 1, 2, 3 and so on, with few gaps, in any order."""
    known = column.known
    if len(known) < 3 or not holds_counts(column) or len(np.unique(known)) < len(known):
        return False
    return bool(np.ptp(known) < 1.5 * len(known) or (len(known) > 9 and (np.diff(known) > 0).all()))


def free_columns(table: Table, taken: Collection[str]) -> list[str]:
    """Return the columns that the job was not told to use, and whose role is not known."""
    known = {
        column
        for role in ROLES.keys() - {"count", "frequency"}
        for column in table.data
        if table.roles.get(role) == column
        or (role not in table.roles and ROLES[role].rank(column) is not None)
        or (role in ("length", "age", "weight") and ROLES[role].rank(column) is not None)
    }
    return [column for column in table.data if column not in known and column not in taken]


def could_count(column: str) -> bool:
    """Say whether a heading leaves open that its column counts animals."""
    return NO_COUNTS.rank(column) is None and "%" not in column
