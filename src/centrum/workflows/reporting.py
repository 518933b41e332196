"""Run every analysis that the data allow, and write the report."""

from collections.abc import Callable, Sequence
from pathlib import Path

from centrum.formats import read_image
from centrum.formats.files import write_atomically
from centrum.formats.radii_table import holds_radii
from centrum.geometry import Axis
from centrum.imaging.strip import straighten
from centrum.outcomes import CentrumError, some_of
from centrum.report.chapters import growth as growth_chapters
from centrum.report.chapters import precision as precision_chapters
from centrum.report.chapters.sample import sample
from centrum.report.page import Chapter, Report, render
from centrum.workflows.agreed import agreement_rule
from centrum.workflows.analysis import analyse_backcalc, analyse_growth, analyse_precision
from centrum.workflows.demo import NAME as DEMO_NAME
from centrum.workflows.demo_animals import TRUE_CURVES
from centrum.workflows.exports import output_path
from centrum.workflows.sources import Source, StudySource
from centrum.workflows.trial_reports import breakdown_tables
from centrum.workflows.trial_results import trial_results

_EXAMPLES = 3


def write_report(
    source: Source,
    out: str | Path | None = None,
    *,
    reads: Sequence[str] = (),
    age: str | None = None,
    length: str | None = None,
    by: str | None = None,
    model: str = "fraser-lee",
) -> Path:
    """Write one self-contained HTML file, and return its path.

    For a study, a chapter that cannot be worked out says why. For a table, the chapters are those
    that its columns and the options allow.
    """
    path = output_path(source, out, "report.html")
    table, study = source.animals, source.study if isinstance(source, StudySource) else None

    def precision() -> Chapter:
        found = analyse_precision(source, reads, length=length, bootstrap=1000)
        counts, assisted = found.reads.counts, found.reads.assisted
        breakdown = (
            breakdown_tables(trial_results(source))
            if isinstance(source, StudySource) and not reads
            else []
        )
        return precision_chapters.precision(
            found.unassisted,
            counts[~assisted],
            found.by_length,
            found.assisted,
            counts[assisted],
            breakdown,
        )

    def backcalc() -> Chapter:
        result = analyse_backcalc(source, model, length=length)
        return growth_chapters.backcalc(result, source.length_label(source.length_column(length)))

    def growth() -> Chapter:
        found = analyse_growth(source, age=age, length=length, by=by or table.find("sex"))
        truth = TRUE_CURVES if study and study.simulated and study.name == DEMO_NAME else {}
        return growth_chapters.growth(
            {level: fits["von_bertalanffy"] for level, fits in found.groups.items()},
            found.data,
            found.length_label,
            source.age_rule,
            found.warnings,
            truth,
        )

    wanted: dict[str, tuple[bool, Callable[[], Chapter]]] = {
        "Precision": (bool(reads), precision),
        "Growth": (bool(age or table.find("age")), growth),
        "Back-calculation": (holds_radii(table), backcalc),
    }
    if isinstance(source, StudySource):
        parts = [_sample(source), *(_or_reason(title, make) for title, (_, make) in wanted.items())]
    elif not (parts := [make() for possible, make in wanted.values() if possible]):
        raise CentrumError(
            f"{source.path}: nothing to report. Give --reads for precision, or --age and --length "
            f"for growth, or a table of radii. Its columns are: {some_of(table.columns, 30)}."
        )
    report = Report(source.name, source.simulated, tuple(source.warnings), tuple(parts))
    write_atomically(path, render(report).encode())
    return path


def _or_reason(title: str, make: Callable[[], Chapter]) -> Chapter:
    try:
        return make()
    except CentrumError as error:
        return Chapter(title, warnings=(f"Not worked out. {error}",))


def _sample(source: StudySource) -> Chapter:
    read = sorted(
        (a.agreed for a in source.gathered if a.agreed and a.agreed.has_axis),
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
    agreed = {a.specimen.id: a.agreed for a in source.gathered if a.agreed}
    return sample(source.study, agreed, examples, agreement_rule(source.study.protocol), warnings)
