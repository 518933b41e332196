"""The lengths and ages in a catch."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from centrum.ageing import (
    CatchCurve,
    age_length_key,
    catch_curve,
)
from centrum.ageing.composition import ages_by_key, class_of, round_width
from centrum.formats.tables.meaning.structure import even_step
from centrum.formats.tables.measures import length_factor
from centrum.geometry import Floats
from centrum.outcomes import ALL, CentrumError, Exclusion
from centrum.regression import complete, members
from centrum.report.findings import FrequencyFindings
from centrum.workflows.analyses.sources.interface import Source


def analyse_frequencies(
    source: Source,
    *,
    age: str | None = None,
    length: str | None = None,
    by: str | None = None,
    width: float | None = None,
    catch: Source | None = None,
) -> FrequencyFindings:
    """Count animals by length class and by age, and make the age-length key.

    The key is applied to the lengths in `catch`, or else to the animals that have no age.
    """
    column = source.length_column(length)
    lengths = source.animals.numbers(column, must_be="above zero")
    aged = bool(age) or source.has_ages
    ages = source.ages(age) if aged else np.full(len(lengths), np.nan)
    label, groups = source.length_label(column), np.array(source.groups(by))
    unaged = _lengths_in(catch, label) if catch else None
    width, start = _classes(width, lengths, unaged)

    def tally(classes: np.ndarray) -> pd.DataFrame:
        counts = pd.DataFrame({"class": classes, "group": groups}).value_counts()
        return counts.sort_index().rename("n").reset_index()

    _, exclusions = complete({"length": lengths} | ({"age": ages} if aged else {}), source.labels())
    key = age_length_key(ages, lengths - start, width)
    found = FrequencyFindings(
        width,
        tally(class_of(lengths - start, width) + start),
        tally(class_of(ages, 1)),
        key.assign(length=key["length"] + start),
        label,
        source.explained(exclusions),
    )
    no_age = np.isnan(ages) & ~np.isnan(lengths)
    if catch and key.empty:
        raise CentrumError(
            f"{source.path}: no animal has both an age and a length, so there is no key."
        )
    if key.empty or not (unaged or no_age.any()):
        return found
    parts, warnings = [], list(catch.warnings) if catch else []
    for level, rows in members(np.full(len(groups), "") if unaged else groups).items():
        others, counts = (
            (unaged.lengths, unaged.counts) if unaged else (lengths[rows], no_age[rows])
        )
        own = age_length_key(ages[rows], lengths[rows] - start, width)
        at_age, lost = ages_by_key(own, class_of(others - start, width), counts)
        if not unaged:
            at_age = at_age.add(pd.Series(class_of(ages[rows], 1)).value_counts(), fill_value=0)
        if lost:
            warnings.append(
                f"{level}: {lost:g} animals are in length classes in which none was aged, and get no "
                "age. Age some of that size, or give 'centrum age key' a larger --width."
            )
        shares = {"n": at_age.to_numpy(), "share": (at_age / at_age.sum()).to_numpy()}
        parts.append(pd.DataFrame({"group": level, "age": at_age.index, **shares}))
    return replace(
        found,
        warnings=tuple(warnings),
        estimated_ages=pd.concat(parts, ignore_index=True),
        estimated_for=f"the animals of {catch.name}" if catch else "all the animals, aged or not",
    )


def numbers_at_age(found: FrequencyFindings) -> pd.DataFrame:
    """Return what a key gave for all the animals, laid out for a catch curve."""
    if found.estimated_ages is None:
        raise CentrumError("Every animal has an age. Give other lengths with --apply-to.")
    rows = found.estimated_ages[found.estimated_ages["group"] == ALL]
    return rows[["age", "n"]].rename(columns={"n": "catch"})


@dataclass(frozen=True)
class _Unaged:
    """`step` is the width of their classes, if they are in classes."""

    lengths: Floats
    counts: Floats
    step: float | None


def _lengths_in(catch: Source, label: str) -> _Unaged:
    rows, counts = catch.counted()
    column = rows.length_column(None)
    scale = 1 / length_factor(label, rows.length_label(column))
    lengths = np.round(rows.animals.numbers(column, must_be="above zero") * scale, 9)
    return _Unaged(
        lengths, counts, even_step(lengths, with_gaps=True) if catch.in_classes else None
    )


def _classes(width: float | None, lengths: Floats, unaged: _Unaged | None) -> tuple[float, float]:
    """Return the width of the key's classes and where they start, so that they split no given class."""
    if not (unaged and unaged.step):
        return round_width(lengths, 16) if width is None else width, 0.0
    step = unaged.step
    width = width or step * max(round(round_width(lengths, 16) / step), 1)
    if not np.isclose(width / step, round(width / step)) or width < step:
        raise CentrumError(
            f"The catch's classes are {step:g} wide. Give a multiple of that as --width."
        )
    return width, round(float(np.nanmin(unaged.lengths) - step / 2), 9) % step


def analyse_catch_curve(
    source: Source,
    *,
    age: str | None = None,
    first_age: float | None = None,
    last_age: float | None = None,
) -> tuple[CatchCurve, tuple[Exclusion, ...]]:
    """Estimate Z from ages: of single animals, or of the numbers at each age."""
    rows, catches = source.counted()
    ages = rows.ages(age)
    kept, exclusions = complete({"age": ages}, rows.labels())
    result = catch_curve(ages[kept], catches[kept], first_age=first_age, last_age=last_age)
    caution = (
        "Z holds only if the animals are a random sample of the catch; those chosen for "
        "ageing often are not."
    )
    return replace(
        result, warnings=(*result.warnings, *[caution] * (rows is source))
    ), source.explained(exclusions)
