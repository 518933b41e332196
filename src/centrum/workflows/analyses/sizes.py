"""Maturity and weight."""

import numpy as np
import pandas as pd

from centrum.formats.tables import cells
from centrum.formats.tables.measures import length_column
from centrum.formats.tables.names import key, unit_of
from centrum.growth import fit_growth, fit_length_weight, fit_ogive
from centrum.growth.curves.derived import limits_of
from centrum.growth.sizes.allometry import PowerLaw
from centrum.outcomes import ALL, CentrumError, Exclusion, some_of
from centrum.regression import Estimate, members, too_small
from centrum.report.findings import GrowthFindings, MaturityFindings, WeightFindings
from centrum.workflows.analyses import growth_warnings
from centrum.workflows.analyses.sources.interface import Source
from centrum.workflows.analyses.sources.study import StudySource

_MATURE = {
    **dict.fromkeys("1 mature mat m yes y true adult".split(), 1.0),
    **dict.fromkeys("maduro madura adulto adulta adulte si sim oui".split(), 1.0),
    **dict.fromkeys("0 immature imm i no n false juvenile neonate subadult".split(), 0.0),
    **dict.fromkeys("inmaduro inmadura imaturo imatura juvenil neonato nao non".split(), 0.0),
}


def analyse_maturity(
    source: Source,
    *,
    maturity: str | None = None,
    age: str | None = None,
    length: str | None = None,
    by: str | None = None,
    width: float | None = None,
) -> MaturityFindings:
    """Fit ogives on length and on age."""
    table = source.animals
    is_mature, stages = maturity_of(source, maturity)
    data = pd.DataFrame({"mature": is_mature, "group": source.groups(by)}, source.labels())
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
        f"{level}, by {measure}: {fit.problem.replace('value', measure)}"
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
        stages,
    )


def maturity_of(
    source: Source, chosen_column: str | None = None
) -> tuple[np.ndarray, dict[str, list[str]]]:
    """Return 1 for each mature animal and 0 for each immature one; and the stages of each kind."""
    table, column = source.animals, source.animals.needed("maturity", chosen_column)
    where = "under Protocol… in the window, or " * isinstance(source, StudySource) + "with --mature"

    def plain(stage: str) -> str:
        number = cells.rough_number(stage)
        return key(stage) if np.isnan(number) else f"{number:g}"

    seen = [stage for stage in sorted(table.data[column].distinct()) if not cells.is_missing(stage)]
    unknown = [stage for stage in seen if cells.is_unknown(stage)]
    known = {stage: plain(stage) for stage in seen if stage not in unknown}
    chosen = set(map(plain, source.mature))
    if chosen and known and not chosen & set(known.values()):
        raise CentrumError(
            f"{table.source}: no animal is at a stage that is listed {where}. The stages in "
            f"'{column}' are: {some_of(known, 20)}."
        )
    if not chosen and set(known.values()) - set(_MATURE):
        raise CentrumError(
            f"{table.source}, column '{column}': its stages are {some_of(known, 20)}. List the "
            f"mature ones {where}."
        )
    state = {s: float(own in chosen) if chosen else _MATURE[own] for s, own in known.items()}
    stages = {
        "mature": [stage for stage in state if state[stage]],
        "immature": [stage for stage in state if not state[stage]],
        "unknown": unknown,
    }
    return np.array(table.parse(column, state.get), float), stages


def analyse_weight(
    source: Source,
    *,
    weight: str | None = None,
    age: str | None = None,
    length: str | None = None,
    by: str | None = None,
    growth: GrowthFindings | None = None,
) -> WeightFindings:
    """Fit weight against length, and carry the chosen curve of any `growth` into weight."""
    table, lengths = source.animals, source.length_column(length)
    weights = table.needed("weight", weight)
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
    draws = growth.draws if growth else {}
    curves = {
        level: fit
        for level, fit in (growth.chosen_fits if growth else {}).items()
        if level in relation.groups and level in draws
    }
    winf, limits = {}, {}
    for level, fit in curves.items():
        if "linf" in fit.parameters:
            law, sizes = relation.groups[level], data["length"][members(data["group"])[level]]
            winf[level] = float(law.predict(fit.values[0]))
            known = np.log(sizes[data["weight"].notna()]).mean()
            limits[level] = _weight_limits(law, draws[level][:, 0], known)
    data["age"] = source.ages(age) if growth else np.nan
    in_weight = {
        level: found
        for level, rows in members(data["group"]).items()
        if level in curves
        and (found := _growth_in_weight(data[rows], relation.groups[level].b.estimate))
    }
    warnings = [
        *too_small(data["group"], relation.groups),
        *growth_warnings.each_once({level: {"": fit} for level, fit in curves.items()}),
    ]
    unit = (
        source.study.protocol.weight_unit
        if isinstance(source, StudySource) and weights == "weight"
        else table.unit(weights) * (not unit_of(weights))
    )
    label = weights[:1].upper() + weights[1:] + f" ({unit})" * bool(unit)
    return WeightFindings(
        relation,
        winf,
        source.length_label(lengths),
        label,
        relation.exclusions,
        tuple(warnings),
        data.dropna(subset=["length", "weight"]),
        curves,
        limits,
        in_weight,
    )


def _growth_in_weight(data: pd.DataFrame, power: float) -> dict[str, Estimate]:
    """The b-th root of weight follows a von Bertalanffy curve, with the same log-normal error."""
    fit = fit_growth(data["age"], data["weight"] ** (1 / power), error="lognormal", profile=True)
    if fit.problem:
        return {}
    top, *rest = (
        Estimate(own.estimate, own.se, *fit.interval(name)) for name, own in fit.parameters.items()
    )
    winf = top.estimate**power
    heaviest = Estimate(
        winf, power * winf * top.se / top.estimate, top.lower**power, top.upper**power
    )
    return dict(zip(("winf", "k", "t0"), (heaviest, *rest), strict=True))


def _weight_limits(
    law: PowerLaw, lengths: np.ndarray, mean_log_length: float
) -> tuple[float, float]:
    """Return the limits of the weight at some plausible lengths, with the regression's own error."""
    line, beyond = law.regression, np.log(np.maximum(lengths, 1e-9)) - mean_log_length
    error = np.hypot(line.sigma / np.sqrt(line.n), law.b.se * beyond)
    noise = np.random.default_rng(0).standard_t(line.df, len(lengths))
    with np.errstate(all="ignore"):
        return limits_of(law.predict(lengths) * np.exp(error * noise))
