"""A table of radii, with a row for each band, seen as one row an animal."""

from collections import defaultdict
from dataclasses import replace

from centrum.formats.tables import cells
from centrum.formats.tables.table import Table
from centrum.outcomes import some_of

_OF_A_READING = ("count", "agecap", "age", "edge_type")


def one_row_each(table: Table, ids: str, chosen: list[bool]) -> Table:
    """Return each animal's values, from its `chosen` rows. With none, it has no count and no age.

    A value may be on only one of its rows. A column in which an animal's values differ is refused
    if it is used; but such a column of ages is of the bands' ages, and is renamed.
    """
    places = defaultdict(list)
    for i, name in enumerate(table.text(ids)):
        places[name].append(i)
    places.pop("", None)
    of_a_reading = set(table.find_all(*_OF_A_READING))
    rows = []
    varying: dict[str, str] = {}
    for name, own in places.items():
        used = [i for i in own if chosen[i]]
        row = []
        for column, *values in zip(
            table.columns, *(table.rows[i] for i in used or own), strict=True
        ):
            distinct = [value for value in dict.fromkeys(values) if not cells.is_missing(value)]
            if not used and column in of_a_reading:
                distinct = []
            if len(distinct) > 1:
                varying.setdefault(
                    column,
                    f"'{name}' has several values ({some_of(distinct, 3)}). Give an animal one.",
                )
            row.append(distinct[0] if len(distinct) == 1 else "")
        rows.append(tuple(row))
    of_bands = varying.keys() & set(table.find_all("age"))
    return replace(
        table.only(own[0] for own in places.values()),
        columns=tuple(f"other_{name}" if name in of_bands else name for name in table.columns),
        rows=tuple(rows),
        unusable=varying,
    )
