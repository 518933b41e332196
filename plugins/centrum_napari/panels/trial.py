"""A coordinator's tasks, and an outside reader's one."""

from functools import partial
from pathlib import Path

from qtpy.QtWidgets import QFileDialog, QLineEdit

from centrum.formats.folder.file_names import readable_name
from centrum.formats.folder.reference_file import REFERENCE_FILE
from centrum.outcomes import CentrumError, counted
from centrum.study import Trial
from centrum.study.reading import CONSENSUS
from centrum.workflows.reading.bench import Bench
from centrum.workflows.trials.design import (
    close_trial,
    describe,
    listed,
    reads_to_come,
    remove_trial,
    set_rule,
)
from centrum.workflows.trials.packets import Merge, make_packet, merge_packet, return_packet
from centrum_napari import prompts
from centrum_napari.controller import Controller
from centrum_napari.forms.trial_form import RULES, TrialForm
from centrum_napari.panels.panel import (
    BLIND,
    NumberBox,
    Panel,
    ask_where,
    choice,
    open_in_browser,
    require,
    text_label,
)


class TrialPanel(Panel):
    """A trial's own readers can do nothing here but send a packet back."""

    stretches = True

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._summary, self._details = text_label("trial_summary"), text_label("trial_details")
        self._which = choice("which_trial", {})
        self._which.activated.connect(lambda: controller.do(self._show_trial))
        self._reader = choice("packet_reader", {})
        self._remove = self.button(
            "remove_trial",
            "Remove",
            partial(controller.do, self._remove_trial),
            "Its readings stay",
        )
        self._results = self.button(
            "trial_results", "Precision", partial(controller.do, self._show_results)
        )
        self._round = NumberBox(objectName="packet_round", minimum=1)
        self._trainee = QLineEdit(objectName="trainee", placeholderText="Reader's name")
        self._design = self.button(
            "design", "Design a trial…", partial(controller.do, self._design_trial)
        )
        self._progress = self.button(
            "progress", "Progress", partial(controller.do, self._show_progress)
        )
        self._close = self.button(
            "close_trial", "Close", partial(controller.do, self._end), "Ends the blinding"
        )
        self._pack = self.button(
            "packet", "Make a packet…", partial(controller.do, self._make_packet)
        )
        self._merge = self.button(
            "merge", "Merge a packet…", partial(controller.do, self._merge_packet)
        )
        self._return = self.button(
            "send_back", "Send my readings back…", partial(controller.do, self._send_back)
        )
        self._consensus = self.button(
            "consensus",
            "Settle disagreements",
            partial(controller.do, self._settle),
            "All readers' marks together, largest disagreement first",
        )
        self._freeze = self.button(
            "freeze", "Freeze the agreed counts", partial(controller.do, self._freeze_reference)
        )
        self._score = self.button("score", "Score", partial(controller.do, self._score_reader))
        self._rule = choice("agreement", RULES)
        self._rule.activated.connect(lambda: controller.do(self._change_rule))
        self._reader.setPlaceholderText("Reader")
        self._shown: object = None
        self.row(self._which, self._design)
        self.row(self._summary)
        self.row(self._progress, self._results, self._close, self._remove)
        self.heading("Outside readers")
        self.row(self._reader, "Round", self._round, self._pack)
        self.row(self._merge, self._return)
        self.heading("Consensus")
        self.row("The study's rule", self._rule)
        self.row(self._consensus)
        self.heading("Reference collection")
        self.row(self._freeze, self._trainee, self._score)
        self.row(self._details)
        self.rows.addStretch()

    def show_bench(self, bench: Bench) -> None:
        if bench is self._shown:
            return
        self._shown, chosen = bench, self._which.currentText()
        names = [trial.name for trial in listed(bench.study)]
        if bench.assignment.trial or chosen not in names or len(names) != self._which.count():
            chosen = bench.assignment.trial.name if bench.assignment.trial else "".join(names[-1:])
        self._which.clear()
        self._which.addItems(names)
        self._which.setCurrentText(chosen)
        self._show_trial(bench)

    def _trial(self, bench: Bench) -> Trial | None:
        return next(
            (own for own in listed(bench.study) if own.name == self._which.currentText()), None
        )

    def _show_trial(self, bench: Bench) -> None:
        trial, free = self._trial(bench), not bench.assignment.trials
        self._details.clear()
        self._reader.clear()
        self._reader.addItems(list(trial.readers) if trial else [])
        self._reader.setCurrentIndex(-1)
        self._rule.setCurrentIndex(self._rule.findData(bench.study.protocol.agreement))
        self._summary.setText(f"Trial {describe(trial)}" if trial else "This study has no trial.")
        if trial and not free:
            self._details.setText(
                "When all are saved, send your readings back."
                if trial.packet
                else "The buttons are off for a running trial's readers. To coordinate it, type "
                "another name, such as coordinator, in the Study tab."
            )
        for control in (self._close, self._pack):
            require(
                control,
                free and trial and not trial.closed,
                "No trial is running." if free else BLIND,
            )
        for control in (self._merge, self._remove, self._results):
            require(control, free and trial, "Design a trial first." if free else BLIND)
        for control in (
            self._design,
            self._progress,
            self._rule,
            self._consensus,
            self._freeze,
            self._score,
        ):
            require(control, free, BLIND)
        back = bench.comparison and self.controller.before_settling
        self._consensus.setText("Stop settling" if back else "Settle disagreements")
        require(
            self._return,
            trial and trial.packet,
            "Only for an outside reader who has opened a packet.",
        )

    def _show_results(self, bench: Bench) -> None:
        name = self._which.currentText()

        def job() -> Path:
            from centrum.workflows.publishing.trial_report import trial_report

            return trial_report(bench.folder.path, name)

        if self._may_unblind(bench, "Precision"):
            self.controller.work("Comparing the readers…", job, self._open_page)

    def _open_page(self, page: Path) -> None:
        self.controller.message = (
            f"Wrote '{page.name}' in the study's folder. It opens in your browser."
        )
        open_in_browser(page)

    def _may_unblind(self, bench: Bench, title: str) -> bool:
        question = (
            "This shows names and every reader's counts, so it is not for a reader who has more "
            "to read. Go on?"
        )
        return not bench.assignment.blind or self.controller.confirm(title, question)

    def _show_progress(self, bench: Bench) -> None:
        from centrum.workflows.reading.status import Status, study_status

        def show(status: Status) -> None:
            lines = [
                f"{p.reader}, round {p.round}: {p.counted + p.unreadable} saved, {p.drafts + p.to_do} to do"
                for p in status.progress
            ]
            self._details.setText(
                "\n".join(
                    [
                        *lines,
                        f"{counted(status.to_settle, 'disagreement')} to settle",
                        f"With an age: {status.agreed} of the "
                        f"{status.agreed + len(status.not_agreed)} animals read",
                    ]
                )
            )

        self.controller.work("Counting…", partial(study_status, bench.folder.path), show)

    def _design_trial(self, bench: Bench) -> None:
        TrialForm(self.controller, self, bench).open()

    def _end(self, bench: Bench) -> None:
        name = self._which.currentText()
        question = (
            "Its readers will then see names, results and their earlier rounds. Close the trial?"
        )
        if left := reads_to_come(bench.folder.path, name):
            question = f"Not made yet: {counted(left, 'planned read')}. {question}"
        if self.controller.confirm("Close the trial", question):
            close_trial(bench.folder.path, name)
            self.controller.reopen(f"Closed the trial '{name}'.")

    def _remove_trial(self, bench: Bench) -> None:
        name = self._which.currentText()
        if self.controller.confirm(
            "Remove the trial", f"Remove '{name}'? Every reading and every age stays."
        ):
            remove_trial(bench.folder.path, name)
            self.controller.reopen(f"Removed the trial '{name}'.")

    def _change_rule(self, bench: Bench) -> None:
        rule, self._shown = set_rule(bench.folder.path, self._rule.currentData()), None
        self.controller.reopen(f"For every animal in the study: {rule.partition('. ')[0]}.")

    def _settle(self, bench: Bench) -> None:
        controller = self.controller
        asked_about = bench.section.id if bench.section.id == controller.asked_about else None

        def say() -> None:
            assert controller.bench
            left = sum(map(controller.bench.needs_work, controller.bench.section_ids))
            question = "No disagreement is left. Look at the readers' marks all the same?"
            if left or asked_about or controller.confirm("Settle disagreements", question):
                controller.message = f"{counted(left, 'disagreement')} to settle." * bool(left)
            else:
                controller.stop_settling("No disagreement is left.")

        if bench.comparison and controller.before_settling:
            controller.stop_settling()
        elif self._may_unblind(bench, "Settle disagreements"):
            if not bench.comparison:
                controller.before_settling = bench.reader, bench.round, controller.trial
            controller.open(bench.folder.path, CONSENSUS, section=asked_about, then=say)

    def _make_packet(self, bench: Bench) -> None:
        reader, round, name = (
            self._reader.currentText(),
            self._round.value(),
            self._which.currentText(),
        )
        if not reader:
            raise CentrumError("Choose the reader that the packet is for.")

        def say(made: tuple[Path, list[str]]) -> None:
            self.controller.message = " ".join(
                [f"Wrote {made[0].name}. Send it to {reader}.", *made[1]]
            )

        usual = bench.folder.path.resolve().with_name(
            readable_name(f"{name} {reader} round {round}", ()) + ".zip"
        )
        if path := ask_where(self, "Make a packet", usual, "Packets (*.zip)"):
            self.controller.work_long(
                "Packing…", partial(make_packet, bench.folder.path, reader, round, path, name), say
            )

    def _merge_packet(self, bench: Bench) -> None:
        def show(merged: Merge) -> None:
            self.controller.reopen(merged.summary)
            self.show_bench(self.controller.bench or bench)
            conflicts = (f"Conflict, not merged: {c.id}: {c.reason}" for c in merged.conflicts)
            self._details.setText(prompts.for_the_window("\n".join([*conflicts, *merged.warnings])))

        if path := QFileDialog.getOpenFileName(
            self, "Merge a returned packet", filter="Packets (*.zip)"
        )[0]:
            self.controller.work("Merging…", partial(merge_packet, bench.folder.path, path), show)

    def _send_back(self, bench: Bench) -> None:
        folder = bench.folder.path.resolve()
        if path := ask_where(
            self,
            "Send my readings back",
            folder.with_name(f"{folder.name}-read.zip"),
            "Packets (*.zip)",
        ):
            self.controller.message = (
                f"Wrote {return_packet(folder, path)}. Email it to the coordinator."
            )
            if left := sum(not bench.is_finished(name) for name in bench.section_ids):
                self.controller.message += (
                    f" Not saved, and so not counted: {counted(left, 'section')}."
                )

    def _freeze_reference(self, bench: Bench) -> None:
        from centrum.workflows.analyses.sources.study import StudySource
        from centrum.workflows.trials.reference import freeze_reference

        again = (bench.folder.path / REFERENCE_FILE).exists()
        if not again or self.controller.confirm(
            "Freeze the counts", "Replace the reference collection's counts?"
        ):
            size = freeze_reference(StudySource(bench.folder.path), replace=again)[1]
            self.controller.message = f"The reference collection has {counted(size, 'animal')}."

    def _score_reader(self, bench: Bench) -> None:
        from centrum.workflows.analyses.sources.study import StudySource
        from centrum.workflows.trials.reference import score_reader
        from centrum.workflows.trials.tables import write_score

        name = self._trainee.text().strip()

        def job() -> Path:
            source = StudySource(bench.folder.path)
            return write_score(source, score_reader(source, name))

        self.controller.work("Scoring…", job, self._open_page)
