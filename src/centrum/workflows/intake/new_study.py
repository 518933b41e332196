"""Make a study from a folder of photographs, or add to one."""

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from centrum.formats.files import file_digest, read_bytes, write_atomically
from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.images.files import IMAGE_SUFFIXES
from centrum.formats.images.scale import stored_scale
from centrum.formats.tables.cells import DateOrder
from centrum.outcomes import CentrumError, some_of
from centrum.study import Section, Specimen, Study
from centrum.workflows.intake.pairing import Pairing
from centrum.workflows.intake.spreadsheet import with_spreadsheet

LOOSE_STUDY = "centrum-readings"
# Excel would turn these into a number or a date on saving: 007, 1-2, 3E5, MAR12.
_EXCEL_REWRITES = re.compile(
    r"[\d\s.,/:+eE-]+|true|false|[\d\s-]*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[\d\s-]*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Intake:
    """What `init_study` added, and what did not pair."""

    path: Path
    sections_added: int
    specimens: int
    images_without_specimen: tuple[str, ...]
    specimens_without_image: tuple[str, ...]
    files_skipped: tuple[str, ...]
    warnings: tuple[str, ...]


def init_study(
    path: str | Path,
    images: str | Path | None,
    specimens: str | Path | None = None,
    *,
    pattern: str | None = None,
    id_column: str | None = None,
    length: str | None = None,
    date_order: DateOrder | None = None,
    copy: bool = True,
) -> Intake:
    """Make a study, or add photographs and animals to one, pairing them by file name.

    Photographs outside the study are copied into it, unless `copy` is false. One that pairs with
    no specimen is added all the same, so that it can be read now and linked later. Of an animal
    that the study has, only empty values are filled in; any that differs is named, and kept.
    """
    folder = StudyFolder(path)
    if not (images or folder.exists()):
        raise CentrumError(f"{path} is not a study yet. Give its photographs with --images.")
    source = Path(images or folder.path)
    photographs, skipped = photographs_in(source, folder.path) if images else ([], [])
    if folder.exists():
        study = folder.outline()
    else:
        folder.check_vacant()
        study = Study(folder.path.resolve().name)
    changed: list[Specimen] = []
    if specimens:
        study, changed = with_spreadsheet(study, Path(specimens), id_column, length, date_order)
    described = any(s != Specimen(id=s.id, other=s.other) for s in study.specimens.values())
    pairing = Pairing(study.specimens if specimens or described else None, pattern)
    sections = _new_sections(folder.path, study, photographs, source if copy else None, pairing)
    linked = [
        section.replace(specimen=found["specimen"])
        for section in study.sections.values()
        if section.image
        and not section.specimen
        and (found := pairing.fields(Path(section.image).stem.strip()))
    ]
    if folder.exists() and changed:
        folder.add([], changed)
        folder.configure(protocol=study.protocol)
    extend(folder, study, [*linked, *sections])
    whole = folder.outline()
    pictured = {section.specimen for section in whole.sections.values()}
    return Intake(
        path=folder.path,
        sections_added=len(sections),
        specimens=len(whole.specimens),
        images_without_specimen=tuple(s.image for s in whole.sections.values() if not s.specimen),
        specimens_without_image=tuple(name for name in whole.specimens if name not in pictured),
        files_skipped=tuple(file.relative_to(source).as_posix() for file in skipped),
        warnings=tuple(
            dict.fromkeys([*study.problems, *whole.problems, *_copies(folder, study, sections)])
        ),
    )


def _new_sections(
    root: Path, study: Study, photographs: Sequence[Path], copy_from: Path | None, pairing: Pairing
) -> list[Section]:
    taken = set(study.sections)
    listed = {section.image.replace("\\", "/") for section in study.sections.values()}
    sections = []
    for photograph in photographs:
        if relative(photograph, root) in listed:
            continue
        if copy_from and not photograph.resolve().is_relative_to(root.resolve()):
            photograph = copied(photograph, root / "images" / photograph.relative_to(copy_from))
        if (image := relative(photograph, root)) not in listed:
            taken.add(name := new_section_id(photograph, taken))
            fields = {"id": name, "image": image, "mm_per_px": stored_scale(photograph)}
            sections.append(
                Section.model_validate(fields | pairing.fields(photograph.stem.strip()))
            )
    return sections


def _copies(folder: StudyFolder, study: Study, new: Sequence[Section]) -> list[str]:
    """Name the new photographs that are copies of another."""
    first: dict[str, str] = {}
    pictured = [section for section in study.sections.values() if section.image and new]
    originals = {
        s.id: first.setdefault(file_digest(folder.image_path(s)), s.id) for s in (*pictured, *new)
    }
    copies = [f"{s.id} (as {originals[s.id]})" for s in new if originals[s.id] != s.id]
    text = f"The same photograph twice: {some_of(copies)}. Delete the row of the wrong one in sections.csv."
    return [text] * bool(copies)


def extend(folder: StudyFolder, study: Study, sections: Sequence[Section]) -> None:
    """Add sections and any new specimens that they name, making the study if need be."""
    if not folder.exists():
        StudyFolder.create(folder.path, study)
    named = dict.fromkeys(section.specimen for section in sections if section.specimen)
    folder.add(sections, [Specimen(id=name) for name in named if name not in study.specimens])


def photographs_in(source: Path, study: Path | None = None) -> tuple[list[Path], list[Path]]:
    """Return the photographs under a folder and its other files, leaving out a study within it."""
    if not source.is_dir():
        raise CentrumError(f"{source}: no such folder. Give the folder that holds the photographs.")
    own = study.resolve() if study and source.resolve() in study.resolve().parents else None
    files = [
        file
        for file in sorted(source.rglob("*"), key=_natural_order)
        if file.is_file()
        and not any(
            part.startswith(".") or part == LOOSE_STUDY for part in file.relative_to(source).parts
        )
        and not (own and file.resolve().is_relative_to(own))
    ]
    photographs = [file for file in files if file.suffix.lower() in IMAGE_SUFFIXES]
    if not photographs:
        raise CentrumError(
            f"{source}: no JPEG, PNG, TIFF or BMP files here. Check the folder, "
            "or export the photographs as TIFF from the microscope's software, or from Fiji."
        )
    return photographs, [file for file in files if file.suffix.lower() not in IMAGE_SUFFIXES]


def _natural_order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.as_posix().casefold())


def copied(photograph: Path, target: Path) -> Path:
    """Copy a photograph, never over a different one."""
    data = read_bytes(photograph)
    if not target.exists():
        write_atomically(target, data)
    elif read_bytes(target) != data:
        raise CentrumError(
            f"{photograph}: the study has a different image of that name, {target}. "
            "Rename the new one."
        )
    return target


def relative(image: Path, study: Path) -> str:
    """Return an image's path as sections.csv holds it."""
    try:
        return Path(os.path.relpath(image.resolve(), study.resolve())).as_posix()
    except ValueError:  # On another Windows drive.
        return image.resolve().as_posix()


def new_section_id(image: Path, taken: Collection[str]) -> str:
    """Return a new id that will survive Excel, since readings are filed under it."""
    stem, name = image.stem.strip(), image.name.strip()
    choices = [name, f"{image.parent.name}/{name}".strip()]
    if stem and not _EXCEL_REWRITES.fullmatch(stem):
        choices.insert(0, stem)
    choices += [f"{name} ({i + 2})" for i in range(len(taken) * (choices[-1] in taken))]
    return next(choice for choice in choices if choice not in taken)
