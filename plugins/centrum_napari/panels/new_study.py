"""The form that makes a study."""

from collections.abc import Callable
from functools import partial

from qtpy.QtWidgets import QFileDialog, QLineEdit, QWidget

from centrum.outcomes import CentrumError, counted, some_of
from centrum.workflows.intake import Intake, init_study
from centrum_napari.desk import Desk
from centrum_napari.panels.form import Form
from centrum_napari.panels.panel import choice, text_label


class NewStudyForm(Form):
    """The options of `centrum init`."""

    def __init__(self, desk: Desk, parent: QWidget) -> None:
        super().__init__(desk, parent, "New study")
        folder = partial(QFileDialog.getExistingDirectory, self)
        self._images = self.add_path("Folder of photographs", "images", folder)
        self._table = self.add_path(
            "Table of animals (optional)",
            "specimens",
            lambda: QFileDialog.getOpenFileName(self, filter="Tables (*.xlsx *.csv *.tsv *.txt)")[
                0
            ],
        )
        self._study = self.add_path("Folder for the study", "study", folder)
        self.fields.addRow(text_label(text="Only if needed:"))
        self._pattern = QLineEdit(
            objectName="pattern", placeholderText="such as IMG_{specimen}_{technique}*"
        )
        self._id = QLineEdit(objectName="id")
        self._length = QLineEdit(objectName="length", placeholderText="such as FL")
        self._order = choice(
            "date_order",
            {"as the dates show": None, "day first (dmy)": "dmy", "month first (mdy)": "mdy"},
        )
        for caption, field in (
            ("File names (--pattern)", self._pattern),
            ("Column of ids (--id)", self._id),
            ("Column of lengths (--length)", self._length),
            ("Dates (--date-order)", self._order),
        ):
            self.fields.addRow(caption, field)
        self.add_button("Make the study")

    def job(self) -> Callable[[], Intake]:
        study, images, table, pattern, ids, length = (
            field.text().strip().strip('"') or None
            for field in (
                self._study,
                self._images,
                self._table,
                self._pattern,
                self._id,
                self._length,
            )
        )
        order = self._order.currentData()

        def make() -> Intake:
            if not (study and images):
                raise CentrumError("Choose the folder of photographs, and a folder for the study.")
            return init_study(
                study,
                images,
                table,
                pattern=pattern,
                id_column=ids,
                length=length,
                date_order=order,
            )

        return make

    def conclude(self, result: Intake) -> None:
        self.desk.open(result.path)
        if self.desk.failed:
            raise CentrumError(self.desk.message)
        with self.desk.acting():
            self.desk.message = f"Added {counted(result.sections_added, 'section')}."
            for what, names in (
                ("No specimen for", result.images_without_specimen),
                ("No image of", result.specimens_without_image),
            ):
                self.desk.message += f" {what} {some_of(names, 3)}." if names else ""
