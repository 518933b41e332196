"""centrum report"""

import os
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from centrum.cli import inputs, options
from centrum.cli.curve_options import Curves
from centrum.cli.output import conclude, progress_bar


@inputs.needs(uses=("age", "length", "radii"))
def report(
    source: inputs.Aged,
    curves: Curves,
    out: options.Out = None,
    reads: options.Reads = None,
    tags: Annotated[
        Path | None, Option(metavar="TABLE", help="Tagged animals (default: a study's tags.csv).")
    ] = None,
    female_pups: options.FemalePups = None,
    gestation: options.Gestation = None,
    mature: options.Mature = None,
    bootstrap: options.Bootstrap = 1000,
    as_json: options.Json = False,
) -> None:
    """Write an HTML report with every result and figure."""
    from centrum.report.drawing_pool import DrawingPool

    with (
        closing(DrawingPool((os.cpu_count() or 1) - 1)) as pool,
        progress_bar("Starting") as progress,
    ):
        from centrum.workflows.analyses.productivity import LifeOptions
        from centrum.workflows.publishing.full_report import USUAL_OPTIONS, report_on
        from centrum.workflows.publishing.word_file import word_path

        chosen = replace(curves, models=curves.models or USUAL_OPTIONS.models, bootstrap=bootstrap)
        life = LifeOptions(
            female_pups=options.ends(female_pups, "--female-pups"),
            gestation=gestation,
            seed=curves.seed,
        )
        written = report_on(
            source,
            out,
            reads=options.names(reads),
            options=chosen,
            tags=tags,
            life=life,
            pool=pool,
            progress=progress,
        )
    word = word_path(written)
    said = f"Wrote {written}. Beside it are {word.name} for Word, "
    said += f"and the figures and tables in {written.stem}-files."
    conclude({"path": written, "word": word}, [said], source=source, as_json=as_json)
