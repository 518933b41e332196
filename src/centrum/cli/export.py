"""centrum export"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from centrum.cli import options
from centrum.cli.output import print_json, show, warn

app = typer.Typer(no_args_is_help=True, help="Write files for R, Excel and other tools.")


@app.command()
def radii(
    path: options.StudyOrTable,
    out: options.Out = None,
    length: options.Length = None,
    readers: options.Readers = None,
    technique: options.Technique = None,
    as_json: options.Json = False,
) -> None:
    """Write a tidy CSV with a row for each mark of each finished reading."""
    from centrum.workflows.exports import export_radii

    source = options.source(path, readers, technique)
    written = export_radii(source, out, length=length)
    warn(source.warnings)
    if as_json:
        print_json({"path": written, "warnings": source.warnings})
    else:
        show(f"Wrote {written}")


@app.command()
def figure(
    study: options.Study,
    section: Annotated[str, Option(metavar="ID", help="The section to draw.")],
    out: Annotated[Path, Option(metavar="FILE", help="A .png, .tif, .pdf or .svg file.")],
    readers: options.Readers = None,
) -> None:
    """Draw a section with its marks and a scale bar, for a paper."""
    from centrum.workflows.exports import export_figure
    from centrum.workflows.study_source import StudySource

    source = StudySource(study, options.names(readers))
    show(f"Wrote {export_figure(source.folder, source.study, source.reading_of(section), out)}")
