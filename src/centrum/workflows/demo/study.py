"""The demo: a simulated study with simulated sections, readers and a known answer."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

from centrum.formats.folder.study_folder import TAGS_FILE, StudyFolder
from centrum.formats.images.files import write_jpeg
from centrum.formats.tables.writing import write_csv
from centrum.geometry import Axis, as_points
from centrum.imaging import SimulatedSection, simulate_section
from centrum.outcomes import CentrumError
from centrum.simulation.animals import (
    PROTOCOL,
    SimulatedAnimal,
    simulate_animals,
    simulate_catch,
)
from centrum.simulation.look import Flaws, Look, Stain
from centrum.simulation.tagging import field_notes, simulate_tags
from centrum.study import Mark, Reading, Section, Study, edits
from centrum.study.reading import CONSENSUS

NAME = "Simulated smooth hammerheads"
# The chance that each reader counts a check, and overlooks a crowded band.
_READERS = {"simulated-a": (0.08, 0.04), "simulated-b": (0.12, 0.08)}
_CONSENSUS_SLIPS = (0.02, 0.01)
CATCH_FILE = "catch.csv"
_CROWDED = 0.035
_FILLS_FRAME_MM = 3.5
_STAINS: tuple[Stain, ...] = ("crystal violet", "alizarin red", "unstained")


def build_demo(path: str | Path, *, animals: int = 60, seed: int = 1) -> StudyFolder:
    """Write the demo study. One that is already there is kept, with any readings added to it.

    Two simulated readers read every section, and a simulated consensus settles their differences.
    """
    folder = StudyFolder(path)
    if folder.exists():
        if folder.outline().name != NAME:
            raise CentrumError(f"{path} holds another study. Choose a new folder for the demo.")
        return folder
    folder.check_vacant()
    population_rng, *rngs = np.random.default_rng(seed).spawn(animals + 1)
    population = simulate_animals(animals, population_rng)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        made = list(pool.map(lambda a, rng: _section(folder.path, a, rng), population, rngs))
    notes_rng = np.random.default_rng([seed, animals])
    notes = [field_notes(animal, notes_rng) for animal in population]
    specimens = [
        a.specimen.replace(other={**a.specimen.other, **own})
        for a, (own, _) in zip(population, notes, strict=True)
    ]
    study = Study(
        name=NAME,
        protocol=PROTOCOL,
        specimens={specimen.id: specimen for specimen in specimens},
        sections={section.id: section for section, _ in made},
        readings=tuple(
            _with_tag(reading, animal, age) if age else reading
            for (_, readings), animal, (_, age) in zip(made, population, notes, strict=True)
            for reading in readings
        ),
        simulated=True,
    )
    landed = ((day, length, True) for day, length in simulate_catch(population_rng))
    write_csv(folder.path / CATCH_FILE, ["date", PROTOCOL.length_label, "simulated"], landed)
    lengths = [f"{when} {PROTOCOL.length_label}" for when in ("release", "recapture")]
    columns = ["sex", "release date", lengths[0], "recapture date", lengths[1], "simulated"]
    write_csv(folder.path / TAGS_FILE, columns, ((*row, True) for row in simulate_tags(notes_rng)))
    return StudyFolder.create(path, study)


def _section(
    root: Path, animal: SimulatedAnimal, rng: np.random.Generator
) -> tuple[Section, list[Reading]]:
    look = _look(rng)
    # The microscope's zoom has a limit, so the smallest sections do not fill the frame.
    look = replace(look, fill=look.fill * min(animal.vertebra.edge_mm / _FILLS_FRAME_MM, 1))
    drawn = simulate_section(animal.vertebra, look, seed=int(rng.integers(2**32)))
    name = animal.specimen.id
    section = Section(
        id=name,
        image=f"images/{name}.jpg",
        specimen=name,
        technique=look.stain,
        mm_per_px=round(drawn.mm_per_px, 8),
    )
    write_jpeg(root / section.image, drawn.image)
    readings = [_reading(name, reader, drawn, slips, rng) for reader, slips in _READERS.items()]
    if len({reading.count for reading in readings}) > 1:
        readings.append(_reading(name, CONSENSUS, drawn, _CONSENSUS_SLIPS, rng))
    return section, readings


def _with_tag(reading: Reading, animal: SimulatedAnimal, age: float) -> Reading:
    """Mark where the edge was at an age. The photograph, in white light, does not show the tag."""
    own, axis = animal.vertebra, Axis(reading.axis)
    radius = np.interp(
        age,
        np.r_[0, np.arange(0.5, animal.age), animal.age],
        [own.birth_mm, *own.bands_mm, own.edge_mm],
    )
    return edits.add_mark(
        reading, as_points(axis.at(axis.length * radius / own.edge_mm))[0], "tag"
    ).replace(finished=True)


def _look(rng: np.random.Generator) -> Look:
    """A requiem shark's section, with any of the usual stains, and as clean as a lab would keep."""
    whole = bool(rng.uniform() < 0.35)
    look = Look(
        stain=_STAINS[rng.integers(len(_STAINS))],
        lighting=("reflected", "transmitted")[rng.integers(2)],
        rotation_degrees=rng.uniform(0, 360),
        size=(1024, 768),
        fill=rng.uniform(0.8, 0.9),
        contrast=rng.uniform(0.6, 1.2),
        flaws=replace(Flaws(*rng.uniform(0, 1, 5).tolist()), unclear_bands=0.2, tissue=0.2),
    )
    # Long bow-ties lie along the frame, as they would be photographed, to make the most of it.
    if whole:
        return replace(look, whole=True, size=(1408, 704), rotation_degrees=rng.uniform(78, 102))
    return look


def _reading(
    section: str,
    reader: str,
    drawn: SimulatedSection,
    slips: tuple[float, float],
    rng: np.random.Generator,
) -> Reading:
    arm = drawn.arms[rng.integers(len(drawn.arms))]
    axis = Axis(arm.axis + rng.normal(0, 0.7, (len(arm.axis), 2)))
    birth, bands, checks = (axis.along(p) for p in ([arm.birth_mark], arm.bands, arm.checks))
    crowded = np.diff(bands, prepend=birth) < _CROWDED * axis.length
    seen = np.r_[
        checks[rng.uniform(size=len(checks)) < slips[0]],
        bands[~crowded | (rng.uniform(size=len(bands)) > slips[1])],
    ]
    radii = (0, drawn.vertebra.birth_mm, *drawn.vertebra.bands_mm)
    margin = (drawn.vertebra.edge_mm - radii[-1]) / (radii[-1] - radii[-2])
    places = as_points(axis.at(np.r_[birth, seen] + rng.normal(0, 0.6, len(seen) + 1)))
    return Reading(
        section=section,
        reader=reader,
        axis=as_points(axis.vertices),
        marks=(Mark(position=places[0], kind="birth"), *(Mark(position=p) for p in places[1:])),
        edge_type="translucent" if margin < 0.3 else "opaque",
        readability="good" if drawn.look.contrast > 0.8 else "fair",
        finished=True,
        image_size=drawn.look.size,
    )
