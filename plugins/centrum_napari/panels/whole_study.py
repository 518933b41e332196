"""Jobs on the whole study: importing, proposing and learning."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from centrum.outcomes import counted
from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.forms.details import ProtocolForm
from centrum_napari.forms.import_form import ImportForm
from centrum_napari.panels.panel import BLIND, Panel, require

Progress = Callable[..., object]


class WholeStudyPanel(Panel):
    """None of it is for a blind reader."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)

        def opening(form: type[ProtocolForm | ImportForm]) -> Callable[[], None]:
            return partial(controller.do, lambda bench: form(controller, self, bench).open())

        self.row(
            self.button("protocol", "Protocol…", opening(ProtocolForm), "How counts become ages"),
            self.button("import", "Import…", opening(ImportForm), "Readings from other tools"),
            self.button(
                "propose_all",
                "Propose all",
                partial(self._run, "Proposing for every section…", _propose),
                "Fills the column Sure. The proposals are the machine's own, and enter no result.",
            ),
            self.button(
                "learn",
                "Learn",
                partial(self._run, "Learning from the saved readings…", _learn),
                "Fit the proposer to the readings that this study has",
            ),
        )

    def show_bench(self, bench: Bench) -> None:
        if not bench.assignment.sees_results:
            require(self, False, BLIND)

    def _run(self, doing: str, job: Callable[[Path, Progress], tuple[str, list[str]]]) -> None:
        def show(result: tuple[str, list[str]]) -> None:
            self.controller.reopen(*result)

        if bench := self.controller.bench:
            self.controller.work_long(doing, partial(job, bench.folder.path), show)


def _propose(study: Path, progress: Progress) -> tuple[str, list[str]]:
    from centrum.workflows.proposing.whole_study import propose_study

    # One worker leaves a core for the window.
    batch = propose_study(study, workers=1, progress=progress)
    said = f"Proposed {counted(batch.proposed, 'section')}. 'Least sure first' now puts the hard ones on top."
    return said, [*(f"{own.id}: {own.reason}" for own in batch.exclusions), *batch.warnings]


def _learn(study: Path, progress: Progress) -> tuple[str, list[str]]:
    from centrum.workflows.analyses.sources.study import StudySource
    from centrum.workflows.proposing.learning import learn_study

    tuning = learn_study(StudySource(study), progress=progress)
    said = (
        "Learned. Proposals in this study now follow its readings."
        if tuning.learning.learned.better
        else "What was learned did no better than the default, which stays in use."
    )
    return said, list(tuning.warnings)
