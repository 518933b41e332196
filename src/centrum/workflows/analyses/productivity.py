"""How fast the population can grow: from typed values, or from a study's own."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from centrum import stock
from centrum.formats.tables import cells
from centrum.formats.tables.names import key
from centrum.geometry import Floats
from centrum.growth import Ogive, fit_maternity
from centrum.growth.curves.derived import ages_at, limits_of
from centrum.outcomes import ALL, CentrumError, counted
from centrum.regression import Estimate
from centrum.report.findings import GrowthFindings
from centrum.report.life_findings import MaternityFindings, Productivity, ProductivityFindings
from centrum.stock.demography import bearable_mortality, pups_at_age
from centrum.workflows.analyses.growth import analyse_growth
from centrum.workflows.analyses.growth_fits import only_the_chosen
from centrum.workflows.analyses.growth_options import GrowthOptions
from centrum.workflows.analyses.sizes import analyse_maturity, maturity_of
from centrum.workflows.analyses.sources.interface import Source

Range = tuple[float, float]
_DRAWS, _MATRICES = 1000, 200
_MATERNAL = {
    **dict.fromkeys("1 yes y true pregnant gravid maternal si sim oui".split(), 1.0),
    **dict.fromkeys("0 no n false resting immature nao non".split(), 0.0),
}
# Without an ogive, 95% are taken to be mature this share of the age at maturity later.
_USUAL_WIDTH = 0.15


@dataclass(frozen=True)
class LifeOptions:
    """What is typed in place of a study's own values; each is anywhere between two ends.

    `m` is by default 2 / (age at maturity + greatest age). `f` is added to it from the age `fished_from`.
    """

    maturity_age: Range | None = None
    max_age: Range | None = None
    female_pups: Range | None = None
    gestation: float | None = None
    m: float | None = None
    f: float = 0.0
    fished_from: float = 0.0
    seed: int = 0


def analyse_maternity(
    source: Source,
    length: str | None = None,
    pmax: float | None = None,
    maternal: str | None = None,
) -> MaternityFindings:
    """Fit the share of females that are in maternal condition. Males are left out."""
    table, column = source.animals, source.length_column(length)

    def state(cell: str) -> float:
        if (found := _MATERNAL.get(key(re.sub(r"[.,]0+$", "", cell)))) is None:
            raise ValueError("is not a maternal condition. Write 1 or 0")
        return found

    states = np.array(
        table.parse(table.needed("maternal", maternal), state, missing=cells.has_no_value), float
    )
    females = np.array(source.sexes()) != "M"
    _fill_in_the_immature(source, states, females)
    data = pd.DataFrame(
        {"length": table.numbers(column, must_be="above zero"), "maternal": states}, source.labels()
    )
    data = data[females]
    fit = fit_maternity(data["length"], data["maternal"], pmax=pmax, ids=list(data.index))
    return MaternityFindings(fit, source.length_label(column), data.dropna())


def _fill_in_the_immature(source: Source, states: Floats, females: np.ndarray) -> None:
    """An immature female with an empty cell cannot be breeding. An adult with one is unknown."""
    try:
        mature = maturity_of(source)[0]
    except CentrumError:
        return
    young, adults = (females & np.isnan(states) & (mature == state) for state in (0, 1))
    if adults.any() and not (states[females & (mature == 1)] == 0).any():
        raise CentrumError(
            f"{source.name}: no mature female is marked as not breeding, and {adults.sum()} have an "
            "empty cell, which means unknown. Write 0 for those that do not breed."
        )
    states[young] = 0
    for rows, said in ((young, "Taken as not breeding"), (adults, "Left out of maternity")):
        if rows.any():
            kind = "immature female" if rows is young else "mature female"
            source.animals.remarks.warn(f"{said}: {counted(rows.sum(), kind)} with an empty cell.")


def analyse_productivity(
    source: Source | None,
    typed: LifeOptions,
    options: GrowthOptions | None = None,
    growth: GrowthFindings | None = None,
) -> ProductivityFindings:
    """Give productivity under the ages as they are, and under the other of one and two bands a year."""
    assumed = source.rule.bands_per_year if source else 1.0
    other, rng, notes = 2.0 if assumed == 1 else 1.0, np.random.default_rng(typed.seed), list[str]()
    warnings, ages = list[str](), dict[str, Floats]()
    if (
        source
        and not (typed.maturity_age and typed.max_age)
        and set(source.sexes()) - {""} == {"M"}
    ):
        raise CentrumError(
            f"{source.name} has only males, and productivity rests on females. Give --maturity-age, "
            "--max-age and --female-pups."
        )
    if typed.maturity_age and typed.max_age and max(typed.maturity_age) > min(typed.max_age):
        warnings.append(
            "Some of these ages at maturity are above the greatest age, which is then raised to it."
        )
    pups = (
        _between(typed.female_pups, rng)
        if typed.female_pups
        else _daughters(source, rng, notes, warnings)
    )
    typed = replace(typed, gestation=typed.gestation or (source and source.gestation) or 1.0)
    if source and not (typed.maturity_age and typed.max_age):
        sexes = next(iter(source.animals.candidates("sex")), None)
        options = replace(options or GrowthOptions(error="best"), by=sexes, compares=False)
        growth = growth if growth and "F" in growth.groups else analyse_growth(source, options)
        ages = _ages_of(source, growth, options, typed, notes, warnings)
    rows = {assumed: _with_typed(ages, typed, 1)}
    if source and options and growth and ages and source.age_rule(options.age):
        with suppress(CentrumError):
            again = source.with_bands_per_year(other)
            found = analyse_growth(again, only_the_chosen(options, growth))
            rows[other] = _with_typed(
                _ages_of(again, found, options, typed, [], []), typed, assumed / other
            )
    rows.setdefault(other, {name: own * assumed / other for name, own in rows[assumed].items()})
    results = [_productivity(own, pups, typed, per_year) for per_year, own in rows.items()]
    return ProductivityFindings(
        results[0],
        results[1],
        tuple(notes),
        tuple(warnings),
        typed.f,
        typed.fished_from,
        states_periodicity=bool(source and source.states_periodicity),
    )


def _between(ends: Range, rng: np.random.Generator) -> Floats:
    """Return the middle of a range, and then draws from it. Every value here is laid out so."""
    return np.r_[np.mean(ends), rng.uniform(min(ends), max(ends), _DRAWS)]


def _with_typed(ages: dict[str, Floats], typed: LifeOptions, times: float) -> dict[str, Floats]:
    rng = np.random.default_rng(typed.seed + 1)
    given = {"maturity_age": typed.maturity_age, "max_age": typed.max_age}
    found = ages | {name: times * _between(ends, rng) for name, ends in given.items() if ends}
    if not found.keys() >= given.keys():
        raise CentrumError(
            "Give --maturity-age and --max-age, or a study or table that has ages and maturity."
        )
    return {"width": _USUAL_WIDTH * found["maturity_age"]} | found


def _daughters(
    source: Source | None, rng: np.random.Generator, notes: list[str], warnings: list[str]
) -> Floats:
    if source and source.female_pups:
        return _between((source.female_pups,) * 2, rng)
    if not (
        source and source.animals.candidates("litter") and source.animals.candidates("maternal")
    ):
        raise CentrumError(
            "Give a female's daughters a year: with --female-pups, in the study's protocol, or as "
            "columns 'litter' and 'maternal'. They are half the litter, over the years between litters."
        )
    litters = source.animals.numbers(source.animals.needed("litter"), must_be="zero or more")
    try:
        maternity = analyse_maternity(source).fit
    except CentrumError as error:
        raise CentrumError(f"{error} Or give --female-pups.") from None
    litters, share = litters[litters > 0], maternity.pmax
    warnings += maternity.warnings * (share.estimate == 1)
    if not len(litters):
        raise CentrumError("No litter is filled in. Give --female-pups.")
    notes.append(
        f"Daughters are half of the mean of {len(litters)} litters, times the share that breeds in a year."
    )
    means = np.r_[litters.mean(), rng.choice(litters, (_DRAWS, len(litters))).mean(axis=1)]
    shares = share.estimate + np.nan_to_num(share.se) * np.r_[0, rng.normal(size=_DRAWS)]
    return np.asarray(means / 2 * shares.clip(0.05, 1))


def _ages_of(
    source: Source,
    growth: GrowthFindings,
    options: GrowthOptions,
    typed: LifeOptions,
    notes: list[str],
    warnings: list[str],
) -> dict[str, Floats]:
    """Return the females' age at maturity and greatest age; with no curve of theirs, all animals'."""
    level, rng, found = "F" if "F" in growth.draws else ALL, np.random.default_rng(typed.seed), {}
    whose, fit = "females" if level == "F" else "animals of both sexes", growth.chosen_fits[level]
    if fit.problem:
        raise CentrumError(fit.problem)
    if not typed.max_age:
        rows = np.vstack([fit.values, growth.draws[level]])
        oldest = fit.ages[1]
        reached = (
            ages_at(fit, rows, 0.95 * rows[:, 0])
            if "linf" in fit.parameters
            else np.full(len(rows), oldest)
        )
        found["max_age"] = oldest + (reached.clip(oldest, 3 * oldest) - oldest) * _between(
            (0, 1), rng
        )
        notes.append(
            f"The greatest age lies anywhere from that of the oldest of the {whose} ({oldest:.1f}) to the "
            "age at 95% of L∞, if that is later."
        )
        warnings += fit.warnings
    if not typed.maturity_age:
        ogives = analyse_maturity(
            source, age=options.age, length=options.length, by=options.by
        ).ogives["age"]
        ogive = ogives.get(level, ogives[ALL])
        found |= _maturity_ages(ogive, rng)
        if ogive.between:
            warnings.append(
                f"{ogive.problem} Productivity takes it as uncertain by half a year or more."
            )
        notes.append(f"The age at maturity is that of the {whose}.")
    return found


def _maturity_ages(ogive: Ogive, rng: np.random.Generator) -> dict[str, Floats]:
    if ogive.between:
        middle, reach = np.mean(ogive.between), max(np.ptp(ogive.between) / 2, 0.5)
        return {"maturity_age": _between((max(middle - reach, middle / 2), middle + reach), rng)}
    if ogive.problem:
        raise CentrumError(f"There is no age at maturity. {ogive.problem} Or give --maturity-age.")
    half, z = ogive.x50, np.r_[0, rng.normal(size=_DRAWS)]
    reach = (
        np.nan_to_num([half.estimate - half.lower, half.upper - half.estimate], nan=3 * half.se)
        / 1.96
    )
    ages = np.maximum(half.estimate + z * np.where(z < 0, *reach), 0.1 * half.estimate)
    return {"maturity_age": ages, "width": np.full(len(z), ogive.x95.estimate - half.estimate)}


def _productivity(
    ages: dict[str, Floats], pups: Floats, typed: LifeOptions, bands_per_year: float
) -> Productivity:
    a, width = ages["maturity_age"], ages["width"]
    w = np.r_[ages["max_age"][0], np.maximum(ages["max_age"], a)[1:]]
    values = {"maturity_age": a, "max_age": w, "female_pups": pups, "rmax": stock.rmax(a, w, pups)}
    values["m"] = m = np.full(len(a), typed.m) if typed.m else 2 / (a + w)
    breeding, matrices = a + (typed.gestation or 0), []
    for i in range(1 + _MATRICES * bool(np.ptp([a, w, pups], axis=1).any())):
        years = np.arange(max(round(w[i]), 1) + 1.0)
        z = m[i] + typed.f * (years >= typed.fished_from)
        own = stock.leslie(z, pups_at_age(years, breeding[i], width[i], pups[i]) + 1e-12, a[i])
        matrices.append(
            {name: value for name, value in vars(own).items() if name != "elasticities"}
            | dict(own.elasticities)
        )
    values |= {name: own.to_numpy() for name, own in pd.DataFrame(matrices).items()}
    few = slice(len(matrices))
    values["bearable_z"] = bearable_mortality(breeding[few], width[few], pups[few])
    return Productivity(bands_per_year, **{name: _summary(own) for name, own in values.items()})


def _summary(values: Floats) -> Estimate:
    varies = np.ptp(values) > 1e-12
    spread = (float(values[1:].std()), *limits_of(values[1:])) if varies else (np.nan,) * 3
    return Estimate(float(values[0]), *spread)
