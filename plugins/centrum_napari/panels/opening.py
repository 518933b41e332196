"""Who is reading, and which study. With no study open, this is the start page."""

from pathlib import Path

from qtpy.QtCore import QSignalBlocker, Qt
from qtpy.QtWidgets import QFileDialog, QLineEdit, QListWidget, QListWidgetItem

from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.images.files import IMAGE_SUFFIXES
from centrum.formats.preferences import default_reader, read_preferences
from centrum.outcomes import CentrumError
from centrum.workflows.reading.assignment import NO_TRIAL
from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.forms.study_form import StudyForm
from centrum_napari.panels.panel import NumberBox, Panel, choice, require


class OpeningPanel(Panel):
    """Makes or opens a study, under a reader's name, and chooses among their trials."""

    at_start = True

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._reader = QLineEdit(default_reader(), objectName="reader")
        self._reader.editingFinished.connect(self._change_reader)
        self._name_was_typed = False
        self._reader.textEdited.connect(lambda: setattr(self, "_name_was_typed", True))
        self._round = NumberBox(objectName="round", minimum=1, keyboardTracking=False)
        self._round.valueChanged.connect(lambda number: self._reopen(number, controller.trial))
        self._work = choice("working_on", {})
        self._work.activated.connect(lambda: self._reopen(None, self._work.currentData()))
        self._recent = QListWidget(objectName="recent", minimumHeight=320)
        self._recent.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._recent.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self._recent.itemClicked.connect(
            lambda item: self._open(item.data(Qt.ItemDataRole.UserRole))
        )
        for path in map(Path, read_preferences().recent):
            if StudyFolder(path).exists():
                item = QListWidgetItem(f"{path.name}\n    {path.parent}", self._recent)
                item.setData(Qt.ItemDataRole.UserRole, str(path))
        self._shown: Bench | None = None
        self.row("Your name", self._reader, "Round", self._round)
        self.row(
            self.button(
                "new_study",
                "New study…",
                lambda: StudyForm(controller, self, self._reader.text()).open(),
            ),
            self.button("open_study", "Open study…", self._open_study),
            self.button(
                "open_file", "Open file…", self._open_file, "One photograph, or a trial's packet"
            ),
        )
        self.row(self._work)
        self._recent_heading = self.heading("Recent studies")
        self.row(self._recent)

    def refresh(self) -> None:
        bench = self.controller.bench
        require(self, not self.controller.working, "Wait a moment.")
        require(self._round, bench, "Open a study first.")
        for part in (self._recent, self._recent_heading):
            part.setVisible(not bench and self._recent.count() > 0)
        self._work.setVisible(bool(bench) and self._work.count() > 1)
        if bench:
            self.show_bench(bench)

    def show_bench(self, bench: Bench) -> None:
        if not self._reader.isModified():
            self._reader.setText(bench.reader)
        with QSignalBlocker(self._round):
            self._round.setValue(bench.round)
        if bench is self._shown:
            return
        self._shown, job = bench, bench.assignment
        self._work.clear()
        for name in job.trials:
            self._work.addItem(f"Working on: the trial '{name}'", name)
        if job.blind and not job.trial:
            self._work.addItem("Working on: nothing yet; names are hidden", None)
        if not (job.trial and job.trial.packet):
            rest = "the sections outside my trials" if job.trials else "the whole study"
            self._work.addItem(f"Working on: {rest}", NO_TRIAL)
        now = job.trial.name if job.trial else None if job.blind else NO_TRIAL
        self._work.setCurrentIndex(max(self._work.findData(now), 0))
        self._work.setVisible(self._work.count() > 1)

    def _open(self, path: str) -> None:
        if path and self._is_the_right_reader(Path(path)):
            self.controller.open(path, self._reader.text())

    def _is_the_right_reader(self, path: Path) -> bool:
        """On a shared computer, the name that is remembered may be that of another of a trial's readers."""
        if self.controller.bench or self._name_was_typed or not _has_a_running_trial(path):
            return True
        if self.controller.confirm("A blind trial is running", f"Are you {self._reader.text()}?"):
            return True
        self._reader.setFocus()
        self._reader.selectAll()
        return False

    def _open_study(self) -> None:
        self._open(QFileDialog.getExistingDirectory(self, "Open a study's folder"))

    def _open_file(self) -> None:
        kinds = f"Photographs and packets ({' '.join(f'*{s}' for s in (*IMAGE_SUFFIXES, '.zip'))})"
        self._open(
            QFileDialog.getOpenFileName(self, "Open a photograph or a packet", filter=kinds)[0]
        )

    def _change_reader(self) -> None:
        self._reader.setModified(False)
        if self.controller.bench and self._reader.text() != self.controller.bench.reader:
            self._reopen(None, None)
        self._reader.clearFocus()

    def _reopen(self, round: int | None, trial: str | None) -> None:
        self._shown = None
        if bench := self.controller.bench:
            self.controller.open(bench.folder.path, self._reader.text(), round, trial=trial)


def _has_a_running_trial(path: Path) -> bool:
    try:
        return not all(trial.closed or trial.packet for trial in StudyFolder(path).outline().trials)
    except CentrumError:
        return False
