"""Run every analysis that the data allow, and write the report."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from centrum.formats import read_image
from centrum.geometry import Axis
from centrum.growth.curves.plausibility import lacks_young
from centrum.imaging.strip import straighten
from centrum.outcomes import ALL, CentrumError, Exclusion, some_of
from centrum.report.chapters import ages, growth, precision, radii, reading_error, sample, sizes
from centrum.report.drawing_pool import DrawingPool
from centrum.report.findings import GrowthFindings
from centrum.report.page import Chapter, Picture
from centrum.simulation.animals import TRUE_CURVES
from centrum.workflows.analyses.agreed_counts import agreement_rule
from centrum.workflows.analyses.composition import analyse_catch_curve, analyse_frequencies
from centrum.workflows.analyses.growth import analyse_growth
from centrum.workflows.analyses.growth_options import GrowthOptions
from centrum.workflows.analyses.periodicity import alternatives, analyse_periodicity
from centrum.workflows.analyses.precision import analyse_precision
from centrum.workflows.analyses.radii import analyse_backcalc, analyse_length_radius
from centrum.workflows.analyses.reading_error import analyse_error, shows_error
from centrum.workflows.analyses.sizes import analyse_maturity, analyse_weight
from centrum.workflows.analyses.sources.interface import Source
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.demo.study import NAME as DEMO_NAME
from centrum.workflows.publishing.figure_files import FIGURE_KINDS
from centrum.workflows.publishing.html_page import write_chapters
from centrum.workflows.publishing.output_files import output_path
from centrum.workflows.trials.precision import trial_results
from centrum.workflows.trials.tables import breakdown_tables

_EXAMPLES = 3
_NOT_MADE = "Not worked out. "
USUAL_OPTIONS = GrowthOptions(
    models=("von_bertalanffy", "gompertz", "logistic"), profile=True, bootstrap=1000
)


def report_on(
    source: Source,
    out: str | Path | None = None,
    *,
    reads: Sequence[str] = (),
    options: GrowthOptions = USUAL_OPTIONS,
    files: bool = True,
    pool: DrawingPool | None = None,
    progress: Callable[[int, int, str], object] = lambda done, total, doing: None,
) -> Path:
    """Write one self-contained HTML file, and return its path.

    With `files`, a folder beside it gets each figure and table as a file.
    For a study, a chapter that cannot be worked out says why. A table gets the chapters that its
    columns allow. `progress` is told how many steps are done, of how many, and which is next.
    """
    path = output_path(source, out, "report.html")
    table, study = source.animals, source.study if isinstance(source, StudySource) else None
    age, length, by = (
        options.age,
        options.length,
        options.by or next(iter(table.candidates("sex")), None),
    )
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
    truth = TRUE_CURVES if study and study.simulated and study.name == DEMO_NAME else None
    aged, has_radii = bool(age) or source.has_ages, source.has_radii

    def filled(*roles: str) -> bool:
        return any(table.data[c].filled.any() for role in roles for c in table.candidates(role))

    @cache
    def curves() -> GrowthFindings:
        birth = options.birth_length or source.birth_length
        needs_start = birth and not options.l0 and lacks_young(source.at_each_age().ages(age))
        return analyse_growth(
            source, replace(options, l0=[birth]) if birth and needs_start else options
        )

    def of_error() -> Chapter:
        found = source.reads(reads)
        return reading_error.ageing_error(analyse_error(found.counts[~found.assisted]))

    def of_weight() -> Chapter:
        return sizes.weight(
            analyse_weight(source, length=length, by=by, growth=curves() if aged else None)
        )

    def of_precision() -> Chapter:
        found = analyse_precision(
            source, reads, length=length, bootstrap=options.bootstrap, seed=options.seed
        )
        breakdown = (
            breakdown_tables(trial_results(source, bootstrap=options.bootstrap, seed=options.seed))
            if isinstance(source, StudySource) and not reads
            else []
        )
        return precision.precision(found, breakdown)

    def of_earlier_lengths() -> Chapter:
        own = GrowthOptions(
            length=length,
            by=by,
            lengths="back-calculated",
            backcalc=options.backcalc,
            birth_length=options.birth_length,
            error=options.error,
            mixed=None,
        )
        return growth.growth(
            analyse_growth(source, own), truth, "Growth from back-calculated lengths"
        )

    chapters: dict[str, tuple[object, Callable[[], Chapter]]] = {
        "Lengths and ages": (
            aged,
            lambda: ages.frequencies(analyse_frequencies(source, age=age, length=length, by=by)),
        ),
        "Precision": (source.has_readers or reads, of_precision),
        "Ageing error": (_reads_differ(source, reads), of_error),
        "Periodicity": (
            study or (filled("date", "month") and (has_radii or filled("mir", "edge_type"))),
            lambda: ages.periodicity(analyse_periodicity(source, by=by)),
        ),
        "Length and radius": (
            has_radii,
            lambda: radii.length_radius(analyse_length_radius(source, length=length, by=by)),
        ),
        "Back-calculation": (
            has_radii,
            lambda: radii.backcalc(
                analyse_backcalc(
                    source, options.backcalc, length=length, birth_length=options.birth_length
                )
            ),
        ),
        "Growth": (aged, lambda: growth.growth(curves(), truth)),
        "Growth from back-calculated lengths": (has_radii, of_earlier_lengths),
        "If the periodicity is wrong": (
            source.age_rule(age) and not age and (not study or filled("age")),
            lambda: ages.other_periodicity(alternatives(source, options, curves())),
        ),
        "Maturity": (
            filled("maturity"),
            lambda: sizes.maturity(analyse_maturity(source, age=age, length=length, by=by)),
        ),
        "Weight": (filled("weight"), of_weight),
        "Mortality from ages": (
            study and filled("age"),
            lambda: ages.catch_curve(*analyse_catch_curve(source)),
        ),
    }
    wanted = {title: make for title, (possible, make) in chapters.items() if possible}
    if isinstance(source, StudySource):
        wanted = {"The sample": partial(_sample, source), **wanted}
    pool, parts, steps = pool or DrawingPool(), [], len(wanted) + 1
    for done, (title, make) in enumerate(wanted.items()):
        progress(done, steps, title)
        parts.append(_or_reason(title, make))
        for drawing in (b.drawing for b in parts[-1].blocks if isinstance(b, Picture)):
            pool.send(drawing, sorted({drawing.page_kind, *(FIGURE_KINDS if files else ())}))
    if not any(part.blocks for part in parts):
        raise CentrumError(
            next((part.warnings[0].removeprefix(_NOT_MADE) for part in parts), None)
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
    progress(steps, steps, "Done")
    return written


def _reads_differ(source: Source, reads: Sequence[str]) -> bool:
    """Say whether enough independent reads differ to show an ageing error."""
    try:
        found = source.reads(reads) if source.has_readers or reads else None
    except CentrumError:
        return False
    return found is not None and shows_error(found.counts[~found.assisted])


def _or_reason(title: str, make: Callable[[], Chapter]) -> Chapter:
    try:
        return make()
    except CentrumError as error:
        return Chapter(title, warnings=(f"{_NOT_MADE}{error}",))


def _sample(source: StudySource) -> Chapter:
    agreed = {a.specimen.id: a.agreed for a in source.gathered if a.agreed}
    read = sorted(
        (reading for reading in agreed.values() if reading.has_axis),
        key=lambda reading: reading.count or 0,
    )
    picks = dict.fromkeys(len(read) * (2 * i + 1) // (2 * _EXAMPLES) for i in range(_EXAMPLES))
    examples, warnings = [], []
    for reading in (read[i] for i in picks if read):
        try:
            path = source.folder.image_path(source.study.sections[reading.section])
            examples.append((straighten(read_image(path), Axis(reading.axis), 0.06, 1400), reading))
        except CentrumError as error:
            warnings.append(str(error))
    left_out = [Exclusion(a.specimen.id, a.reason) for a in source.gathered if not a.agreed]
    rule = agreement_rule(source.study.protocol)
    return sample.sample(source.study, agreed, examples, rule, warnings, left_out)
