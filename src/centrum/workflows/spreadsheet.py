"""A lab's spreadsheet of animals, taken into a study."""

from dataclasses import replace
from pathlib import Path

from centrum.formats.cells import DateOrder
from centrum.formats.specimen_table import (
    check_same_lengths,
    length_column,
    length_labels,
    read_specimens,
    specimen_cells,
)
from centrum.formats.summary_rows import without_summaries
from centrum.formats.table_files import read_table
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
    table, protocol = without_summaries(read_table(path)), study.protocol
    column = length_column(
        table, length or (table.find(protocol.length_type) if protocol.length_type else None)
    )
    check_same_lengths(table, column, protocol)
    if not any(specimen.length for specimen in study.specimens.values()) and column:
        protocol = protocol.replace(**length_labels(column))
    changed, differing = [], []
    for new in read_specimens(table, length=column, id_column=id_column, date_order=date_order):
        if old := study.specimens.get(new.id):
            ours = specimen_cells(old)
            differing += [
                f"{new.id} ({name})"
                for name, value in specimen_cells(new).items()
                if value and ours.get(name) not in (None, "", value)
            ]
            kept = {name: value for name, value in old.other.items() if value}
            new = new.replace(
                **{name: value for name, value in old if value}
                | {"other": old.other | new.other | kept}
            )
        if new != old:
            changed.append(new)
    problems = [*study.problems, *table.warnings]
    if differing:
        problems.append(
            f"{path} differs from the study in {some_of(differing, 20)}. The study's values are kept; "
            "to correct them, edit its specimens.csv."
        )
    specimens = {**study.specimens, **{specimen.id: specimen for specimen in changed}}
    return replace(study, protocol=protocol, specimens=specimens, problems=tuple(problems)), changed
