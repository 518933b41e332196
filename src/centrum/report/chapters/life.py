"""Chapters about marked animals, breeding, productivity and positions."""

from collections.abc import Mapping, Sequence
from math import isfinite

from centrum.outcomes import ALL, counted
from centrum.report.figures import life as figures
from centrum.report.life_findings import (
    MaternityFindings,
    PositionFindings,
    ProductivityFindings,
    TagFindings,
    ValidationFindings,
)
from centrum.report.page import Block, Chapter, Picture, Summary
from centrum.report.tables import fixed, p_value, table
from centrum.report.tables.estimates import estimate_cells, ranged
from centrum.report.tables.growth import symbol

_OF_TAGS = {
    "nu": "CV of growth",
    "s": "Error of measuring",
    "m": "Bias of measuring",
    "p": "Share of outliers",
    "u": "Strength of seasons",
    "w": "Time of fastest growth",
    "sd_smallest": "SD at the least length",
    "sd_largest": "SD at the greatest",
}
_OF_PRODUCTIVITY = {
    "maturity_age": "Age at maturity",
    "max_age": "Greatest age",
    "female_pups": "Daughters a year",
    "m": "M a year",
    "rmax": "rmax a year",
    "bearable_z": "Z that holds the stock steady",
    "growth_rate": "λ",
    "offspring": "Daughters in a lifetime (R0)",
    "generation_time": "Generation time, years",
    "fecundity": "Elasticity: fecundity",
    "juvenile_survival": "Elasticity: juveniles' survival",
    "adult_survival": "Elasticity: adults' survival",
}


def validation(found: ValidationFindings) -> Chapter:
    """Give the number of bands a year that marked animals laid."""
    result = found.result
    low, high = result.lengths
    sizes = f", at {found.length_label} from {low:.0f} to {high:.0f}" if isfinite(low) else ""
    verdict = f"Bands, by {counted(result.n, 'chemically marked animal')}: {result.verdict}{sizes}."
    rows = [
        [
            "All",
            *estimate_cells(result.bands_per_year),
            p_value(result.p_one),
            p_value(result.p_two),
        ],
        *(
            [f"{found.length_label} {name}", *estimate_cells(own), "", ""]
            for name, own in result.by_size.items()
        ),
    ]
    trend = f" For a trend with size, p is {p_value(result.p_size)}." * isfinite(result.p_size)
    blocks = (
        f"{verdict}{trend} Bands may stop forming in animals larger than those that were marked.",
        table(
            "Band pairs a year beyond the mark",
            ["Animals", "Rate", "SE", "95% interval", "p that it is 1", "p that it is 2"],
            rows,
        ),
        Picture(
            figures.bands_at_liberty(found),
            "Band pairs beyond a chemical mark. The shade is the rate's 95% interval.",
        ),
    )
    method = (
        "The number of band pairs a year was estimated as all those beyond the chemical marks, over "
        "all the years at liberty, and was tested against one and two."
    )
    return Chapter(
        "Validation", blocks, found.warnings, result.exclusions, Summary((verdict,), method)
    )


def tags(found: TagFindings) -> Chapter:
    """Give growth from tags, and how it agrees with growth from ages."""
    models = {
        "Fabens's model": found.fabens,
        "Francis's model": found.francis,
        "Ages and tags together": found.ages_and_tags,
    }
    blocks: list[Block] = []
    for title, fits in models.items():
        sound = {level: fit for level, fit in fits.items() if not fit.problem}
        if not sound:
            continue
        first = next(iter(sound.values()))
        rows: list[Sequence[object]] = [
            ["Animals", *(fit.n for fit in sound.values())],
            *(
                [
                    _OF_TAGS.get(name) or _of_growth(name, first.fixed),
                    *(ranged(fit.parameters[name]) for fit in sound.values()),
                ]
                for name in first.parameters
            ),
        ]
        blocks.append(
            table(f"{title}, in {found.length_label}, with 95% intervals", ["", *sound], rows)
        )
    pace, said = found.pace.get(ALL), ""
    if pace and isfinite(pace.estimate):
        said = f"Tagged animals grow {ranged(pace)} times as fast as the curve from ages says."
        groups = "; ".join(
            f"{level} {ranged(own)}" for level, own in found.pace.items() if level != ALL
        )
        blocks.insert(
            0,
            f"{said} If the ages are right, that is about 1."
            + f" By group: {groups}." * bool(groups),
        )
    caption = (
        "Growth of tagged animals. Each line starts on the curve at its length of release, and should "
        "follow it. Yearly growth is shown for the longer times at liberty."
    )
    blocks.append(Picture(figures.tags(found), caption))
    method = (
        "Growth was fitted to the increments of tagged animals by least squares (Fabens 1965) and by "
        "maximum likelihood (Francis 1988)"
        + ", and to ages and tags together, with each age at release as a parameter"
        * bool(found.ages_and_tags)
    )
    return Chapter(
        "Tags",
        tuple(blocks),
        found.warnings,
        found.exclusions,
        Summary((said,) * bool(said), f"{method}."),
    )


def _of_growth(name: str, lengths: Mapping[str, float]) -> str:
    return f"Growth a year at {lengths[name[1:]]:g}" if name[1:] in lengths else symbol(name)


def maternity(found: MaternityFindings) -> Chapter:
    """Give the length at which females breed, and the share that does in a year."""
    fit = found.fit
    rows = {"L50": fit.l50, "L95": fit.l95, "Share of adults that breed in a year": fit.pmax}
    blocks = (
        table(
            f"Maternity of {counted(fit.n, 'female')}, in {found.length_label}; AIC {fixed(fit.aic)}",
            ["", "Estimate", "SE", "95% interval"],
            ([name, *estimate_cells(own)] for name, own in rows.items()),
        ),
        Picture(
            figures.maternity(found),
            "The maternity ogive. Dots above are females that will give birth this season.",
        ),
    )
    method = "Maternity was fitted by a logistic curve with an upper limit (Harry et al. 2024)."
    values = {"Length at maternity": {"F": ranged(fit.l50)}}
    return Chapter("Maternity", blocks, fit.warnings, fit.exclusions, Summary((), method, values))


def productivity(found: ProductivityFindings) -> Chapter:
    """Give rmax and the Leslie matrix's results, under each periodicity."""
    both = found.assumed, found.other_periodicity
    headings = [f"{own.bands_per_year:g} a year{' (assumed)' * (own is both[0])}" for own in both]
    halved = ""
    if not found.states_periodicity:
        headings = ["The ages as given", "Half those ages"]
        halved = (
            " The last column holds if the ages took one band pair a year, and two really form."
        )
    fished = f" The matrix has F = {found.f:g} from age {found.fished_from:g}." * bool(found.f)
    blocks = (
        f"The population can grow by at most {ranged(both[0].rmax)} a year (rmax). Fishing that takes more "
        f"than that drives it to nothing, and the F of greatest yield is about half of it. "
        + " ".join(found.notes),
        table(
            "Productivity under each number of band pairs a year, with 95% intervals",
            ["", *headings],
            (
                [label, *(ranged(getattr(own, name)) for own in both)]
                for name, label in _OF_PRODUCTIVITY.items()
            ),
        ),
        "rmax takes M as 2 / (age at maturity + greatest age). The intervals carry only the "
        f"uncertainty of the first three rows, and none of M's own.{fished}{halved}",
    )
    method = (
        "The greatest rate of population increase was found from the age at maturity, the greatest age "
        "and the daughters a year (Pardo et al. 2016), and λ, generation time and elasticities from a "
        "Leslie matrix (Caswell 2001). Intervals came from random draws of those inputs."
    )
    values = {"rmax a year": {"F": ranged(both[0].rmax)}}
    return Chapter("Productivity", blocks, found.warnings, (), Summary((), method, values))


def positions(found: PositionFindings) -> Chapter:
    """Show where the animals were caught."""
    caption = f"Where {counted(len(found.data), 'animal')} were caught. Land is from NOAA's GLOBE elevations."
    return Chapter(
        "Positions", (Picture(figures.positions(found), caption),), found.warnings, found.exclusions
    )
