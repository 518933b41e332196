"""Counts into ages, the periodicity of bands, and the ages in a catch."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from centrum.ageing import (
    AgeRule,
    CatchCurve,
    age_length_key,
    catch_curve,
    edge_periodicity,
    increment_periodicity,
    marginal_increments,
)
from centrum.ageing.ages import year_fraction
from centrum.ageing.composition import class_of, round_width
from centrum.ageing.periodicity import CYCLES
from centrum.formats.cells import DateOrder
from centrum.formats.radii_table import holds_radii
from centrum.formats.specimen_table import DATE_NAMES
from centrum.formats.table import ID_NAMES, Table
from centrum.growth.allometry import members
from centrum.outcomes import ALL, CentrumError, Exclusion
from centrum.regression import complete
from centrum.report.findings import Alternative, FrequencyFindings, PeriodicityFindings
from centrum.workflows.analyses.growth import USUAL, GrowthOptions, analyse_growth
from centrum.workflows.analyses.sizes import analyse_maturity
from centrum.workflows.source import Source
from centrum.workflows.study_source import StudySource

_EDGES = {
    "opaque": "opaque",
    "o": "opaque",
    "translucent": "translucent",
    "t": "translucent",
    "hyaline": "translucent",
    "h": "translucent",
}


def ages_from_counts(
    source: Source,
    rule: AgeRule,
    *,
    count: str | None = None,
    date: str | None = None,
    date_order: DateOrder | None = None,
    includes_birth_mark: bool = False,
) -> pd.DataFrame:
    """Return id, count and age for each row. The age is missing where a count or a needed date is."""
    table = source.animals
    counts = (
        table.numbers(table.column(count or "count", option="--count"), must_be="a whole number")
        - includes_birth_mark
    )
    if (counts < 0).any():
        raise CentrumError(
            f"{source.path}, row {table.row_numbers[(counts < 0).argmax()]}: a count of 0 "
            "cannot include the birth mark."
        )
    days = table.dates(
        table.column(*([date] if date else DATE_NAMES), option="--date") if rule.dated else None,
        date_order,
    )
    edges = _edge_types(table, table.column("edge_type", "edge") if rule.band_edge else None)
    ages = [
        None if np.isnan(n) else rule.age_at_capture(int(n), day, edge)
        for n, day, edge in zip(counts, days, edges, strict=True)
    ]
    return pd.DataFrame({"id": source.labels(), "count": counts, "age": np.array(ages, float)})


def analyse_periodicity(
    source: Source,
    *,
    date: str | None = None,
    date_order: DateOrder | None = None,
    by: str | None = None,
) -> PeriodicityFindings:
    """Test for a yearly cycle in whichever the data have: radii, a column `mir`, or edge types."""
    table = source.animals
    has_radii = isinstance(source, StudySource) or holds_radii(table)
    ids = table.text(table.column(*ID_NAMES)) if has_radii else source.labels()
    edges = [
        {"opaque": 1.0, "translucent": 0.0}.get(kind or "", np.nan)
        for kind in _edge_types(table, table.find("edge_type", "edge"))
    ]
    data = pd.DataFrame(
        {
            "time": _times(table, date, date_order),
            "edge": edges,
            "group": source.groups(by),
            "ratio": table.numbers(table.find("mir")),
        },
        ids,
    )
    if has_radii:
        if agreed := table.find("agreed"):
            data = data.iloc[
                np.argsort(
                    [cell.casefold() != "true" for cell in table.text(agreed)], kind="stable"
                )
            ]
        radii = source.radii()
        radii = radii[radii["agreed"].astype(bool)] if "agreed" in radii else radii
        if radii.dropna(subset="band").duplicated(["id", "band"]).any():
            raise CentrumError(
                f"{source.path}: some animals have several readings. Choose one with --reader."
            )
        data = data[~data.index.duplicated()].assign(ratio=marginal_increments(radii))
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
    assumed, verdicts = (
        source.rule.bands_per_year,
        {result[ALL].verdict for result in found.values() if result},
    )
    warnings = [
        f"The data favour {verdict}, but the protocol assumes {assumed:g}. Growth rates "
        "depend on this directly."
        for verdict in sorted(verdicts & set(CYCLES[1:]))
        if isinstance(source, StudySource) and CYCLES.index(verdict) != assumed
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


def analyse_frequencies(
    source: Source,
    *,
    age: str | None = None,
    length: str | None = None,
    by: str | None = None,
    width: float | None = None,
) -> FrequencyFindings:
    """Count animals by length class and by age, and make the age-length key."""
    column = source.length_column(length)
    lengths = source.animals.numbers(column, must_be="above zero")
    aged = bool(age or source.animals.find("age"))
    ages, width = (
        source.ages(age) if aged else np.full(len(lengths), np.nan),
        round_width(lengths, 16) if width is None else width,
    )

    def tally(classes: np.ndarray) -> pd.DataFrame:
        return (
            pd.DataFrame({"class": classes, "group": source.groups(by)})
            .value_counts()
            .sort_index()
            .rename("n")
            .reset_index()
        )

    _, exclusions = complete({"length": lengths} | ({"age": ages} if aged else {}), source.labels())
    return FrequencyFindings(
        width,
        tally(class_of(lengths, width)),
        tally(class_of(ages, 1)),
        age_length_key(ages, lengths, width),
        source.length_label(column),
        source.explained(exclusions),
    )


def analyse_catch_curve(
    source: Source,
    *,
    age: str | None = None,
    catch: str | None = None,
    first_age: float | None = None,
    last_age: float | None = None,
) -> tuple[CatchCurve, tuple[Exclusion, ...]]:
    """Estimate Z from ages: a row an animal or, with a column of catches, a row an age."""
    table, ages = source.animals, source.ages(age)
    column = table.column(catch, option="--catch") if catch else table.find("catch")
    catches = table.numbers(column, must_be="zero or more") if column else np.ones(len(ages))
    kept, exclusions = complete({"age": ages, "catch": catches}, source.labels())
    result = catch_curve(ages[kept], catches[kept], first_age=first_age, last_age=last_age)
    caution = (
        "Z holds only if the animals are a random sample of the catch; those chosen for "
        "ageing often are not."
    )
    return replace(
        result, warnings=(*result.warnings, *[caution] * (not column))
    ), source.explained(exclusions)


def _edge_types(table: Table, column: str | None) -> list[str | None]:
    def parse(cell: str) -> str:
        if cell.casefold() not in _EDGES:
            raise ValueError("is not an edge type. Write opaque or translucent")
        return _EDGES[cell.casefold()]

    return table.parse(column, parse)


def _times(table: Table, date: str | None, order: DateOrder | None) -> np.ndarray:
    """Return each capture as a share of the year, from a date or from the middle of a month."""
    if not date and not table.find(*DATE_NAMES) and (column := table.find("month")):
        months = table.numbers(column, must_be="a whole number")
        if ((months < 1) | (months > 12)).any():
            raise CentrumError(
                f"{table.path}, column '{column}': months run from 1 to 12. Correct it."
            )
        return (months - 0.5) / 12
    days = table.dates(table.column(*([date] if date else DATE_NAMES), option="--date"), order)
    return np.array([year_fraction(day) if day else np.nan for day in days])
