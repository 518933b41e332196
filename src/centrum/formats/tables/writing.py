"""The one writer of CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from math import isnan
from pathlib import Path
from typing import TYPE_CHECKING

from centrum.formats.files import write_atomically
from centrum.formats.tables import cells
from centrum.formats.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd


def write_frame(path: Path, frame: "pd.DataFrame") -> None:
    """Write a data frame as a CSV."""
    write_csv(path, list(frame.columns), frame.astype(object).itertuples(index=False))


def write_csv(
    path: Path,
    columns: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    like: Table | None = None,
) -> None:
    """Write a CSV that Excel and R both open, with the delimiter and decimals of `like` if given.

    Plain ASCII is written as it is. Other text gets the byte-order mark that Excel needs.
    """
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=like.delimiter if like else ",")
    decimal = like.decimal if like else "."
    writer.writerows([_cell(value, decimal) for value in row] for row in [columns, *rows])
    text = buffer.getvalue()
    write_atomically(path, text.encode("ascii" if text.isascii() else "utf-8-sig"))


def _cell(value: object, decimal: str) -> str:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        return "" if isnan(value) else f"{value:.12g}".replace(".", decimal)
    return "" if value is None else cells.guard(str(value))
