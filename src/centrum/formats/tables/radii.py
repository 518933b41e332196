"""Tables of radii: any long or wide one in, and the tidy one out.

In memory, radii are a data frame with one row for each counted mark and at least the columns id,
band (0 is the birth mark), radius, edge_radius, unit and length. An animal or reading with no
mark keeps one row, with band and radius missing.
"""

import re

import numpy as np
import pandas as pd

from centrum.formats.tables import cells
from centrum.formats.tables.names import ROLES, bare_name, key, numbered
from centrum.formats.tables.table import Table
from centrum.formats.tables.units import factor, unit_named
from centrum.outcomes import CentrumError

_KEPT_AS_TEXT = (
    *("sex", "reader", "round", "section", "technique", "vertebra", "edge_type", "readability"),
    *("unreadable_reason", "note", "status", "assisted", "convention"),
)


def holds_bands(table: Table) -> bool:
    """Say whether a table has radii or increments of bands, in one column or in one for each."""
    return bool(radius_columns(table)[0])


def radius_columns(table: Table) -> tuple[list[str], bool]:
    """Return the columns that measure the bands, and whether they hold increments."""
    for what in ("radius", "increment"):
        long, wide = table.candidates(what), _wide_columns(table, what)
        if long and (table.candidates("band") or not wide):
            return long, what == "increment"
        if wide:
            return [column for _, column in sorted(wide.items())], what == "increment"
    return [], False


def read_radii(table: Table, length: str | None = None, *, needs_edge: bool = True) -> pd.DataFrame:
    """Return a table's radii, from a row for each band or a column for each (rad1, rad2, ...).

    Increments are added up. A band numbered above the animal's count is the edge, and is no band.
    `length` is the column of body lengths, if they are wanted.
    """
    animals = pd.DataFrame({"id": table.text(table.needed("id"))})
    for name in _KEPT_AS_TEXT:
        if column := table.find(name):
            animals[name] = table.text(column)
    if column := table.find("agreed"):
        animals["agreed"] = table.data[column].each(cells.is_true, bool)
    unnamed = (animals["id"] == "") & animals.get("agreed", True)
    if unnamed.any():
        raise CentrumError(
            f"{table.source}, {table.rows_text(np.flatnonzero(unnamed))}: the id is empty. Fill it "
            "in on every row."
        )
    animals["length"] = table.numbers(length, must_be="above zero")
    animals["count"] = table.numbers(table.role("count"), must_be="zero or more")
    animals["edge_radius"], animals["unit"] = _measures(table, "edge_radius")
    columns, summed = radius_columns(table)
    what = "increment" if summed else "radius"
    if columns and columns != table.candidates(what):
        radii = _from_wide(table, animals, _wide_columns(table, what))
    else:
        if not columns:
            table.needed(what)
        band = _band_numbers(table)
        radii = _with_radius(table, animals, *_measures(table, what)).assign(band=band)
    if summed:
        radii["radius"] = _running_sums(radii)
    if not table.candidates("edge_radius"):
        beyond = radii["radius"].where(radii["band"] == radii["count"] + 1)
        radii["edge_radius"] = beyond.groupby([radii[k] for k in reading_keys(radii)]).transform(
            "max"
        )
        if needs_edge and beyond.isna().all():
            table.needed("edge_radius")
    at_edge = (radii["band"] > radii["count"]) & (
        np.isclose(radii["radius"], radii["edge_radius"], rtol=1e-3) | radii["radius"].isna()
    )
    radii.loc[at_edge, ["band", "radius"]] = np.nan
    has_marks = radii.groupby(reading_keys(radii))["band"].transform("count") > 0
    return radii[~(at_edge & has_marks)].reset_index(drop=True)


def reading_keys(radii: pd.DataFrame) -> list[str]:
    """Return the columns that tell one reading from another."""
    return [name for name in ("id", "section", "reader", "round") if name in radii]


def by_unit(radii: pd.DataFrame, *names: str) -> pd.DataFrame:
    """Give each unit its own columns of these measures, so that no one can pool two by mistake."""
    tidy = radii.drop(columns=[*names, "unit"])
    measured = set(radii["unit"][radii[list(names)].notna().any(axis=1)])
    for unit in ["mm", "px"] if measured <= {"mm", "px"} else sorted(measured):
        for name in names:
            tidy[f"{name}_{unit}".rstrip("_")] = radii[name].where(radii["unit"] == unit)
    return tidy


def _band_numbers(table: Table) -> np.ndarray:
    """The birth mark is band 0, and may be given by its name."""
    name = table.needed("band")
    numbers = table.data[name].changed(
        lambda text: (
            "0" if ROLES["birth_radius"].rank(text) == 0 or key(text) in ("b", "birth") else text
        )
    )
    return table.with_columns({name: numbers}).numbers(name, must_be="a whole number")


def _wide_columns(table: Table, what: str) -> dict[int, str]:
    wide = {
        number: column
        for column in table.columns
        for name in table.names_of(column)
        if (number := numbered(name, what)) is not None
    }
    if not wide and what == "radius" and table.candidates("edge_radius"):
        # Without the edge's radius beside them, B1 and B2 may be a reader's two rounds.
        matches = (re.fullmatch(r"b(\d+)", key(bare_name(column))) for column in table.columns)
        wide = {int(own[1]): name for own, name in zip(matches, table.columns, strict=True) if own}
    if wide and (birth := table.role("birth_radius")):
        wide.setdefault(0, birth)
    return wide


def _measures(table: Table, role: str) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's value and unit, from the first of the role's columns that it has filled in."""
    columns = table.candidates(role)
    if len(set(map(table.unit, columns))) < len(columns):
        columns = [table.needed(role)]
    values, units = np.full(len(table), np.nan), np.full(len(table), "", dtype=object)
    for column in columns:
        found, own = _measure(table, column)
        wanted = np.isnan(values) & ~np.isnan(found)
        values[wanted], units[wanted] = found[wanted], own[wanted]
    return values, units


def _measure(table: Table, column: str) -> tuple[np.ndarray, np.ndarray]:
    values, stated = table.numbers(column, must_be="above zero"), table.find("unit", "radius_unit")
    units = np.full(len(table), table.unit(column), dtype=object)
    if stated and not table.unit(column):
        units = table.data[stated].each(lambda text: unit_named(text) or text, object)
    return values, np.where(np.isnan(values), "", units)


def _with_radius(
    table: Table, animals: pd.DataFrame, values: np.ndarray, units: np.ndarray
) -> pd.DataFrame:
    """Add the bands' radii, in the unit of the edge's."""
    edges = animals["unit"].to_numpy(object)
    values, differ = values.copy(), (units != edges) & (units != "") & (edges != "")
    for unit, wanted in set(zip(units[differ], edges[differ], strict=True)):
        rows = (units == unit) & (edges == wanted)
        if (ratio := factor(unit, wanted)) is None:
            raise CentrumError(
                f"{table.source}, {table.rows_text(np.flatnonzero(rows))}: the band's radius and "
                "the edge's are in different units. Convert them to one."
            )
        values[rows] *= ratio
    return animals.assign(radius=values, unit=np.where(edges == "", units, edges))


def _from_wide(table: Table, animals: pd.DataFrame, columns: dict[int, str]) -> pd.DataFrame:
    long = pd.concat(
        _with_radius(table, animals, *_measure(table, column)).assign(band=float(band))
        for band, column in sorted(columns.items())
    )
    kept = long[long["radius"].notna() | long["band"].between(1, long["count"])]
    return (
        pd.concat([kept, animals.drop(kept.index.unique())])
        .sort_index(kind="stable")
        .reset_index(drop=True)
    )


def _running_sums(radii: pd.DataFrame) -> pd.Series:
    """Beyond a missing increment, no radius is known."""
    ordered = radii.sort_values("band", kind="stable")
    readings = [ordered[name] for name in reading_keys(radii)]
    before = ordered["band"].groupby(readings).shift(fill_value=0)
    gap = (ordered["radius"].isna() | (ordered["band"] - before > 1)).groupby(readings).cummax()
    return ordered["radius"].groupby(readings).cumsum().round(12).mask(gap)
