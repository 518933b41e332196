"""A lab's spreadsheet of animals, taken into a study."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from centrum.formats.tables.cells import DateOrder
from centrum.formats.tables.files import read_table
from centrum.formats.tables.measures import with_measures
from centrum.formats.tables.specimens import (
    length_column,
    read_specimens,
    specimen_cells,
)
from centrum.formats.tables.summary_rows import without_summaries
from centrum.outcomes import some_of
from centrum.study import Specimen, Study


def with_spreadsheet(
    study: Study,
    path: Path,
    id_column: str | None,
    length: str | None,
    date_order: DateOrder | None,
) -> tuple[Study, list[Specimen]]:
    """Return the study with a table's animals, and those that are new or have gained a value."""
    table = without_summaries(read_table(path))
    column = length_column(table, length, study.protocol.length_type)
    problems = [*study.problems, *table.warnings]
    protocol = with_measures(study.protocol, study.specimens.values(), table, column, problems)
    rows = read_specimens(table, length=column, id_column=id_column, date_order=date_order)
    changed = additions(study, rows, problems)
    specimens = {**study.specimens, **{specimen.id: specimen for specimen in changed}}
    return replace(study, protocol=protocol, specimens=specimens, problems=tuple(problems)), changed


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
