"""Which curves are fitted to each group, with which scatter, and which of them is the chosen one."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from centrum.growth import GrowthFit
from centrum.growth.backcalc.models import MODELS
from centrum.growth.curves.fitting import fit_sample, fit_sharing
from centrum.growth.curves.formulas import CURVES
from centrum.growth.curves.sample import Error, Sample
from centrum.outcomes import ALL, CentrumError, some_of
from centrum.report.findings import GrowthFindings
from centrum.workflows.analyses.growth_options import GrowthOptions

# Each curve to fit, by its key in the result: its model, and any fixed L0.
Wanted = Mapping[str, tuple[str, float | None]]


def wanted_curves(options: GrowthOptions) -> Wanted:
    """Return the curves that the options ask for."""
    models = list(CURVES) if ALL in options.models else list(map(_key, options.models))
    if mistaken := [name for name in options.models if name.lower() in MODELS]:
        raise CentrumError(f"{mistaken[0]} is no growth curve. Give it with --backcalc.")
    if unknown := [name for name in models if name not in CURVES]:
        raise CentrumError(f"There is no curve '{unknown[0]}'. Choose from: {some_of(CURVES, 99)}.")
    wanted: dict[str, tuple[str, float | None]] = {model: (model, None) for model in models}
    with_l0 = [
        name
        for name in dict.fromkeys(f"{model.removesuffix('_l0')}_l0" for model in models)
        if name in CURVES
    ]
    if options.l0 and not with_l0:
        raise CentrumError("None of these curves has an L0 to fix. Add von_bertalanffy to --model.")
    return wanted | {f"{model}={l0:g}": (model, l0) for model in with_l0 for l0 in options.l0}


def chosen_curve(wanted: Wanted, options: GrowthOptions) -> str:
    """Return the curve behind every derived figure: as told, or the first with a fixed L0, or the first."""
    if not options.choose:
        return next((key for key, (_, l0) in wanted.items() if l0), next(iter(wanted)))
    if _key(options.choose) not in wanted:
        raise CentrumError(f"Give --choose one of the curves fitted: {some_of(wanted, 30)}.")
    return _key(options.choose)


def only_the_chosen(options: GrowthOptions, found: GrowthFindings) -> GrowthOptions:
    """Return options that fit other data with the same curve and scatter, and nothing more."""
    fit = found.chosen_fits[ALL]
    curve = {"models": [fit.model], "l0": list(fit.fixed.values()), "error": fit.error}
    return replace(options, **curve, choose=None, profile=False, bootstrap=0, checks_reads=())  # type: ignore[arg-type]


def likelier_error(
    samples: Mapping[str, Sample], model: str, l0: float | None
) -> tuple[Error, str]:
    """Return even scatter or scatter by length, whichever has the lower AIC over the groups; and why."""
    apart = [own for level, own in samples.items() if level != ALL and own.animals > 9]
    kinds: tuple[Error, ...] = ("additive", "cv")
    aics = np.array(
        [
            [
                fit_sample(
                    replace(own, error=kind, lengths_for=None, rival_lengths=None), model, l0=l0
                ).aic
                for kind in kinds
            ]
            for own in (apart if len(apart) > 1 else [samples[ALL]])
        ]
    )
    if not np.isfinite(aics[np.isfinite(aics[:, 0]), 1]).all() or np.isnan(aics).all():
        return "additive", ""
    gain = float(np.nansum(aics[:, 0] - aics[:, 1]))
    better, worse = ("scatter in proportion to length", "even scatter")[:: 1 if gain > 0 else -1]
    return kinds[gain > 0], f"AIC prefers {better} to {worse}, by {abs(gain):.1f}."


def fitted_groups(
    samples: Mapping[str, Sample], wanted: Wanted, chosen: str, options: GrowthOptions
) -> dict[str, dict[str, GrowthFit]]:
    """Fit every curve to every group."""

    def resamples(key: str) -> int:
        return options.bootstrap * (key == chosen or options.resamples_every_curve)

    groups = {
        level: {
            key: fit_sample(
                sample,
                model,
                l0=l0,
                profile=options.profile and (key == chosen or not sample.needs_likelihood),
                bootstrap=resamples(key),
                resample=options.resample,
                seed=options.seed,
            )
            for key, (model, l0) in wanted.items()
        }
        for level, sample in samples.items()
    }
    if options.share:
        levels = [level for level in groups if level != ALL and not groups[level][chosen].problem]
        if len(levels) < 2 or options.l0:
            raise CentrumError("--share needs two groups with a curve, from --by, and no --l0.")
        for key, (model, _) in wanted.items():
            own = [samples[level] for level in levels]
            fits = fit_sharing(own, model, options.share, resamples(key), options.seed)
            for level, fit in zip(levels, fits, strict=True):
                groups[level][key] = fit
    return groups


def _key(name: str) -> str:
    return name.lower().replace("-", "_")
