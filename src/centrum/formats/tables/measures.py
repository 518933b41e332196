"""What kind of length a table holds, and in what units, so that unlike ones are never pooled."""

from collections.abc import Iterable

from centrum.formats.tables.specimens import WEIGHT_NAMES, length_kind
from centrum.formats.tables.table import Table, bare_name, unit_of
from centrum.outcomes import CentrumError
from centrum.study import Protocol, Specimen

_NO_KIND = ("", "length", "lencap", "length_at_capture")


def length_label(table: Table, column: str) -> str:
    """Return what a column of lengths is, such as "FL (cm)", by its header or by columns that say."""
    header = table.former.get(column, column)
    kind, unit = (
        next(filter(None, table.text(table.find(name))), "")
        for name in ("length_type", "length_unit")
    )
    if not (kind or unit) or length_kind(header):
        return header if unit_of(header) or not unit else f"{header} ({unit})"
    unit = unit or unit_of(kind) or unit_of(header)
    return bare_name(kind or header) + f" ({unit})" * bool(unit)


def with_measures(
    protocol: Protocol,
    specimens: Iterable[Specimen],
    table: Table,
    length: str | None,
    warnings: list[str],
) -> Protocol:
    """Return a study's protocol with what a table adds of kinds and units. Any that differ are refused."""
    label, weight = length_label(table, length) if length else "", table.find(*WEIGHT_NAMES) or ""
    kind = "" if bare_name(label).casefold() in _NO_KIND else bare_name(label)
    for ours, theirs in (
        (length_kind(protocol.length_type), length_kind(kind)),
        (protocol.length_unit, unit_of(label)),
    ):
        if ours and theirs and ours.casefold() != theirs.casefold():
            raise CentrumError(
                f"{table.path}: its lengths are {label}, and the study's {protocol.length_label}. "
                "Choose another column, delete this one, or convert it with 'centrum length convert'."
            )
    if len({protocol.weight_unit.casefold(), unit_of(weight).casefold()} - {""}) > 1:
        raise CentrumError(
            f"{table.path}: its weights are in {unit_of(weight)}, and the study's in "
            f"{protocol.weight_unit}. Convert them, or delete that column."
        )
    stated = {"length_type": kind, "length_unit": unit_of(label), "weight_unit": unit_of(weight)}
    new = {name: value for name, value in stated.items() if value and not getattr(protocol, name)}
    if new.keys() & {"length_type", "length_unit"} and any(s.length for s in specimens):
        warnings.append(
            f"The study's earlier lengths are now taken to be {label}, as in {table.path}. Check that."
        )
    return protocol.replace(**new)
