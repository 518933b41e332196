"""Open a study by dropping its folder, or its study.toml, on napari."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from centrum.formats.folder.study_folder import StudyFolder
from centrum.outcomes import CentrumError
from centrum.workflows.reading.bench import Bench
from centrum_napari.launch import show_dock_soon
from centrum_napari.other_layers import STUDY_KEY

LayerData = tuple[Any, dict[str, Any], str]


def get_reader(path: str | list[str]) -> Callable[[str], list[LayerData]] | None:
    """Return `read_study` if the path is a study."""
    return read_study if isinstance(path, str) and StudyFolder(path).exists() else None


def read_study(path: str | Path) -> list[LayerData]:
    """Return the study's first unread section as a layer, and bring up the dock to read it."""
    bench = Bench(path)
    while bench.image is None:
        if not bench.step(1):
            raise CentrumError(bench.problem)
    show_dock_soon()
    settings = {"name": bench.study.name, "metadata": {STUDY_KEY: str(bench.folder.path)}}
    return [(bench.image, settings, "image")]
