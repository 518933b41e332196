"""A coordinator's tasks, and an outside reader's one."""

from functools import partial
from pathlib import Path

from qtpy.QtWidgets import QFileDialog, QLineEdit, QMessageBox, QSpinBox

from centrum.formats.folder.file_names import safe_name
from centrum.outcomes import CentrumError, counted, some_of
from centrum.study.reading import CONSENSUS
from centrum.workflows.analyses.agreed_counts import agreement_rule
from centrum.workflows.reading.bench import Bench
from centrum.workflows.trials.design import close_trial, reads_to_come, set_rule
from centrum.workflows.trials.packets import Merge, make_packet, merge_packet, return_packet
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import (
    BLIND,
    Panel,
    ask_where,
    choice,
    open_in_browser,
    require,
    text_label,
)
from centrum_napari.panels.trial_form import RULES, TrialForm


class TrialPanel(Panel):
    """A trial's own readers can do nothing here but send a packet back."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._summary, self._details = text_label("trial_summary"), text_label("trial_details")
        self._reader = choice("packet_reader", {})
        self._round = QSpinBox(objectName="packet_round", minimum=1)
        self._trainee = QLineEdit(objectName="trainee", placeholderText="Reader's name")
        self._design = self.button(
            "design", "Design a trial…", partial(controller.do, self._design_trial)
        )
        self._progress = self.button(
            "progress", "Progress", partial(controller.do, self._show_progress)
        )
        self._close = self.button(
            "close_trial", "Close the trial", partial(controller.do, self._end), "Ends the blinding"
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
        self.row(self._summary)
        self.row(self._design, self._progress, self._close)
        self.heading("Outside readers")
        self.row(self._reader, "Round", self._round, self._pack)
        self.row(self._merge, self._return)
        self.heading("Consensus")
        self.row("Agreed count", self._rule)
        self.row(self._consensus)
        self.heading("Reference collection")
        self.row(self._freeze, self._trainee, self._score)
        self.row(self._details)
        self.rows.addStretch()

    def show_bench(self, bench: Bench) -> None:
        if bench is self._shown:
            return
        self._shown, trial = bench, bench.study.trial
        self._details.clear()
        self._reader.clear()
        self._reader.addItems(list(trial.readers) if trial else [])
        self._reader.setCurrentIndex(-1)
        self._rule.setCurrentIndex(self._rule.findData(bench.study.protocol.agreement))
        self._summary.setText(
            f"{'Closed' if trial.closed else 'Blind'} trial: {counted(len(trial.sections), 'section')}, "
            f"{counted(trial.rounds, 'round')}, read by {some_of(trial.readers)}."
            if trial
            else "This study has no trial."
        )
        running = bool(trial and not trial.closed)
        free = not (running and trial and bench.reader in trial.readers)
        if trial and not free:
            self._details.setText(
                "When all are saved, send your readings back."
                if trial.packet
                else "The buttons are off for the trial's readers. To coordinate it, type "
                "another name, such as coordinator, in the Study tab."
            )
        require(self._design, not running, "Close the running trial first.")
        for control in (self._close, self._pack, self._merge):
            require(control, running and free, BLIND if running else "No trial is running.")
        for control in (self._progress, self._rule, self._consensus, self._freeze, self._score):
            require(control, free, BLIND)
        require(
            self._return,
            trial and trial.packet,
            "Only for an outside reader who has opened a packet.",
        )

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
                        f"Agreed: {status.agreed} of the "
                        f"{status.agreed + len(status.not_agreed)} animals read",
                    ]
                )
            )

        self.controller.work("Counting…", partial(study_status, bench.folder.path), show)

    def _confirmed(self, title: str, question: str) -> bool:
        return bool(QMessageBox.question(self, title, question) == QMessageBox.StandardButton.Yes)

    def _design_trial(self, bench: Bench) -> None:
        question = (
            "A new design replaces this trial's. All readings are kept, but on its sections only "
            "its own readers count. Go on?"
        )
        if not bench.study.trial or self._confirmed("Design a trial", question):
            TrialForm(self.controller, self, bench).open()

    def _end(self, bench: Bench) -> None:
        question = "Readers will then see names, results and their earlier rounds. Close the trial?"
        if left := reads_to_come(bench.folder.path):
            question = f"Not made yet: {counted(left, 'planned read')}. {question}"
        if self._confirmed("Close the trial", question):
            close_trial(bench.folder.path)
            self.controller.open(bench.folder.path)

    def _change_rule(self, bench: Bench) -> None:
        def say() -> None:
            assert self.controller.bench
            self.controller.bench.revision += 1
            self.controller.message = "The rule now holds for every animal in the study."
            self.show_bench(self.controller.bench)
            self._details.setText(agreement_rule(self.controller.bench.study.protocol))

        self._shown = None
        set_rule(bench.folder.path, self._rule.currentData())
        self.controller.open(
            bench.folder.path, round=bench.round, section=bench.section.id, then=say
        )

    def _settle(self, bench: Bench) -> None:
        question = (
            "This shows names and every reader's marks, so it is not for a reader who has "
            "more to read. Go on?"
        )
        if not bench.assignment.blind or self._confirmed("Settle disagreements", question):
            self.controller.open(bench.folder.path, CONSENSUS)

    def _make_packet(self, bench: Bench) -> None:
        reader, round = self._reader.currentText(), self._round.value()
        if not reader:
            raise CentrumError("Choose the reader that the packet is for.")
        usual = (
            bench.folder.path.resolve().parent
            / f"packet-{safe_name(reader.lower()).partition('~')[0]}-{round}.zip"
        )
        if path := ask_where(self, "Make a packet", usual, "Packets (*.zip)"):
            self.controller.work(
                "Packing…",
                partial(make_packet, bench.folder.path, reader, round, path),
                lambda written: setattr(
                    self.controller, "message", f"Wrote {written}. Send it to {reader}."
                ),
            )

    def _merge_packet(self, bench: Bench) -> None:
        def say(merged: Merge) -> None:
            self.controller.message = merged.summary
            self._shown = None
            self.show_bench(self.controller.bench or bench)
            conflicts = (f"Conflict, not merged: {c.id}: {c.reason}" for c in merged.conflicts)
            self._details.setText("\n".join([*conflicts, *merged.warnings]))

        def show(merged: Merge) -> None:
            self.controller.open(bench.folder.path, then=partial(say, merged))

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

        self.controller.message = f"Wrote {freeze_reference(StudySource(bench.folder.path))[0]}."

    def _score_reader(self, bench: Bench) -> None:
        from centrum.workflows.analyses.sources.study import StudySource
        from centrum.workflows.trials.reference import score_reader
        from centrum.workflows.trials.tables import write_score

        name = self._trainee.text().strip()

        def job() -> Path:
            source = StudySource(bench.folder.path)
            return write_score(source, score_reader(source, name))

        self.controller.work("Scoring…", job, open_in_browser)
