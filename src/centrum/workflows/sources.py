"""Open whichever a path is: a study or a table."""

from collections.abc import Sequence
from pathlib import Path

from centrum.formats.study_folder import is_study
from centrum.outcomes import CentrumError
from centrum.workflows.source import Source
from centrum.workflows.study_source import StudySource
from centrum.workflows.table_source import TableSource


def open_source(
    path: str | Path, readers: Sequence[str] = (), technique: str | None = None
) -> Source:
    """Open a study or a table. `readers` and `technique` narrow the readings that are used."""
    path = Path(path)
    if is_study(path):
        return StudySource(path, readers, technique)
    if technique:
        raise CentrumError(f"{path} is a table; --technique is for a study. Leave it out.")
    return TableSource(path, readers)
