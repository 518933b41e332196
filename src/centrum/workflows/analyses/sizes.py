"""Maturity, weight, and conversions between kinds of length."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from centrum.formats.specimen_table import MATURITY_NAMES, WEIGHT_NAMES, length_column
from centrum.growth import fit_conversion, fit_length_weight, fit_ogive
from centrum.growth.allometry import members
from centrum.outcomes import ALL, CentrumError, Exclusion
from centrum.regression import LinearFit, complete
from centrum.report.findings import MaturityFindings, WeightFindings
from centrum.workflows.analyses.growth import USUAL, GrowthOptions, analyse_growth
from centrum.workflows.source import Source

_MATURE = dict.fromkeys(("1", "1.0", "mature", "yes", "y", "true", "adult"), 1.0) | dict.fromkeys(
    ("0", "0.0", "immature", "no", "n", "false", "juvenile", "neonate"), 0.0
)


@dataclass(frozen=True)
class Conversion:
    """target = intercept + slope × source. `lengths` has id, source, target and converted."""

    intercept: float
    slope: float
    regression: LinearFit | None
    lengths: pd.DataFrame
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]


def analyse_maturity(
    source: Source,
    *,
    maturity: str | None = None,
    mature: Sequence[str] = (),
    age: str | None = None,
    length: str | None = None,
    by: str | None = None,
    width: float | None = None,
) -> MaturityFindings:
    """Fit ogives on length and on age. `mature` lists the stages that count as mature."""
    table, stages = source.animals, {stage.casefold() for stage in mature}

    def parse(cell: str) -> float:
        if not stages and cell.casefold() not in _MATURE:
            raise ValueError(
                "is not mature or immature, 1 or 0. List the mature stages with --mature"
            )
        return float(cell.casefold() in stages) if stages else _MATURE[cell.casefold()]

    column = table.column(*([maturity] if maturity else MATURITY_NAMES), option="--maturity")
    data = pd.DataFrame(
        {"mature": np.array(table.parse(column, parse), float), "group": source.groups(by)},
        source.labels(),
    )
    if data["mature"].isna().all():
        raise CentrumError(f"{table.path}: no animal's maturity is filled in.")
    lengths = source.length_column(length) if length else length_column(table, None)
    if lengths:
        data["length"] = table.numbers(lengths, must_be="above zero")
    if age or not lengths or table.find("age"):
        data["age"] = source.ages(age)
    ogives = {
        measure: {
            level: fit_ogive(
                data[measure][rows],
                data["mature"][rows],
                width=width if measure == "length" else None,
                ids=list(data.index[rows]),
            )
            for level, rows in members(data["group"], data["mature"].to_numpy(), 1).items()
        }
        for measure in data.columns[2:]
    }
    exclusions = (
        Exclusion(e.id, e.reason.replace("size", measure))
        for measure, fits in ogives.items()
        for e in fits[ALL].exclusions
    )
    warnings = (
        f"{level}, by {measure}: {fit.problem}"
        for measure, fits in ogives.items()
        for level, fit in fits.items()
        if fit.problem
    )
    return MaturityFindings(
        ogives,
        source.length_label(lengths or ""),
        source.explained(dict.fromkeys(exclusions)),
        tuple(warnings),
        data,
    )


def analyse_weight(
    source: Source,
    *,
    weight: str | None = None,
    age: str | None = None,
    length: str | None = None,
    by: str | None = None,
) -> WeightFindings:
    """Fit weight against length and, where there are ages, carry the growth curve into weight."""
    table, lengths = source.animals, source.length_column(length)
    weights = table.column(*([weight] if weight else WEIGHT_NAMES), option="--weight")
    data = pd.DataFrame(
        {
            "length": table.numbers(lengths, must_be="above zero"),
            "weight": table.numbers(weights, must_be="above zero"),
            "group": source.groups(by),
        }
    )
    if data["weight"].isna().all():
        raise CentrumError(f"{table.path}: no animal's weight is filled in.")
    relation = fit_length_weight(data["length"], data["weight"], data["group"], ids=source.labels())
    curves = (
        analyse_growth(source, GrowthOptions(age, lengths, by)).groups
        if age or table.find("age")
        else {}
    )
    growth = {
        level: fits[USUAL]
        for level, fits in curves.items()
        if level in relation.groups and not fits[USUAL].problem
    }
    w_inf = {
        level: float(relation.groups[level].predict(fit.values[0])) for level, fit in growth.items()
    }
    label = weights[:1].upper() + weights[1:]
    return WeightFindings(
        relation,
        w_inf,
        source.length_label(lengths),
        label,
        relation.exclusions,
        (),
        data.dropna(),
        growth,
    )


def convert_lengths(
    source: Source, of: str, to: str, line: tuple[float, float] | None = None
) -> Conversion:
    """Fill in the lengths `to` from the lengths `of`, by a given (intercept, slope) or by regression.

    A length that was measured is kept.
    """
    table = source.animals
    x = table.numbers(source.length_column(of), must_be="above zero")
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
    lengths = pd.DataFrame(
        {"id": source.labels(), "source": x, "target": filled, "converted": converted}
    )
    return Conversion(
        a, b, regression, lengths, complete({of: filled}, source.labels())[1], tuple(warnings)
    )
