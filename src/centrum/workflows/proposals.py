"""Proposals turned into readings."""

from centrum.geometry import Axis
from centrum.imaging import Proposal
from centrum.study import Mark, Reading


def with_proposal(reading: Reading, proposal: Proposal) -> Reading:
    """Return the reading with the proposed marks in place of its own, flagged as assisted."""
    snap = Axis(reading.axis).snap
    marks = [
        Mark(position=position, origin="proposed", confidence=confidence)
        for position, confidence in zip(snap(proposal.bands), proposal.confidence, strict=True)
    ]
    if proposal.birth_mark:
        marks.append(Mark(position=snap([proposal.birth_mark])[0], kind="birth", origin="proposed"))
    return reading.edited(marks=marks, assisted=True)
