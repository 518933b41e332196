"""A table with several rows for each animal, seen as one row an animal."""

from dataclasses import replace

import numpy as np

from centrum.formats.tables.columns import Column, Mask, Places
from centrum.formats.tables.table import Table
from centrum.outcomes import some_of

_OF_A_READING = ("count", "age", "edge_type")


def animal_of_each_row(ids: Column) -> tuple[Places, Places]:
    """Return each animal's first row, in the file's order; and each row's animal, -1 if it has no id."""
    named = np.flatnonzero(ids.each(bool, bool))
    firsts = np.sort(named[np.unique(ids.codes[named], return_index=True)[1]])
    places = np.full(len(ids.values), -1)
    places[ids.codes[firsts]] = np.arange(len(firsts))
    return firsts, places[ids.codes]


def one_row_each(table: Table, chosen: Mask | None = None) -> Table:
    """Return each animal's values, from its `chosen` rows. With none, it has no count and no age.

    A value may be on only one of its rows. A column in which an animal's values differ is refused
    if it is used; but such a column of ages is of the bands' or the reads' ages, and loses its role.
    """
    ids = table.data[table.needed("id")]
    firsts, animal = animal_of_each_row(ids)
    chosen = (animal >= 0) & (True if chosen is None else chosen)
    has_chosen = np.bincount(animal[chosen], minlength=len(firsts)) > 0
    fallback = (animal >= 0) & ~np.append(has_chosen, True)[animal]
    of_a_reading = {column for role in _OF_A_READING for column in table.candidates(role)}
    data, varying = {}, {}
    for name, column in table.data.items():
        used = chosen if name in of_a_reading else chosen | fallback
        rows = np.flatnonzero(used & column.filled)[::-1]
        source = np.full(len(firsts), -1)
        source[animal[rows]] = rows
        differs = rows[column.codes[rows] != column.codes[source[animal[rows]]]]
        if len(differs):
            own = column.take(np.sort(rows[animal[rows] == animal[differs[-1]]]))
            varying[name] = (
                f"'{ids[differs[-1]]}' has several values ({some_of(dict.fromkeys(own.cells()), 3)}). "
                "Give an animal one."
            )
            source[animal[differs]] = -1
        data[name] = column.take(source).with_cells(source < 0, "")
    roles = {"age": None} if varying.keys() & set(table.candidates("age")) else {}
    return replace(table.only(firsts), data=data, unusable=varying, roles={**table.roles, **roles})


def oldest_rows(table: Table) -> Table:
    """Return each animal's row at its greatest age: that is the animal as it was caught."""
    ids, ages = table.data[table.needed("id")], table.numbers(table.needed("age"), [])
    firsts, animal = animal_of_each_row(ids)
    order = np.argsort(np.nan_to_num(ages, nan=-1), kind="stable")
    last = np.zeros(len(firsts), np.intp)
    last[animal[order][animal[order] >= 0]] = order[animal[order] >= 0]
    return table.only(np.r_[last, np.flatnonzero(animal < 0)])
