"""Counts or radii in any table, in ObjectJ's, in SmartDots' and in photolith's."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from centrum.formats.importers.incoming import Haul
from centrum.formats.radii_table import read_radii
from centrum.formats.specimen_table import length_column, read_specimens
from centrum.formats.summary_rows import without_summaries
from centrum.formats.table import ID_NAMES, Table
from centrum.formats.table_files import read_table
from centrum.outcomes import CentrumError, Exclusion
from centrum.study import Specimen

_COPIED = ("note", "readability", "edge_type", "unreadable_reason")


def read_any(paths: Sequence[Path], haul: Haul) -> None:
    """Take the columns `reads` as counts, a column `count` as one reader's, or else radii."""
    for path in paths:
        table = _mapped(path, haul)
        # ObjectJ ends its data with a row of dashes, and statistics follow.
        end = next(
            (i for i, row in enumerate(table.rows) if any(cell.startswith("---") for cell in row)),
            None,
        )
        table = table.only(range(len(table.rows))[:end])
        if haul.options.reads:
            _counts(
                table,
                {name: table.column(name, option="--reads") for name in haul.options.reads},
                haul,
            )
        elif table.find_all("radius", "rad", "band_radius", "rad1", "radius1", "r1"):
            _radii(table, haul)
        else:
            _counts(
                table,
                {"": table.column("count", "agecap", option="--reads, or --column count=NAME")},
                haul,
            )


def read_smartdots(paths: Sequence[Path], haul: Haul) -> None:
    """Take approved annotations as counts, with the radii of any dot distances given beside them."""
    tables = [_mapped(path, haul) for path in paths]
    haul.protocol["birth_mark"] = False
    dots: dict[str, list[float]] = {}
    for table in (table for table in tables if table.find("distance")):
        for name, distance in zip(
            table.text(table.column("AnnotationID")),
            table.numbers("distance", must_be="above zero"),
            strict=True,
        ):
            dots.setdefault(name, []).append(distance)
    rounds: Counter[tuple[str, str]] = Counter()
    for table in [table for table in tables if not table.find("distance")] or tables:
        table = table.first_of_each(table.column("AnnotationID"))
        specimens = _specimens(table, haul, table.column("FishID", "sample"), "dmy")
        ages = table.numbers(table.find("age"), must_be="a whole number")
        for row, age, specimen in zip(
            table.records("AnnotationID", "sample", "reader", "IsApproved", "AQ_Score"),
            ages,
            specimens,
            strict=True,
        ):
            where, own = (
                f"annotation {row['AnnotationID']}",
                sorted(dots.get(row["AnnotationID"], ())),
            )
            if row["IsApproved"].casefold() in ("false", "0", "no"):
                haul.skipped.append(Exclusion(where, "not approved"))
                continue
            fields = _measured(age, own if np.isnan(age) or len(own) == age else [], None)
            if own and "bare_count" in fields:
                haul.warnings.append(
                    f"{where}: its age and its dots differ, so only the age is taken."
                )
            rounds[row["sample"], row["reader"]] += 1
            grade = {"AQ1": "good", "AQ2": "fair", "AQ3": "poor"}.get(row["AQ_Score"][:3].upper())
            about = {
                "section": row["sample"],
                "reader": haul.reader(row["reader"]),
                "round": haul.options.round - 1 + rounds[row["sample"], row["reader"]],
                "readability": grade,
            }
            haul.add(where, about | fields, specimen=specimen)


def read_photolith(paths: Sequence[Path], haul: Haul) -> None:
    """Add up the increments. With one more of them than the age, the last runs to the edge."""
    haul.protocol["birth_mark"] = False
    rounds: Counter[tuple[str, str]] = Counter()
    for table in (_mapped(path, haul) for path in paths):
        columns = sorted(
            (c for c in table.columns if re.fullmatch(r"growth_\d+", c)), key=lambda c: int(c[7:])
        )
        increments = (
            np.array([table.numbers(c, must_be="above zero") for c in columns])
            .reshape(-1, len(table.rows))
            .T
        )
        ages = table.numbers(table.column("age"), must_be="a whole number")
        specimens = _specimens(
            table, haul, table.column(*ID_NAMES, option="--column id=NAME"), haul.options.date_order
        )
        for row, age, steps, specimen in zip(
            table.records("annotated_by", "rating"), ages, increments, specimens, strict=True
        ):
            radii = [float(radius) for radius in steps.cumsum() if not np.isnan(radius)]
            edge = radii.pop() if len(radii) == age + 1 else None
            if radii and len(radii) != age:
                haul.warnings.append(
                    f"{specimen.id}: its age and its increments differ, so only the age is taken."
                )
                radii = []
            rounds[specimen.id, row["annotated_by"]] += 1
            about = {
                "section": specimen.id,
                "reader": haul.reader(row["annotated_by"]),
                "round": haul.options.round - 1 + rounds[specimen.id, row["annotated_by"]],
            }
            grade = {"100": "good", "50": "fair", "0": "unreadable"}.get(row["rating"])
            haul.add(
                specimen.id,
                about | {"readability": grade} | _measured(age, radii, edge),
                specimen=specimen,
            )


def _measured(count: float, radii: list[float], edge: float | None) -> dict[str, Any]:
    if radii or edge:
        return {"bare_radii": {"unit": "mm", "bands": radii, "edge": edge}}
    return (
        {"readability": "unreadable", "unreadable_reason": "no age given"}
        if np.isnan(count)
        else {"bare_count": int(count)}
    )


def _mapped(path: Path, haul: Haul) -> Table:
    table = without_summaries(read_table(path))
    haul.warnings += table.warnings
    ours = {
        table.column(theirs, option="--column"): name
        for name, theirs in haul.options.columns.items()
    }
    return replace(
        table,
        columns=tuple(
            ours.get(c, f"other_{c}" if c in ours.values() else c) for c in table.columns
        ),
    )


def _specimens(table: Table, haul: Haul, ids: str, order: Any) -> list[Specimen]:
    """Return each row's animal, as its first row describes it."""
    first = table.first_of_each(ids)
    known = {
        s.id: s.replace(other={})
        for s in read_specimens(
            first, length=length_column(table, None), id_column=ids, date_order=order
        )
    }
    return [known[name] for name in table.text(ids)]


def _counts(table: Table, columns: dict[str, str], haul: Haul) -> None:
    specimens = _specimens(
        table, haul, table.column(*ID_NAMES, option="--column id=NAME"), haul.options.date_order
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
                haul.skipped.append(Exclusion(label, f"no count in '{column}'"))
                continue
            about = {
                "section": row["section"] or specimen.id,
                "reader": haul.reader(reader or row["reader"]),
                "round": round or row["round"] or haul.options.round,
            }
            haul.add(
                label,
                about | {"bare_count": int(count) - bool(haul.options.birth_mark)},
                specimen=specimen,
            )


def _radii(table: Table, haul: Haul) -> None:
    ids = table.column(*ID_NAMES, option="--column id=NAME")
    named = table.only([i for i, name in enumerate(table.text(ids)) if name])
    specimens = {s.id: s for s in _specimens(named, haul, ids, haul.options.date_order)}
    radii = read_radii(table, needs_edge=False)
    if conventions := set(radii.get("convention", ())) - {""}:
        haul.protocol["radius"] = conventions.pop()
    for _, rows in radii.groupby(
        [name for name in ("id", "section", "reader", "round") if name in radii], sort=False
    ):
        first = rows.iloc[0]
        if first.get("status") == "not read":
            continue
        fields = {name: first[name] for name in _COPIED if first.get(name)} | _reading_of(
            rows, table, haul
        )
        fields |= {
            "section": first.get("section") or first["id"],
            "reader": haul.reader(first.get("reader", "")),
            "round": first.get("round") or haul.options.round,
        }
        fields["assisted"] = first.get("assisted", "").casefold() == "true"
        haul.add(
            first["id"],
            fields,
            specimen=specimens.get(first["id"]),
            technique=first.get("technique", ""),
            vertebra=first.get("vertebra", ""),
        )


def _reading_of(rows: pd.DataFrame, table: Table, haul: Haul) -> dict[str, Any]:
    first, marks = rows.iloc[0], rows.dropna(subset="band").sort_values("band")
    if marks.empty and np.isnan(first["edge_radius"]):
        return {} if np.isnan(first["count"]) else {"bare_count": int(first["count"])}
    unit = first["unit"] or haul.options.unit
    if unit not in ("mm", "px"):
        raise CentrumError(
            f"{table.path}: the radii must be in mm or pixels. Say which with --unit."
        )
    bands = marks["band"].to_numpy() - bool(haul.options.birth_mark and (marks["band"] > 0).all())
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
