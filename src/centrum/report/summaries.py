"""What each chapter gives to the findings at the report's head, and to its methods paragraph."""

from collections.abc import Iterable

from centrum.ageing import CatchCurve
from centrum.growth import GrowthFit
from centrum.growth.backcalc.models import MODELS
from centrum.growth.curves.formulas import CURVES
from centrum.outcomes import ALL, counted
from centrum.report import findings
from centrum.report.figures.growth import groups_together
from centrum.report.page import Picture, Summary
from centrum.report.tables import fixed, p_value
from centrum.report.tables.estimates import interval, ranged, within
from centrum.report.tables.growth import symbol

LENGTHS = {
    "observed": "Length at capture",
    "back-calculated": "The back-calculated length at every band",
    "last-band": "The back-calculated length at the last band",
}
_CURVE_SOURCES = {
    "von": "von Bertalanffy 1938",
    "gompertz": "Ricker 1979",
    "logistic": "Ricker 1979",
    "richards": "Richards 1959",
    "schnute": "Schnute 1981",
    "two": "Soriano et al. 1992",
}
_ERRORS = {
    "additive": "even scatter",
    "cv": "scatter in proportion to length",
    "lognormal": "log-normal error",
}
_BACKCALC_SOURCES = {
    "size-at-birth": "Campana 1990",
    **{name: "Francis 1990" for name in MODELS if name.startswith(("direct", "fraser", "dahl"))},
}
_M_SOURCES = {"pauly": " (Pauly 1980)", "then": " (Then et al. 2015)"}


def precision(found: findings.PrecisionFindings) -> Summary:
    """Summarise the readers' precision."""
    plain = " without proposals" * bool(found.assisted)
    both = {plain: found.unassisted, " with proposals shown": found.assisted}
    kinds = {kind: own if own.n else own.two_or_more for kind, own in both.items() if own}
    lines = tuple(
        f"Precision{kind}: APE {r.ape:.1f}%, ACV {r.acv:.1f}%; all reads agree on "
        f"{r.percent_agreement:.0f}% of {counted(r.n, 'animal')}."
        for kind, r in kinds.items()
        if r and r.n
    )
    return Summary(
        lines,
        "Precision was measured by the average percent error (Beamish and Fournier 1981) and the "
        "average coefficient of variation (Chang 1982), and bias between reads by tests of symmetry "
        "(McNemar 1947; Bowker 1948; Evans and Hoenig 1998).",
    )


def periodicity(found: findings.PeriodicityFindings) -> Summary:
    """Summarise the evidence for the number of bands a year."""
    kinds = {"marginal increment ratio": found.increments, "edge type": found.edges}
    pooled = {kind: groups[ALL] for kind, groups in kinds.items() if groups}
    modelled = [kind for kind, result in pooled.items() if result.models]
    return Summary(
        tuple(
            f"Bands, by the {kind}: {result.verdict}{covers}."
            for (kind, result), covers in zip(pooled.items(), found.covers.values(), strict=True)
        ),
        f"Models of no cycle, one a year and two a year were fitted to the {' and the '.join(modelled)} "
        "by time of capture, and compared by AIC and BIC."
        if modelled
        else "",
    )


def length_radius(found: findings.RadiusFindings) -> Summary:
    """Summarise the relation of length to radius."""
    forms = ", ".join(found.relation.groups[ALL])
    compared = ", and groups were compared by ANCOVA" if found.relation.ancova else ""
    return Summary((), f"Length was regressed on radius ({forms}){compared}.")


def backcalc(found: findings.BackcalcFindings) -> Summary:
    """Summarise the back-calculation."""
    model = found.result.model
    source = _BACKCALC_SOURCES.get(model, "Vigliola and Meekan 2009")
    lee = " Lee's phenomenon was tested by regressing early lengths on the last band's number."
    return Summary(
        (), f"Lengths were back-calculated by the {model} model ({source}).{lee * bool(found.lee)}"
    )


def growth(found: findings.GrowthFindings) -> Summary:
    """Summarise each group's chosen curve, and how all were fitted."""
    fits, lines = found.chosen_fits, []
    first, weights = fits[ALL], found.akaike_weights[ALL]
    best = found.groups[ALL][max(weights, key=weights.__getitem__, default=found.chosen)]
    if first.aicc - best.aicc > 2:
        lines.append(f"AICc prefers the curve '{best.label}' to the chosen '{first.label}'.")
    if found.comparison:
        test = found.comparison.hypotheses[-1]
        verdict = "differ" if test.p < 0.05 else "do not clearly differ"
        p = p_value(test.p) if test.p < 0.001 else f"= {p_value(test.p)}"
        lines.append(f"The curves of {' and '.join(found.comparison.groups)} {verdict} (p {p}).")
    fitted = any(not fit.problem for fits in found.groups.values() for fit in fits.values())
    method = _growth_method(found) if fitted else ""
    if found.lengths != "observed" or not found.derived:
        return Summary((), method)
    values = {"Animals": {level: str(fit.animals) for level, fit in fits.items()}}
    for name in first.parameters:
        label = symbol(name) + f", {found.length_label}" * (name in ("linf", "l1", "l3"))
        values[label] = {
            g: within(fit.parameters[name].estimate, fit.interval(name)) for g, fit in fits.items()
        }
    for label, name in (
        ("Length at birth", "birth_length"),
        ("Oldest age", "oldest_age"),
        ("Age at 95% of L∞", "longevity_95"),
    ):
        values[label] = {
            g: within(getattr(own, name), own.intervals.get(name))
            for g, own in found.derived.items()
        }
    caption = f"Length at age, with the curve '{first.label}' and its 95% band."
    return Summary(tuple(lines), method, values, Picture(groups_together(found), caption))


def maturity(found: findings.MaturityFindings) -> Summary:
    """Summarise the sizes at maturity."""
    values = {
        f"{measure.capitalize()} at maturity": {
            level: interval(fit.between, 1) if fit.between else ranged(fit.x50)
            for level, fit in fits.items()
        }
        for measure, fits in found.ogives.items()
    }
    measures = " and on ".join(found.ogives)
    return Summary((), f"Maturity was fitted by logistic regression on {measures}.", values)


def weight(found: findings.WeightFindings) -> Summary:
    """Summarise the relation of weight to length."""
    compared = ", and groups were compared by ANCOVA" if found.relation.ancova else ""
    own = (
        " Growth in weight was fitted with log-normal error, and with that regression's power."
        * bool(found.in_weight)
    )
    return Summary((), f"Weight was regressed on length in logarithms{compared}.{own}")


def catch_curve(found: CatchCurve) -> Summary:
    """Summarise total mortality from ages."""
    ages = found.catches["age"][found.catches["used"]]
    return Summary(
        (),
        f"Total mortality was estimated from the numbers at ages {ages.min():g} to {ages.max():g}, "
        "by regression and by maximum likelihood (Chapman and Robson 1960).",
    )


def stock(found: findings.StockFindings) -> Summary:
    """Summarise the chain from lengths to a verdict."""
    steps = (
        f"Growth was taken from {found.growth_from} (L∞ {fixed(found.growth.linf)}, K {found.growth.k:.3f}).",
        found.elefan
        and "Growth was fitted to the length frequencies by ELEFAN I (Pauly and David 1981).",
        f"Natural mortality was taken from {found.m_from}{_M_SOURCES.get(found.m_from.split('-')[0], '')}, "
        "and total mortality from the length-converted catch curve (Sparre and Venema 1998).",
        "The interval of the exploitation rate came from random draws of growth, the catch curve's "
        f"slope, and M with a standard deviation of {found.m_spread:g} in its logarithm.",
        found.spawning_potential
        and "Spawning potential was estimated from the lengths (Hordyk et al. 2016).",
        found.per_recruit
        and "Reference points came from relative yield per recruit (Beverton and Holt 1966).",
    )
    return Summary((), _sentences(steps))


def how_fitted(fit: GrowthFit) -> str:
    """Say by which method, and with which scatter, a curve was fitted."""
    method = (
        "maximum likelihood, with an L∞ for each animal and"
        if fit.between_animals
        else f"{fit.method}, with"
    )
    unknown = ", and with the true ages taken as unknown" * bool(fit.reader_cv > 0)
    return f"by {method} {_ERRORS[fit.error]}{unknown}"


def _growth_method(found: findings.GrowthFindings) -> str:
    fits = list(found.groups[ALL].values())
    sound = next((fit for fit in (found.chosen_fits[ALL], *fits) if not fit.problem), fits[0])
    curves = ", ".join(
        dict.fromkeys(
            f"{CURVES[fit.model].label} ({_CURVE_SOURCES[fit.model.split('_')[0]]})" for fit in fits
        )
    )
    errors = "a jackknife over animals" if sound.animals < sound.n else "the fit's curvature"
    steps = (
        found.lengths == "observed" and found.age_rule,
        f"{LENGTHS[found.lengths]} was fitted {how_fitted(sound)}, to: {curves}.",
        found.error_choice and "The form of the scatter was chosen by AIC.",
        found.reader_effect
        and "The effect of readers' error was measured by fitting the curve both with the ages as read and "
        "summed over the unknown true ages (Cope and Punt 2007).",
        f"Standard errors came from {errors}.",
        sound.profile and "Profile-likelihood intervals were computed.",
        sound.bootstrap
        and f"Expanded percentile intervals (Hesterberg 2015) came from "
        f"{sound.bootstrap.resamples} bootstrap resamples.",
        len(fits) > 1 and "Curves were weighed by AICc (Burnham and Anderson 2002).",
        found.comparison
        and "Groups were compared by "
        + ("Wald tests." if sound.between_animals else "likelihood ratios (Kimura 1980)."),
        found.bayesian and "A Bayesian fit had normal priors on L∞ and L0.",
    )
    return _sentences(steps)


def _sentences(steps: Iterable[object]) -> str:
    """Join the steps that were run: any other is not a string, or is empty."""
    return " ".join(step for step in steps if isinstance(step, str) and step)
