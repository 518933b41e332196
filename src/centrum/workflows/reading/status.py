"""How far a study has come, and what needs attention."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from centrum.ageing.agreement import NEEDS_CONSENSUS
from centrum.formats.folder.reading_files import state_of
from centrum.outcomes import Exclusion, naming
from centrum.study import Reading, Study
from centrum.study.reading import CONSENSUS
from centrum.workflows.analyses.sources.study import StudySource
from centrum.workflows.intake.relinking import changed_images
from centrum.workflows.reading.consensus import disagreements, is_outdated, reads_by_section


@dataclass(frozen=True)
class Progress:
    """One reader's round. Every section is counted, unreadable, a draft, or still to do.

    For the consensus, only what the agreement rule cannot settle is to do.
    """

    reader: str
    round: int
    counted: int
    unreadable: int
    drafts: int
    to_do: int


@dataclass(frozen=True)
class Status:
    """`agreed` animals have an agreed count; `not_agreed` names those read without one.

    `to_settle` sections have readers who differ, and no consensus since. Their animals may have a count.
    """

    name: str
    simulated: bool
    specimens: int
    sections: int
    progress: tuple[Progress, ...]
    agreed: int
    not_agreed: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    to_settle: int = 0


def study_status(path: str | Path) -> Status:
    """Return the progress of each reader, and every problem that the study's files show."""
    source = StudySource(Path(path))
    study = source.study
    rounds = defaultdict(list)
    for reading in study.readings:
        rounds[reading.reader, reading.round].append(reading)
    for trial in (trial for trial in study.trials if not trial.removed):
        for reader in trial.readers:
            for number in trial.rounds_of(reader):
                rounds.setdefault((reader, number), [])
    return Status(
        name=study.name,
        simulated=study.simulated,
        specimens=len(study.specimens),
        sections=len(study.sections),
        progress=tuple(_progress(*key, rounds[key], source) for key in sorted(rounds)),
        agreed=sum(animal.agreed is not None for animal in source.gathered),
        not_agreed=tuple(
            Exclusion(a.specimen.id, a.reason) for a in source.gathered if a.reads and not a.agreed
        ),
        warnings=(*source.warnings, *_gaps(source)),
        to_settle=_to_settle(study),
    )


def _to_settle(study: Study) -> int:
    settled = {r.section: r for r in study.readings if r.reader == CONSENSUS and r.finished}
    reads = reads_by_section(study)
    return sum(
        is_outdated(settled[name], reads[name]) if name in settled else bool(spread)
        for name, spread in disagreements(reads, study.trials).items()
    )


def _progress(reader: str, round: int, readings: list[Reading], source: StudySource) -> Progress:
    study = source.study
    trials = (t for t in study.trials if not t.removed and round in t.rounds_of(reader))
    expected = {name for trial in trials for name in trial.sections}
    # Someone who reads beyond their trials has the whole study to read.
    if not expected or any(reading.section not in expected for reading in readings):
        expected = set(study.sections)
    states = Counter(state_of(reading) for reading in readings if reading.section in expected)
    counted, unreadable, drafts = (states[name] for name in ("saved", "unreadable", "draft"))
    to_do = len(expected) - counted - unreadable - drafts
    if reader == CONSENSUS:
        to_do = sum(animal.reason == NEEDS_CONSENSUS for animal in source.gathered)
    return Progress(reader, round, counted, unreadable, drafts, to_do)


def _gaps(source: StudySource) -> list[str]:
    study, sections = source.study, source.study.sections.values()
    if study.trial and study.trial.packet:
        return []
    pictured = {section.specimen for section in sections}
    found = {
        "Image not found: {}. Put it back, or find it with Find moved… or 'centrum relink'.": [
            s.image for s in sections if s.image and not source.folder.image_path(s).is_file()
        ],
        "Image replaced or resized since it was read, so its marks may be misplaced: {}.": changed_images(
            source.folder, study
        ),
        "Sections with no specimen: {}. Choose the animal in the Study tab, or in sections.csv.": [
            s.id for s in sections if s.specimen not in study.specimens
        ],
        "Sections with no scale, whose radii are in pixels: {}. Set it in the Scale tab.": [
            s.id for s in sections if s.image and s.mm_per_px is None
        ],
        "Specimens with no section: {}.": [
            name for name in study.specimens if name not in pictured
        ],
        "Specimens with no length: {}. Fill it in with Animal… in the Study tab, or in specimens.csv.": [
            s.id for s in study.specimens.values() if s.length is None
        ],
    }
    return naming(found)
