"""Length frequencies in a table: a row for each animal, or a row for each class."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

from centrum.ageing.composition import round_width
from centrum.formats.tables import cells
from centrum.formats.tables.files import write_csv
from centrum.formats.tables.specimens import DATE_NAMES
from centrum.formats.tables.table import Table
from centrum.outcomes import CentrumError, Exclusion
from centrum.stock import Frequencies

MID_NAMES = ("mid_length", "midlengths", "midlength", "ml", "mid")
COUNT_NAMES = ("catch", "frequency", "freq", "n")


@dataclass(frozen=True)
class Binning:
    """`monthly` pools the samples of each month; by default only for a row an animal."""

    length: str | None = None
    date: str | None = None
    width: float | None = None
    monthly: bool | None = None


def by_class(
    table: Table, column: str, how: Binning, order: cells.DateOrder | None
) -> tuple[Frequencies, list[Exclusion]]:
    """Read a column of class middles, with a column of counts for each date, or one named catch."""
    mids = table.numbers(column, must_be="above zero")
    if np.isnan(mids).any():
        raise CentrumError(
            f"{table.path}, row {table.row_numbers[np.isnan(mids).argmax()]}: the class has "
            "no length. Fill it in."
        )
    others = [
        name for name in table.columns if name and name not in (column, table.find("simulated"))
    ]
    if not (len(others) == 1 and table.find(*COUNT_NAMES)):
        order = cells.date_order(others) or order
        days = sorted((_heading(table, name, order), name) for name in others)
        if len({day for day, _ in days}) < len(days):
            raise CentrumError(f"{table.path}: two samples have the same date. Add them together.")
    else:
        days = []
    counts = {name: np.nan_to_num(table.numbers(name, must_be="zero or more")) for name in others}
    empty = [Exclusion(name, "an empty sample") for _, name in days if not counts[name].any()]
    days = [(day, name) for day, name in days if counts[name].any()]
    found = Frequencies(
        mids,
        np.transpose([counts[name] for name in [name for _, name in days] or others]),
        tuple(day for day, _ in days),
    )
    found = found.widened(how.width) if how.width else found
    return found.by_month() if how.monthly else found, empty


def by_animal(
    table: Table, column: str, labels: list[str], how: Binning, order: cells.DateOrder | None
) -> tuple[Frequencies, list[Exclusion]]:
    """Count a column of lengths into classes, by date if any animal has one."""
    if tally := table.find(*COUNT_NAMES):
        raise CentrumError(
            f"{table.path}: the column '{tally}' suggests that a row is a class. If so, name "
            f"its lengths 'mid_length'; if not, rename '{tally}'."
        )
    lengths = table.numbers(column, must_be="above zero")
    days = table.dates(
        table.column(how.date, option="--date") if how.date else table.find(*DATE_NAMES),
        order,
    )
    dated = any(days)
    reasons = [
        "no length" if np.isnan(length) else "no date" if dated and not day else ""
        for length, day in zip(lengths, days, strict=True)
    ]
    kept = np.array([not reason for reason in reasons], bool)
    found = Frequencies.of_animals(
        lengths[kept],
        how.width or round_width(lengths, 36),
        [day for day, keep in zip(days, kept, strict=True) if keep and day],
    )
    return found if how.monthly is False else found.by_month(), [
        Exclusion(*pair) for pair in zip(labels, reasons, strict=True) if pair[1]
    ]


def write_frequencies(path: Path, frequencies: Frequencies) -> None:
    """Write a class-by-sample CSV, as TropFishR and FiSAT lay it out."""
    rows = np.column_stack([frequencies.mid_lengths, frequencies.counts]).tolist()
    write_csv(
        path,
        ["mid_length", *(map(str, frequencies.dates) if frequencies.dates else ["catch"])],
        rows,
    )


def _heading(table: Table, name: str, order: cells.DateOrder | None) -> date:
    try:
        return cells.day(name.removeprefix("X"), order)
    except ValueError as error:
        raise CentrumError(
            f"{table.path}: the sample heading '{name}' "
            f"{str(error).removesuffix(', or leave the cell empty')}."
        ) from None
