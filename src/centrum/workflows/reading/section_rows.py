"""One reader's sections as a table, and the photographs that they may look at beside one."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from centrum.formats.folder.proposal_notes import notes_path, read_notes
from centrum.formats.folder.reference_file import reference_counts
from centrum.outcomes import CentrumError, counted
from centrum.study import Reading
from centrum.workflows.reading.bench import Bench


@dataclass(frozen=True)
class SectionRow:
    """What a reader has found on a section. Radii are in `unit`.

    `margin` is the marginal increment: the growth since the last band, over that of the band before.
    `sure` is the confidence of the machine's count, once the whole study is proposed.
    """

    count: int | None = None
    birth: float | None = None
    edge: float | None = None
    unit: str = ""
    margin: float | None = None
    sure: float | None = None


def row_of(bench: Bench, section: str, reading: Reading | None) -> SectionRow:
    """Return a section's row, given the reader's reading of it."""
    sure = None
    if bench.assignment.proposals and not bench.assignment.blind:
        sure = read_notes(notes_path(bench.folder.path, section)).confidence
    if not reading or not (radii := bench.study.radii(reading)):
        return SectionRow(reading.count if reading else None, sure=sure)
    marks, margin = [*filter(None, [radii.birth]), *radii.bands], None
    if len(radii.bands) > 1 and radii.edge and marks[-1] > marks[-2]:
        margin = (radii.edge - marks[-1]) / (marks[-1] - marks[-2])
    return SectionRow(reading.count, radii.birth, radii.edge, radii.unit, margin, sure)


def rows_of(bench: Bench, sections: Iterable[str]) -> dict[str, SectionRow]:
    """Return the rows of some sections, from their files. Safe to call on any thread."""
    rows = {}
    for section in sections:
        stored = None
        if bench.state(section) != "to do":
            with suppress(CentrumError):
                stored = bench.folder.readings.get(section, bench.reader, bench.round)
        rows[section] = row_of(
            bench, section, (stored.unsaved or stored.reading) if stored else None
        )
    return rows


def companions(bench: Bench) -> dict[str, str]:
    """Return the sections that may be shown beside the one in view, each with its caption.

    They are the same animal's, and those of the reference collection. A blind reader gets only
    reference sections of animals that are in no running trial.
    """
    study, own, job = bench.study, bench.section, bench.assignment
    pictured = [s for s in study.sections.values() if s.image and s.id != own.id]
    hidden = set(job.withheld)
    if job.blind:
        running = (name for trial in study.trials if not trial.closed for name in trial.sections)
        hidden |= {
            own.specimen,
            *(study.sections[n].specimen for n in running if n in study.sections),
        }
    found = {
        s.id: f"This animal: {' '.join(filter(None, (s.id, s.technique)))}"
        for s in pictured
        if own.specimen and s.specimen == own.specimen and not job.blind
    }
    with suppress(CentrumError):
        counts = reference_counts(bench.folder.path) or {}
        others = (
            s
            for s in pictured
            if s.specimen in counts and s.specimen not in {*hidden, own.specimen}
        )
        for section in sorted(others, key=lambda s: counts[s.specimen]):
            found[section.id] = (
                f"Reference, {counted(int(counts[section.specimen]), 'band')}: {section.id}"
            )
    return found
