"""Small studies whose every number can be worked out on paper."""

from pathlib import Path

import numpy as np
from PIL import Image

from centrum.formats.folder.study_folder import StudyFolder
from centrum.study import Mark, Protocol, Reading, Section, Specimen, Study

FROZEN = Path(__file__).parent / "frozen"


def reading(section="s1", reader="ana", bands=(40, 70), birth=20, edge=100, **more):
    """A finished reading straight down from (10, 10), with marks at these radii in pixels."""
    marks = [Mark(position=(10, 10 + radius)) for radius in bands]
    if birth:
        marks.append(Mark(position=(10, 10 + birth), kind="birth"))
    fields = {"axis": [(10, 10), (10, 10 + edge)], "marks": marks, "finished": True} | more
    return Reading(section=section, reader=reader, **fields)


def bare(section, reader, count, **more):
    return Reading(section=section, reader=reader, bare_count=count, finished=True, **more)


def photograph(path, size=(60, 240)):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(np.full(size[::-1], 128, np.uint8)).save(path)
    return path


def study(path, readings=(), lengths=(100, 150, 200), sections=None, specimens=None, **protocol):
    """Sharks S1, S2, ... with sections s1, s2, ... at 10 pixels to the mm."""
    numbers = range(1, len(lengths) + 1)
    specimens = specimens or [Specimen(id=f"S{i}", length=lengths[i - 1]) for i in numbers]
    sections = sections or [
        Section(id=f"s{i}", image=f"images/s{i}.png", specimen=f"S{i}", mm_per_px=0.1)
        for i in numbers
    ]
    for section in sections:
        if section.image:
            photograph(path / section.image)
    made = Study(
        "paper",
        Protocol(**protocol),
        {specimen.id: specimen for specimen in specimens},
        {section.id: section for section in sections},
        tuple(readings),
    )
    return StudyFolder.create(path, made)


def snapshot(folder):
    return {
        path: path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path.name != ".lock"
    }
