"""Maturity and weight."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from centrum.formats.tables.specimens import MATURITY_NAMES, WEIGHT_NAMES, length_column
from centrum.growth import fit_length_weight, fit_ogive
from centrum.outcomes import ALL, CentrumError, Exclusion
from centrum.regression import members
from centrum.report.findings import MaturityFindings, WeightFindings
from centrum.workflows.analyses.growth import analyse_growth
from centrum.workflows.analyses.growth_options import USUAL, GrowthOptions
from centrum.workflows.analyses.sources.interface import Source
from centrum.workflows.analyses.sources.study import StudySource

_MATURE = dict.fromkeys(("1", "1.0", "mature", "yes", "y", "true", "adult"), 1.0) | dict.fromkeys(
    ("0", "0.0", "immature", "no", "n", "false", "juvenile", "neonate"), 0.0
)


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
    if age or not lengths or source.has_ages:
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
        if age or source.has_ages
        else {}
    )
    growth = {
        level: fits[USUAL]
        for level, fits in curves.items()
        if level in relation.groups and not fits[USUAL].problem
    }
    winf = {
        level: float(relation.groups[level].predict(fit.values[0])) for level, fit in growth.items()
    }
    unit = (
        source.study.protocol.weight_unit
        if isinstance(source, StudySource) and weights == "weight"
        else ""
    )
    label = weights[:1].upper() + weights[1:] + f" ({unit})" * bool(unit)
    return WeightFindings(
        relation,
        winf,
        source.length_label(lengths),
        label,
        relation.exclusions,
        (),
        data.dropna(),
        growth,
    )
