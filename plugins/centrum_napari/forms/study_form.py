"""The form that makes a study, or adds to one."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from qtpy.QtWidgets import QCheckBox, QFileDialog, QLineEdit, QWidget

from centrum.formats.tables.meaning.request import Request
from centrum.outcomes import CentrumError, counted, some_of
from centrum.workflows.intake.new_study import Intake, id_in, take_in
from centrum.workflows.intake.photographs import photographs_in
from centrum.workflows.intake.spreadsheet import ROLES_OF_AN_ANIMAL
from centrum_napari.controller import Controller
from centrum_napari.forms.form import Form, typed_path
from centrum_napari.forms.table_page import TablePage


class StudyForm(Form):
    """The options of `centrum init`. Given a `study`, it adds to that one."""

    def __init__(
        self, controller: Controller, parent: QWidget, reader: str, study: Path | None = None
    ) -> None:
        super().__init__(controller, parent, "Add photographs or animals" if study else "New study")
        self._reader, self._existing = reader, study
        folder = partial(QFileDialog.getExistingDirectory, self)
        self._images = self.add_path("Folder of photographs", "images", folder)
        self._images.textChanged.connect(self._look_at_photographs)
        self._pattern = QLineEdit(
            objectName="pattern",
            placeholderText="start with the id; or such as IMG_{specimen}_{technique}*",
        )
        self.fields.addRow("Their names", self._pattern)
        self._planes = QCheckBox(
            "Take every picture of a file that holds several", objectName="planes"
        )
        self._dpi = QCheckBox("They are scans: take the scale from their dpi", objectName="dpi")
        self.add_row("", self._planes, self._dpi)
        usual = controller.bench.study.protocol.length_type if study and controller.bench else ""
        request = Request(needs=("id",), uses=ROLES_OF_AN_ANIMAL)
        self._page = TablePage(controller, request, ("id", *ROLES_OF_AN_ANIMAL), usual)
        self.add_table("Spreadsheet of animals", "specimens", self._page).setPlaceholderText(
            "optional"
        )
        if not study:
            self._study = self.add_path("Folder for the study", "study", folder)
        self.add_button("Add them" if study else "Make the study")

    def job(self) -> Callable[[], Intake]:
        study = self._existing or typed_path(self._study) or self._study.placeholderText()
        images, table = typed_path(self._images), self.table_of(self._page)
        if not (images or (self._existing and table)):
            raise CentrumError("Choose the folder of photographs.")
        return partial(
            take_in,
            study,
            images,
            (table, self._page.request) if table else None,
            self._pattern.text().strip() or None,
            plane="all" if self._planes.isChecked() else None,
            trust_dpi=self._dpi.isChecked(),
        )

    def conclude(self, result: Intake) -> None:
        def say() -> None:
            said = [f"Added {counted(result.sections_added, 'section')}."]
            if unlinked := result.images_without_specimen:
                names = some_of((Path(image).name for image in unlinked), 3)
                said.append(f"No animal for {names}: choose it in the Study tab.")
            if result.specimens_without_image:
                said.append(f"No photograph of {some_of(result.specimens_without_image, 3)}.")
            if result.scales:
                said.append(f"Took the scale of {len(result.scales)} from their files.")
            if result.warnings:
                said.append(f"See {counted(len(result.warnings), 'warning')} in the Study tab.")
            self.controller.message, self.controller.notes = " ".join(said), result.warnings

        self.controller.open(result.path, self._reader, then=say)
        if self.controller.failed:
            raise CentrumError(self.controller.message)

    def _look_at_photographs(self) -> None:
        images = typed_path(self._images)
        if not self._existing:
            self._study.setPlaceholderText(f"{images} study" if images else "")
        # The names help to find the column of ids. A folder that is half typed is not searched.
        with suppress(CentrumError, OSError):
            if (
                images
                and any(images.glob("*.*"))
                and not any(own.is_dir() for own in images.iterdir())
            ):
                self._page.expect(
                    is_known_id=id_in([own.stem for own in photographs_in(images)[0]])
                )
