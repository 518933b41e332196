"""Open whichever a path is: a study or a table."""

from dataclasses import replace
from pathlib import Path

from centrum.formats.folder.study_folder import is_study
from centrum.formats.tables.finding.sheets import SEVERAL_SHEETS
from centrum.formats.tables.meaning.understanding import understand
from centrum.outcomes import CentrumError
from centrum.workflows.analyses.sources.interface import Selection, Source
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.analyses.sources.table import TableSource


def open_source(path: str | Path, selection: Selection | None = None) -> Source:
    """Open a study or a table."""
    path, selection = Path(path), selection or Selection()
    if not is_study(path):
        if selection.technique:
            raise CentrumError(f"{path} is a table; --technique is for a study. Leave it out.")
        request = replace(
            selection,
            columns={**selection.columns, **selection.named},
            uses=[
                role
                for role in dict.fromkeys([*selection.uses, *selection.named])
                if role not in selection.needs
            ],
        )
        table = TableSource(understand(path, request), selection.includes_birth_mark)
        table.mature = selection.mature
        for column, values in selection.only:
            table.filters = table.filters_with(table.meaning.table, column, values)
        return table
    for option, given in (
        ("--column", selection.columns),
        ("--includes-birth-mark", selection.includes_birth_mark),
        ("--sheet", selection.sheet),
        ("--frequency", selection.frequency),
    ):
        if given:
            raise CentrumError(f"{path} is a study; {option} is for a table. Leave it out.")
    source: Source = StudySource(path, selection.readers, selection.technique)
    source.mature = selection.mature or source.mature
    source.animals.remarks.skip = selection.skip_bad_cells
    for column, values in selection.only:
        source = source.only(column, values)
    return source


def open_second(path: Path, selection: Selection) -> Source:
    """Open a job's second table. No option names its sheet, so there must be only one that fits."""
    source = open_source(path, selection)
    if any(SEVERAL_SHEETS in text for text in source.warnings):
        raise CentrumError(
            f"{path} {SEVERAL_SHEETS}. Save the rows to be used as one sheet, in a file of its own."
        )
    return source
