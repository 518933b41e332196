"""Run every analysis that the data allow, and write the report."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from centrum.formats.tables.meaning.reads import likely_reads
from centrum.outcomes import ALL, CentrumError, some_of
from centrum.report.drawing_pool import DrawingPool
from centrum.report.overview import NOT_MADE
from centrum.report.page import Chapter, Picture
from centrum.workflows.analyses.growth_options import GrowthOptions
from centrum.workflows.analyses.productivity import LifeOptions
from centrum.workflows.analyses.sources.interface import Source
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.publishing.figure_files import FIGURE_KINDS
from centrum.workflows.publishing.html_page import write_chapters
from centrum.workflows.publishing.output_files import output_path
from centrum.workflows.publishing.report_plan import ReportPlan

USUAL_OPTIONS = GrowthOptions(
    models=("von_bertalanffy", "gompertz", "logistic"), profile=True, bootstrap=1000
)


def report_on(
    source: Source,
    out: str | Path | None = None,
    *,
    reads: Sequence[str] = (),
    options: GrowthOptions = USUAL_OPTIONS,
    tags: Path | None = None,
    life: LifeOptions | None = None,
    files: bool = True,
    pool: DrawingPool | None = None,
    progress: Callable[[int, int, str], object] = lambda done, total, doing: None,
) -> Path:
    """Write one self-contained HTML file, and return its path.

    With `files`, a Word file and a folder of the figures and tables are written beside it.
    For a study, a chapter that cannot be worked out says why. A table gets the chapters that its
    columns allow. `progress` is told how many steps are done, of how many, and which is next.
    """
    path = output_path(source, out, "report.html")
    table, age = source.animals, options.age
    by = options.by or next(iter(table.candidates("sex")), None)
    options = replace(
        options,
        by=by,
        error=options.error or "best",
        mixed=None,
        checks_reads=reads or [ALL] * source.has_readers,
        resamples_every_curve=False,
    )
    for option, named in (
        ("--age", age),
        ("--by", by),
        *(("--reads", name) for name in reads if not source.has_readers),
    ):
        if named:
            table.column(named, option=option)
    if not (reads or source.has_readers or source.has_radii) and (unused := likely_reads(table)):
        source.warnings.append(
            f'For the readers\' precision, give --reads "{",".join(unused)}" if those are their counts.'
        )
    if not (age or source.has_ages) and table.candidates("length"):
        source.warnings.append(
            "There is no column of ages, and so no growth curve. Name one with --age; or give "
            "readers' counts with --reads, and --bands-per-year."
        )
    wanted = ReportPlan(source, options, reads, tags, life or LifeOptions()).chapters()
    pool, parts, steps = pool or DrawingPool(), [], len(wanted) + 1
    for done, (title, make) in enumerate(wanted.items()):
        progress(done, steps, title)
        parts.append(_or_reason(title, make))
        blocks = (*parts[-1].blocks, parts[-1].summary.picture)
        for drawing in (b.drawing for b in blocks if isinstance(b, Picture)):
            pool.send(drawing, sorted({drawing.page_kind, *(FIGURE_KINDS if files else ())}))
    if not any(part.blocks for part in parts):
        raise CentrumError(
            next((part.warnings[0].removeprefix(NOT_MADE) for part in parts), None)
            or f"{source.path}: nothing to report. Give --reads for precision, or --age and --length "
            f"for growth, or a table of radii. Its columns are: {some_of(table.columns, 30)}."
        )
    settings = dict(source.study.protocol) if isinstance(source, StudySource) else {}
    chosen = vars(options.backcalc) | vars(options) | {"reads": reads}
    settings |= {name: value for name, value in chosen.items() if value is not None}
    for name in ("checks_reads", "resamples_every_curve", "compares", "true_ages"):
        del settings[name]
    settings["backcalc"] = settings.pop("model")
    progress(steps - 1, steps, "Figures and tables")
    pool.collect()
    written = write_chapters(source, parts, path, settings, files=files)
    source.warnings += [
        f"{part.title}: {text}"
        for part in parts
        for text in part.warnings
        if text.startswith(NOT_MADE)
    ]
    progress(steps, steps, "Done")
    return written


def _or_reason(title: str, make: Callable[[], Chapter]) -> Chapter:
    try:
        return make()
    except CentrumError as error:
        return Chapter(title, warnings=(f"{NOT_MADE}{error}",))
