"""Photographs that were moved, replaced or resized after they were read."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from centrum.formats.files import file_digest
from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.images.identity import still_the_same
from centrum.outcomes import CentrumError, Exclusion
from centrum.study import Reading, Section, Study
from centrum.workflows.intake.photographs import photographs_in, relative


@dataclass(frozen=True)
class Relinking:
    """The new path of each section that was found, and why each other was not."""

    relinked: dict[str, str]
    exclusions: tuple[Exclusion, ...]


def changed_images(folder: StudyFolder, study: Study) -> list[str]:
    """Return the sections whose photograph is there, but is not the one that some reader marked."""
    marked = _marked(study)
    return [
        name
        for name, section in study.sections.items()
        if marked[name]
        and section.image
        and (path := folder.image_path(section)).is_file()
        and not _fits(path, marked[name])
    ]


def relink(path: str | Path, images: str | Path) -> Relinking:
    """Find each missing photograph in a folder, by its name or, if renamed, by its content."""
    folder = StudyFolder(path)
    study = folder.load()
    marked, files = _marked(study), photographs_in(Path(images))[0]
    missing = [s for s in study.sections.values() if s.image and not folder.image_path(s).is_file()]
    by_name, by_digest = defaultdict(list), defaultdict(list)
    for file in files if missing else ():
        by_name[file.name.casefold()].append(file)
        by_digest[file_digest(file)].append(file)
    found: list[Section] = []
    exclusions = []
    for section in missing:
        named = by_name[PureWindowsPath(section.image).name.casefold()]
        readings = marked[section.id]
        renamed = [
            file for reading in readings for file in by_digest[reading.image_id.partition(":")[0]]
        ]
        fitting = [file for file in dict.fromkeys([*named, *renamed]) if _fits(file, readings)]
        if len(fitting) == 1 or (fitting and readings):
            found.append(section.replace(image=relative(fitting[0], folder.path)))
        else:
            why = (
                "several files have its name"
                if fitting
                else "the file of its name is another picture"
                if named
                else "not found"
            )
            exclusions.append(Exclusion(section.id, why))
    folder.add(found)
    return Relinking({section.id: section.image for section in found}, tuple(exclusions))


def _marked(study: Study) -> dict[str, list[Reading]]:
    distinct = {(r.section, r.image_id): r for r in study.readings if r.image_id}
    marked = defaultdict(list)
    for reading in distinct.values():
        marked[reading.section].append(reading)
    return marked


def _fits(path: Path, readings: list[Reading]) -> bool:
    try:
        return all(
            still_the_same(path, reading.image_id, reading.image_size) for reading in readings
        )
    except CentrumError:
        return False
