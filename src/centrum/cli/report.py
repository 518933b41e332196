"""centrum report"""

import os
from contextlib import closing
from dataclasses import replace

from centrum.cli import inputs, options
from centrum.cli.curve_options import Curves
from centrum.cli.output import conclude, progress_bar


@inputs.needs(uses=("age", "length", "radii"))
def report(
    source: inputs.Aged,
    curves: Curves,
    out: options.Out = None,
    reads: options.Reads = None,
    bootstrap: options.Bootstrap = 1000,
    as_json: options.Json = False,
) -> None:
    """Write an HTML report with every result and figure."""
    from centrum.report.drawing_pool import DrawingPool

    with (
        closing(DrawingPool((os.cpu_count() or 1) - 1)) as pool,
        progress_bar("Starting") as progress,
    ):
        from centrum.workflows.publishing.full_report import USUAL_OPTIONS, report_on

        chosen = replace(curves, models=curves.models or USUAL_OPTIONS.models, bootstrap=bootstrap)
        written = report_on(
            source, out, reads=options.names(reads), options=chosen, pool=pool, progress=progress
        )
    said = f"Wrote {written}, and its figures and tables in {written.stem}-files beside it"
    conclude({"path": written}, [said], source=source, as_json=as_json)
