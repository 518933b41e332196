"""Counts or radii in any table, ObjectJ's among them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from centrum.formats.importers.incoming import ImportedData
from centrum.formats.importers.rows import mapped_table, specimen_of_each_row
from centrum.formats.tables.radii import holds_bands, read_radii, reading_keys
from centrum.formats.tables.table import Table
from centrum.outcomes import CentrumError, Exclusion

_COPIED = ("note", "readability", "edge_type", "unreadable_reason")


def read(paths: Sequence[Path], imported: ImportedData) -> None:
    """Take the columns `reads` as counts, a column `count` as one reader's, or else radii."""
    for path in paths:
        table = mapped_table(path, imported)
        # ObjectJ ends its data with a row of dashes, and statistics follow.
        end = next(
            (i for i, row in enumerate(table.rows) if any(cell.startswith("---") for cell in row)),
            None,
        )
        table = table.only(range(len(table.rows))[:end])
        if imported.options.reads:
            _counts(
                table,
                {name: table.column(name, option="--reads") for name in imported.options.reads},
                imported,
            )
        elif holds_bands(table):
            _radii(table, imported)
        else:
            _counts(
                table,
                {"": table.column("count", "agecap", option="--reads, or --column count=NAME")},
                imported,
            )


def _counts(table: Table, columns: dict[str, str], imported: ImportedData) -> None:
    specimens = specimen_of_each_row(
        table, imported, table.id_column(), imported.options.date_order
    )
    rows = table.records("reader", "round", "section")
    for name, column in columns.items():
        reader, _, round = name.partition(" round ")
        for row, count, specimen, label in zip(
            rows,
            table.numbers(column, must_be="a whole number"),
            specimens,
            table.labels(),
            strict=True,
        ):
            if np.isnan(count):
                imported.skipped.append(Exclusion(label, f"no count in '{column}'"))
                continue
            about = {
                "section": row["section"] or specimen.id,
                "reader": imported.reader(reader or row["reader"]),
                "round": round or row["round"] or imported.options.round,
            }
            imported.add(
                label,
                about | {"bare_count": int(count) - bool(imported.options.birth_mark)},
                specimen=specimen,
            )


def _radii(table: Table, imported: ImportedData) -> None:
    ids = table.id_column()
    named = table.only([i for i, name in enumerate(table.text(ids)) if name])
    specimens = {
        s.id: s for s in specimen_of_each_row(named, imported, ids, imported.options.date_order)
    }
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
            "round": first.get("round") or imported.options.round,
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
    if unit not in ("mm", "px"):
        raise CentrumError(
            f"{table.path}: the radii must be in mm or pixels. Say which with --unit."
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
    edge = None if np.isnan(first["edge_radius"]) else first["edge_radius"]
    return {
        "bare_radii": {
            "unit": unit,
            "birth": next(iter(marks["radius"][bands == 0]), None),
            "bands": marks["radius"][bands > 0].tolist(),
            "edge": edge,
        }
    }
