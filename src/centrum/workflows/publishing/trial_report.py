"""One trial's precision, written as a page in its study's folder."""

from pathlib import Path

from centrum.formats.folder.file_names import readable_name
from centrum.report.chapters.precision import precision
from centrum.report.chapters.reading_error import ageing_error
from centrum.workflows.analyses.precision import analyse_precision
from centrum.workflows.analyses.reading_error import analyse_error, shows_error
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.publishing.html_page import write_chapters
from centrum.workflows.trials.design import trial_of
from centrum.workflows.trials.precision import trial_results
from centrum.workflows.trials.tables import breakdown_tables


def trial_report(study: Path, name: str | None = None) -> Path:
    """Write the precision of a trial's animals, with its tests and plots of bias, and the ageing error."""
    whole = StudySource(study)
    trial = trial_of(whole.study, name)
    source = whole.of_trial(trial)
    results = trial_results(source, trial)
    chapters = [precision(analyse_precision(source, bootstrap=1000), breakdown_tables(results))]
    if shows_error(results.counts):
        chapters.append(ageing_error(analyse_error(results.counts)))
    return write_chapters(
        source, chapters, whole.path / f"precision of {readable_name(trial.name, ())}.html"
    )
