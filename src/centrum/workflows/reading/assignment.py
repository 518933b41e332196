"""What one reader may see and do in one round."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from centrum.ageing.agreement import NEEDS_REREAD
from centrum.formats.folder.study_folder import StudyFolder
from centrum.outcomes import CentrumError, some_of
from centrum.study import Reading, Study, Trial
from centrum.study.reading import AUTO, AXIS, CONSENSUS
from centrum.workflows.analyses.agreed_counts import chosen_readings, gather_animals
from centrum.workflows.reading.consensus import disagreements, reads_by_section


@dataclass(frozen=True)
class Assignment:
    """`labels` gives the name to show for each section, in the order of reading.

    `shared_axis` names the reader whose axis is to be used, unchanged. For a consensus,
    `to_settle` holds everyone's readings of each section, as bare counts.
    """

    reader: str
    round: int
    labels: Mapping[str, str]
    blind: bool = False
    proposals: bool = True
    shared_axis: str | None = None
    caution: str = ""
    to_settle: Mapping[str, Sequence[Reading]] = field(default_factory=dict)

    @cached_property
    def compared(self) -> list[str]:
        """The readers whose marks a consensus shows, in an order that holds for every section."""
        return sorted({r.reader for readings in self.to_settle.values() for r in readings})


def reader_name(folder: StudyFolder, trial: Trial | None, typed: str) -> str:
    """Return the name as the study already spells it, so that Ana and ana are one reader."""
    known = [*folder.readings.readers(), *(trial.readers if trial else ()), AUTO, AXIS, CONSENSUS]
    name = {name.casefold(): name for name in known}.get(typed.strip().casefold(), typed.strip())
    if not name or name == AUTO or "," in name:
        raise CentrumError(
            f"'{name}' cannot be a reader's name. Give your own, with no comma; "
            f"'{AUTO}' is kept for the machine's proposals."
        )
    return name


def assign(folder: StudyFolder, study: Study, reader: str, round: int | None = None) -> Assignment:
    """Return a reader's sections. In a trial, the round is by default their first unfinished one.

    `study` is the folder's outline. Only a consensus and a re-read go through its readings.
    """
    trial = study.trial
    if trial and trial.packet:
        reader, round = trial.readers[0], trial.rounds
    reader = reader_name(folder, trial, reader)
    if round is not None and round < 1:
        raise CentrumError("Rounds are numbered from 1.")
    pictured = [name for name, section in study.sections.items() if section.image]
    if not pictured:
        raise CentrumError(f"{study.name}: no section has an image. Add some with 'centrum init'.")
    if reader == CONSENSUS:
        reads = reads_by_section(folder.load(counts_only=True))
        spread = disagreements(reads, trial)
        queue = sorted(
            (name for name in pictured if name in spread), key=lambda name: -spread[name]
        )
        if not queue:
            raise CentrumError(
                "No section has all of its readings yet, so there is nothing to settle."
            )
        labels = {name: name for name in queue}
        return Assignment(reader, round or 1, labels, proposals=False, to_settle=reads)
    if not trial or trial.closed or reader == AXIS:
        return Assignment(reader, round or 1, {name: name for name in pictured})
    if reader not in trial.readers:
        return Assignment(
            reader,
            round or 1,
            trial.codes(reader, round or 1, tuple(pictured)),
            blind=True,
            proposals=trial.proposals,
            caution=f"Marks made as {reader} will not count in this trial. Its readers "
            f"({some_of(trial.readers)}) type their name in the Study tab.",
        )
    rereads = study.protocol.agreement == "reread"
    round = _round_in_trial(folder, trial, reader, round, rereads=rereads)
    wanted = set(pictured)
    if round > trial.rounds and rereads:
        wanted &= _to_reread(folder.load(counts_only=True), reader, round)
    labels = {name: code for name, code in trial.codes(reader, round).items() if name in wanted}
    if not labels:
        raise CentrumError(f"Nothing is left for {reader} to read in round {round}.")
    return Assignment(reader, round, labels, True, trial.proposals, trial.shared_axis)


def _round_in_trial(
    folder: StudyFolder, trial: Trial, reader: str, asked: int | None, *, rereads: bool
) -> int:
    latest = folder.readings.latest_round(reader, trial.sections)
    # A round beyond the design is left from earlier work, unless the rule adds one.
    latest = latest if rereads else min(latest, trial.rounds)
    if asked is None:
        if latest >= trial.rounds:
            return latest
        return latest + all(map(folder.readings.round(reader, latest).is_finished, trial.sections))
    if asked < latest:
        raise CentrumError(
            f"{reader} has begun round {latest}, so round {asked} stays hidden until the trial is closed."
        )
    return asked


def _to_reread(study: Study, reader: str, round: int) -> set[str]:
    begun = {r.section for r in study.readings if (r.reader, r.round) == (reader, round)}
    techniques = {section.technique for section in study.sections.values()}
    return begun | {
        reading.section
        for technique in techniques
        for animal in gather_animals(study, chosen_readings(study, technique=technique))
        if animal.reason == NEEDS_REREAD
        for reading in animal.reads.values()
    }
