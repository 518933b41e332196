"""Precision, back-calculation and growth, on a study or a table alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from centrum.ageing import Precision, precision
from centrum.formats import cells
from centrum.geometry import Floats
from centrum.growth import BackCalculation, GrowthFit, back_calculate, fit_growth
from centrum.outcomes import CentrumError, Exclusion, counted, some_of
from centrum.workflows.sources import Reads, Source, StudySource

ALL = "all"


@dataclass(frozen=True)
class PrecisionAnalysis:
    """Precision of independent readings and, apart from it, of those made with proposals shown."""

    unassisted: Precision
    assisted: Precision | None
    by_length: Mapping[str, Precision]
    reads: Reads


@dataclass(frozen=True)
class GrowthAnalysis:
    """Curves by group and then by model. `data` has the columns id, age, length and group."""

    groups: Mapping[str, Mapping[str, GrowthFit]]
    data: pd.DataFrame
    length_label: str
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]


def analyse_precision(
    source: Source,
    reads: Sequence[str] = (),
    *,
    length: str | None = None,
    bootstrap: int = 0,
    seed: int = 0,
) -> PrecisionAnalysis:
    """Compare the named reads; in a study, by default, every reader and round."""
    found = source.reads(reads)

    def of(counts: pd.DataFrame) -> Precision:
        result = precision(counts, list(counts.index), bootstrap=bootstrap, seed=seed)
        exclusions = (
            replace(e, reason=found.reasons.get(e.id, e.reason)) for e in result.exclusions
        )
        return replace(result, exclusions=tuple(exclusions))

    column = source.length_column(length) if length or isinstance(source, StudySource) else None
    classes = _length_classes(source.animals.numbers(column, must_be="above zero"))
    unassisted = of(found.counts[~found.assisted])
    apart = [
        Exclusion(name, "proposals were shown; reported apart")
        for name in found.counts.index[found.assisted]
    ]
    return PrecisionAnalysis(
        unassisted=replace(unassisted, exclusions=(*unassisted.exclusions, *apart)),
        assisted=of(found.counts[found.assisted]) if apart else None,
        by_length={
            name: of(found.counts[rows & ~found.assisted]) for name, rows in classes.items()
        },
        reads=found,
    )


def _length_classes(lengths: Floats) -> dict[str, np.ndarray]:
    """Return the members of about five classes of a round width."""
    known = lengths[~np.isnan(lengths)]
    if len(set(known)) < 2:
        return {}
    rough = np.ptp(known) / 5
    width = min(w for w in np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(rough)) if w >= rough)
    number = np.floor(lengths / width + 1e-9)
    return {
        f"{i * width:g} to <{(i + 1) * width:g}": number == i
        for i in np.unique(number[~np.isnan(lengths)])
    }


def analyse_backcalc(
    source: Source,
    model: str = "fraser-lee",
    *,
    length: str | None = None,
    intercept: float | None = None,
) -> BackCalculation:
    """Back-calculate lengths from each animal's agreed reading."""
    radii, exclusions = agreed_radii(source, source.length_column(length))
    try:
        result = back_calculate(radii, model, intercept=intercept)
    except CentrumError as error:
        raise CentrumError(f"{source.path}: {error}") from None
    return replace(result, exclusions=source.explained([*exclusions, *result.exclusions]))


def agreed_radii(source: Source, length: str | None) -> tuple[pd.DataFrame, list[Exclusion]]:
    """Return the radii of one reading for each animal, all in one unit, and who is left out."""
    every = source.radii(length)
    radii = every[every["agreed"].astype(bool)] if "agreed" in every else every
    kept = set(radii["id"])
    exclusions = [
        Exclusion(name, "no agreed reading")
        for name in every["id"].unique()
        if name and name not in kept
    ]
    if "reader" in radii and (radii.groupby("id")["reader"].nunique() > 1).any():
        raise CentrumError(
            f"{source.path}: some animals have radii by several readers "
            f"({some_of(radii['reader'].unique())}). Choose one with --reader."
        )
    measured = radii[radii["edge_radius"].notna()]
    if (measured["unit"] != "px").any():
        unscaled = measured[measured["unit"] == "px"].drop_duplicates("id")
        exclusions += [
            Exclusion(row["id"], f"section {row.get('section', row['id'])} has no scale")
            for _, row in unscaled.iterrows()
        ]
        radii = radii[~radii["id"].isin(unscaled["id"])]
    for column, kinds in (("unit", "units"), ("convention", "conventions")):
        used = set(radii[radii["edge_radius"].notna()].get(column, ())) - {""}
        if len(used) > 1:
            raise CentrumError(
                f"{source.path}: the radii are in several {kinds} ({some_of(sorted(used))}), "
                "which cannot be pooled. Convert them to one."
            )
    return radii, exclusions


def analyse_growth(
    source: Source,
    *,
    age: str | None = None,
    length: str | None = None,
    by: str | None = None,
    weights: str | None = None,
) -> GrowthAnalysis:
    """Fit length at age for all animals together, and for each level of the column `by`."""
    table, length = source.animals, source.length_column(length)
    data = pd.DataFrame(
        {
            "id": source.labels(),
            "age": table.numbers(
                table.column(age or "age", option="--age"), must_be="zero or more"
            ),
            "length": table.numbers(length, must_be="above zero"),
            "group": _levels(source, by),
        }
    )
    weight = (
        table.numbers(table.column(weights, option="--weights"), must_be="zero or more")
        if weights
        else None
    )
    members = {ALL: np.ones(len(data), bool)} | {
        level: (data["group"] == level).to_numpy() for level in sorted(set(data["group"]) - {""})
    }
    fits = {}
    for level, chosen in members.items():
        rows = data[chosen]
        fit = fit_growth(
            rows["age"],
            rows["length"],
            weights=None if weight is None else weight[chosen],
            ids=list(rows["id"]),
        )
        fits[level] = replace(fit, exclusions=source.explained(fit.exclusions))
    warnings = [
        f"{level}: {text}"
        for level, fit in fits.items()
        for text in (fit.problem, *fit.warnings)
        if text
    ]
    data = data[~data["id"].isin([exclusion.id for exclusion in fits[ALL].exclusions])]
    if by and len(ungrouped := data["id"][data["group"] == ""]):
        warnings.append(
            f"With no {by}, and so in '{ALL}' alone: "
            f"{counted(len(ungrouped), 'animal')} ({some_of(ungrouped)})."
        )
    return GrowthAnalysis(
        groups={level: {"von_bertalanffy": fit} for level, fit in fits.items()},
        data=data,
        length_label=source.length_label(length),
        exclusions=fits[ALL].exclusions,
        warnings=tuple(warnings),
    )


def _levels(source: Source, by: str | None) -> list[str]:
    """Return each animal's group, "" for none. Spellings that differ only in case are one."""
    table = source.animals
    if not by:
        return table.text(None)
    column = table.column(by, option="--by")
    spellings: dict[str, str] = {}

    def level(cell: str) -> str | None:
        if cell == ALL:
            raise ValueError("is the name of the pooled group. Rename it")
        if column.casefold() == "sex" and cells.is_sex(cell):
            return cells.sex(cell)
        return spellings.setdefault(cell.casefold(), cell)

    return [name or "" for name in table.parse(column, level)]
