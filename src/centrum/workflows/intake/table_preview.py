"""A table as centrum would understand it, for a user to check and correct before anything is done."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from centrum.formats.tables.finding.sheets import sheets_in
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.meaning.statement import statement
from centrum.formats.tables.meaning.understanding import prepared, understand
from centrum.formats.tables.measures import length_column
from centrum.formats.tables.names import ROLES
from centrum.formats.tables.remarks import BadCells, BadTableError, Remarks
from centrum.formats.tables.table import Table
from centrum.outcomes import CentrumError


@dataclass(frozen=True)
class Preview:
    """`table` has the cells as typed, and is None if the file cannot be read at all.

    `roles` gives each column's role. `problem` is what stands in the way, apart from `bad_cells`.
    """

    sheets: Sequence[str] = ()
    table: Table | None = None
    roles: Mapping[str, str] = field(default_factory=dict)
    understood: str = ""
    bad_cells: Sequence[BadCells] = ()
    problem: str = ""
    warnings: Sequence[str] = ()


def preview(path: Path, request: Request, usual_length: str = "") -> Preview:
    """Return how a table would be understood. Of several lengths, that of the usual kind is taken."""
    lenient = replace(request, skip_bad_cells=True)
    sheets: list[str] = []
    try:
        with suppress(Exception):
            sheets = [
                sheet.name for sheet in sheets_in(path, []) if sheet.name and not sheet.hidden
            ]
        typed = prepared(path, lenient, Remarks(str(path), skip=True))
    except CentrumError as error:
        return Preview(sheets, problem=_short(error, path))
    table, understood, problem = typed, "", ""
    try:
        meaning = understand(path, lenient)
        table, understood = meaning.table, statement(meaning)
    except BadTableError as error:
        problem = _short(error, path)
        with suppress(BadTableError):
            table = understand(
                path, replace(lenient, needs=(), uses=(*request.needs, *request.uses))
            ).table
    roles: dict[str, str] = {}
    for role in (role for role in (*request.needs, *request.uses, "frequency") if role in ROLES):
        try:
            column = (
                length_column(table, None, usual_length) if role == "length" else table.role(role)
            )
        except CentrumError as error:
            problem, column = problem or _short(error, path), None
        roles |= {column: role} if column else {}
    bad = table.remarks.skipped
    notes = [
        _short(text, path) for text in table.remarks.warnings if "left empty, as asked" not in text
    ]
    return Preview(
        sheets, replace(typed, units=table.units), roles, understood, bad, problem, notes
    )


def _short(message: object, path: Path) -> str:
    return str(message).replace(str(path), path.name)
