"""Growth curves, on observed or back-calculated lengths."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from centrum.formats.table import ID_NAMES
from centrum.growth import (
    BackCalculation,
    GrowthFit,
    LifeHistory,
    akaike_weights,
    averaged_curve,
    compare_groups,
    fit_bayesian,
    life_history,
)
from centrum.growth.curves import CURVES
from centrum.growth.fitting import fit_sample
from centrum.growth.plausibility import curve_doubts, sample_doubts
from centrum.growth.resampling import Resample
from centrum.growth.sample import Error, Sample
from centrum.outcomes import ALL, CentrumError, Exclusion, counted, some_of
from centrum.report.findings import GrowthFindings
from centrum.workflows.analyses.radii import Backcalc, agreed_radii
from centrum.workflows.source import Source

Lengths = Literal["observed", "back-calculated", "last-band"]
USUAL = "von_bertalanffy"


@dataclass(frozen=True)
class GrowthOptions:
    """The options of `centrum growth`. `priors` are (mean, sd) of L∞ and then of L0."""

    age: str | None = None
    length: str | None = None
    by: str | None = None
    weights: str | None = None
    models: Sequence[str] = (USUAL,)
    l0: Sequence[float] = ()
    error: Error = "additive"
    lengths: Lengths = "observed"
    backcalc: Backcalc = field(default_factory=Backcalc)
    profile: bool = False
    bootstrap: int = 0
    resample: Resample = "animals"
    reads: Sequence[str] = ()
    priors: tuple[tuple[float, float], tuple[float, float]] | None = None
    at_lengths: Sequence[float] = ()
    seed: int = 0


def analyse_growth(source: Source, options: GrowthOptions) -> GrowthFindings:
    """Fit length at age for all animals together, and for each level of the column `by`."""
    length, by = source.length_column(options.length), options.by or source.usual_grouping
    if options.reads and not (
        options.bootstrap and options.resample == "animals" and options.lengths == "observed"
    ):
        raise CentrumError(
            "--reads needs observed lengths and a bootstrap of animals. Add --bootstrap 1000."
        )
    prepare = _observed if options.lengths == "observed" else _back_calculated
    data, samples, exclusions, warnings = prepare(source, length, options)
    groups = {
        level: {
            key: fit_sample(
                sample,
                model,
                l0=l0,
                profile=options.profile,
                bootstrap=options.bootstrap,
                resample=options.resample,
                seed=options.seed,
            )
            for key, (model, l0) in _wanted(options).items()
        }
        for level, sample in samples.items()
    }
    births = [length for length in (*options.l0, options.backcalc.birth_length) if length]
    for level, fits in groups.items():
        warnings += [f"{level}: {text}" for text in sample_doubts(samples[level])]
        warnings += [
            f"{level}, {fit.label}: {text}"
            for fit in fits.values()
            for text in (fit.problem, *fit.warnings, *curve_doubts(fit, samples[level], births))
            if text
        ]
    if by and len(ungrouped := data["id"][data["group"] == ""].unique()):
        warnings.append(
            f"With no {by}, and so in '{ALL}' alone: {counted(len(ungrouped), 'animal')} "
            f"({some_of(ungrouped)})."
        )
    comparison, bayesian = None, {}
    if samples[ALL].repeated:
        if options.priors:
            raise CentrumError(
                "Priors need one length an animal. Use observed lengths, or --lengths last-band."
            )
        warnings.append(
            "Animals have several lengths each. Intervals allow for that; AIC does not, and the "
            "groups are not tested against each other."
        )
    elif len(samples) > 2:
        with suppress(CentrumError):
            model = next(iter(_wanted(options).values()))[0]
            comparison = compare_groups(
                data["age"],
                data["length"],
                data["group"],
                model,
                weights=data["weight"],
                error=options.error,
            )
    if options.priors:
        if options.weights:
            raise CentrumError("Priors cannot be used with --weights. Leave one out.")
        model = f"{next(iter(_wanted(options).values()))[0].removesuffix('_l0')}_l0"
        for level, sample in samples.items():
            if len(sample.age) > 3:
                bayesian[level] = fit_bayesian(
                    sample.age,
                    sample.length,
                    linf=options.priors[0],
                    l0=options.priors[1],
                    model=model,
                    error=options.error,
                    seed=options.seed,
                )
                warnings += [f"{level}, with priors: {text}" for text in bayesian[level].warnings]
    return GrowthFindings(
        lengths=options.lengths,
        groups=groups,
        akaike_weights={level: akaike_weights(fits) for level, fits in groups.items()},
        curves={level: _curves(fits) for level, fits in groups.items()},
        derived={
            level: found
            for level, fits in groups.items()
            if (found := _derived(fits, options.at_lengths))
        },
        comparison=comparison,
        bayesian=bayesian,
        length_label=source.length_label(length),
        age_rule=source.age_rule if options.lengths == "observed" else source.rule.describe(),
        exclusions=source.explained(exclusions),
        warnings=tuple(dict.fromkeys(warnings)),
        data=data,
    )


Prepared = tuple[pd.DataFrame, dict[str, Sample], list[Exclusion], list[str]]


def _observed(source: Source, length: str, options: GrowthOptions) -> Prepared:
    table = source.animals
    weights = (
        table.numbers(table.column(options.weights, option="--weights"), must_be="zero or more")
        if options.weights
        else 1.0
    )
    data = pd.DataFrame(
        {
            "id": source.labels(),
            "age": source.ages(options.age),
            "length": table.numbers(length, must_be="above zero"),
            "group": source.groups(options.by),
            "weight": weights,
        }
    )
    names = table.text(next(iter(table.find_all(*ID_NAMES)), None))
    animals = np.array([name or label for name, label in zip(names, data["id"], strict=True)])
    read_ages = source.read_ages(options.reads) if options.reads else None
    samples = {
        level: Sample.of(
            data["age"][rows],
            data["length"][rows],
            weights=data["weight"][rows],
            ids=list(data["id"][rows]),
            animals=animals[rows],
            error=options.error,
            read_ages=None if read_ages is None else read_ages[rows],
        )
        for level, rows in _members(data["group"]).items()
    }
    samples = {
        level: replace(sample, exclusions=source.explained(sample.exclusions))
        for level, sample in samples.items()
    }
    return data[data["weight"] > 0].dropna(), samples, list(samples[ALL].exclusions), []


def _back_calculated(source: Source, length: str, options: GrowthOptions) -> Prepared:
    """Each group has its own regression on radius, which every resample of the group makes again."""
    if options.weights or options.age:
        raise CentrumError(
            "Back-calculated lengths take their ages from the bands. Leave out --age and --weights."
        )
    radii, exclusions = agreed_radii(source, length)
    group_of = source.by_id(source.groups(options.by))
    samples, frames, warnings = {}, {}, []
    for level, members in _members(radii["id"].map(group_of)).items():
        try:
            result = options.backcalc.of(radii[members])
        except CentrumError as error:
            if level == ALL:
                raise
            warnings.append(f"{level}: {error}")
            continue
        rows = result.rows.assign(
            age=result.rows["band"].map(source.rule.age_at_band),
            weight=1.0,
            group=result.rows["id"].map(group_of),
        )
        wanted = ~rows.duplicated("id", keep="last") | (options.lengths == "back-calculated")
        kept = (wanted & ~rows["impossible"]).to_numpy()
        used = rows[kept]
        animal = pd.factorize(rows["id"])[0]
        sample = Sample.of(used["age"], used["length"], animals=animal[kept], error=options.error)
        lengths_for = partial(_lengths_again, result, np.unique(animal[kept]), kept)
        samples[level], frames[level] = replace(sample, lengths_for=lengths_for), used
        if level == ALL:
            impossible = rows[wanted & rows["impossible"]]
            exclusions += [
                *result.exclusions,
                *(
                    Exclusion(f"{r.id} band {r.band}", "impossible length")
                    for r in impossible.itertuples()
                ),
            ]
        warnings += result.warnings
    apart = [frame for level, frame in frames.items() if level != ALL]
    data = pd.concat(
        [frames[ALL][~frames[ALL]["group"].isin(list(frames))], *apart], ignore_index=True
    )
    return data[["id", "age", "length", "group", "weight"]], samples, exclusions, warnings


def _lengths_again(
    result: BackCalculation, present: np.ndarray, kept: np.ndarray, drawn: np.ndarray
) -> np.ndarray:
    times = np.ones(result.n, int)
    times[present] = drawn
    return result.again(times)[kept]


def _members(groups: pd.Series) -> dict[str, np.ndarray]:
    return {ALL: np.ones(len(groups), bool)} | {
        level: (groups == level).to_numpy() for level in sorted(set(groups) - {""})
    }


def _wanted(options: GrowthOptions) -> dict[str, tuple[str, float | None]]:
    """Return each curve to fit, by its key in the result, with any fixed L0."""
    models = (
        list(CURVES)
        if ALL in options.models
        else [name.lower().replace("-", "_") for name in options.models]
    )
    wanted: dict[str, tuple[str, float | None]] = {model: (model, None) for model in models}
    with_l0 = [
        name
        for name in dict.fromkeys(f"{model.removesuffix('_l0')}_l0" for model in models)
        if name in CURVES
    ]
    if options.l0 and not with_l0:
        raise CentrumError("None of these curves has an L0 to fix. Add von_bertalanffy to --model.")
    return wanted | {f"{model}={l0:g}": (model, l0) for model in with_l0 for l0 in options.l0}


def _curves(fits: Mapping[str, GrowthFit]) -> pd.DataFrame:
    """Return each curve, and their average, with its bands at every whole age."""
    sound = {key: fit for key, fit in fits.items() if not fit.problem}
    if not sound:
        return pd.DataFrame()
    ages = np.unique(np.linspace(0, np.ceil(next(iter(sound.values())).ages[1]), 200).round())
    columns = ["age", "length", "lower", "upper", "prediction_lower", "prediction_upper"]
    values: dict[str, tuple[np.ndarray, ...]] = {
        key: (ages, fit.predict(ages), *fit.confidence_band(ages), *fit.prediction_band(ages))
        for key, fit in sound.items()
    }
    if len(akaike_weights(sound)) > 1:
        mean, se = averaged_curve(sound, ages)
        values["averaged"] = (ages, mean, mean - 1.96 * se, mean + 1.96 * se)
    return pd.concat(
        [
            pd.DataFrame({"model": key, **dict(zip(columns, parts, strict=False))})
            for key, parts in values.items()
        ]
    )


def _derived(fits: Mapping[str, GrowthFit], lengths: Sequence[float]) -> LifeHistory | None:
    fit = fits.get(USUAL)
    if fit is None or fit.problem:
        return None
    linf, k, t0 = fit.values
    return life_history(linf, k, t0, lengths=lengths, years=int(min(np.ceil(fit.ages[1]), 200)))
