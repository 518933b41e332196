"""Maturity given as numbers: in each class, so many animals are mature and so many are not."""

import re
from collections.abc import Sequence

import numpy as np

from centrum.formats.tables.meaning.crossed import Uncrossed, melted
from centrum.formats.tables.meaning.structure import holds_counts
from centrum.formats.tables.names import MAYBE_COUNTS, ROLES, key, words_of
from centrum.formats.tables.table import Table
from centrum.outcomes import CentrumError

_STAGE = re.compile(r"(?:(?:stage|stade|estadio|est[aá]gio)\W*)?(?:[IVX]+|\d)[a-d]?", re.IGNORECASE)
_MATURE = {"mature", "maduro", "maduros", "maduras", "matures", "maturos", "adult", "adults"}
_IMMATURE = {"immature", "inmaduro", "inmaduros", "inmaduras", "imaturos", "immatures", "juveniles"}


def counted_stages(table: Table, mature: Sequence[str]) -> Uncrossed | None:
    """Return a table with a column of numbers for each stage, I to IV or 1 to 4, as a row for each."""
    stages = [name for name in table.columns if _STAGE.fullmatch(name)]
    if not mature or not set(map(key, mature)) < set(map(key, stages)):
        return None
    return melted(table, stages, "maturity", stages)


def counted_maturity(table: Table) -> Uncrossed | None:
    """Return such a table with a row for each class and state; None if it is no such table.

    Beside the number mature, or their share, stands the number immature or the number examined.
    """
    numeric = [name for name, own in table.data.items() if holds_counts(own, whole=False)]
    mature, immature = ([c for c in numeric if set(words_of(c)) & w] for w in (_MATURE, _IMMATURE))
    totals = [
        name
        for name in numeric
        if ROLES["frequency"].rank(name) is not None or MAYBE_COUNTS.rank(name) is not None
    ]
    if not mature or not (immature or len(totals) == 1):
        return None
    column = next((c for c in mature if holds_counts(table.data[c])), mature[0])
    adults = table.numbers(column, must_be="zero or more")
    words = set(words_of(column))
    if immature and holds_counts(table.data[immature[0]]) and "percent" not in words:
        young = table.numbers(immature[0], must_be="zero or more")
    elif len(totals) != 1:
        return None
    else:
        everyone = table.numbers(totals[0], must_be="zero or more")
        if "percent" in words or not holds_counts(table.data[column]):
            in_percent = "percent" in words or np.nanmax(adults) > 1
            adults = np.round(adults * everyone / (100 if in_percent else 1))
        elif np.nanmax(adults) <= 1 or (adults > everyone).any():
            # These are the states or the stages of a tally's rows.
            return None
        elif len(np.unique(table.data[column].known)) <= 6 and np.nanmin(adults) > 0:
            return None
        young = everyone - adults
        if (young < 0).any():
            raise CentrumError(f"{table.source}: '{column}' has a share above the whole. Check it.")
    states = {"immature": table.written(young), "mature": table.written(adults)}
    rest = table.without([*mature, *immature, *totals]).with_columns(states)
    return melted(rest, list(states), "maturity", list(states))
