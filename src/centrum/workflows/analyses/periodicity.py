"""The periodicity of bands, and what another would mean for growth."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from centrum.ageing import (
    Periodicity,
    edge_periodicity,
    increment_periodicity,
    marginal_increments,
)
from centrum.ageing.ages import year_fraction
from centrum.ageing.periodicity import CYCLES, INCONCLUSIVE, last_bands
from centrum.formats.tables import dates
from centrum.formats.tables.specimens import has_dates
from centrum.growth import Ogive
from centrum.outcomes import ALL, CentrumError, Exclusion
from centrum.regression import complete, members
from centrum.report.findings import Alternative, GrowthFindings, PeriodicityFindings
from centrum.workflows.analyses.ages import edge_types
from centrum.workflows.analyses.growth import analyse_growth
from centrum.workflows.analyses.growth_fits import only_the_chosen
from centrum.workflows.analyses.growth_options import GrowthOptions
from centrum.workflows.analyses.sizes import analyse_maturity
from centrum.workflows.analyses.sources.interface import Source, only_agreed

_FEWEST_IN_A_CLASS, _FEWEST_TO_LEAN = 40, 24
_DIFFERS = "The number of bands a year seems to differ between classes"


def analyse_periodicity(
    source: Source,
    *,
    date: str | None = None,
    by: str | None = None,
) -> PeriodicityFindings:
    """Test for a yearly cycle in whichever the data have: radii, a column `mir`, or edge types."""
    table = source.animals
    ids = table.text(table.needed("id")) if source.has_radii else source.labels()
    edges = [
        {"opaque": 1.0, "translucent": 0.0}.get(kind or "", np.nan)
        for kind in edge_types(table, table.role("edge_type"))
    ]
    data = pd.DataFrame(
        {
            "time": _times(source, date),
            "edge": edges,
            "group": source.groups(by),
            "ratio": table.numbers(table.role("mir")),
        },
        ids,
    )
    if source.has_radii:
        radii = only_agreed(source.marks(), source.path)
        if radii.dropna(subset="band").duplicated(["id", "band"]).any():
            raise CentrumError(
                f"{source.path}: some animals have several readings. Keep one of each."
            )
        data["ratio"] = marginal_increments(radii)
        data["count"] = radii.groupby("id")["band"].max()
    else:
        data["count"] = table.numbers(next(iter(table.candidates("count")), None), [])
    if data[["ratio", "edge"]].isna().all(axis=None):
        raise CentrumError(
            f"{source.path}: periodicity needs radii of animals with two or more bands, a "
            "column 'mir', or edge types."
        )
    data["age"], data["stage"] = _ages(source), _stages(source)
    found, by_age, covers = {}, {}, {}
    exclusions: list[Exclusion] = []
    for name, wanting, analyse in (
        ("ratio", "marginal increment (it takes two bands)", increment_periodicity),
        ("edge", "edge type", edge_periodicity),
    ):
        kept, lacking = complete(
            {"capture date": data["time"], wanting: data[name]}, list(data.index)
        )
        own = data[kept]
        found[name] = {
            level: analyse(own["time"][rows], own[name][rows])
            for level, rows in members(own["group"], own["time"].to_numpy()).items()
            if rows.any()
        }
        if found[name]:
            key = "increments" if name == "ratio" else "edges"
            classes = {
                label: analyse(own["time"][rows], own[name][rows])
                for label, rows in _classes(own).items()
            }
            found[name][ALL], covers[key] = _for_all_ages(found[name][ALL], classes, own["age"])
            by_age[key] = classes
        exclusions += lacking if data[name].notna().any() else ()
    assumed = source.rule.bands_per_year
    verdicts = {result[ALL].verdict for result in found.values() if result}
    warnings = [
        f"The data favour {verdict}, but the ages assume {assumed:g}. Growth rates "
        "depend on this directly."
        for verdict in sorted(verdicts & set(CYCLES[1:]))
        if source.age_rule() and CYCLES.index(verdict) != assumed
    ]
    warnings += [
        own[ALL].reason for own in found.values() if own and own[ALL].reason.startswith(_DIFFERS)
    ]
    return PeriodicityFindings(
        found["ratio"],
        found["edge"],
        tuple(dict.fromkeys(exclusions)),
        tuple(warnings),
        by_age,
        covers,
        *last_bands(data["time"], data["count"], data["ratio"]),
    )


def _ages(source: Source) -> np.ndarray:
    one_column = len(source.animals.candidates("age")) == 1
    return source.ages(None) if one_column else np.full(len(source.animals), np.nan)


def _stages(source: Source) -> list[str]:
    table = source.animals
    return table.text(next(iter([*table.candidates("maturity"), *table.find_all("stage")]), None))


def _classes(data: pd.DataFrame) -> dict[str, np.ndarray]:
    """Divide the animals by age, into as many classes as can each give a verdict; or else by stage."""
    years = np.floor(data["age"].to_numpy())
    known = years[~np.isnan(years)]
    if 2 * len(known) > len(years):
        parts = min(len(known) // _FEWEST_IN_A_CLASS, 3)
        cuts = np.unique(np.quantile(known, np.arange(1, parts) / max(parts, 1), method="lower"))
        which = np.where(np.isnan(years), -1, np.searchsorted(cuts, years))
        found = {_span(years[which == i]): which == i for i in np.unique(which[which >= 0])}
    else:
        stages = data["stage"].to_numpy(str)
        found = {str(own): stages == own for own in np.unique(stages) if own}
    return found if 1 < len(found) <= 6 else {}


def _span(ages: np.ndarray) -> str:
    low, high = np.floor([np.nanmin(ages), np.nanmax(ages)])
    return f"age {low:g}" if low == high else f"ages {low:g} to {high:g}"


def _leaning(found: Periodicity) -> str:
    """Return the verdict; or, short of one, a cycle that AIC prefers to none and clearly to the other."""
    if found.verdict in CYCLES[1:] or not found.models or found.n < _FEWEST_TO_LEAN:
        return found.verdict
    best, other = sorted(CYCLES[1:], key=lambda name: found.models[name].aic)
    aic = {name: model.aic for name, model in found.models.items()}
    return best if aic[best] < min(aic[CYCLES[0]] - 2, aic[other] - 4) else found.verdict


def _for_all_ages(
    whole: Periodicity, classes: Mapping[str, Periodicity], ages: pd.Series
) -> tuple[Periodicity, str]:
    """Return the verdict on all animals, unless classes disagree; and the words for whom it holds."""
    leaning = {name: _leaning(own) for name, own in classes.items()}
    if len({*leaning.values(), whole.verdict} & set(CYCLES[1:])) > 1:
        each = "; ".join(f"{name}, {cycle}" for name, cycle in leaning.items())
        return replace(whole, verdict=INCONCLUSIVE, reason=f"{_DIFFERS}: {each}."), ""
    if whole.verdict == INCONCLUSIVE:
        return whole, ""
    if shown := [name for name, own in classes.items() if own.verdict == whole.verdict]:
        rest = [name for name in classes if name not in shown]
        return (
            whole,
            f", for {' and '.join(shown)}" + f"; not shown for {' or '.join(rest)}" * bool(rest),
        )
    if ages.notna().any():
        return whole, f", for {_span(ages.to_numpy())} taken together"
    return whole, ", for these animals, whose ages are not given"


def alternatives(
    source: Source, options: GrowthOptions, assumed: GrowthFindings
) -> list[Alternative]:
    """Return growth and age at maturity as assumed, and under the other of one and two bands a year."""
    other = source.with_bands_per_year(2 if source.rule.bands_per_year == 1 else 1)
    again = replace(only_the_chosen(options, assumed), compares=False)
    found = []
    for own, growth in ((source, assumed), (other, analyse_growth(other, again))):
        ogives: Mapping[str, Ogive] = {}
        with suppress(CentrumError):
            ogives = analyse_maturity(own, length=options.length, by=options.by).ogives.get(
                "age", {}
            )
        found += [
            Alternative(
                level,
                own.rule.bands_per_year,
                own is source,
                growth.chosen_fits[level],
                ogives[level].x50.estimate if level in ogives else np.nan,
                history.longevity_95,
            )
            for level, history in growth.derived.items()
        ]
    if not found:
        raise CentrumError("There is no growth curve to compare.")
    return sorted(found, key=lambda row: (row.group != ALL, row.group))


def _times(source: Source, date: str | None) -> np.ndarray:
    """Return each capture as a share of the year, from a date or from the middle of a month."""
    table = source.animals
    if not date and not has_dates(table) and (column := table.role("month")):
        return (np.array(table.parse(column, dates.month), float) - 0.5) / 12
    return np.array([year_fraction(day) if day else np.nan for day in source.dates(date)])
