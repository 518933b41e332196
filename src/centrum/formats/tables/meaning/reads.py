"""Repeated counts of the same animals: a column for each read, or a row for each."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from centrum.formats.tables.columns import Column, groups_of
from centrum.formats.tables.meaning.animal_rows import animal_of_each_row, one_row_each
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.meaning.structure import could_count, holds_counts
from centrum.formats.tables.names import bare_name, key, words_of
from centrum.formats.tables.table import Table
from centrum.geometry import Floats
from centrum.outcomes import ALL, CentrumError, some_of

_READ_WORDS = {
    *("r", "read", "reads", "reader", "reading", "ager", "age", "count", "bands", "rings"),
    *("lector", "lectura", "leitor", "leitura", "lecteur", "lecture", "edad", "idade"),
    *("conteo", "contagem", "tester"),
}
_ORDINALS = {"first", "second", "third", "test", "re", "original", "primary", "secondary"}
AGREED = ("consensus", "agreed", "final", "consenso")
_NO_READS = {
    *AGREED,
    "true",
    "known",
    "mean",
    "modal",
    "mode",
    "median",
    "diff",
    "id",
    "no",
    "date",
}
# No animal has so many bands. Labs also write 99 and 999 for none.
_IMPOSSIBLE, _CODES = 600, (99, 999, 9999)


@dataclass(frozen=True)
class LongReads:
    """A row for each read. `by` are the columns that say whose it is, and in which round."""

    by: tuple[str, ...]
    value: str


def reader_columns(table: Table, request: Request) -> list[str]:
    """Return the columns that would say whose read a row is, and in which round."""
    found = [own[0] for role in ("reader", "round") if (own := table.candidates(role))]
    names = {key(name.partition(" round ")[0]) for name in request.reads}
    if names - {ALL} and not any(map(table.find_all, request.reads)):
        holding = (
            name
            for name, column in table.data.items()
            if len(column.used) < 1000 and names <= set(map(key, column.distinct()))
        )
        if (holder := next(holding, None)) and not any(
            names <= set(map(key, table.data[name].distinct())) for name in found
        ):
            return [holder, *table.candidates("round")[:1]]
    return found


def long_reads(
    table: Table, request: Request, by: Sequence[str], free: Sequence[str]
) -> LongReads | None:
    """Say how a table with a row for each read is laid out; None if it is no such table."""
    ids = table.role("id")
    if not ids or not by or any(map(table.find_all, request.reads)):
        return None
    firsts, animal = animal_of_each_row(table.data[ids])
    named = animal >= 0
    readers = groups_of([table.data[c].take(named) for c in (ids, *by)], int(named.sum()))
    if len(firsts) == named.sum() or (
        readers.max() + 1 == len(firsts) and "reads" not in request.needs
    ):
        return None
    given = [own for role in ("count", "age") if (own := table.roles.get(role))]
    usual = [*table.candidates("count"), *table.candidates("age")]
    numbers = [c for c in free if c not in (*by, ids) and holds_counts(table.data[c], whole=False)]
    telling = [c for c in numbers if set(words_of(c)) & (_READ_WORDS | {"estimate", "value"})]
    varying = one_row_each(
        table.without(set(table.data) - {ids, *usual, *given, *numbers})
    ).unusable
    for found in (
        [table.roles["count"]] if table.roles.get("count") else [],
        [c for c in dict.fromkeys([*given, *usual, *telling]) if c in varying],
        given or usual[:1] or telling,
        [c for c in numbers if could_count(c)],
    ):
        if len(found) == 1:
            return LongReads(tuple(by), str(found[0]))
        if found:
            if "reads" not in request.needs:
                return None
            raise CentrumError(
                f"{table.source}: a row is a read, and several columns could hold its count "
                f"({some_of(found)}). Choose one with --column count=NAME."
            )
    return None


def side_by_side(table: Table, how: LongReads, readers: Sequence[str]) -> tuple[Table, list[str]]:
    """Return one row an animal, and the names of its new columns: one for each read.

    An animal with no age of its own gets its agreed read, or else the median of `readers`' reads.
    """
    animals = one_row_each(table)
    _, animal = animal_of_each_row(table.data[table.needed("id")])
    values, names = read_numbers(table, [how.value])[0], _read_names(table, how, animal)
    kept = (animal >= 0) & np.isfinite(values)
    if (lost := np.flatnonzero((animal < 0) & np.isfinite(values))).size:
        table.remarks.warn(
            f"{table.source}, {table.rows_text(lost)}: a read with no id is left out."
        )
    counts = np.full((len(names.values), len(animals)), np.nan)
    counts[names.codes[kept], animal[kept]] = values[kept]
    reads = {names.values[i]: counts[i] for i in names.take(kept).used.tolist()}
    agreed = [name for name in reads if key(name) in AGREED]
    chosen = [name for name in reads if name.partition(" round ")[0] in readers]
    if readers and (unknown := set(readers) - {name.partition(" round ")[0] for name in reads}):
        raise CentrumError(
            f"{table.source} has no reader '{unknown.pop()}'. It has: {some_of(reads, 30)}."
        )
    animals = animals.without([*how.by, how.value])
    columns = {animals.new_name(name): table.written(own) for name, own in reads.items()}
    units = dict.fromkeys(columns, table.unit(how.value))
    own_age = next(iter(animals.candidates("age")), None)
    if not own_age:
        ages = _median([reads[name] for name in chosen or reads], len(animals))
        if agreed and not chosen:
            ages = np.where(np.isnan(reads[agreed[0]]), ages, reads[agreed[0]])
        role = "age" if how.value in table.candidates("age") else "count"
        made = {how.value: table.written(ages)}
        animals = animals.with_columns(made, **{"age": None, role: how.value})
    unusable = {name: why for name, why in animals.unusable.items() if name != how.value}
    animals = replace(
        animals.with_columns(columns), unusable=unusable, units={**table.units, **units}
    )
    return animals, [name for name in columns if key(name) not in AGREED]


def likely_reads(table: Table) -> list[str]:
    """Return the columns whose headings, such as "Reader 1" and "Reader 2", say that they are reads."""
    families: dict[frozenset[str], list[str]] = {}
    for name, column in table.data.items():
        words = set(words_of(bare_name(max(table.names_of(name), key=len))))
        marks = {w for w in words if w.isdigit() or w in _ORDINALS or (len(w) == 1 and w != "r")}
        stem = words - marks - {"st", "nd", "rd"}
        is_read = stem & _READ_WORDS and not stem & _NO_READS and could_count(name)
        if is_read and len(column.known) and (marks or stem == {"age"}):
            families.setdefault(frozenset(stem), []).append(name)
    found = [own for own in families.values() if len(own) > 1]
    # A heading that is there twice may be of other animals, or of another structure.
    if len(found) != 1 or any(" @" in name for name in found[0]):
        return []
    numbered = [name for name in found[0] if key(bare_name(name)) != "age"]
    # Beside "Age 1" and "Age 2", a plain "Age" is the agreed one.
    return numbered if len(numbered) > 1 else found[0]


def read_numbers(table: Table, columns: Collection[str]) -> list[Floats]:
    """Return columns of counts. A value that can be no count is left out, and an odd one named."""
    found = [table.numbers(column, must_be="zero or more") for column in columns]
    distinct = np.unique(
        np.concatenate([np.unique(own[np.isfinite(own)]) for own in found] or [np.empty(0)])
    )
    gaps = np.flatnonzero(distinct[1:] > 2.5 * distinct[:-1] + 12)
    gaps = gaps[gaps >= (len(distinct) - 1) // 2]
    for column, values in zip(columns, found, strict=True) if len(gaps) else ():
        for value in np.unique(values[values > distinct[gaps[0]]]).tolist():
            rows = np.flatnonzero(values == value)
            others = [own[rows] for own in found if own is not values]
            impossible = (value >= _IMPOSSIBLE or value in _CODES) and not table.unit(column)
            if impossible:
                values[rows] = np.nan
            elif others and (np.nan_to_num(others).max(axis=0) > value / 2).all():
                continue
            table.remarks.warn(
                f"{table.source}, {table.rows_text(rows)}, column '{column}': {value:g} is far "
                f"above the other counts (up to {distinct[gaps[0]]:g}). "
                + ("It is left out; correct it." if impossible else "It is used; check it.")
            )
    return found


def _read_names(table: Table, how: LongReads, animal: np.ndarray) -> Column:
    """Name each row's read: "Ana", "Ana round 2". A reader's further reads are further rounds."""
    first, *rest = (table.data[column] for column in how.by)
    spellings: dict[str, str] = {}
    first = first.changed(lambda text: spellings.setdefault(text.casefold(), text) or "unnamed")
    who = groups_of([first, *rest], len(table))
    pairs = who * (len(table) + 1) + animal + 1
    order = np.argsort(pairs, kind="stable")
    again = np.empty(len(table), np.intp)
    again[order] = np.arange(len(table)) - np.searchsorted(pairs[order], pairs[order])
    again[animal < 0] = 0
    if again.any():
        table.remarks.warn(
            f"{table.source}, {table.rows_text(np.flatnonzero(again))}: this reader has read this "
            "animal in an earlier row too, so it is taken as a further round."
        )
    _, rows, codes = np.unique(
        who * (again.max() + 1) + again, return_index=True, return_inverse=True
    )

    def name(row: int) -> str:
        later = [own[row] for own in rest if own[row] not in ("", "1")]
        return " round ".join([first[row], *later, *[str(again[row] + 1)] * bool(again[row])])

    return Column.of(map(name, rows.tolist())).take(codes)


def _median(reads: Sequence[Floats], size: int) -> Floats:
    ordered = np.sort(np.reshape(reads, (-1, size)), axis=0)
    if not len(ordered):
        return np.full(size, np.nan)
    made, each = np.isfinite(ordered).sum(axis=0), np.arange(size)
    return (
        ordered[np.maximum(made - 1, 0) // 2, each] + ordered[made // 2 % len(ordered), each]
    ) / 2
