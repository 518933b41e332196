"""Chapters about the timing of bands, and the ages in a sample."""

from collections.abc import Sequence
from math import isfinite

from centrum.ageing import CatchCurve
from centrum.ageing.periodicity import CYCLES, Cycle
from centrum.outcomes import ALL, Exclusion
from centrum.report import summaries
from centrum.report.figures import ages as figures
from centrum.report.findings import Alternative, FrequencyFindings, PeriodicityFindings
from centrum.report.page import Block, Chapter, Folded, Picture
from centrum.report.tables import Cell, fixed, p_value, table
from centrum.report.tables.estimates import estimate_cells
from centrum.report.tables.growth import symbol

_KINDS = {"Marginal increment": "increments", "Edge type": "edges"}


def periodicity(found: PeriodicityFindings) -> Chapter:
    """Give the evidence for no cycle, one band a year, or two."""
    kinds = {"Marginal increment": found.increments, "Edge type": found.edges}
    results = {
        f"{kind}: {level}": result
        for kind, groups in kinds.items()
        for level, result in (*groups.items(), *found.by_age.get(_KINDS[kind], {}).items())
    }
    blocks: list[Block] = [
        f"{kind}: {groups[ALL].verdict}{found.covers[_KINDS[kind]]}. {groups[ALL].reason}".strip()
        for kind, groups in kinds.items()
        if groups
    ]
    rows = (
        [
            name,
            r.n,
            p_value(r.p),
            *(_criteria(r.models[c]) if r.models else "-" for c in CYCLES),
            r.verdict,
        ]
        for name, r in results.items()
    )
    blocks.append(
        table(
            "Do months differ (p, by "
            f"{' and '.join(dict.fromkeys(r.test for r in results.values()))}), and each "
            "cycle's AIC (BIC); lower is better",
            ["Evidence", "n", "p", *(c.capitalize() for c in CYCLES), "Verdict"],
            rows,
        )
    )
    if results:
        caption = (
            "Monthly means with standard errors, and the three models. The ratio is the "
            "margin over the last complete band pair."
        )
        months = (
            table(
                name,
                ["Month", "n", "Mean", "SE"],
                (
                    [m, n, fixed(mean, 2), fixed(se, 2)]
                    for m, n, mean, se in r.months.itertuples(index=False)
                ),
            )
            for name, r in results.items()
        )
        blocks += [
            Picture(figures.periodicity(found), caption),
            Folded("By month", tuple(months), in_terminal=False),
        ]
    if isfinite(found.last_bands_p):
        caption = (
            "Animals whose last band is odd, and even. With two bands a year, each kind has its own season. "
            f"For a change in their shares with the month, p is {p_value(found.last_bands_p)}."
        )
        blocks.append(Picture(figures.odd_and_even(found), caption))
    return Chapter(
        "Periodicity", tuple(blocks), found.warnings, found.exclusions, summaries.periodicity(found)
    )


def _criteria(cycle: Cycle) -> str:
    return Cell.of(f"{fixed(cycle.aic)} ({fixed(cycle.bic)})", AIC=cycle.aic, BIC=cycle.bic)


def other_periodicity(rows: Sequence[Alternative]) -> Chapter:
    """Show what the other number of bands a year would do to growth and maturity."""
    matured = any(isfinite(r.age_at_maturity) for r in rows)
    cells = (
        [
            r.group,
            f"{r.bands_per_year:g}{' (assumed)' * r.assumed}",
            *(estimate_cells(own)[0] for own in r.fit.parameters.values()),
            *[fixed(r.age_at_maturity)] * matured,
            fixed(r.longevity),
        ]
        for r in rows
    )
    return Chapter(
        "If the periodicity is wrong",
        (
            "The same counts give very different growth under one band a year and under two.",
            table(
                f"The curve '{rows[0].fit.label}' under each periodicity",
                [
                    "Group",
                    "Bands a year",
                    *map(symbol, rows[0].fit.parameters),
                    *["Age at maturity"] * matured,
                    "Longevity",
                ],
                cells,
            ),
        ),
    )


def frequencies(found: FrequencyFindings) -> Chapter:
    """Give the numbers by length and by age, and the age-length key."""
    blocks: list[Block] = (
        [Picture(figures.frequencies(found), "Animals by length class and by age.")]
        if len(found.lengths)
        else []
    )
    if len(found.key):
        key = found.key.pivot(index="length", columns="age", values="n")
        rows = (
            [f"{low:g} to <{low + found.width:g}", *(f"{n:g}" if n > 0 else "" for n in row)]
            for low, *row in key.itertuples()
        )
        columns = [found.length_label, *(f"{age:g}" for age in key.columns)]
        blocks.append(
            Folded(
                "Age-length key",
                (table("Animals of each age in each length class", columns, rows),),
            )
        )
    else:
        totals = found.lengths.groupby("class")["n"].sum()
        blocks.append(
            table(
                "Animals in each length class",
                [found.length_label, "n"],
                ([f"{low:g} to <{low + found.width:g}", n] for low, n in totals.items()),
            )
        )
    if (estimated := found.estimated_ages) is not None:
        blocks.append(
            table(
                f"Ages of {found.estimated_for}, by the key",
                ["Group", "Age", "Animals", "Share %"],
                (
                    [group, f"{age:g}", fixed(n), fixed(100 * share)]
                    for group, age, n, share in estimated.itertuples(index=False)
                ),
            )
        )
    return Chapter("Lengths and ages", tuple(blocks), found.warnings, found.exclusions)


def catch_curve(found: CatchCurve, exclusions: tuple[Exclusion, ...]) -> Chapter:
    """Give total mortality from the ages."""
    ages = found.catches["age"][found.catches["used"]]
    best = "chapman_robson_after_peak"
    known = {
        name: z for name, z in {best: found.z[best], **found.z}.items() if isfinite(z.estimate)
    }
    rows = (
        [
            name.replace("chapman_robson", "Chapman-Robson").replace("_", " "),
            *estimate_cells(z)[:2],
            estimate_cells(z)[2] if name == next(iter(known)) else "-",
        ]
        for name, z in known.items()
    )
    size = f" (n = {found.n:g})" * (best in known)
    blocks = (
        table(
            f"Total mortality Z a year, from ages {ages.min():g} to {ages.max():g}{size}"
            + ". The other methods' intervals hold the truth too seldom to be given"
            * (len(known) > 1),
            ["Method", "Z", "SE", "95% interval"],
            rows,
        ),
        Picture(figures.catch_curve(found), "The catch curve. Filled points are used."),
    )
    return Chapter(
        "Mortality from ages", blocks, found.warnings, exclusions, summaries.catch_curve(found)
    )
