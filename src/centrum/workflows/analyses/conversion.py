"""One kind of length turned into another."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from centrum.formats.tables.names import length_kind, unit_of
from centrum.formats.tables.specimens import NESTED_LENGTHS
from centrum.formats.tables.units import factor
from centrum.geometry import Floats
from centrum.growth import fit_conversion
from centrum.outcomes import CentrumError, Exclusion, counted
from centrum.regression import LinearFit, complete
from centrum.workflows.analyses.sources.interface import Source

# No length of a shark or ray is this many times another.
_MOST_RATIO = 3


@dataclass(frozen=True)
class Conversion:
    """target = intercept + slope × source. `lengths` has id, source, target and converted."""

    intercept: float
    slope: float
    regression: LinearFit | None
    lengths: pd.DataFrame
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]


def convert_lengths(
    source: Source, of: str, to: str, line: tuple[float, float] | None = None
) -> Conversion:
    """Fill in the lengths `to` from the lengths `of`, by a given (intercept, slope) or by regression.

    A length that was measured is kept.
    """
    table = source.animals
    column = source.length_column(of, option="--from")
    x = table.numbers(column, must_be="above zero")
    y = table.numbers(
        table.find(to) if line else table.column(to, option="--to"), must_be="above zero"
    )
    regression = None
    if line is None:
        regression = fit_conversion(x, y)
        line = regression.coefficients["a"].estimate, regression.coefficients["b"].estimate
    a, b = line
    converted = np.isnan(y) & ~np.isnan(x)
    filled, warnings = np.where(converted, a + b * x, y), []
    if (filled <= 0).any():
        raise CentrumError(
            "This conversion gives lengths of 0 or less. Check the sign of the intercept, and the units."
        )
    if (
        regression
        and (outside := converted & ((x < np.nanmin(x[y > 0])) | (x > np.nanmax(x[y > 0])))).any()
    ):
        warnings.append(
            f"{outside.sum()} converted lengths lie outside the range that the line was fitted on."
        )
    warnings += _about_units(source.length_label(column), x, table.find(to) or to, a + b * x)
    warnings += _out_of_order(source.length_label(column), x, table.find(to) or to, a + b * x)
    lengths = pd.DataFrame(
        {"id": source.labels(), "source": x, "target": filled, "converted": converted}
    )
    return Conversion(
        a, b, regression, lengths, complete({of: filled}, source.labels())[1], tuple(warnings)
    )


def _about_units(of: str, known: Floats, to: str, converted: Floats) -> list[str]:
    """Refuse a line that leaves out a change of unit, and warn of a new column that states none."""
    old, new = unit_of(of), unit_of(to)
    if old and not new:
        return [f"'{to}' states no unit. For later commands, name it as in '{to} ({old})'."]
    change = factor(old, new) or 1.0
    ratio = np.nanmedian(converted / known) if change != 1 and np.isfinite(known).any() else change
    if not change / _MOST_RATIO < ratio < change * _MOST_RATIO:
        raise CentrumError(
            f"This line does not turn {old} into {new}. If it is for lengths in {new}, multiply its "
            f"slope by {change:g}."
        )
    return []


def _out_of_order(of: str, known: Floats, to: str, converted: Floats) -> list[str]:
    """Warn of a line that makes a part of the body longer than the whole."""
    lengths = {length_kind(of): known, length_kind(to): converted}
    kinds = [kind for kind in NESTED_LENGTHS if kind in lengths]
    if len(kinds) < 2 or len({unit_of(of), unit_of(to)} - {""}) > 1:
        return []
    shorter, longer = kinds
    wrong = lengths[shorter] > lengths[longer]
    if not wrong.any():
        return []
    return [
        f"This conversion makes {shorter} exceed {longer} for {counted(wrong.sum(), 'animal')}, of "
        f"{of} {known[wrong].min():g} to {known[wrong].max():g}. Check the sign of the intercept, "
        "and which way the equation runs."
    ]
