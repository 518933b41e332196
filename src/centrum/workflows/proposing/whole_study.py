"""Propose every section of a study, on all cores, as the reader `auto`."""

import multiprocessing
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from centrum.formats import read_image
from centrum.formats.files import write_atomically
from centrum.formats.folder.proposal_notes import ProposalNotes, notes_path, read_notes, write_notes
from centrum.formats.folder.study_folder import StudyFolder
from centrum.formats.images.files import write_jpeg
from centrum.formats.images.identity import identity
from centrum.geometry import Point
from centrum.imaging import Hints, propose
from centrum.imaging.bands.evidence import Polarity
from centrum.imaging.bands.learned import OUTDATED
from centrum.outcomes import CentrumError, Exclusion
from centrum.report.contact_sheet import contact_sheet, thumbnail
from centrum.study import Reading, Section
from centrum.study.reading import AUTO
from centrum.workflows.proposing.hints import StudyHints, with_proposal

_SHEET = "proposals.html"
_WORTH_A_PROCESS = 4


@dataclass(frozen=True)
class Batch:
    """`kept` sections were proposed by an earlier run. `exclusions` failed, and the next tries them again.

    `path` is the contact sheet. `warnings` say what to check, each with its section.
    """

    proposed: int
    kept: int
    unreadable: tuple[Exclusion, ...]
    exclusions: tuple[Exclusion, ...]
    path: Path
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class _Job:
    folder: StudyFolder
    section: Section
    hints: Hints
    readers_axis: tuple[Point, ...]
    done: Reading | None

    @property
    def thumbnail(self) -> Path:
        return self.notes.with_suffix(".jpg")

    @property
    def notes(self) -> Path:
        return notes_path(self.folder.path, self.section.id)


def propose_study(
    path: str | Path,
    *,
    polarity: Polarity = "auto",
    birth_mark: bool = True,
    learned: Path | None = None,
    again: bool = False,
    workers: int | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> Batch:
    """Propose each section that has no proposal yet, or with `again` every one.

    Each is saved as soon as it is made, so a run that is stopped resumes. Where no vertebra is
    found, a reader's axis is used if there is one.
    """
    folder = StudyFolder(path)
    study = folder.load()
    hints = StudyHints(folder, study, learned)
    hints.common = replace(hints.common, birth_mark=hints.common.birth_mark and birth_mark)
    warnings = []
    if (weights := hints.common.learned) and weights.better and weights.outdated:
        hints.common, warnings = replace(hints.common, learned=None), [OUTDATED]
    axes = {r.section: r.axis for r in study.readings if r.reader != AUTO and r.has_axis}
    done = {} if again else {r.section: r for r in study.readings if r.reader == AUTO}
    jobs = [
        _Job(folder, section, hints.of(section, polarity), axes.get(name, ()), done.get(name))
        for name, section in study.sections.items()
        if section.image
    ]
    pending = [job for job in jobs if not (job.done and job.thumbnail.exists())]
    results, failed = dict(done), []
    progress(0, len(pending))
    for number, outcome in enumerate(_run(pending, workers or os.cpu_count() or 1), 1):
        if isinstance(outcome, Exclusion):
            failed.append(outcome)
        else:
            results[outcome.section] = outcome
        progress(number, len(pending))
    shown = [
        (
            results[j.section.id],
            f"{j.thumbnail.parent.name}/{j.thumbnail.name}",
            read_notes(j.notes),
        )
        for j in jobs
        if j.section.id in results
    ]
    write_atomically(folder.path / _SHEET, contact_sheet(study, shown, failed).encode())
    return Batch(
        proposed=len(results) - len(done),
        kept=len(done),
        unreadable=tuple(
            Exclusion(r.section, r.unreadable_reason) for r, *_ in shown if r.unreadable
        ),
        exclusions=tuple(failed),
        path=folder.path / _SHEET,
        warnings=(*warnings, *(f"{r.section}: {r.note}" for r, *_ in shown if r.note)),
    )


def _run(jobs: Sequence[_Job], workers: int) -> Iterator[Reading | Exclusion]:
    workers = min(workers, len(jobs) // _WORTH_A_PROCESS, 60)
    if workers < 2:
        yield from map(_propose_one, jobs)
        return
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _one_thread_each)
    try:
        for future in as_completed([pool.submit(_propose_one, job) for job in jobs]):
            yield future.result()
    except BrokenProcessPool:
        raise CentrumError(
            "A worker stopped, perhaps for want of memory. What was done is saved. "
            "Run the command again with --workers 1."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _one_thread_each() -> None:
    import cv2
    from threadpoolctl import threadpool_limits

    cv2.setNumThreads(1)
    threadpool_limits(1)


def _propose_one(job: _Job) -> Reading | Exclusion:
    try:
        image = read_image(job.folder.image_path(job.section))
        reading = job.done
        if reading is None:
            proposal = propose(image, hints=job.hints)
            if not proposal.axis and job.readers_axis:
                proposal = propose(image, job.readers_axis, hints=job.hints)
            reading = Reading(section=job.section.id, reader=AUTO, image_size=image.shape[1::-1])
            reading = reading.replace(image_id=identity(job.folder.image_path(job.section), image))
            reading = (with_proposal(reading, proposal) if proposal.axis else reading).replace(
                edge_type=proposal.edge_type,
                readability=None if proposal.readable else "unreadable",
                unreadable_reason=proposal.problem or "",
                note=" ".join(proposal.warnings),
                finished=True,
                saved_at=datetime.now(UTC).replace(microsecond=0),
            )
            notes = ProposalNotes(
                confidence=proposal.overall_confidence, count_range=proposal.count_range
            )
            write_notes(job.notes, notes)
            job.folder.save_reading(reading)
        write_jpeg(job.thumbnail, thumbnail(image, reading))
    # Whatever one odd photograph does to a decoder or the locator, the rest must still be read.
    except Exception as error:
        return Exclusion(
            job.section.id, str(error) if isinstance(error, CentrumError) else repr(error)
        )
    return reading
