"""The lengths and ages in a catch."""

from dataclasses import replace

import numpy as np
import pandas as pd

from centrum.ageing import (
    CatchCurve,
    age_length_key,
    catch_curve,
)
from centrum.ageing.composition import class_of, round_width
from centrum.outcomes import Exclusion
from centrum.regression import complete
from centrum.report.findings import FrequencyFindings
from centrum.workflows.analyses.sources.interface import Source


def analyse_frequencies(
    source: Source,
    *,
    age: str | None = None,
    length: str | None = None,
    by: str | None = None,
    width: float | None = None,
) -> FrequencyFindings:
    """Count animals by length class and by age, and make the age-length key."""
    column = source.length_column(length)
    lengths = source.animals.numbers(column, must_be="above zero")
    aged = bool(age) or source.has_ages
    ages = source.ages(age) if aged else np.full(len(lengths), np.nan)
    width = round_width(lengths, 16) if width is None else width

    def tally(classes: np.ndarray) -> pd.DataFrame:
        return (
            pd.DataFrame({"class": classes, "group": source.groups(by)})
            .value_counts()
            .sort_index()
            .rename("n")
            .reset_index()
        )

    _, exclusions = complete({"length": lengths} | ({"age": ages} if aged else {}), source.labels())
    return FrequencyFindings(
        width,
        tally(class_of(lengths, width)),
        tally(class_of(ages, 1)),
        age_length_key(ages, lengths, width),
        source.length_label(column),
        source.explained(exclusions),
    )


def analyse_catch_curve(
    source: Source,
    *,
    age: str | None = None,
    catch: str | None = None,
    first_age: float | None = None,
    last_age: float | None = None,
) -> tuple[CatchCurve, tuple[Exclusion, ...]]:
    """Estimate Z from ages: a row an animal or, with a column of catches, a row an age."""
    table, ages = source.animals, source.ages(age)
    column = table.column(catch, option="--catch") if catch else table.find("catch")
    catches = table.numbers(column, must_be="zero or more") if column else np.ones(len(ages))
    kept, exclusions = complete({"age": ages, "catch": catches}, source.labels())
    result = catch_curve(ages[kept], catches[kept], first_age=first_age, last_age=last_age)
    caution = (
        "Z holds only if the animals are a random sample of the catch; those chosen for "
        "ageing often are not."
    )
    return replace(
        result, warnings=(*result.warnings, *[caution] * (not column))
    ), source.explained(exclusions)
