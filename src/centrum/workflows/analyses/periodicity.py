"""The periodicity of bands, and what another would mean for growth."""

from contextlib import suppress

import numpy as np
import pandas as pd

from centrum.ageing import (
    edge_periodicity,
    increment_periodicity,
    marginal_increments,
)
from centrum.ageing.ages import year_fraction
from centrum.ageing.periodicity import CYCLES
from centrum.formats.tables import dates
from centrum.formats.tables.specimens import has_dates
from centrum.outcomes import ALL, CentrumError, Exclusion
from centrum.regression import complete, members
from centrum.report.findings import Alternative, PeriodicityFindings
from centrum.workflows.analyses.ages import edge_types
from centrum.workflows.analyses.growth import analyse_growth
from centrum.workflows.analyses.growth_options import USUAL, GrowthOptions
from centrum.workflows.analyses.sizes import analyse_maturity
from centrum.workflows.analyses.sources.interface import Source, only_agreed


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
    if data[["ratio", "edge"]].isna().all(axis=None):
        raise CentrumError(
            f"{source.path}: periodicity needs radii of animals with two or more bands, a "
            "column 'mir', or edge types."
        )
    found = {}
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
        exclusions += lacking if data[name].notna().any() else ()
    assumed = source.rule.bands_per_year
    verdicts = {result[ALL].verdict for result in found.values() if result}
    warnings = [
        f"The data favour {verdict}, but the ages assume {assumed:g}. Growth rates "
        "depend on this directly."
        for verdict in sorted(verdicts & set(CYCLES[1:]))
        if source.age_rule() and CYCLES.index(verdict) != assumed
    ]
    return PeriodicityFindings(
        found["ratio"], found["edge"], tuple(dict.fromkeys(exclusions)), tuple(warnings)
    )


def alternatives(
    source: Source, *, length: str | None = None, by: str | None = None
) -> list[Alternative]:
    """Return growth and age at maturity as assumed, and under the other of one and two bands a year."""
    assumed, found = source.rule.bands_per_year, []
    for own in (source, source.with_bands_per_year(2 if assumed == 1 else 1)):
        growth, ogives = analyse_growth(own, GrowthOptions(length=length, by=by)), {}
        with suppress(CentrumError):
            ogives = dict(analyse_maturity(own, length=length, by=by).ogives.get("age", {}))
        for level, history in growth.derived.items():
            linf, k, t0 = growth.groups[level][USUAL].values
            mature = ogives[level].x50.estimate if level in ogives else np.nan
            found.append(
                Alternative(
                    level,
                    own.rule.bands_per_year,
                    own is source,
                    linf,
                    k,
                    t0,
                    mature,
                    history.longevity_95,
                )
            )
    return sorted(found, key=lambda row: (row.group != ALL, row.group))


def _times(source: Source, date: str | None) -> np.ndarray:
    """Return each capture as a share of the year, from a date or from the middle of a month."""
    table = source.animals
    if not date and not has_dates(table) and (column := table.role("month")):
        return (np.array(table.parse(column, dates.month), float) - 0.5) / 12
    return np.array([year_fraction(day) if day else np.nan for day in source.dates(date)])
