"""Results written to files."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd
from numpy.typing import NDArray

from centrum.formats import read_image
from centrum.formats.files import write_atomically
from centrum.formats.folder.study_folder import (
    SECTIONS_FILE,
    SETTINGS_FILE,
    SPECIMENS_FILE,
    TAGS_FILE,
    StudyFolder,
)
from centrum.formats.tables.table import Table
from centrum.formats.tables.writing import write_csv, write_frame
from centrum.outcomes import CentrumError
from centrum.study import Reading, Study, edits
from centrum.workflows.analyses.sources.interface import Source
from centrum.workflows.analyses.sources.study import StudySource


def output_path(source: Source, out: str | Path | None, name: str) -> Path:
    """Return where to write a result called `name`: at `out`, else with its source.

    A place that holds a study's or a table's own data is refused.
    """
    if out is None:
        beside = source.path.with_name(f"{source.path.stem}-{name}")
        return source.path / name if isinstance(source, StudySource) else beside
    path = Path(out) / name if Path(out).is_dir() else Path(out)
    in_study = (path.parent / SETTINGS_FILE).exists() and path.name.casefold() in (
        SECTIONS_FILE,
        SPECIMENS_FILE,
        TAGS_FILE,
    )
    if in_study or (path.exists() and path.samefile(source.path)):
        raise CentrumError(f"{path} holds your data and would be replaced. Choose another name.")
    if path.suffix.lower() != Path(name).suffix:
        raise CentrumError(f"{path}: give a name that ends in {Path(name).suffix}.")
    return path


def export_table(source: Source, rows: pd.DataFrame, out: str | Path) -> Path:
    """Write a result as a CSV."""
    path = output_path(source, out, "table.csv")
    rows = rows.assign(simulated=True) if source.simulated else rows
    write_frame(path, rows)
    return path


def export_with_columns(
    source: Source, columns: Mapping[str, Iterable[object]], out: str | Path
) -> Path:
    """Write a source's table with some columns, of a value an animal, added or replaced."""
    path, (table, animals) = output_path(source, out, "table.csv"), source.as_typed()
    cells: list[tuple[str, Iterable[object]]] = [(name, table.text(name)) for name in table.columns]
    for name, values in columns.items():
        place = table.columns.index(known) if (known := _same(table, name)) else len(cells)
        cells[place : place + 1] = [(known or name, map(list(values).__getitem__, animals))]
    write_csv(
        path,
        [name for name, _ in cells],
        zip(*(values for _, values in cells), strict=True),
        like=table,
    )
    return path


def _same(table: Table, name: str) -> str | None:
    """Return the column that a new one replaces. An age in years never replaces one in months."""
    found = table.find(name) if table.find_all(name) else None
    return None if found and name == "age" and table.unit(found) not in ("", "years") else found


def export_figure(
    folder: StudyFolder,
    study: Study,
    reading: Reading,
    out: str | Path,
    image: NDArray | None = None,
) -> Path:
    """Write a section with its marks and a scale bar. `image` is an enhanced copy to draw on."""
    from centrum.report.figures.sections import annotated

    path, section = Path(out), study.sections[reading.section]
    kind = path.suffix.lower().lstrip(".")
    if kind not in ("png", "tif", "tiff", "jpg", "pdf", "svg"):
        raise CentrumError(f"{path}: give a name that ends in .png, .tif, .pdf or .svg.")
    photographs = (folder.image_path(s) for s in study.sections.values() if s.image)
    if path.exists() and any(p.exists() and p.samefile(path) for p in photographs):
        raise CentrumError(f"{path} is one of the study's photographs. Choose another name.")
    edits.axis_of(reading)
    pixels = read_image(folder.image_path(section)) if image is None else image
    write_atomically(
        path, annotated(pixels, reading, section.mm_per_px, kind, simulated=study.simulated)
    )
    return path
