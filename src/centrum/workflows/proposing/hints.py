"""What a study tells the proposer, and proposals turned into readings."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from statistics import median

from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.learned_file import LEARNED_FILE, read_learned
from centrum.geometry import Axis
from centrum.imaging import Hints, Proposal
from centrum.imaging.bands.evidence import Polarity
from centrum.study import Mark, Reading, Section, Study
from centrum.study.reading import AUTO

_FEWEST_BIRTH_MARKS, _MOST_READINGS = 5, 300


class StudyHints:
    """The protocol, the lab's learned weights, and the usual radius of the birth mark."""

    def __init__(self, folder: StudyFolder, study: Study, learned: Path | None = None) -> None:
        own = folder.path / LEARNED_FILE
        learned = learned or (own if own.exists() else None)
        self.common = Hints(
            birth_mark=study.protocol.birth_mark, learned=read_learned(learned) if learned else None
        )
        readings = (
            stored.reading
            for reader in folder.readings.readers()
            if reader != AUTO
            for stored in folder.readings.all([], reader)
        )
        by_readers = islice(
            (r for r in readings if r.finished and r.section in study.sections), _MOST_READINGS
        )
        radii = {
            r.section: r.radii("straight", study.sections[r.section].mm_per_px) for r in by_readers
        }
        births = [r.birth for r in radii.values() if r and r.birth and r.unit == "mm"]
        self._birth_mm = median(births) if len(births) >= _FEWEST_BIRTH_MARKS else None

    def of(self, section: Section, polarity: Polarity = "auto") -> Hints:
        """Return the hints for one section."""
        birth_px = (
            self._birth_mm / section.mm_per_px if self._birth_mm and section.mm_per_px else None
        )
        return replace(self.common, polarity=polarity, birth_radius_px=birth_px)


def with_proposal(reading: Reading, proposal: Proposal, kept: Sequence[Mark] = ()) -> Reading:
    """Return the reading with the proposal's axis and marks, flagged as assisted.

    `kept` are the reader's own marks, which stand in for proposed ones at the same places.
    """
    axis = Axis(proposal.axis)
    marks = [
        Mark(position=position, origin="proposed", confidence=confidence)
        for position, confidence in zip(proposal.bands, proposal.confidence, strict=True)
    ]
    if proposal.birth_mark and not any(mark.kind == "birth" for mark in kept):
        marks.append(
            Mark(
                position=proposal.birth_mark,
                kind="birth",
                origin="proposed",
                confidence=proposal.birth_confidence,
            )
        )
    taken = axis.along([mark.position for mark in kept if mark.kind != "tag"])
    clear = [
        m for m in marks if (abs(taken - axis.along([m.position])) > 0.5 + axis.length / 400).all()
    ]
    return reading.edited(
        axis=proposal.axis, marks=[*kept, *clear], assisted=True, bare_count=None, bare_radii=None
    )
