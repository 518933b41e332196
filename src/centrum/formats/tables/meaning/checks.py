"""Everything that is wrong with the columns that a job will use, found before it starts."""

from collections.abc import Callable

import numpy as np

from centrum.formats.tables import cells
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.table import Table
from centrum.outcomes import some_of

_MOST_NAMED = 10
# Very few animals are older than this, in years.
_OLD = 130


def check_role(table: Table, role: str, column: str, request: Request, *, samples: bool) -> None:
    """Parse a column as its role demands, so that its bad cells are reported."""
    parsers: dict[str, Callable[[], object]] = {
        "length": lambda: table.numbers(column, must_be="above zero"),
        "weight": lambda: table.numbers(column, must_be="above zero"),
        "age": lambda: table.numbers(column, must_be="zero or more", unit="years"),
        "sex": lambda: (
            None
            if len(table.data[column].known)
            else table.parse(column, cells.sex_among(table.data[column].distinct()))
        ),
        "count": lambda: table.numbers(column, must_be="zero or more"),
        "date": lambda: table.dates(column, request.date_order, samples=samples),
    }
    if role in parsers:
        parsers[role]()
    known = table.data[column].known
    if role == "age" and not table.unit(column) and (known > _OLD).sum() > 0.1 * len(known):
        table.remarks.warn(
            f"{table.source}: the ages in '{column}' reach {known.max():g}, and are "
            f'taken as years. If they are months or days, say so: --column "age (months)={column}".'
        )


def far_out(table: Table, column: str) -> list[str]:
    """Describe the sizes in a column that stand far from the rest, as a slipped decimal would."""
    values = table.numbers(column, [], must_be="above zero")
    distinct = np.unique(values[~np.isnan(values)])
    if len(distinct) < 4:
        return []
    steps, middle = distinct[1:] / distinct[:-1], len(distinct) // 2
    high = distinct[middle + 1 :][
        (steps[middle:] > 2.2) & (distinct[middle + 1 :] > 4 * distinct[middle])
    ].min(initial=np.inf)
    low = distinct[: middle - 1][
        (steps[: middle - 1] > 2.5) & (distinct[: middle - 1] < distinct[middle] / 6)
    ].max(initial=0)
    return [
        f"{table.source}, row {table.row_numbers[i]}, column '{column}': {values[i]:g} is far from "
        f"the rest (about {distinct[middle]:g}). It is used as it stands; check its decimal point "
        "and unit."
        for i in np.flatnonzero((values >= high) | (values <= low))[:_MOST_NAMED].tolist()
    ]


def repeated_ids(table: Table) -> list[str]:
    """Describe the ids that are in more than one row."""
    if not (name := table.role("id")):
        return []
    ids = table.data[name]
    twice = [i for i in np.flatnonzero(np.bincount(ids.codes) > 1).tolist() if ids.values[i]]
    named = [
        f"'{ids.values[i]}' (rows {some_of(table.row_numbers[ids.codes == i], 3)})"
        for i in twice[:6]
    ]
    listed = some_of([*named, *twice[6:]])
    text = f"{table.source}: the same id is in several rows: {listed}. Check that this is meant."
    return [text] * bool(twice)
