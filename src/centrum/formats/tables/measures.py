"""What kind of length a table holds, and in what units, so that unlike ones are never pooled."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from centrum.formats.tables.names import bare_name, key, length_kind, unit_of
from centrum.formats.tables.periodicity import stated_periodicity
from centrum.formats.tables.table import Table
from centrum.formats.tables.units import factor, measure_of, unit_named
from centrum.outcomes import CentrumError, some_of
from centrum.study import Protocol, Specimen

_NO_KIND = (
    "length lencap lengthatcapture len l size talla longitud largo comprimento longueur taille"
)


def length_column(table: Table, chosen: str | None = None, usual: str = "") -> str | None:
    """Return the column of body lengths: the chosen one, or the only one that could be.

    Of several, the one of the `usual` kind is taken.
    A table that says its lengths are of several kinds is refused, since they cannot be pooled.
    """
    for column in table.find_all("length_type"):
        kinds = sorted({length_kind(text) or text for text in table.data[column].distinct()} - {""})
        if len(kinds) > 1:
            raise CentrumError(
                f"{table.source}, column '{column}': lengths are of more than one kind "
                f'({some_of(kinds)}). Convert them to one, or give --only "{column}={kinds[0]}".'
            )
    found, kind = table.candidates("length"), length_kind(usual)
    if not chosen and kind and len(own := [c for c in found if length_kind(c) == kind]) == 1:
        return own[0]
    return table.role("length", chosen)


def with_one_unit_of_length(table: Table) -> Table:
    """Give the lengths the unit that a column of units states. Any in another unit are converted."""
    stated, lengths = table.find("length_unit", "length_units"), table.candidates("length")
    if not stated or len(lengths) != 1 or not table.data[stated].filled.any():
        return table
    column, units = lengths[0], table.data[stated].changed(lambda text: unit_named(text) or text)
    unit = units.values[int(np.bincount(units.codes[units.filled]).argmax())]
    if len(set(units.distinct()) - {""}) > 1:
        if measure_of(unit) != "length" or None in (factor(u, unit) for u in units.distinct() if u):
            raise CentrumError(
                f"{table.source}, column '{stated}': these units cannot be converted "
                f"({some_of(units.distinct())}). Write mm, cm, m or in."
            )
        ratios = units.each(lambda own: factor(own, unit) if own else np.nan, float)
        converted = table.written(table.numbers(column, must_be="above zero") * ratios)
        table = table.with_columns(
            {column: converted, stated: units.with_cells(units.filled, unit)}
        )
    return replace(table, units={column: unit, **table.units})


def length_label(table: Table, column: str) -> str:
    """Return what a column of lengths is, such as "FL (cm)", by its header or by columns that say."""
    kind = (
        next(filter(None, table.data[own].distinct()), "")
        if (own := table.find("length_type"))
        else ""
    )
    name = next((name for name in table.names_of(column) if length_kind(name)), kind or column)
    unit = table.unit(column) or unit_of(name)
    if unit_of(name) == unit:
        return name
    return f"{bare_name(name)} ({unit})"


def check_one_kind(label: str, to: str) -> None:
    """Refuse two labels of different kinds of length, such as FL and TL."""
    if len({length_kind(label), length_kind(to)} - {""}) > 1:
        raise CentrumError(
            f"Lengths of two kinds cannot be compared: {label} and {to}. Convert one with "
            "'centrum length convert'."
        )


def length_factor(label: str, to: str) -> float:
    """Return what turns lengths with one label into the unit of another. Two kinds are refused."""
    check_one_kind(label, to)
    return factor(unit_of(label), unit_of(to)) or 1.0


def with_measures(
    protocol: Protocol,
    specimens: Collection[Specimen],
    table: Table,
    length: str | None,
    warnings: list[str],
) -> Protocol:
    """Return a study's protocol with what a table adds of kinds and units. Another kind is refused."""
    label, weight = length_label(table, length) if length else "", table.role("weight")
    kind = "" if key(bare_name(label)) in _NO_KIND.split() else bare_name(label)
    kind = kind if length_kind(kind) == length_kind(label) else length_kind(label)
    ours, theirs = length_kind(protocol.length_type), length_kind(kind)
    if ours and theirs and ours != theirs:
        raise CentrumError(
            f"{table.source}: its lengths are {label}, and the study's {protocol.length_label}. "
            "Choose another column, delete this one, or convert it with 'centrum length convert'."
        )
    stated = {
        "length_type": kind,
        "length_unit": unit_of(label),
        "weight_unit": table.unit(weight) if weight else "",
    }
    for what in ("length", "weight"):
        own, wanted = stated[f"{what}_unit"], getattr(protocol, f"{what}_unit")
        if own and wanted and factor(own, wanted) != 1:
            if factor(own, wanted) is None:
                raise CentrumError(
                    f"{table.source}: its {what}s are in {own}, and the study's in {wanted}. "
                    "Convert them, or delete that column."
                )
            warnings.append(f"{table.source}: its {what}s are turned from {own} into {wanted}.")
    new = {name: value for name, value in stated.items() if value and not getattr(protocol, name)}
    if new.keys() & {"length_type", "length_unit"} and any(s.length for s in specimens):
        warnings.append(
            f"The study's earlier lengths are now taken to be {label}, as in {table.path}. Check that."
        )
    protocol, rate = protocol.replace(**new), stated_periodicity(table)
    if rate and rate != protocol.bands_per_year:
        said = f"{table.source} says that {rate:g} bands form a year"
        if specimens:
            warnings.append(
                f"{said}, but the study takes {protocol.bands_per_year:g}. Check its protocol."
            )
            return protocol
        warnings.append(f"{said}, and the study's protocol now does too.")
        return protocol.replace(bands_per_year=rate)
    return protocol
