"""Open whichever a path is: a study or a table."""

from pathlib import Path

from centrum.formats.folder.study_folder import is_study
from centrum.outcomes import CentrumError
from centrum.workflows.analyses.sources.interface import Selection, Source
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.analyses.sources.table import TableSource


def open_source(path: str | Path, selection: Selection | None = None) -> Source:
    """Open a study or a table."""
    path, selection = Path(path), selection or Selection()
    if not is_study(path):
        return TableSource(path, selection)
    if selection.columns or selection.includes_birth_mark:
        raise CentrumError(
            f"{path} is a study; --column and --includes-birth-mark are for a table. Leave them out."
        )
    return StudySource(path, selection.readers, selection.technique)
