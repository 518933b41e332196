"""The form that makes a study, or adds to one."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from qtpy.QtWidgets import QFileDialog, QLineEdit, QWidget

from centrum.formats.tables.finding.sheets import read_table
from centrum.outcomes import CentrumError, counted, some_of
from centrum.workflows.intake.new_study import Intake, init_study
from centrum_napari.controller import Controller
from centrum_napari.panels.form import Form
from centrum_napari.panels.panel import choice

_CHOOSE = "choose…"
# A refusal names the command line's options; here they are fields.
_FIELDS = {"--id": "'Column of ids'", "--length": "'Column of lengths'", "--date-order": "'Dates'"}


class StudyForm(Form):
    """The options of `centrum init`. Given a `study`, it adds to that one."""

    def __init__(
        self, controller: Controller, parent: QWidget, reader: str, study: Path | None = None
    ) -> None:
        super().__init__(controller, parent, "Add photographs or animals" if study else "New study")
        self._reader, self._existing = reader, study
        folder = partial(QFileDialog.getExistingDirectory, self)
        self._images = self.add_path("Folder of photographs", "images", folder)
        self._pattern = QLineEdit(
            objectName="pattern",
            placeholderText="start with the id; or such as IMG_{specimen}_{technique}*",
        )
        self.fields.addRow("Their names", self._pattern)
        self._table = self.add_path(
            "Spreadsheet of animals",
            "specimens",
            lambda: QFileDialog.getOpenFileName(self, filter="Tables (*.xlsx *.csv *.tsv *.txt)")[
                0
            ],
        )
        self._table.setPlaceholderText("optional")
        self._table.textChanged.connect(self._offer_columns)
        self._id, self._length = choice("id", {}), choice("length", {})
        self._order = choice(
            "date_order",
            {"as the dates show": None, "day first (dmy)": "dmy", "month first (mdy)": "mdy"},
        )
        self.fields.addRow("Column of ids", self._id)
        self.fields.addRow("Column of lengths", self._length)
        self.fields.addRow("Dates", self._order)
        if not study:
            self._study = self.add_path("Folder for the study", "study", folder)
            self._images.textChanged.connect(self._offer_folder)
        self._offer_columns()
        self.add_button("Add them" if study else "Make the study")

    def job(self) -> Callable[[], Intake]:
        study = self._existing or _typed(self._study) or self._study.placeholderText()
        images, table, pattern = map(_typed, (self._images, self._table, self._pattern))
        ids, length, order = (box.currentData() for box in (self._id, self._length, self._order))

        def make() -> Intake:
            if not (images or (self._existing and table)):
                raise CentrumError("Choose the folder of photographs.")
            try:
                return init_study(
                    study,
                    images,
                    table,
                    pattern=pattern,
                    id_column=ids,
                    length=length,
                    date_order=order,
                )
            except CentrumError as error:
                message = str(error)
                for option, field in _FIELDS.items():
                    message = message.replace(option, field)
                raise CentrumError(message) from None

        return make

    def conclude(self, result: Intake) -> None:
        def say() -> None:
            said = [f"Added {counted(result.sections_added, 'section')}."]
            if unlinked := result.images_without_specimen:
                names = some_of((Path(image).name for image in unlinked), 3)
                said.append(f"No animal for {names}: choose it in the Study tab.")
            if result.specimens_without_image:
                said.append(f"No photograph of {some_of(result.specimens_without_image, 3)}.")
            self.controller.message = " ".join(said)
            self.controller.notes = result.warnings

        self.controller.open(result.path, self._reader, then=say)
        if self.controller.failed:
            raise CentrumError(self.controller.message)

    def _offer_folder(self) -> None:
        images = _typed(self._images)
        self._study.setPlaceholderText(f"{Path(images)} study" if images else "")

    def _offer_columns(self) -> None:
        columns: list[str] = []
        likely: tuple[list[str], list[str]] = ([], [])
        if (path := _typed(self._table)) and Path(path).is_file():
            # A table that cannot be read is refused, with the reason, when the button is pressed.
            with suppress(CentrumError):
                table = read_table(Path(path))
                columns = list(filter(None, table.columns))
                likely = table.candidates("id"), table.candidates("length")
        for box, found in zip((self._id, self._length), likely, strict=True):
            box.clear()
            box.setEnabled(bool(columns))
            box.addItem(_CHOOSE if columns else "", None)
            for name in columns:
                box.addItem(name, name)
            box.setCurrentIndex(box.findData(found[0]) if len(found) == 1 else 0)


def _typed(field: QLineEdit) -> str | None:
    """Windows' "Copy as path" puts quotation marks round it."""
    return field.text().strip().strip('"') or None
