"""The length-based chain, from a table of lengths to a verdict."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from centrum import stock
from centrum.ageing.ages import year_fraction
from centrum.formats.tables.measures import length_factor
from centrum.formats.tables.names import unit_of
from centrum.geometry import Floats
from centrum.outcomes import ALL, CentrumError, some_of
from centrum.report.findings import Catch, StockFindings
from centrum.stock import Growth
from centrum.stock.natural import NEEDS
from centrum.workflows.analyses.growth import analyse_growth
from centrum.workflows.analyses.growth_options import GrowthOptions
from centrum.workflows.analyses.sizes import analyse_maturity
from centrum.workflows.analyses.sources.interface import Source
from centrum.workflows.analyses.sources.study import StudySource

T = TypeVar("T")
_ANOTHER_RATE = (
    " For another rate, give it a column 'periodicity' that says, for example, '2 a year'."
)
_GROWTH_DRAWS = 250
# Empirical estimates of M are out by about this much in their logarithm.
M_SPREAD = 0.5


@dataclass(frozen=True)
class StockOptions:
    """The options of `centrum stock assess`.

    Growth is `growth` if given, else that of `vertebrae`, else ELEFAN's with the arguments `elefan`.
    `growth_cv` is the uncertainty given to typed values, and `m_spread` the deviation of ln M:
    by default none for a typed M. `curve` says how growth is fitted to the vertebrae.
    `maturity` is L50 and L95 for the spawning potential; by default those of the vertebrae's females.
    """

    growth: Growth | None = None
    growth_cv: float = 0.1
    vertebrae: Source | None = None
    elefan: Mapping[str, Any] = field(default_factory=dict)
    bootstrap: int = 100
    m: float | None = None
    m_method: str | None = None
    m_spread: float | None = None
    curve: GrowthOptions = field(default_factory=lambda: GrowthOptions(error="best"))
    life_history: Mapping[str, float | None] = field(default_factory=dict)
    points: tuple[float, float] | None = None
    lc: float | None = None
    recruits_at_middle: bool = False
    maturity: tuple[float, float] | None = None
    seed: int = 0


def vertebral_growth(
    vertebrae: Source, catch: Catch, options: GrowthOptions
) -> tuple[Growth, Floats, list[str]]:
    """Return the curve of aged animals like the catch's, plausible pairs (L∞, K), and any warnings."""
    vertebrae, said = vertebrae.like(catch.filters)
    found = analyse_growth(vertebrae, replace(options, compares=False))
    fit = found.chosen_fits[ALL]
    if fit.problem:
        raise CentrumError(f"{vertebrae.path}: {fit.problem}")
    scale, (linf, k) = length_factor(found.length_label, catch.length_label), fit.values[:2]
    t0 = np.log1p(-fit.predict(0)[0] / linf) / k
    warnings = [*said, *vertebrae.warnings, *(f"Growth: {text}" for text in fit.warnings)]
    if rule := vertebrae.age_rule():
        remedy = "" if isinstance(vertebrae, StudySource) else _ANOTHER_RATE
        warnings.append(f"K and Z rest on the ages in {vertebrae.name}. {rule}{remedy}")
    if scale != 1:
        warnings.append(f"L∞ is turned from {found.length_label} into {catch.length_label}.")
    draws = found.draws[ALL][:: len(found.draws[ALL]) // _GROWTH_DRAWS, :2]
    return Growth(linf * scale, k, t0), draws * (scale, 1), warnings


def assess(catch: Catch, options: StockOptions) -> StockFindings:
    """Run the whole chain. Only growth, M and the catch curve must succeed."""
    frequencies, warnings = catch.frequencies, []

    def attempt(step: str, make: Callable[[], T]) -> T | None:
        try:
            return make()
        except CentrumError as error:
            said = str(error).removesuffix(" Give --lc.") if options.lc else error
            warnings.append(f"No {step}: {said}")
            return None

    def elefan(bootstrap: int) -> stock.Elefan:
        return stock.elefan(
            frequencies,
            **{"search": "growth", **options.elefan},
            bootstrap=bootstrap,
            seed=options.seed,
        )

    vertebral, fitted = None, None
    if options.vertebrae:
        vertebral, draws, warnings = vertebral_growth(
            options.vertebrae, catch, replace(options.curve, seed=options.seed)
        )
    if options.growth:
        growth, origin = options.growth, "typed values"
        draws = (growth.linf, growth.k) * np.random.default_rng(options.seed).lognormal(
            0, options.growth_cv, (_GROWTH_DRAWS, 2)
        )
    elif vertebral:
        growth, origin = vertebral, "vertebrae"
    else:
        fitted = elefan(max(options.bootstrap, 20))
        growth, origin, draws = Growth(fitted.linf, fitted.k), "ELEFAN", fitted.draws[:, :2]
    if not fitted and len(frequencies.dates) > 1:
        fitted = attempt("ELEFAN fit", lambda: elefan(0))
    warnings += [f"ELEFAN: {text}" for text in (fitted.warnings if fitted else ())]

    def estimates(of: Growth) -> dict[str, float]:
        known: dict[str, Any] = {**options.life_history, "t0": growth.t0 if growth.t0 < 0 else None}
        return stock.natural_mortality(linf=of.linf * catch.cm_per_unit, k=of.k, **known)

    method = options.m_method or ("pauly" if "pauly" in estimates(growth) else "then-growth")
    if options.m is None and method not in estimates(growth):
        needs = some_of(
            f"--{need.replace('_', '-')}"
            for need in NEEDS.get(method, ())
            if need not in ("linf", "k")
        )
        raise CentrumError(
            f"M by '{method}' needs {needs}."
            if needs
            else f"There is no estimator '{method}'. Choose from: {some_of(NEEDS, 99)}."
        )
    if options.m is None and "linf" in NEEDS[method] and not unit_of(catch.length_label):
        warnings.append(
            f"The lengths have no unit, and M by '{method}' takes them as cm. If they are not, put "
            "the unit in their heading, as in 'FL (mm)'."
        )
    usual_spread = M_SPREAD if options.m is None else 0.0
    m_spread = usual_spread if options.m_spread is None else options.m_spread
    curve, status = stock.exploitation(
        frequencies,
        growth,
        draws,
        lambda of: estimates(of)[method] if options.m is None else options.m,
        m_spread=m_spread,
        points=options.points,
        seed=options.seed,
    )
    chances = attempt(
        "selection",
        lambda: stock.selection(frequencies, growth, curve, at_middle=options.recruits_at_middle),
    )
    lc, knife, smooth = options.lc or (chances.l50 if chances else None), None, None
    smallest = frequencies.mid_lengths[0] - frequencies.width / 2
    if options.lc and options.lc < smallest / 2:
        warnings.append(
            f"--lc ({options.lc:g}) is far below the smallest length caught ({smallest:g}). It must be "
            "in the unit of the catch."
        )
    if lc:
        knife = attempt(
            "yield per recruit",
            lambda: stock.yield_per_recruit(lc / growth.linf, status.m / growth.k),
        )
    if lc and knife and chances and chances.l50 > 0:
        ogive = stock.SelectionOgive(
            chances.l75 / chances.l50,
            frequencies.mid_lengths[0] / growth.linf,
            frequencies.width / growth.linf,
        )
        smooth = attempt(
            "yield with an ogive",
            lambda: stock.yield_per_recruit(lc / growth.linf, status.m / growth.k, ogive),
        )
    maturity, potential = options.maturity or _maturity_lengths(options.vertebrae, catch), None
    if maturity:
        ms = [
            estimates(Growth(*own))[method] if options.m is None else options.m
            for own in draws
            if min(own) > 0
        ]
        sound = draws[draws.min(axis=1) > 0]
        spread = np.cov(np.log([sound[:, 0], ms / sound[:, 1]])) + np.diag([0, m_spread**2])
        potential = attempt(
            "spawning potential",
            lambda: stock.spawning_potential(
                frequencies, growth.linf, status.m / growth.k, *maturity, log_covariance=spread
            ),
        )
        warnings += potential.warnings if potential else ()
    birth = options.vertebrae.rule.birth_date if options.vertebrae else None
    return StockFindings(
        status=status,
        growth=growth,
        growth_from=origin,
        growth_intervals=dict(
            zip(
                ("linf", "k"),
                map(tuple, np.percentile(draws, [2.5, 97.5], axis=0).T.tolist()),
                strict=True,
            )
        ),
        m_from=method if options.m is None else "a typed value",
        m_spread=m_spread,
        m_by_estimator=estimates(growth),
        e_by_estimator={name: 1 - m / status.z for name, m in estimates(growth).items()},
        elefan=fitted,
        wetherall=attempt("Powell-Wetherall estimate", lambda: stock.powell_wetherall(frequencies)),
        catch_curve=curve,
        selection=chances,
        recruitment=attempt(
            "recruitment pattern", lambda: stock.recruitment_pattern(frequencies, growth)
        )
        if frequencies.dates
        else None,
        cohorts=attempt(
            "cohort analysis",
            lambda: stock.cohort_analysis(frequencies, growth, status.m, status.f),
        ),
        per_recruit=knife,
        per_recruit_with_ogive=smooth,
        chance_above={
            name: float(np.mean(status.draws > point))
            for name in ("e_05", "e_01", "e_max")
            if knife and np.isfinite(point := getattr(knife, name))
        },
        spawning_potential=potential,
        warnings=(*status.warnings, *warnings),
        vertebral=vertebral,
        birth_time=year_fraction(birth) if birth else None,
    )


def _maturity_lengths(vertebrae: Source | None, catch: Catch) -> tuple[float, float] | None:
    """Return L50 and L95 of the females, or else of all, in the catch's unit; None if they are unknown."""
    if not (vertebrae and vertebrae.animals.candidates("maturity")):
        return None
    try:
        found = analyse_maturity(
            vertebrae, by=next(iter(vertebrae.animals.candidates("sex")), None)
        )
    except CentrumError:
        return None
    fits, scale = found.ogives["length"], length_factor(found.length_label, catch.length_label)
    fit = fits.get("F", fits[ALL])
    if fit.between:
        half = float(np.mean(fit.between))
        return scale * half, scale * max(fit.between[1], 1.01 * half)
    return None if fit.problem else (scale * fit.x50.estimate, scale * fit.x95.estimate)
