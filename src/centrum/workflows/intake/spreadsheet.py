"""A lab's spreadsheet of animals, taken into a study."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from centrum.formats.tables.meaning.animal_rows import one_row_each
from centrum.formats.tables.meaning.checks import far_out
from centrum.formats.tables.meaning.meaning import Meaning
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.meaning.statement import statement
from centrum.formats.tables.meaning.understanding import understand
from centrum.formats.tables.measures import length_column, with_measures
from centrum.formats.tables.specimens import read_specimens, specimen_cells
from centrum.formats.tables.table import Table
from centrum.outcomes import some_of
from centrum.study import Specimen, Study

ROLES_OF_AN_ANIMAL = ("sex", "length", "weight", "date", "maturity")


@dataclass(frozen=True)
class Spreadsheet:
    """A `study` with a table's animals. Those that are `changed` are new, or have gained a value."""

    study: Study
    changed: list[Specimen]
    understood: str


def with_spreadsheet(study: Study, path: Path, request: Request) -> Spreadsheet:
    """Add a table's animals to a study, in the study's units."""
    meaning = understand(path, replace(request, needs=("id",), uses=ROLES_OF_AN_ANIMAL))
    problems, remarks = list(study.problems), meaning.table.remarks
    with remarks.in_one_go():
        table = _animals(meaning)
        length = length_column(table, None, study.protocol.length_type)
        protocol = with_measures(study.protocol, study.specimens.values(), table, length, problems)
        rows = read_specimens(table, length=length, date_order=request.date_order, units=protocol)
    problems += [*remarks.warnings, *(far_out(table, length) if length else ())]
    changed = additions(study, rows, problems)
    specimens = {**study.specimens, **{specimen.id: specimen for specimen in changed}}
    whole = replace(study, protocol=protocol, specimens=specimens, problems=tuple(problems))
    return Spreadsheet(whole, changed, statement(meaning))


def _animals(meaning: Meaning) -> Table:
    """Return a row for each animal. Rows with an id in common must agree on what describes it."""
    table = meaning.animals
    described = np.zeros(len(table), bool)
    used = [column for role in ("id", *ROLES_OF_AN_ANIMAL) for column in table.candidates(role)]
    for column in used:
        described |= table.data[column].filled
    # A note beside the table may run on below its last animal.
    table = table.only(described)
    ids = table.data[table.needed("id")]
    if ids.filled.all() and len(ids.used) < len(table):
        merged = one_row_each(table)
        if not merged.unusable.keys() & set(used):
            table = merged
    if differing := [column for column in table.unusable if column not in used]:
        table.remarks.warn(
            f"{table.source}: an animal's rows differ in {some_of(differing)}, which it does not get."
        )
    return replace(table, unusable={c: why for c, why in table.unusable.items() if c in used})


def additions(study: Study, given: Iterable[Specimen], warnings: list[str]) -> list[Specimen]:
    """Return the animals that are new, or that gain a value. One that differs is named, not changed."""
    changed, differing = [], []
    for new in given:
        if old := study.specimens.get(new.id):
            ours = specimen_cells(old)
            differing += [
                f"{new.id} ({name} {ours[name]}, here {value})"
                for name, value in specimen_cells(new).items()
                if value and ours.get(name) not in (None, "", value)
            ]
            other = old.other | {
                name: value for name, value in new.other.items() if not old.other.get(name)
            }
            new = new.replace(**{name: value for name, value in old if value} | {"other": other})
        if new != old:
            changed.append(new)
    if differing:
        warnings.append(
            f"The table differs from the study in {some_of(differing, 20)}. The study's values are "
            "kept; to correct them, edit its specimens.csv."
        )
    return changed
