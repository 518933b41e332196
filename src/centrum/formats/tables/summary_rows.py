"""Totals and means at the foot of a spreadsheet, which must not be taken for animals."""

import re
from dataclasses import replace
from math import isclose

import numpy as np

from centrum.formats.tables.table import Table

_LABEL = re.compile(
    r"(grand |sub-?)?(totals?|sum|mean|average|avg|median|s\.?d\.?|st ?dev|min(imum)?|max(imum)?):?",
    re.IGNORECASE,
)
_FEWEST_TERMS = 5


def without_summaries(table: Table) -> Table:
    """Leave out the last rows if they are labelled as summaries, and warn of an unlabelled total."""
    kept, notes = len(table.rows), list(table.warnings)
    while kept > 1 and _LABEL.fullmatch(label := next(filter(None, table.rows[kept - 1]))):
        kept -= 1
        notes.append(
            f"{table.path}, row {table.row_numbers[kept]}: '{label}' is a summary, not an animal, "
            "and is left out."
        )
    if 0 < kept == len(table.rows) and _ends_in_sums(table):
        notes.append(
            f"{table.path}, row {table.row_numbers[-1]}: its numbers are the sums of those above. "
            "If it is a total, delete it: it is being used as an animal."
        )
    return replace(
        table, rows=table.rows[:kept], row_numbers=table.row_numbers[:kept], warnings=tuple(notes)
    )


def _ends_in_sums(table: Table) -> bool:
    filled = (name for name, cell in zip(table.columns, table.rows[-1], strict=True) if cell)
    last_row = table.only([len(table.rows) - 1])
    numeric = [name for name in filled if last_row.numbers(name, [])[0] > 0]
    for name in numeric:
        *terms, total = np.nan_to_num(table.numbers(name, []))
        if np.count_nonzero(terms) < _FEWEST_TERMS or not isclose(sum(terms), total, rel_tol=1e-3):
            return False
    return bool(numeric)
