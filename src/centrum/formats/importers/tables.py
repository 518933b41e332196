"""Counts or radii in any table, ObjectJ's among them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from centrum.ageing import AgeRule
from centrum.formats.importers.incoming import ImportedData
from centrum.formats.importers.rows import specimens_in
from centrum.formats.tables.meaning.meaning import Meaning
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.meaning.statement import statement
from centrum.formats.tables.meaning.understanding import understand
from centrum.formats.tables.periodicity import PERIODICITY
from centrum.formats.tables.radii import read_radii, reading_keys
from centrum.formats.tables.table import Table
from centrum.formats.tables.units import factor
from centrum.outcomes import CentrumError, Exclusion, some_of

_COPIED = ("note", "readability", "edge_type", "unreadable_reason")
_TAKEN = ("id", "sex", "length", "weight", "date", "maturity", "age", "reader")
# In years.
_SAME_AGE = 0.2


def read(paths: Sequence[Path], imported: ImportedData) -> None:
    """Take the columns `reads` as counts, a column `count` as one reader's, or else radii."""
    options = imported.options
    request = Request(
        needs=("id",),
        uses=("radii",) * (not options.reads),
        sheet=options.sheet,
        columns=options.columns,
        reads=options.reads,
        date_order=options.date_order,
        skip_bad_cells=options.skip_bad_cells,
        is_known_id=imported.study.specimens.__contains__ if imported.study.specimens else None,
    )
    for path in paths:
        meaning = understand(path, request)
        place = len(imported.understood)
        with meaning.table.remarks.in_one_go():
            (_radii if meaning.has_radii and not options.reads else _counts)(meaning, imported)
        # It counts the bad cells, which are known only now.
        imported.understood.insert(place, statement(meaning))
        imported.warnings += meaning.table.remarks.warnings


def _counts(meaning: Meaning, imported: ImportedData) -> None:
    table, long = meaning.table, meaning.long_reads
    if long:
        table = table.with_columns({}, count=long.value, reader=long.by[0])
    if imported.options.reads and not long:
        columns = {name: table.column(name, option="--reads") for name in imported.options.reads}
    elif len(own := table.candidates("count")) == 1:
        columns = {"": own[0]}
    else:
        fault = "several columns have counts" if own else "no column named 'count'"
        raise CentrumError(
            f"{table.source}: {fault}. Its columns are: {some_of(table.columns, 40)}. "
            "Name the readers' columns with --reads, or one reader's with --column count=NAME."
        )
    specimens = specimens_in(table, imported, imported.options.date_order)
    rows, ids = table.records("reader", "round", "section"), table.text(table.needed("id"))
    _compare_ages(table, list(columns.values()), imported)
    taken = {*columns.values(), *table.find_all("round", "section", PERIODICITY)}
    taken |= {name for role in _TAKEN for name in table.candidates(role)}
    taken |= {name for specimen in specimens.values() for name in specimen.other}
    if left := [name for name in table.columns if name not in taken]:
        imported.understood.append(
            f"Not imported: {some_of(map(repr, left))}. To add them to the animals, give this table to "
            "Add… in the window, or to 'centrum init --specimens'."
        )
    for name, column in columns.items():
        reader, _, round = name.partition(" round ")
        counts = table.numbers(column, must_be="a whole number")
        for row, count, animal, label in zip(rows, counts, ids, table.labels(), strict=True):
            if np.isnan(count) or not animal:
                imported.skipped.append(
                    Exclusion(label, f"no count in '{column}'" if animal else "no id")
                )
                continue
            about = {
                "section": row["section"] or animal,
                "reader": imported.reader(reader or row["reader"]),
                "round": round or row["round"] or 1,
                "bare_count": int(count) - bool(imported.options.birth_mark),
            }
            imported.add(label, about, specimen=specimens[animal])


def _compare_ages(table: Table, reads: Sequence[str], imported: ImportedData) -> None:
    """A study makes its own ages from the counts, and they may not be the table's."""
    if not (ages := [name for name in table.candidates("age") if name not in reads]):
        return
    protocol = imported.study.protocol
    rule = AgeRule(
        protocol.bands_per_year,
        change_age=protocol.change_age,
        later_bands_per_year=protocol.later_bands_per_year,
        first_band_age=protocol.first_band_age,
    )
    given = table.numbers(ages[0], [], unit="years")
    counts = pd.DataFrame({name: table.numbers(name, []) for name in reads}).median(axis=1)
    bands = counts.dropna().round().astype(int) - bool(imported.options.birth_mark)
    gap = (bands.clip(0).map(rule.age_at_band) - pd.Series(given)).median()
    if abs(gap) > _SAME_AGE and not protocol.birth_date:
        imported.warnings.append(
            f"{table.source}: the study makes ages from the counts, and they will differ from '{ages[0]}' "
            f"by about {gap:+.1f} years. Check the study's protocol, and whether the counts include the "
            "birth mark (--includes-birth-mark)."
        )


def _radii(meaning: Meaning, imported: ImportedData) -> None:
    table = meaning.table
    specimens = specimens_in(table, imported, imported.options.date_order)
    radii = read_radii(table, needs_edge=False)
    if conventions := set(radii.get("convention", ())) - {""}:
        imported.protocol["radius"] = conventions.pop()
    for _, rows in radii.groupby(reading_keys(radii), sort=False):
        first = rows.iloc[0]
        if first.get("status") == "not read":
            continue
        fields = {name: first[name] for name in _COPIED if first.get(name)} | _reading_of(
            rows, table, imported
        )
        fields |= {
            "section": first.get("section") or first["id"],
            "reader": imported.reader(first.get("reader", "")),
            "round": first.get("round") or 1,
        }
        fields["assisted"] = first.get("assisted", "").casefold() == "true"
        imported.add(
            first["id"],
            fields,
            specimen=specimens.get(first["id"]),
            technique=first.get("technique", ""),
            vertebra=first.get("vertebra", ""),
        )


def _reading_of(rows: pd.DataFrame, table: Table, imported: ImportedData) -> dict[str, Any]:
    first, marks = rows.iloc[0], rows.dropna(subset="band").sort_values("band")
    if marks.empty and np.isnan(first["edge_radius"]):
        return {} if np.isnan(first["count"]) else {"bare_count": int(first["count"])}
    unit = first["unit"] or imported.options.unit
    scale = 1.0 if unit == "px" else factor(unit or "", "mm")
    if not scale:
        raise CentrumError(
            f"{table.source}: say what the radii are in, with --unit mm, um, cm or px."
        )
    bands = marks["band"].to_numpy() - bool(
        imported.options.birth_mark and (marks["band"] > 0).all()
    )
    if (
        list(bands[bands > 0]) != list(range(1, (bands > 0).sum() + 1))
        or (bands == 0).sum() > 1
        or marks["radius"].isna().any()
    ):
        raise CentrumError(
            f"{table.path}: '{first['id']}' has a band missing or repeated. Give each of its "
            "bands one radius."
        )
    edge = None if np.isnan(first["edge_radius"]) else first["edge_radius"] * scale
    return {
        "bare_radii": {
            "unit": "px" if unit == "px" else "mm",
            "birth": next(iter(scale * marks["radius"][bands == 0]), None),
            "bands": (scale * marks["radius"][bands > 0]).tolist(),
            "edge": edge,
        }
    }
