"""An animal's details and a study's protocol, changed from text that a user typed."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import get_args

from pydantic import ValidationError

from centrum.formats.folder.settings import describe
from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.tables import cells, dates
from centrum.formats.tables.specimens import specimen_cells
from centrum.formats.tables.units import factor
from centrum.outcomes import CentrumError
from centrum.study import Protocol, Specimen
from centrum.study.model import TAG_DATE


def typed_amount(text: str, unit: str) -> float:
    """Return a number above zero in `unit`, from text that may name another: "500 µm", "2,5 cm"."""
    number, own = cells.with_unit(text.strip())
    ratio = factor(own, unit) if own else 1.0
    try:
        value = cells.number(number, "," if "," in number and "." not in number else ".")
    except ValueError:
        value = 0
    if value <= 0:
        raise CentrumError(f"'{text}' is not a number above zero.")
    if not ratio:
        known = f"cannot be turned into {unit}" if unit else "has a unit, but the study has none"
        raise CentrumError(f"'{text}' {known}. Type the number alone.")
    return round(value * ratio, 12)


def _typed_day(text: str) -> date | None:
    """Take 29/01/2023 too, which only one order of day and month makes a date."""
    found = set()
    for order in get_args(dates.DateOrder):
        with suppress(ValueError):
            found.add(dates.day(text, order))
    return found.pop() if len(found) == 1 else dates.day(text, None if found else "dmy")


def set_animal(path: Path, name: str, typed: Mapping[str, str], *, new: bool = False) -> Specimen:
    """Change the values of an animal that `typed` names, by the columns of specimens.csv.

    Other values stay as the file has them now, since someone else may have changed them.
    """
    folder, name = StudyFolder(path), name.strip()
    study = folder.outline()
    if not name or (new and name in study.specimens):
        raise CentrumError("Give the new animal an id that no other has.")
    protocol, values, faults = study.protocol, dict[str, object](), []
    parsers = {
        "sex": cells.sex,
        "length": lambda text: typed_amount(text, protocol.length_unit),
        "weight": lambda text: typed_amount(text, protocol.weight_unit),
        "capture_date": _typed_day,
        TAG_DATE: _typed_day,
    }
    for column, text in typed.items():
        try:
            values[column] = parsers.get(column, str)(text.strip()) if text.strip() else None
        except dates.UnclearOrderError:
            faults.append(
                f"{column}: '{text}' could be day first or month first. Write 2024-03-31."
            )
        except ValueError as error:
            faults.append(f"{column}: '{text}' {error}.")
        except CentrumError as error:
            faults.append(f"{column}: {error}")
    now = specimen_cells(study.specimens.get(name) or Specimen(id=name)) | values
    with suppress(ValueError):
        tagged, caught = (dates.day(str(now.get(own)), None) for own in (TAG_DATE, "capture_date"))
        if tagged and caught and tagged > caught:
            faults.append(
                f"The tag's date ({tagged}) is after the capture ({caught}). Correct one."
            )
    if faults:
        raise CentrumError("\n".join(faults).replace("_", " "))
    folder.set_animal(name, values)
    return folder.outline().specimens[name]


def set_protocol(path: Path, typed: Mapping[str, object]) -> Protocol:
    """Change the parts of a study's protocol that `typed` names. Empty text means none."""
    folder = StudyFolder(path)
    values = {
        name: _typed(name, value) if isinstance(value, str) else value
        for name, value in typed.items()
    }
    old = folder.outline().protocol
    if isinstance(length := values.get("birth_length"), str):
        values["birth_length"] = typed_amount(
            length, str(values.get("length_unit", old.length_unit))
        )
    try:
        protocol = old.replace(**values)
    except ValidationError as error:
        raise CentrumError(f"{describe(error).replace('_', ' ')}.") from None
    folder.configure(protocol=protocol)
    return protocol


def _typed(name: str, text: str) -> object:
    """A comma is a decimal mark, except in a list of stages."""
    plain = text if name == "mature_stages" else text.replace(",", ".")
    return plain.strip() or Protocol.model_fields[name].default


def set_calibration(path: Path, name: str, mm_per_px: float | None) -> None:
    """Keep a scale under a name, such as that of a magnification; or with None forget it."""
    folder = StudyFolder(path)
    known = {**folder.outline().calibrations, name: mm_per_px}
    folder.configure(calibrations={own: scale for own, scale in known.items() if scale})
