"""Tables of radii: any long or wide one in, and the tidy one out.

In memory, radii are a data frame with one row for each counted mark and at least the columns id,
band (0 is the birth mark), radius, edge_radius, unit and length. An animal or reading with no
mark keeps one row, with band and radius missing.
"""

import re

import numpy as np
import pandas as pd

from centrum.formats.tables import cells
from centrum.formats.tables.table import Table, bare_name, unit_of
from centrum.outcomes import CentrumError

_RADIUS = ("radius", "rad", "band_radius")
_EDGE = (
    *("edge_radius", "radcap", "radius_at_capture", "total_radius"),
    *("centrum_radius", "cr", "vertebral_radius", "vertebra_radius", "vr"),
)
_BIRTH = (
    "birth_radius",
    "birth_mark",
    "birth_mark_radius",
    "birth_band",
    "birth_ring",
    "natal_ring",
    "bm",
)

_WIDE = re.compile(r"(?:rad|radius|r|band|ring|annulus)[\s_.]?(\d+)", re.IGNORECASE)
_KEPT_AS_TEXT = {
    "sex": ("sex",),
    "reader": ("reader", "reading"),
    "round": ("round",),
    **{name: (name,) for name in ("section", "technique", "vertebra", "edge_type", "readability")},
    **{name: (name,) for name in ("unreadable_reason", "note", "status", "assisted")},
    "convention": ("convention",),
}


def holds_radii(table: Table) -> bool:
    """Say whether a table has a column of radii at the edge."""
    return bool(table.find_all(*_EDGE))


def holds_bands(table: Table) -> bool:
    """Say whether a table has radii of bands, in one column or in one for each."""
    return bool(table.find_all(*_RADIUS) or _wide_columns(table))


def read_radii(table: Table, length: str | None = None, *, needs_edge: bool = True) -> pd.DataFrame:
    """Return a table's radii, from a row for each band or a column for each (rad1, rad2, ...).

    A band numbered above the animal's count is RFishBC's row for the edge, and is no band.
    `length` is the column of body lengths, if they are wanted.
    """
    animals = pd.DataFrame({"id": table.text(table.id_column())})
    for name, spellings in _KEPT_AS_TEXT.items():
        if column := table.find(*spellings):
            animals[name] = table.text(column)
    if column := table.find("agreed"):
        animals["agreed"] = list(map(cells.is_true, table.text(column)))
    unnamed = (animals["id"] == "") & animals.get("agreed", True)
    if unnamed.any():
        row = table.row_numbers[unnamed.argmax()]
        raise CentrumError(f"{table.path}, row {row}: the id is empty. Fill it in on every row.")
    animals["length"] = table.numbers(length, must_be="above zero")
    animals["count"] = table.numbers(table.find("count", "agecap"), must_be="zero or more")
    wide = _wide_columns(table)
    if needs_edge or holds_radii(table):
        animals["edge_radius"], animals["unit"] = _measures(table, _EDGE)
    else:
        animals["edge_radius"] = np.nan
        animals["unit"] = unit_of(
            next(iter([*table.find_all(*_RADIUS), *wide.values()]), "")
        ).lower()
    if wide and not table.find_all(*_RADIUS):
        radii = _from_wide(table, animals, wide)
    else:
        band = table.column("band", "ann", "annulus", "band_number", option="--column band=NAME")
        radius, units = _measures(table, _RADIUS)
        _check_units(table, units, animals["unit"])
        radii = animals.assign(band=table.numbers(band, must_be="a whole number"), radius=radius)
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


def _wide_columns(table: Table) -> dict[int, str]:
    wide = {int(match[1]): c for c in table.columns if (match := _WIDE.fullmatch(bare_name(c)))}
    if wide and (birth := table.find(*_BIRTH)):
        wide.setdefault(0, birth)
    return wide


def _measures(table: Table, names: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's value and unit, from the first of the columns that it has filled in."""
    columns = table.find_all(*names)
    if len({unit_of(column) for column in columns}) < max(len(columns), 1):
        columns = [table.column(*names, option=f"--column {names[0]}=NAME")]
    values = np.full(len(table.rows), np.nan)
    units = np.full(len(table.rows), unit_of(columns[0]).lower(), dtype=object)
    for column in columns:
        found = table.numbers(column, must_be="above zero")
        wanted = np.isnan(values) & ~np.isnan(found)
        values[wanted], units[wanted] = found[wanted], unit_of(column).lower()
    stated = np.array(table.text(table.find("unit", "radius_unit")), dtype=object)
    return values, np.where(np.isnan(values), "", np.where(units == "", stated, units))


def _check_units(table: Table, of_bands: np.ndarray, of_edges: pd.Series) -> None:
    clash = (of_bands != of_edges) & (of_bands != "") & (of_edges != "")
    if clash.any():
        raise CentrumError(
            f"{table.path}, row {table.row_numbers[clash.argmax()]}: the band's radius and the "
            "edge's are in different units. Convert them to one."
        )


def _from_wide(table: Table, animals: pd.DataFrame, columns: dict[int, str]) -> pd.DataFrame:
    for column in columns.values():
        _check_units(table, np.full(len(animals), unit_of(column).lower()), animals["unit"])
    long = pd.concat(
        animals.assign(band=float(band), radius=table.numbers(column, must_be="above zero"))
        for band, column in sorted(columns.items())
    )
    kept = long[long["radius"].notna() | long["band"].between(1, long["count"])]
    return (
        pd.concat([kept, animals.drop(kept.index.unique())])
        .sort_index(kind="stable")
        .reset_index(drop=True)
    )
