"""centrum export"""

from typing import Annotated

from typer import Argument, Option

from centrum.cli import inputs, options
from centrum.cli.output import conclude
from centrum.cli.stock_options import Classes
from centrum.outcomes import CentrumError

_LAYOUTS = (
    "radii, increments, workbook, rfishbc, rfishbc-wide, fsa, age-length, ageingerror, "
    "frequencies, rois, figure or figures."
)


@inputs.needs(uses=("length",))
def export(
    source: inputs.Aged,
    binning: Classes,
    layout: Annotated[str, Argument(metavar="LAYOUT", help=_LAYOUTS)],
    out: options.Out = None,
    section: Annotated[
        str | None, Option(metavar="ID", help="For a figure: the section to draw.")
    ] = None,
    reads: options.Reads = None,
    age: options.Age = None,
    as_json: options.Json = False,
) -> None:
    """Write files for R, Excel, ImageJ or a paper."""
    from centrum.workflows.analyses.sources.study import StudySource
    from centrum.workflows.publishing import export_layouts as layouts
    from centrum.workflows.publishing.output_files import export_figure

    if layout != "figure":
        request = layouts.Request(source, options.names(reads), age, binning)
        done = layouts.export(layout, request, out)
    elif isinstance(source, StudySource) and section and out:
        done = layouts.Exported(
            export_figure(source.folder, source.study, source.reading_of(section), out),
            "F is the focus and BM the birth mark.",
        )
    else:
        raise CentrumError(
            "A figure needs a study, --section, and --out with a .png, .tif, .pdf or .svg name."
        )
    conclude(
        vars(done),
        [f"Wrote {done.path}", done.about],
        source=source,
        as_json=as_json,
    )
