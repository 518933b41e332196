"""A growth curve fitted with no starting values."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from centrum.geometry import Floats
from centrum.growth.curves.by_likelihood import Solved, fit_of, sharing, solved
from centrum.growth.curves.formulas import CURVES, starts
from centrum.growth.curves.profile_limits import profile_limits
from centrum.growth.curves.resampling import Resample, bootstrap_fits, jackknife_covariance
from centrum.growth.curves.result import Bootstrap, GrowthFit, Limits
from centrum.growth.curves.sample import Error, Sample
from centrum.growth.curves.solver import Model, best_of, evaluate, jacobian, solve
from centrum.growth.curves.unknown_ages import readers_cv
from centrum.outcomes import CentrumError, some_of
from centrum.regression import Estimate, linear_fit, log_likelihood, t_quantile

_UNKNOWN = Estimate(np.nan, np.nan, np.nan, np.nan)


def fit_growth(
    age: ArrayLike,
    length: ArrayLike,
    model: str = "von_bertalanffy",
    *,
    weights: ArrayLike | None = None,
    ids: Sequence[str] | None = None,
    animals: ArrayLike | None = None,
    error: Error = "additive",
    l0: float | None = None,
    profile: bool = False,
    bootstrap: int = 0,
    resample: Resample = "animals",
    read_ages: ArrayLike | None = None,
    seed: int = 0,
    mixed: bool = False,
) -> GrowthFit:
    """Fit a curve of `centrum.growth.curves.formulas.CURVES` to length at age.

    Standard errors come from s² (JᵀWJ)⁻¹, and Wald intervals from Student's t. AIC counts the
    variance as a parameter, and is on the scale of length under any error. A row with a missing
    value or a weight of 0 is left out, and named by `ids` or its number.

    Parameters
    ----------
    weights
        Inverse variances, as in R's `nls`.
    animals
        The animal of each row, where one has several lengths.
    error
        "additive" is even scatter, and "cv" a standard deviation in proportion to the mean length.
    l0
        A length at birth to hold fixed, for a model whose name ends in ``_l0``.
    bootstrap
        How many resamples to fit: of whole animals, or of residuals.
    read_ages
        A column for each read's ages. The true ages are then unknown, and are summed over.
    mixed
        Give each of the `animals` an L∞ of its own.

    Examples
    --------
    >>> fit = fit_growth([0, 1, 2, 3, 4], [50, 125, 162.5, 181.25, 190.625])
    >>> round(fit.parameters["linf"].estimate), round(fit.parameters["k"].estimate, 3)
    (200, 0.693)
    """
    sample = Sample.of(
        age, length, weights=weights, ids=ids, animals=animals, error=error, read_ages=read_ages
    )
    return fit_sample(
        replace(sample, mixed=mixed),
        model,
        l0=l0,
        profile=profile,
        bootstrap=bootstrap,
        resample=resample,
        seed=seed,
    )


def fit_sample(
    sample: Sample,
    model: str,
    *,
    l0: float | None = None,
    profile: bool = False,
    bootstrap: int = 0,
    resample: Resample = "animals",
    seed: int = 0,
) -> GrowthFit:
    """Like `fit_growth`, for a sample that is already prepared."""
    if model not in CURVES:
        raise CentrumError(f"There is no curve '{model}'. Choose from: {some_of(CURVES, 99)}.")
    spec, n = CURVES[model], len(sample.age)
    if l0 is not None and ("l0" not in spec.parameters or not l0 > 0):
        raise CentrumError("A fixed L0 must be above 0, and needs a curve whose name ends in _l0.")
    if resample == "residuals" and sample.repeated:
        raise CentrumError(
            "Lengths of one animal are not independent. Resample animals, not residuals."
        )
    if sample.needs_likelihood:
        return _by_likelihood(sample, model, l0, profile, bootstrap, resample, seed)
    fixed = {} if l0 is None else {"l0": l0}
    names = [name for name in spec.parameters if name not in fixed]
    p = len(names)
    span = (float(sample.age.min()), float(sample.age.max())) if n else (np.nan, np.nan)
    blank = GrowthFit(
        model,
        n,
        sample.animals,
        sample.error,
        fixed,
        span,
        dict.fromkeys(names, _UNKNOWN),
        np.full((p, p), np.nan),
        exclusions=sample.exclusions,
    )
    if n <= p or len(np.unique(sample.age)) < p:
        return replace(
            blank,
            problem=f"Too few data: this curve needs at least {p + 1} lengths, at {p} different ages.",
        )

    def model_at(ages: Floats) -> Model:
        curve = blank.curve(ages)
        return lambda theta: sample.scaled(curve(theta))

    ages, y, w = sample.pooled()
    if linear_fit(sample.length, {"b": sample.age}, sample.weight).coefficients["b"].estimate <= 0:
        return replace(
            blank,
            problem="Length does not rise with age in these data. Check that the columns are right.",
        )
    best = _least_squares(sample, model, names, model_at(ages), span)
    slopes = None if best is None else jacobian(model_at(ages), best[None])[0] * np.sqrt(w)
    if (
        best is None
        or slopes is None
        or not _determined(dict(zip(names, best, strict=True)), slopes)
    ):
        return replace(blank, problem=_why_undetermined(sample, names))
    rss = float(
        sample.weight
        @ (sample.scaled(sample.length) - evaluate(model_at(sample.age), best[None])[0]) ** 2
    )
    scale = np.linalg.norm(slopes, axis=1, keepdims=True)
    root = np.linalg.pinv((slopes / scale).T, rcond=0) / scale
    covariance, df = rss / (n - p) * root @ root.T, n - p
    if sample.repeated or sample.lengths_for:
        covariance, df = jackknife_covariance(sample, model_at, best)
    likelihood = (
        log_likelihood(rss, sample.weight)
        - (sample.error == "lognormal") * np.log(sample.length).sum()
    )
    aic = 2 * (p + 1) - 2 * likelihood
    fit = replace(
        blank,
        parameters={
            name: Estimate.wald(v, se, df)
            for name, v, se in zip(names, best, np.sqrt(np.diag(covariance)), strict=True)
        },
        covariance=covariance,
        df=df,
        rss=rss,
        sigma=float(np.sqrt(rss / (n - p))),
        log_likelihood=float(likelihood),
        aic=float(aic),
        aicc=float(aic + 2 * (p + 1) * (p + 2) / (n - p - 2)) if n > p + 2 else np.nan,
        bic=float((p + 1) * np.log(n) - 2 * likelihood),
    )
    if profile and not (sample.repeated or sample.lengths_for) and rss > 0:
        limits = profile_limits(
            model_at(ages), y, w, best, covariance, (fit.sigma * t_quantile(df)) ** 2
        )
        fit = replace(fit, profile=_named(names, limits))
    if bootstrap:
        draws = bootstrap_fits(sample, model_at, best, bootstrap, resample, seed)
        fit = replace(fit, bootstrap=Bootstrap.of(draws, names, sample.animals))
    return _warned(fit, sample)


def fit_sharing(
    samples: Sequence[Sample], model: str, shared: Sequence[str], bootstrap: int = 0, seed: int = 0
) -> list[GrowthFit]:
    """Fit each group's curve with some parameters, and the scatter, the same in all."""
    if unknown := set(shared) - set(CURVES[model].parameters):
        raise CentrumError(
            f"{model} has no parameter '{unknown.pop()}' to share. It has: "
            f"{some_of(CURVES[model].parameters)}."
        )
    apart = [maximum_for(sample, model) for sample in samples]
    found = sharing(list(filter(None, apart)), shared) if all(apart) else None
    if not found:
        raise CentrumError("These groups cannot be fitted together. Leave out --share.")
    return [_warned(fit_of(own, bootstrap=bootstrap, seed=seed), own.sample) for own in found]


def maximum_for(sample: Sample, model: str, l0: float | None = None) -> Solved | None:
    """Return the maximum of a sample's likelihood under a curve; None if there is none."""
    rough = fit_sample(sample.plain(), model, l0=l0)
    found = None if rough.problem or not rough.rss > 0 else solved(_settled(sample), rough)
    values = dict(zip(rough.parameters, found.best.values, strict=False)) if found else {}
    return found if min(values.get(name, 1) for name in ("linf", "k", "g")) > 0 else None


def _settled(sample: Sample) -> Sample:
    """If the reads never differ, they show no error, and are the ages."""
    exact = sample.read_ages is not None and not (sample.reader_cv or readers_cv(sample.read_ages))
    return replace(sample, read_ages=None) if exact else sample


def _by_likelihood(
    sample: Sample,
    model: str,
    l0: float | None,
    profile: bool,
    bootstrap: int,
    resample: Resample,
    seed: int,
) -> GrowthFit:
    if sample.read_ages is not None and (sample.repeated or sample.mixed):
        raise CentrumError("Reads need one length an animal. Use the lengths at capture.")
    if sample.mixed and len(sample.age) and not sample.repeated:
        raise CentrumError(
            "A curve for each animal needs several lengths of each. Give --lengths back-calculated, "
            "or a table in which an id comes again."
        )
    if resample == "residuals":
        raise CentrumError("Residuals can be resampled only under least squares. Resample animals.")
    enough = sample.animals > 3 or not sample.repeated
    if enough and (found := maximum_for(sample, model, l0)):
        return _warned(fit_of(found, profile=profile, bootstrap=bootstrap, seed=seed), sample)
    rough = fit_sample(sample.plain(), model, l0=l0)
    problem = rough.problem or (
        "These data do not determine this curve with its scatter. Add animals, young and old."
    )
    unknown = dict.fromkeys(rough.parameters, _UNKNOWN)
    return GrowthFit(
        *(model, rough.n, sample.animals, sample.error, rough.fixed, rough.ages),
        *(unknown, rough.covariance * np.nan),
        problem=problem,
        exclusions=sample.exclusions,
    )


def _least_squares(
    sample: Sample, model: str, names: Sequence[str], curve: Model, span: tuple[float, float]
) -> Floats | None:
    spec, (ages, y, w) = CURVES[model], sample.pooled()
    if not spec.extends:
        guesses = starts(spec, ages, np.exp(y) if sample.error == "lognormal" else y, w)
        return best_of(
            solve(curve, guesses[:, list(map(spec.parameters.index, names))], y, w, rivals=True)
        )
    simpler, further = fit_sample(sample.plain(), spec.extends), spec.further(span)
    guesses = np.column_stack([np.tile(simpler.values, (len(further), 1)), further])
    found = solve(curve, guesses, y, w, most_steps=60)
    # A change of phase outside the ages seen only bends the whole curve.
    inside = (
        found.converged
        & (span[0] <= found.parameters[:, -1])
        & (found.parameters[:, -1] <= span[1])
    )
    return found.parameters[np.where(inside, found.rss, np.inf).argmin()] if inside.any() else None


def _warned(fit: GrowthFit, sample: Sample) -> GrowthFit:
    return replace(fit, warnings=_warnings(fit, sample))


def _named(names: Sequence[str], limits: Floats) -> Limits:
    return {name: (low, high) for name, (low, high) in zip(names, limits.tolist(), strict=True)}


def _determined(values: Mapping[str, float], slopes: Floats) -> bool:
    if (
        min(values.get(name, 1) for name in ("linf", "k", "g")) <= 0
        or not np.isfinite(slopes).all()
    ):
        return False
    return bool(np.linalg.cond(slopes / np.linalg.norm(slopes, axis=1, keepdims=True)) < 1e6)


def _why_undetermined(sample: Sample, names: Sequence[str]) -> str:
    if {"b", "th"} & set(names):
        return "These data do not determine this curve's shape. Use a curve with fewer parameters."
    middle = sample.age <= (sample.age.min() + sample.age.max()) / 2
    early, late = (
        np.polyfit(sample.age[half], sample.length[half], 1)[0]
        if np.ptp(sample.age[half])
        else np.nan
        for half in (middle, ~middle)
    )
    if late < 0.1 * early:
        return (
            "These data do not determine K: length hardly rises after the youngest ages. "
            "Check the counts, or add young animals."
        )
    return (
        "These data do not determine L∞: growth shows too little sign of slowing. Add older "
        "animals, or give priors."
    )


def _warnings(fit: GrowthFit, sample: Sample) -> tuple[str, ...]:
    warnings, linf, largest = [], fit.parameters.get("linf"), sample.length.max()
    if linf and not (linf.se <= 0.25 * linf.estimate and linf.estimate <= 1.5 * largest):
        spread = f" ± {linf.se:.3g}" if linf.se < linf.estimate else ""
        warnings.append(
            f"L∞ ({linf.estimate:.4g}{spread}) is poorly determined; the largest length "
            f"is {largest:.4g}. The growth rate depends on it, so treat both with care."
        )
    if fit.bootstrap and fit.bootstrap.failed:
        severe = " The bootstrap intervals are therefore too narrow." * (
            fit.bootstrap.failed > 0.025 * fit.bootstrap.resamples
        )
        warnings.append(
            f"{fit.bootstrap.failed} of {fit.bootstrap.resamples} resamples had no optimum "
            f"and are left out.{severe}"
        )
    return tuple(warnings)
