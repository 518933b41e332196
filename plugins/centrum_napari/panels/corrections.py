"""Corrections to a study: which animal a section is of, more photographs, and its problems."""

from functools import partial

from qtpy.QtWidgets import QFileDialog, QPlainTextEdit

from centrum.outcomes import by_reason, counted, some_of
from centrum.workflows.intake.relinking import Relinking, relink
from centrum.workflows.reading.bench import Bench
from centrum_napari import prompts
from centrum_napari.controller import Controller
from centrum_napari.forms.details import AnimalForm
from centrum_napari.forms.study_form import StudyForm
from centrum_napari.panels.panel import BLIND, Panel, choice, require


class CorrectionsPanel(Panel):
    """All of it names animals or files, so none of it is for a blind reader."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._animal = choice("animal", {})
        self._animal.activated.connect(
            lambda: controller.do(lambda b: b.set_specimen(self._animal.currentData()))
        )
        self._notes = QPlainTextEdit(
            objectName="notes", readOnly=True, maximumHeight=90, visible=False
        )
        self._offered: object = None
        details = self.button(
            "animal_details",
            "Details…",
            partial(controller.do, lambda b: AnimalForm(controller, self, b).open()),
            "Its sex, length, weight and dates; or a new animal, if it has none",
        )
        self.row("This section's animal", self._animal, details)
        self.row(
            self.button(
                "add",
                "Add…",
                partial(
                    controller.do,
                    lambda b: StudyForm(controller, self, b.reader, b.folder.path).open(),
                ),
                "More photographs, or more animals",
            ),
            self.button(
                "relink",
                "Find moved…",
                partial(controller.do, self._relink),
                "Photographs that were moved or renamed",
            ),
            self.button(
                "check", "Check", partial(controller.do, self._check), "List the study's problems"
            ),
        )
        self.row(self._notes)

    def show_bench(self, bench: Bench) -> None:
        blind = not bench.assignment.sees_results
        if blind:
            require(self, False, BLIND)
        if bench.study.specimens is not self._offered:
            self._animal.clear()
            self._offered = None
        if self._offered is None and self.isVisible():
            self._offered = bench.study.specimens
            self._animal.addItem("hidden" if blind else "none", "")
            for name in () if blind else bench.study.specimens:
                self._animal.addItem(name, name)
        self._animal.setCurrentIndex(max(self._animal.findData(bench.section.specimen), 0))
        notes = (
            ""
            if blind
            else "\n".join(f"• {prompts.for_the_window(note)}" for note in self.controller.notes)
        )
        if notes != self._notes.toPlainText():
            self._notes.setPlainText(notes)
        self._notes.setVisible(bool(notes))

    def _relink(self, bench: Bench) -> None:
        def show(found: Relinking) -> None:
            notes = [f"{some_of(ids)}: {why}" for why, ids in by_reason(found.exclusions).items()]
            self.controller.reopen(f"Found {counted(len(found.relinked), 'photograph')}.", notes)

        if images := QFileDialog.getExistingDirectory(self, "Where the photographs are now"):
            self.controller.work("Searching…", partial(relink, bench.folder.path, images), show)

    def _check(self, bench: Bench) -> None:
        from centrum.workflows.reading.status import Status, study_status

        def show(status: Status) -> None:
            self.controller.notes = status.warnings
            self.controller.message = (
                f"Found {counted(len(status.warnings), 'problem')}."
                if status.warnings
                else "No problems."
            )

        self.controller.work("Checking…", partial(study_status, bench.folder.path), show)
