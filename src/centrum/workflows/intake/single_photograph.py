"""The study behind a photograph that is opened with no set-up."""

from pathlib import Path

from centrum.formats import read_image
from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.images.scale import stored_scale
from centrum.outcomes import CentrumError
from centrum.study import Section, Study
from centrum.workflows.intake.new_study import extend
from centrum.workflows.intake.photographs import LOOSE_STUDY, new_section_id, relative


def study_of_image(image: Path) -> tuple[StudyFolder, str]:
    """Return the study that lists a photograph, and its section there.

    A photograph in no study joins one kept beside it, or in the home folder if its own folder
    cannot be written to.
    """
    image = image.resolve()
    loose = [StudyFolder(parent / LOOSE_STUDY) for parent in (image.parent, Path.home())]
    for folder in (*map(StudyFolder, image.parents), *loose):
        if folder.exists():
            for section in folder.sections():
                if section.image and folder.image_path(section).resolve() == image:
                    return folder, section.id
    read_image(image)
    try:
        return loose[0], _add_image(loose[0], image)
    except CentrumError:
        if loose[0].exists():
            raise
        return loose[1], _add_image(loose[1], image)


def _add_image(folder: StudyFolder, image: Path) -> str:
    study = folder.outline() if folder.exists() else Study(image.parent.name or LOOSE_STUDY)
    name = new_section_id(image, study.sections)
    extend(
        folder,
        study,
        [
            Section(
                id=name,
                image=relative(image, folder.path),
                specimen=name,
                mm_per_px=stored_scale(image),
            )
        ],
    )
    return name
