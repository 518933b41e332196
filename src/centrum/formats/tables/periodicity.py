"""The column in which a table says how many bands a year its ages rest on."""

import re

from centrum.ageing import AgeRule
from centrum.formats.tables.table import Table

PERIODICITY = "periodicity"


def periodicity_cell(rule: AgeRule) -> str:
    """Return it in words, since a column of bare numbers could be taken for counts."""
    return "changes with age" if rule.change_age else f"{rule.bands_per_year:g} a year"


def stated_periodicity(table: Table) -> float | None:
    """Return the bands a year, if every row that states a number states the same."""
    stated = {cell for name in table.find_all(PERIODICITY) for cell in table.data[name].distinct()}
    stated -= {""}
    found = re.fullmatch(r"(\d+(?:\.\d+)?) a year", stated.pop()) if len(stated) == 1 else None
    return float(found[1]) if found else None
