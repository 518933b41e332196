"""Length classes that are written by their limits."""

import numpy as np

from centrum.formats.tables import cells
from centrum.formats.tables.meaning.structure import even_step
from centrum.formats.tables.names import ROLES, words_of
from centrum.formats.tables.table import Table
from centrum.formats.tables.units import unit_named

_LOWER = {"lower", "from", "min", "inferior", "inf", "desde"}
_UPPER = {"upper", "to", "max", "superior", "sup", "hasta"}
_OF_A_LIMIT = {
    "limit",
    "limite",
    "bound",
    "boundary",
    "class",
    "clase",
    "classe",
    "bin",
    "of",
    "de",
}


def with_class_middles(table: Table) -> Table:
    """Turn length classes that are written as "20-24", or by their two limits, into their middles."""
    if table.candidates("mid_length"):
        return table
    limits = [
        [c for c in table.data if set(words_of(c)) & words and table.data[c].rough is not None]
        for words in (_LOWER, _UPPER)
    ]
    if [len(own) for own in limits] == [1, 1] and ROLES["age"].rank(limits[0][0]) is None:
        column = limits[0][0]
        lower, upper = (table.numbers(own[0], []) for own in limits)
        step = even_step(lower)
        if step and np.allclose(upper - lower, np.nanmedian(upper - lower), equal_nan=True):
            middles = {column: table.written(lower + step / 2)}
            return table.without(limits[1]).with_columns(middles, mid_length=column, length=column)
    for column in table.candidates("length") or table.columns[:1]:
        own = table.data[column]
        if (side := _side(column)) and (step := even_step(own.known)):
            table.remarks.warn(f"{table.source}: '{column}' is turned into the classes' middles.")
            middles = {column: table.written(table.numbers(column) + side * step / 2)}
            return table.with_columns(middles, mid_length=column, length=column)
        if own.rough is not None or len(own.used) > 2000 or table.find("id") == column:
            continue
        ends = {text: found for text in own.distinct() if (found := cells.class_limits(text))}
        step = even_step(np.array([low for low, _ in ends.values()]), with_gaps=True)
        if step and 2 * len(ends) > len(own.used):
            texts = table.written(np.array([low + step / 2 for low, _ in ends.values()])).cells()
            middle = dict(zip(ends, texts, strict=True))
            middles = {column: own.changed(lambda text, middle=middle: middle.get(text, text))}  # type: ignore[misc]
            return table.with_columns(middles, mid_length=column, length=column)
    return table


def _side(heading: str) -> int:
    """Return 1 for a heading such as "Length (lower limit)", and -1 for an upper limit; else 0."""
    words = {w for w in words_of(heading) if not unit_named(w) and ROLES["length"].rank(w) is None}
    telling = words - _OF_A_LIMIT - {"min", "max"}
    return (telling <= _LOWER) - (telling <= _UPPER)
