"""Growth curves, on observed or back-calculated lengths."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from centrum.growth import (
    BayesianFit,
    GroupComparison,
    GrowthFit,
    LifeHistory,
    akaike_weights,
    averaged_curve,
    compare_groups,
    fit_bayesian,
    life_history,
)
from centrum.growth.backcalc.models import MODELS
from centrum.growth.curves.fitting import fit_sample
from centrum.growth.curves.formulas import CURVES
from centrum.growth.curves.plausibility import curve_warnings, sample_warnings
from centrum.growth.curves.sample import Sample
from centrum.outcomes import ALL, CentrumError, counted, some_of
from centrum.report.findings import GrowthFindings
from centrum.workflows.analyses.growth_options import USUAL, GrowthOptions, Priors
from centrum.workflows.analyses.growth_samples import back_calculated, observed
from centrum.workflows.analyses.sources.interface import Source

Groups = Mapping[str, Mapping[str, GrowthFit]]
_MANY_LOST = 0.2


def analyse_growth(source: Source, options: GrowthOptions) -> GrowthFindings:
    """Fit length at age for all animals together, and for each level of the column `by`."""
    source = source.at_each_age()
    options = replace(options, weights=options.weights or source.usual_weights)
    length, by = source.length_column(options.length), options.by or source.usual_grouping
    if options.reads and not (
        options.bootstrap and options.resample == "animals" and options.lengths == "observed"
    ):
        raise CentrumError(
            "--reads needs --bootstrap, with --lengths observed and --resample animals."
        )
    birth_length = options.birth_length or source.birth_length
    options = replace(options, backcalc=options.backcalc.given(birth_length))
    prepare = observed if options.lengths == "observed" else back_calculated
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
    births = [length for length in (*options.l0, birth_length) if length]
    warnings += _warnings(groups, samples, births)
    if options.lengths == "observed":
        warnings += _far_from_the_curve(data, groups)
    if by and len(ungrouped := data["id"][data["group"] == ""].unique()):
        warnings.append(
            f"With no {by}, and so in '{ALL}' alone: {counted(len(ungrouped), 'animal')} "
            f"({some_of(ungrouped)})."
        )
    exclusions = list(source.explained(exclusions))
    lost = len({exclusion.id for exclusion in exclusions} & set(source.labels()))
    if samples[ALL].animals and lost > _MANY_LOST * (animals := len(source.animals)):
        warnings.append(
            f"{lost} of {animals} animals are left out. If they are the old or hard-to-read ones, the "
            "curve is biased."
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
        comparison = _compared(data, options, warnings)
    if options.priors:
        bayesian = _with_priors(samples, options.priors, options)
        warnings += [
            f"{level}, with priors: {text}"
            for level, fit in bayesian.items()
            for text in fit.warnings
        ]
    return GrowthFindings(
        lengths=options.lengths,
        groups=groups,
        akaike_weights={level: akaike_weights(fits) for level, fits in groups.items()},
        curves={level: _curves(fits) for level, fits in groups.items()},
        derived={
            level: found
            for level, fits in groups.items()
            if (found := _derived(fits, options.age_at))
        },
        comparison=comparison,
        bayesian=bayesian,
        length_label=source.length_label(length),
        age_rule=source.age_rule(options.age)
        if options.lengths == "observed"
        else source.band_rule,
        exclusions=tuple(exclusions),
        warnings=tuple(dict.fromkeys(warnings)),
        data=data,
    )


def _warnings(groups: Groups, samples: Mapping[str, Sample], births: Sequence[float]) -> list[str]:
    """Give each warning once, with the groups, and if not all of them the curves, that it is about."""
    about: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for level, fits in groups.items():
        of_sample = sample_warnings(samples[level])
        for fit in fits.values():
            own = (
                *of_sample,
                fit.problem,
                *fit.warnings,
                *curve_warnings(fit, samples[level], births),
            )
            for text in filter(None, own):
                about[text][level].append(fit.label)
    return [
        "; ".join(
            level if len(labels) == len(groups[level]) else f"{level} ({', '.join(labels)})"
            for level, labels in levels.items()
        )
        + f": {text}"
        for text, levels in about.items()
    ]


def _far_from_the_curve(data: pd.DataFrame, groups: Groups) -> list[str]:
    """Name the animals whose length is under half, or over twice, that of the curve at their age."""
    fit = next(iter(groups[ALL].values()))
    grown = data[data["age"] >= 2]
    if fit.problem or grown.empty:
        return []
    far = grown["id"][~(grown["length"] / fit.predict(grown["age"])).between(0.5, 2)]
    return [f"Far from the curve: {some_of(far)}. Check the count, and the length."] * bool(
        len(far)
    )


def _compared(
    data: pd.DataFrame, options: GrowthOptions, warnings: list[str]
) -> GroupComparison | None:
    try:
        return compare_groups(
            data["age"],
            data["length"],
            data["group"],
            _first_model(options),
            weights=data["weight"],
            error=options.error,
        )
    except CentrumError as error:
        warnings.append(f"The groups are not tested against each other. {error}")
        return None


def _with_priors(
    samples: Mapping[str, Sample], priors: Priors, options: GrowthOptions
) -> dict[str, BayesianFit]:
    if options.weights:
        raise CentrumError("Priors cannot be used with --weights. Leave one out.")
    model = f"{_first_model(options).removesuffix('_l0')}_l0"
    return {
        level: fit_bayesian(
            sample.age,
            sample.length,
            linf=priors[0],
            l0=priors[1],
            model=model,
            error=options.error,
            seed=options.seed,
        )
        for level, sample in samples.items()
        if len(sample.age) > 3
    }


def _first_model(options: GrowthOptions) -> str:
    return next(iter(_wanted(options).values()))[0]


def _wanted(options: GrowthOptions) -> dict[str, tuple[str, float | None]]:
    """Return each curve to fit, by its key in the result, with any fixed L0."""
    models = (
        list(CURVES)
        if ALL in options.models
        else [name.lower().replace("-", "_") for name in options.models]
    )
    if mistaken := [name for name in options.models if name.lower() in MODELS]:
        raise CentrumError(f"{mistaken[0]} is no growth curve. Give it with --backcalc.")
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
    return life_history(linf, k, t0, age_at=lengths, years=int(min(np.ceil(fit.ages[1]), 200)))
