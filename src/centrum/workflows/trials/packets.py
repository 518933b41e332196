"""A trial's sections sent to an outside reader, and their readings brought back."""

import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from math import isclose
from pathlib import Path, PurePosixPath

from centrum.formats import limits
from centrum.formats.archives import Archive, open_archive, write_archive
from centrum.formats.files import read_bytes, write_atomically
from centrum.formats.folder.study_folder import (
    SECTIONS_FILE,
    SETTINGS_FILE,
    SPECIMENS_FILE,
    StudyFolder,
)
from centrum.formats.images.anonymous import without_metadata
from centrum.outcomes import CentrumError, Exclusion, naming, some_of
from centrum.study import Protocol, Reading, Section, Study, Trial
from centrum.study.reading import AXIS
from centrum.workflows.reading.assignment import reader_name
from centrum.workflows.trials.design import listed, trial_of

_INSTRUCTIONS = """\
This packet holds sections of vertebrae for you to read, blind, in the program centrum.
If you do not have centrum, ask the trial's coordinator for it; its README says how to install it.

1. Start it by typing: centrum read
2. Press "Open file..." and choose the zip that you were sent. You need not unzip it.
3. Click the focus, any bends, and the edge. Press H and click the birth mark. Then click each band.
4. Press N to save and go on. You can close centrum at any time, and open the zip again later.
5. When all are saved, press "Send my readings back..." in the Trial tab.
6. Email the small zip that this writes to the coordinator.
"""


@dataclass(frozen=True)
class Merge:
    """`conflicts` differ from a reading already in the study, which is kept."""

    reader: str
    round: int
    added: int
    unchanged: int
    conflicts: tuple[Exclusion, ...]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]

    @property
    def summary(self) -> str:
        """The outcome in one line."""
        return (
            f"{self.reader}, round {self.round}: {self.added} added, {self.unchanged} already there, "
            f"{len(self.conflicts)} in conflict, {len(self.exclusions)} not finished."
        )


def make_packet(
    path: str | Path,
    reader: str,
    round: int,
    out: str | Path,
    name: str | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> tuple[Path, list[str]]:
    """Write a zip that is a small study: coded images without metadata, and no specimen data.

    `round` counts from 1 in the trial. Return the zip, and any warnings.
    """
    folder = StudyFolder(path)
    study = folder.outline()
    trial, reader = trial_of(study, name), reader_name(folder, study.trials, reader)
    if reader not in trial.readers or trial.packet:
        raise CentrumError(
            f"{reader} is not one of this trial's readers ({some_of(trial.readers)})."
        )
    round += trial.rounds_of(reader).start - 1
    codes = trial.codes(reader, round)
    if lost := [own for own in codes if own not in study.sections]:
        raise CentrumError(
            f"The trial's sections {some_of(lost)} are not in {SECTIONS_FILE}. Put their rows back."
        )

    def files() -> Iterator[tuple[str, bytes]]:
        sections: dict[str, Section] = {}
        for name, code in codes.items():
            progress(len(sections), len(codes))
            suffix, content = without_metadata(folder.image_path(study.sections[name]))
            image = f"images/{code}{suffix}"
            sections[code] = Section(id=code, image=image, mm_per_px=study.sections[name].mm_per_px)
            yield image, content
        shared = folder.readings.all([], trial.shared_axis) if trial.shared_axis else ()
        axes = tuple(
            Reading(section=codes[r.section], reader=AXIS, axis=r.axis, image_size=r.image_size)
            for r in (stored.reading for stored in shared)
            if r.round == 1 and r.section in codes
        )
        own = Trial(
            readers=(reader,),
            rounds=round,
            proposals=trial.proposals,
            shared_axis=trial.shared_axis and AXIS,
            packet=_key(trial, reader, round),
            sections=tuple(sections),
        )
        protocol = Protocol(birth_mark=study.protocol.birth_mark, radius=study.protocol.radius)
        packet = Study(
            f"Packet for {reader}", protocol, {}, sections, axes, study.simulated, trial=own
        )
        yield "READ-ME.txt", _INSTRUCTIONS.replace("\n", "\r\n").encode()
        with tempfile.TemporaryDirectory() as scratch:
            yield from _text_files(StudyFolder.create(scratch, packet).path)

    write_archive(target := _zip_name(out), files())
    unscaled = [own for own in codes if not study.sections[own].mm_per_px]
    text = "No scale is set for {}, so their radii will be in pixels. You can set it here later."
    return target, naming({text: unscaled})


def unpack(packet: Path) -> StudyFolder:
    """Unpack a packet into a folder beside it. One unpacked before is kept, with its readings."""
    folder = StudyFolder(packet.with_suffix(""))
    with open_archive(packet) as archive:
        if folder.exists():
            with tempfile.TemporaryDirectory() as scratch:
                theirs = _extract(archive, packet, Path(scratch), images=False).outline().trial
            ours = folder.outline().trial
            if not (ours and theirs and ours.packet and ours.packet == theirs.packet):
                raise CentrumError(
                    f"{folder.path} holds another study. Rename the packet, or move it."
                )
            return folder
        folder.check_vacant()
        return _extract(archive, packet, folder.path, images=True)


def return_packet(path: str | Path, out: str | Path) -> Path:
    """Write an unpacked packet's readings, without its images, as a zip to send back."""
    folder = StudyFolder(path)
    if not trial_of(folder.outline()).packet:
        raise CentrumError(f"{path} is a study, not a packet. There is nothing to send back.")
    write_archive(target := _zip_name(out), _text_files(folder.path))
    return target


def merge_packet(path: str | Path, packet: str | Path, name: str | None = None) -> Merge:
    """Add the finished readings of a returned packet, as a zip or a folder. Nothing is overwritten."""
    folder, packet = StudyFolder(path), Path(packet)
    study = folder.outline()
    trials = [trial_of(study, name)] if name or not listed(study) else listed(study)
    if packet.is_dir():
        returned = StudyFolder(packet).load()
    else:
        with open_archive(packet) as archive, tempfile.TemporaryDirectory() as scratch:
            returned = _extract(archive, packet, Path(scratch), images=False).load()
    own = returned.trial
    trial = own and next(
        (t for t in trials if own.packet == _key(t, own.readers[0], own.rounds)), None
    )
    if not (own and trial):
        raise CentrumError(
            f"{packet} was not made from this trial as it is now designed. Nothing was merged."
        )
    reader, round = own.readers[0], own.rounds
    theirs = {
        r.section: r
        for r in returned.readings
        if (r.reader, r.round) == (reader, round) and r.finished
    }
    added, unchanged, conflicts, exclusions = 0, 0, [], []
    codes = trial.codes(reader, round)
    for name, code in codes.items():
        if code not in theirs:
            exclusions.append(Exclusion(name, "not finished in the packet"))
            continue
        reading = theirs[code].replace(section=name)
        try:
            held = folder.reading_history(name, reader, round)
        except CentrumError as error:
            conflicts.append(Exclusion(name, str(error)))
            continue
        if not held:
            folder.save_reading(reading)
            added += 1
        elif held[0].edited() == reading.edited():
            unchanged += 1
        else:
            conflicts.append(
                Exclusion(
                    name,
                    f"the study has {_outcome(held[0])}, the packet {_outcome(reading)}. The "
                    "study's is kept; a consensus reading can overrule it",
                )
            )
    empty = [
        "No reading in it is saved. Is this the zip that you sent, and not the one sent back?"
    ] * (not theirs)
    scales = _merge_scales(folder, study, returned, codes)
    return Merge(
        reader,
        round,
        added,
        unchanged,
        tuple(conflicts),
        tuple(exclusions),
        (*returned.problems, *empty, *scales),
    )


def _merge_scales(
    folder: StudyFolder, study: Study, returned: Study, codes: Mapping[str, str]
) -> list[str]:
    """Take the reader's scale where the study has none, and say so."""
    theirs = {
        name: scale
        for name, code in codes.items()
        if name in study.sections
        and code in returned.sections
        and (scale := returned.sections[code].mm_per_px)
    }
    ours = {name: study.sections[name].mm_per_px for name in theirs}
    new = {name: scale for name, scale in theirs.items() if not ours[name]}
    folder.set_scales(new)
    found = {
        "The reader's scale is taken for {}, which had none.": list(new),
        "The packet has another scale for {}. The study's is kept.": [
            name
            for name, scale in theirs.items()
            if not isclose(scale, ours[name] or scale, rel_tol=0.01)
        ],
    }
    return naming(found)


def _outcome(reading: Reading) -> str:
    if not reading.finished:
        return "a draft"
    return "it unreadable" if reading.unreadable else f"a reading with count {reading.count}"


def _key(trial: Trial, reader: str, round: int) -> str:
    return trial.digest("packet", reader, round, sorted(trial.sections))[:16]


def _zip_name(out: str | Path) -> Path:
    path = Path(out)
    return path if path.suffix.lower() == ".zip" else path.with_name(f"{path.name}.zip")


def _text_files(root: Path) -> Iterator[tuple[str, bytes]]:
    for file in [
        root / SPECIMENS_FILE,
        root / SECTIONS_FILE,
        *sorted(root.glob("readings/*/*/*.json")),
        root / SETTINGS_FILE,
    ]:
        yield file.relative_to(root).as_posix(), read_bytes(file)


def _extract(archive: Archive, packet: Path, target: Path, *, images: bool) -> StudyFolder:
    """Copy out only the files that a packet is made of, whichever folder they were zipped in."""
    settings = min(
        (name for name in archive.names if name.name == SETTINGS_FILE),
        key=lambda n: len(n.parts),
        default=None,
    )
    if settings is None:
        raise CentrumError(f"{packet}: not a centrum packet, as it has no {SETTINGS_FILE}.")
    for name in sorted(archive.names, key=lambda name: name == settings):
        inner = (
            name.relative_to(settings.parent)
            if name.is_relative_to(settings.parent)
            else PurePosixPath()
        )
        if str(inner) in (SETTINGS_FILE, SPECIMENS_FILE, SECTIONS_FILE) or (
            inner.match("readings/*/*/*.json") and len(inner.parts) == 4
        ):
            write_atomically(target / inner, archive.read(name))
        elif (
            images
            and len(inner.parts) == 2
            and inner.parts[0] == "images"
            and inner.suffix in (".jpg", ".png", ".tif")
        ):
            write_atomically(target / inner, archive.read(name, limits.IMAGE_BYTES))
    return StudyFolder(target)
