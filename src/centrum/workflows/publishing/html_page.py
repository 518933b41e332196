"""Chapters written as an HTML page."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from centrum.formats.files import write_atomically
from centrum.outcomes import CentrumError
from centrum.report.overview import overview
from centrum.report.page import Chapter, Report, render
from centrum.workflows.analyses.sources.interface import Source
from centrum.workflows.publishing.figure_files import write_files
from centrum.workflows.publishing.output_files import output_path
from centrum.workflows.publishing.word_file import write_word_file


def write_chapters(
    source: Source,
    chapters: Sequence[Chapter],
    out: str | Path,
    settings: Mapping[str, object] | None = None,
    *,
    files: bool = True,
) -> Path:
    """Write some chapters about a source as a page, and beside it a Word file, the figures and the tables."""
    path = output_path(source, out, "report.html")
    given = {
        name: ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        for name, value in (settings or {}).items()
        if value not in (None, "", (), [])
    }
    report = Report(
        source.name,
        source.simulated,
        tuple(source.warnings),
        tuple(chapters),
        given,
        source.statement,
        overview(chapters) if len(chapters) > 1 else None,
    )
    write_atomically(path, render(report).encode())
    if files:
        write_files(report, path)
        write_word_file(report, path)
    return path


def write_page(path: Path, title: str, chapters: Sequence[Chapter]) -> Path:
    """Write chapters that come from typed values alone."""
    if path.suffix.lower() != ".html":
        raise CentrumError(f"{path}: give a name that ends in .html.")
    write_atomically(path, render(Report(title, False, (), tuple(chapters))).encode())
    return path
