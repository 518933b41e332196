"""Growth curves, on observed or back-calculated lengths."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from centrum.formats.tables.names import unit_of
from centrum.formats.tables.units import factor
from centrum.growth import (
    BayesianFit,
    GroupComparison,
    GrowthFit,
    akaike_weights,
    averaged_curve,
    fit_bayesian,
)
from centrum.growth.curves.comparing import compare_samples
from centrum.growth.curves.derived import life_history_of
from centrum.growth.curves.draws import plausible_curves
from centrum.growth.curves.fitting import fit_sample
from centrum.growth.curves.formulas import CURVES
from centrum.growth.curves.sample import Sample
from centrum.outcomes import ALL, CentrumError, counted, some_of
from centrum.report.findings import GrowthFindings
from centrum.workflows.analyses import growth_warnings
from centrum.workflows.analyses.growth_fits import (
    Wanted,
    chosen_curve,
    fitted_groups,
    likelier_error,
    wanted_curves,
)
from centrum.workflows.analyses.growth_options import GrowthOptions, Priors
from centrum.workflows.analyses.growth_samples import back_calculated, observed
from centrum.workflows.analyses.sources.interface import Source

_MANY_LOST = 0.2


def analyse_growth(source: Source, options: GrowthOptions) -> GrowthFindings:
    """Fit length at age for all animals together, and for each level of the column `by`."""
    source = source.at_each_age()
    options = replace(options, weights=options.weights or source.usual_weights)
    length, by = source.length_column(options.length), options.by or source.usual_grouping
    if options.reads and options.lengths != "observed":
        raise CentrumError("--reads needs the lengths at capture. Leave out --lengths.")
    birth_length = options.birth_length or source.birth_length
    options = replace(options, backcalc=options.backcalc.given(birth_length))
    wanted = wanted_curves(options)
    chosen = chosen_curve(wanted, options)
    prepare = observed if options.lengths == "observed" else back_calculated
    data, samples, exclusions, warnings = prepare(source, length, options)
    if max(options.l0, default=0) > (largest := data["length"].max()):
        raise CentrumError(
            f"The length at birth ({max(options.l0):g}) is above the largest in {source.name} "
            f"({largest:.4g}). Give it in the unit of {source.length_label(length)}."
        )
    samples, error_choice = _with_scatter(samples, wanted, chosen, options)
    births = [length for length in (*options.l0, birth_length) if length]
    groups = growth_warnings.with_warnings(
        fitted_groups(samples, wanted, chosen, options), samples, births, chosen
    )
    warnings += growth_warnings.each_once(groups)
    if options.lengths == "observed":
        advises = options.error is None and not (options.reads or options.weights)
        warnings += growth_warnings.of_observed(
            data, {level: fits[chosen] for level, fits in groups.items()}, samples, advises=advises
        )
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
    comparison = _compared(samples, wanted[chosen][0], warnings) if options.compares else None
    bayesian = _with_priors(samples, options.priors, wanted[chosen][0], options.seed)
    warnings += [
        f"{g}, with priors: {text}" for g, fit in bayesian.items() for text in fit.warnings
    ]
    sound = {level: fits[chosen] for level, fits in groups.items() if not fits[chosen].problem}
    draws = {level: plausible_curves(fit, seed=options.seed) for level, fit in sound.items()}
    label = source.length_label(length)
    in_cm = factor(unit_of(label), "cm") or 1.0
    return GrowthFindings(
        lengths=options.lengths,
        groups=groups,
        akaike_weights={level: akaike_weights(fits) for level, fits in groups.items()},
        curves={level: _curves(fits) for level, fits in groups.items()},
        derived={
            level: life_history_of(fit, draws[level], age_at=options.age_at, cm_per_unit=in_cm)
            for level, fit in sound.items()
        },
        comparison=comparison,
        bayesian=bayesian,
        length_label=label,
        age_rule=source.age_rule(options.age)
        if options.lengths == "observed"
        else source.band_rule,
        exclusions=tuple(exclusions),
        warnings=tuple(dict.fromkeys(warnings)),
        data=data,
        chosen=chosen,
        error_choice=error_choice,
        reader_effect=_reader_effect(source, length, samples, sound, options, wanted[chosen]),
        draws=draws,
    )


def _with_scatter(
    samples: Mapping[str, Sample], wanted: Wanted, chosen: str, options: GrowthOptions
) -> tuple[dict[str, Sample], str]:
    """Settle whether each animal has its own curve, and how lengths scatter."""
    can_mix = options.error != "lognormal" and samples[ALL].animals > 3
    can_mix &= all("linf" in CURVES[model].parameters for model, _ in wanted.values())
    mixed = samples[ALL].repeated and can_mix if options.mixed is None else options.mixed
    samples = {level: replace(sample, mixed=mixed) for level, sample in samples.items()}
    error, why = options.error or ("best" if options.reads else "additive"), ""
    if error == "best" and (options.weights or options.priors or samples[ALL].repeated > mixed):
        error = "additive"
    kind, why = likelier_error(samples, *wanted[chosen]) if error == "best" else (error, why)
    return {level: replace(sample, error=kind) for level, sample in samples.items()}, why


def _compared(
    samples: Mapping[str, Sample], model: str, warnings: list[str]
) -> GroupComparison | None:
    apart = {level: sample for level, sample in samples.items() if level != ALL}
    if samples[ALL].repeated and not samples[ALL].mixed:
        warnings.append(
            "Animals have several lengths each. Intervals allow for that; AIC does not, and the "
            "groups are not tested against each other. --mixed gives both."
        )
        return None
    try:
        found = compare_samples(apart, model) if len(apart) > 1 else None
    except CentrumError as error:
        warnings.append(f"The groups are not tested against each other. {error}")
        return None
    if found and (lacking := [level for level in apart if level not in found.groups]):
        warnings.append(
            f"With no curve, and so not in the test between groups: {some_of(lacking)}."
        )
    return found


def _reader_effect(
    source: Source,
    length: str,
    samples: Mapping[str, Sample],
    fits: Mapping[str, GrowthFit],
    options: GrowthOptions,
    curve: tuple[str, float | None],
) -> dict[str, dict[str, GrowthFit]]:
    """Return each group's chosen curve with the ages taken as exact, and with the true ages unknown."""
    if options.reads:
        others = {level: replace(own, read_ages=None) for level, own in samples.items()}
    elif options.checks_reads and not samples[ALL].repeated:
        try:
            read = observed(source, length, replace(options, reads=options.checks_reads))[1]
        except CentrumError:
            return {}
        others = {level: replace(own, error=samples[ALL].error) for level, own in read.items()}
    else:
        return {}
    found = {}
    for level, fit in fits.items():
        other = fit_sample(others[level], curve[0], l0=curve[1], profile=options.profile)
        exact, unknown = (other, fit) if options.reads else (fit, other)
        if not other.problem and np.isfinite(unknown.reader_cv):
            found[level] = {"exact_ages": exact, "unknown_ages": unknown}
    return found


def _with_priors(
    samples: Mapping[str, Sample], priors: Priors | None, model: str, seed: int
) -> dict[str, BayesianFit]:
    if not priors:
        return {}
    if samples[ALL].repeated:
        raise CentrumError(
            "Priors need one length an animal. Use observed lengths, or --lengths last-band."
        )
    if (samples[ALL].weight != 1).any():
        raise CentrumError("Priors cannot be used with --weights. Leave one out.")
    return {
        level: fit_bayesian(
            sample.age,
            sample.length,
            linf=priors[0],
            l0=priors[1],
            model=f"{model.removesuffix('_l0')}_l0",
            error=sample.error,
            seed=seed,
        )
        for level, sample in samples.items()
        if len(sample.age) > 3
    }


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
