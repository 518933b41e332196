"""One trial's precision, written as a page in its study's folder."""

from pathlib import Path

from centrum.formats.folder.file_names import readable_name
from centrum.report.chapters.precision import precision
from centrum.workflows.analyses.precision import analyse_precision
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.publishing.html_page import write_chapters
from centrum.workflows.trials.design import trial_of
from centrum.workflows.trials.precision import trial_results
from centrum.workflows.trials.tables import breakdown_tables


def trial_report(study: Path, name: str | None = None) -> Path:
    """Write the precision of a trial's animals, with its tests and plots of bias."""
    whole = StudySource(study)
    trial = trial_of(whole.study, name)
    source = whole.of_trial(trial)
    chapter = precision(
        analyse_precision(source, bootstrap=1000), breakdown_tables(trial_results(source, trial))
    )
    return write_chapters(
        source, [chapter], whole.path / f"precision of {readable_name(trial.name, ())}.html"
    )
