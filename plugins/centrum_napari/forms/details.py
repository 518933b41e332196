"""The forms for an animal's details and for the study's protocol."""

from collections.abc import Callable
from functools import partial

from qtpy.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from centrum.formats.tables.specimens import specimen_cells
from centrum.outcomes import CentrumError
from centrum.study import Specimen
from centrum.study.model import TAG_DATE
from centrum.workflows.intake.details import set_animal, set_protocol
from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.forms.form import Form
from centrum_napari.panels.panel import choice, text_label

_MOST_OTHER_COLUMNS = 8
_DAY = "such as 2024-03-31"
# Each part of the protocol: its caption, and its choices or else a hint.
_PROTOCOL: dict[str, tuple[str, dict[str, object] | str | None]] = {
    "birth_mark": ("Sections have a birth mark", None),
    "radius": (
        "Radii are measured",
        {"straight from the focus": "straight", "along the axis": "along_axis"},
    ),
    "bands_per_year": ("Band pairs a year", "an assumption until it is tested"),
    "change_age": ("Age at which that changes", "optional, in years"),
    "later_bands_per_year": ("Band pairs a year after it", "optional"),
    "birth_date": ("Day of birth", "optional: month and day, such as 07-01"),
    "band_date": ("Day on which a band forms", "with the day of birth, gives fractional ages"),
    "first_band_age": ("Age when band 1 forms", "optional, in years; else the first after birth"),
    "band_edge": (
        "Edge while a band forms",
        {"not known": None, "opaque": "opaque", "translucent": "translucent"},
    ),
    "birth_length": ("Length at birth", "optional; growth curves are checked against it"),
    "female_pups": (
        "Daughters a year",
        "optional: half the litter, over the years between litters",
    ),
    "gestation": ("Gestation, in years", "optional"),
    "mature_stages": ("Mature stages", "if maturity is in stages, such as III, IV"),
    "length_type": ("Kind of length", "such as TL or FL"),
    "length_unit": ("Unit of length", "such as cm; the numbers are not converted"),
    "weight_unit": ("Unit of weight", "such as kg; the numbers are not converted"),
}


class AnimalForm(Form):
    """The animal of the section in view. If it has none, a new one is made and linked to it."""

    def __init__(self, controller: Controller, parent: QWidget, bench: Bench) -> None:
        animal, protocol = bench.study.specimens.get(bench.section.specimen), bench.study.protocol
        super().__init__(controller, parent, "This section's animal" if animal else "A new animal")
        self._bench, self._is_new = bench, animal is None
        self._id = QLineEdit(animal.id if animal else "", objectName="id", enabled=not animal)
        self.fields.addRow("Id", self._id)
        values = specimen_cells(animal or Specimen(id=""))
        rows = {
            "sex": ("Sex", "F or M"),
            "length": (protocol.length_label, ""),
            "weight": ("Weight" + f" ({protocol.weight_unit})" * bool(protocol.weight_unit), ""),
            "capture_date": ("Date of capture", _DAY),
            "maturity": ("Maturity", "mature or immature"),
            TAG_DATE: ("Date of a chemical tag", f"only if it was tagged; {_DAY}"),
        }
        others = [name for name in values if name not in ("id", *rows)][:_MOST_OTHER_COLUMNS]
        self._typed: dict[str, QLineEdit] = {}
        for name, (caption, hint) in (rows | {name: (name, "") for name in others}).items():
            self._typed[name] = QLineEdit(
                _text(values.get(name)), objectName=name, placeholderText=hint
            )
            self.fields.addRow(text_label(text=caption, wraps=False), self._typed[name])
        self.add_button("Save")

    def job(self) -> Callable[[], Specimen]:
        changed = {name: field.text() for name, field in self._typed.items() if field.isModified()}
        return partial(
            set_animal, self._bench.folder.path, self._id.text(), changed, new=self._is_new
        )

    def conclude(self, result: Specimen) -> None:
        with self.controller.acting():
            self._bench.reload()
            if self._is_new:
                self._bench.set_specimen(result.id)
            self.controller.message = f"Saved the details of {result.id}."


class ProtocolForm(Form):
    """The rules that turn marks into radii, and counts into ages."""

    def __init__(self, controller: Controller, parent: QWidget, bench: Bench) -> None:
        super().__init__(controller, parent, "The study's protocol")
        self._bench, self._values = bench, dict[str, Callable[[], object]]()
        for name, (caption, kind) in _PROTOCOL.items():
            value = getattr(bench.study.protocol, name)
            field: QCheckBox | QComboBox | QLineEdit
            if kind is None:
                field = QCheckBox(objectName=name, checked=value)
                self._values[name] = field.isChecked
            elif isinstance(kind, dict):
                field = choice(name, kind)
                field.setCurrentIndex(max(field.findData(value), 0))
                self._values[name] = field.currentData
            else:
                field = QLineEdit(_text(value), objectName=name, placeholderText=kind)
                self._values[name] = field.text
            self.fields.addRow(caption, field)
        self.add_button("Save")

    def job(self) -> Callable[[], object]:
        values = {name: read() for name, read in self._values.items()}
        for name in ("length_type", "length_unit", "weight_unit"):
            old, new = getattr(self._bench.study.protocol, name), str(values[name]).strip()
            question = (
                f"No number is converted: 100 {old} becomes 100 {new}. Was {old} the wrong label?"
            )
            if old and new != old and not self.controller.confirm(_PROTOCOL[name][0], question):
                raise CentrumError(
                    f"Nothing is saved. Type {old} again under '{_PROTOCOL[name][0]}'."
                )
        return partial(set_protocol, self._bench.folder.path, values)

    def conclude(self, result: object) -> None:
        self.controller.reopen("Saved the protocol. Every result now follows it.")


def _text(value: object) -> str:
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
