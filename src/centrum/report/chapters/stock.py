"""Chapters about stock status."""

from collections.abc import Mapping

import pandas as pd

from centrum.report import summaries
from centrum.report.figures import stock as figures
from centrum.report.findings import Catch, StockFindings
from centrum.report.page import Block, Chapter, Folded, Picture
from centrum.report.tables import TextTable, fixed, percent, table
from centrum.report.tables.estimates import estimate_cells, interval, ranged
from centrum.stock import Elefan, Growth, LengthCatchCurve, PerRecruit, SpawningPotential
from centrum.stock.mortality import Wetherall
from centrum.stock.recruitment import Recruitment
from centrum.stock.selectivity import Selection

_POINTS = {"e_05": "E0.5 (half the biomass left)", "e_01": "E0.1", "e_max": "Emax (greatest yield)"}
# Zhou et al. (2020) found about this to sustain elasmobranchs; 0.4 is usual for bony fishes.
_SPR_NEEDED = 0.6


def assessment(found: StockFindings, catch: Catch) -> list[Chapter]:
    """Give the verdict, and then each step behind it."""
    status, knife = found.status, found.per_recruit
    values = {"L∞": ("linf", found.growth.linf, 1), "K": ("k", found.growth.k, 3)} | {
        name.upper(): (name, getattr(status, name), 2) for name in "zmfe"
    }
    limits = {**found.growth_intervals, **status.intervals}
    references = [["0.5 (F equals M)", "0.50", percent(status.chance_above_half)]]
    references += [
        [_POINTS[name], fixed(getattr(knife, name), 2), percent(chance)]
        for name, chance in found.chance_above.items()
    ]
    verdict: tuple[Block, ...] = (
        f"Verdict: {status.verdict}. The exploitation rate E is {status.e:.2f} (95% interval "
        f"{interval(status.intervals['e'], 2)}). {_potential(found.spawning_potential)}",
        f"Growth is from {found.growth_from}, and M from {found.m_from}, with a deviation of "
        f"{found.m_spread:g} in ln M. "
        "The method assumes a stock in a steady state, and that the sample shows the catch "
        "of the whole stock. "
        "For slow-growing sharks, an E well below 0.5 may already be too high.",
        table(
            "Estimates, with the uncertainty of growth, M and Z",
            ["", "Estimate", "95% interval"],
            (
                [label, fixed(value, places), interval(limits[name], places)]
                for label, (name, value, places) in values.items()
            ),
        ),
        table(
            "Reference points, each at its best estimate",
            ["Point", "E", "Chance that E is above it"],
            references,
        ),
        mortality_table(found.m_by_estimator, found.e_by_estimator),
    )
    chapters = [
        Chapter("Stock status", verdict, found.warnings, catch.exclusions, summaries.stock(found))
    ]
    if found.elefan:
        anchor = (
            found.birth_time + found.vertebral.t0
            if found.vertebral and found.birth_time is not None
            else found.elefan.anchor
        )
        chapters.append(
            Chapter("ELEFAN", elefan(found.elefan, catch, found.vertebral, anchor).blocks)
        )
    if found.wetherall:
        chapters.append(wetherall(found.wetherall, catch))
    chapters.append(
        Chapter("Catch curve", catch_curve(found.catch_curve, found.selection, catch).blocks)
    )
    if found.recruitment:
        chapters.append(recruitment(found.recruitment, found.growth))
    if found.cohorts is not None:
        chapters.append(cohorts(found.cohorts, catch))
    if found.spawning_potential:
        chapters.append(
            Chapter("Spawning potential", spawning(found.spawning_potential, catch).blocks)
        )
    if knife:
        chapters.append(
            per_recruit([knife, *filter(None, [found.per_recruit_with_ogive])], status.e)
        )
    return chapters


def _potential(found: SpawningPotential | None) -> str:
    if not found:
        return "For the spawning potential too, give the lengths at maturity."
    state = (
        "below"
        if found.spr.upper < _SPR_NEEDED
        else "above"
        if found.spr.lower > _SPR_NEEDED
        else "not clearly above or below"
    )
    return (
        f"The spawning potential is {ranged(found.spr, 100)} percent of that of an unfished stock, "
        f"{state} the {_SPR_NEEDED:.0%} that many sharks need."
    )


def spawning(found: SpawningPotential, catch: Catch, *, exact: bool = False) -> Chapter:
    """Give the spawning potential ratio, and the fit behind it."""
    values = {
        "F / M": fixed(found.f_over_m, 2),
        "Half are caught at": fixed(found.sl50),
        "95% are caught at": fixed(found.sl95),
    }
    doubt = (
        "takes growth and M as exact, and so is far too narrow"
        if exact
        else "carries the uncertainty of growth and M"
    )
    blocks = (
        f"{_potential(found)} The interval {doubt}. "
        "The method assumes that the gear catches the largest animals as well as any.",
        table(
            "Spawning potential from lengths (LBSPR)",
            ["", "Estimate"],
            [["SPR", ranged(found.spr)], *values.items()],
        ),
        Picture(figures.spawning(found, catch), "The catch by length, and the model's fit to it."),
    )
    return Chapter("Spawning potential", blocks, found.warnings)


def mortality_table(
    estimates: Mapping[str, float], rates: Mapping[str, float] | None = None
) -> TextTable:
    """Return each estimate of M, with the E that it would give."""
    rows = (
        [name, fixed(m, 3), *([fixed(rates[name], 2)] if rates else [])]
        for name, m in estimates.items()
    )
    return table(
        "Natural mortality by each estimator that has its inputs",
        ["Estimator", "M", *["E"] * bool(rates)],
        rows,
    )


def elefan(
    fit: Elefan, catch: Catch, vertebral: Growth | None = None, anchor: float = 0.0
) -> Chapter:
    """Give the best curve through the length frequencies."""
    values = {
        "L∞": ("linf", 1),
        "K": ("k", 3),
        "φ′": ("phi_prime", 2),
        "Rn": ("rn", 3),
        "Anchor": ("anchor", 2),
    } | ({"C": ("c", 2), "Winter point": ("winter_point", 2)} if fit.c else {})
    rows = (
        [
            label,
            fixed(getattr(fit, name), places),
            *[interval(fit.intervals.get(name), places)] * bool(fit.intervals),
        ]
        for label, (name, places) in values.items()
    )
    sizes = catch.frequencies.counts
    blocks: list[Block] = [
        table(
            f"ELEFAN I on {sizes.sum():g} animals in {sizes.shape[1]} samples, classes of "
            f"{catch.frequencies.width:g}",
            ["", "Best", *["Bootstrap 95%"] * bool(fit.intervals)],
            rows,
        ),
        Picture(
            figures.restructured(catch, fit, vertebral, anchor),
            "Restructured samples, with peaks dark and troughs pale, and a growth curve for each cohort.",
        ),
    ]
    if fit.surface.rn.size > 1:
        blocks.append(
            Picture(figures.surface(fit), "Rn for each curve tried on the grid; higher is better.")
        )
    return Chapter("ELEFAN", tuple(blocks), fit.warnings)


def wetherall(found: Wetherall, catch: Catch) -> Chapter:
    """Give L∞ and Z / K from the mean lengths."""
    rows = [["L∞", *estimate_cells(found.linf)], ["Z / K", *estimate_cells(found.z_over_k)]]
    blocks = (
        table(
            "Powell-Wetherall; its points are not independent, so the intervals are too narrow",
            ["", "Estimate", "SE", "95% interval"],
            rows,
        ),
        Picture(
            figures.wetherall(found, catch.length_label),
            "The Powell-Wetherall plot. Filled points are used.",
        ),
    )
    return Chapter("Powell-Wetherall", blocks)


def catch_curve(curve: LengthCatchCurve, chances: Selection | None, catch: Catch) -> Chapter:
    """Give Z and the lengths at capture."""
    used = curve.mid_lengths[curve.used]
    blocks: list[Block] = [
        table(
            f"Total mortality from classes {used[0]:g} to {used[-1]:g} (R² = "
            f"{curve.r_squared:.3f}), taking growth as exact",
            ["", "Estimate", "SE", "95% interval"],
            [["Z", *estimate_cells(curve.z)]],
        ),
        Picture(
            figures.catch_curve(curve, chances, catch.length_label),
            "The length-converted catch curve; filled points are used."
            + " Right, the chance of capture, with Lc50 dashed." * bool(chances),
        ),
    ]
    if chances:
        lengths = {
            "Smallest caught (recruitment)": chances.recruitment_length,
            "Lc50": chances.l50,
            "L75": chances.l75,
            "L95": chances.l95,
        }
        blocks.append(
            table(
                "Selection",
                ["", catch.length_label],
                ([name, fixed(length)] for name, length in lengths.items()),
            )
        )
    return Chapter("Catch curve", tuple(blocks), curve.warnings)


def recruitment(found: Recruitment, growth: Growth) -> Chapter:
    """Give the months of recruitment and their pulses."""
    blocks = (
        "The months are those of age 0."
        if growth.t0
        else "With no t0, the months are those in which the curve has length 0, not those of birth.",
        table("Percent in each month", list("JFMAMJJASOND"), [map(fixed, found.percent)]),
        table(
            "Normal pulses (month 1.0 is mid-January)",
            ["Pulse", "Month", "SD", "Share"],
            (
                [i, fixed(p.mean), fixed(p.sd), percent(p.share)]
                for i, p in enumerate(found.pulses, 1)
            ),
        ),
        Picture(figures.recruitment(found), "The recruitment pattern and its pulses."),
    )
    return Chapter("Recruitment", blocks)


def cohorts(found: pd.DataFrame, catch: Catch) -> Chapter:
    """Give numbers and F by length."""
    columns = [
        name.upper() if len(name) == 1 else name.replace("_", " ").capitalize()
        for name in found.columns
    ]
    rows = (
        [f"{length:g}", *(fixed(v, 2 if abs(v) < 100 else 0) for v in rest)]
        for length, *rest in found.itertuples(index=False)
    )
    blocks = (
        Picture(
            figures.cohorts(found, catch.length_label),
            "Cohort analysis by length. The numbers are on the scale of the catch given.",
        ),
        Folded(
            "By length class",
            (table("Cohort analysis; the last class holds all larger animals", columns, rows),),
        ),
    )
    return Chapter("Cohorts", blocks)


def per_recruit(kinds: list[PerRecruit], today: float | None) -> Chapter:
    """Give the reference points under each kind of selection."""
    rows = (
        [
            "Ogive" if kind.ogive else "Knife-edge",
            *(fixed(getattr(kind, name), 3) for name in _POINTS),
        ]
        for kind in kinds
    )
    title = (
        f"Reference points at Lc / L∞ = {kinds[0].lc_ratio:.3g} and M / K = "
        f"{kinds[0].m_over_k:.3g}; a dash is not reached"
    )
    blocks = (
        table(title, ["Selection", "E0.5", "E0.1", "Emax"], rows),
        Picture(
            figures.per_recruit(kinds[0], today),
            "Relative yield and biomass per recruit and, right, isopleths of relative yield."
            + " The dot is today." * (today is not None and 0 <= today < 1),
        ),
    )
    return Chapter("Yield per recruit", blocks)
