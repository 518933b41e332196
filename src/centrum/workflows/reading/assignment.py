"""What one reader may see and do in one round."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from centrum.ageing.agreement import NEEDS_REREAD
from centrum.formats.folder.study_folder import StudyFolder
from centrum.outcomes import CentrumError, some_of
from centrum.study import Reading, Study, Trial
from centrum.study.reading import AUTO, AXIS, CONSENSUS
from centrum.workflows.analyses.agreed_counts import chosen_readings, gather_animals, rule_of
from centrum.workflows.reading.consensus import disagreements, is_outdated, reads_by_section

# In place of a trial's name: the reader works outside every trial.
NO_TRIAL = ""


@dataclass(frozen=True)
class Assignment:
    """`labels` gives the name to show for each section, in the order of reading.

    `shared_axis` names the reader whose axis is to be used, unchanged. For a consensus,
    `to_settle` holds everyone's readings of each section, as bare counts, and `disputed` names those
    on which they differ, and `outdated` those changed since their consensus.
    `trial` is the one being read. `trials` are the names of all the running
    trials that this reader is in, and `withheld` their animals, of which the reader must see nothing.
    """

    reader: str
    round: int
    labels: Mapping[str, str]
    blind: bool = False
    proposals: bool = True
    shared_axis: str | None = None
    caution: str = ""
    to_settle: Mapping[str, Sequence[Reading]] = field(default_factory=dict)
    disputed: Collection[str] = ()
    outdated: Collection[str] = ()
    trial: Trial | None = None
    trials: tuple[str, ...] = ()
    withheld: frozenset[str] = frozenset()

    @property
    def sees_results(self) -> bool:
        """Whether the reader may see ages, other readers' counts, and the whole study's files."""
        return not (self.blind or self.trials)

    @cached_property
    def compared(self) -> list[str]:
        """The readers whose marks a consensus shows, in an order that holds for every section."""
        return sorted({r.reader for readings in self.to_settle.values() for r in readings})


def reader_name(folder: StudyFolder, trials: Sequence[Trial], typed: str) -> str:
    """Return the name as the study already spells it, so that Ana and ana are one reader."""
    known = [
        *folder.readings.readers(),
        *(name for trial in trials for name in trial.readers),
        AUTO,
        AXIS,
        CONSENSUS,
    ]
    name = {name.casefold(): name for name in known}.get(typed.strip().casefold(), typed.strip())
    if not name or name == AUTO or "," in name:
        raise CentrumError(
            f"'{name}' cannot be a reader's name. Give your own, with no comma; "
            f"'{AUTO}' is kept for the machine's proposals."
        )
    return name


def assign(
    folder: StudyFolder,
    study: Study,
    reader: str,
    round: int | None = None,
    trial: str | None = None,
) -> Assignment:
    """Return a reader's sections. In a trial, the round is by default their first unfinished one.

    `trial` is by default the first running one in which the reader has something left to read.
    `study` is the folder's outline. Only a consensus and a re-read go through its readings.
    """
    if study.trial and study.trial.packet:
        reader, round, trial = study.trial.readers[0], study.trial.rounds, None
    reader = reader_name(folder, study.trials, reader)
    if round is not None and round < 1:
        raise CentrumError("Rounds are numbered from 1.")
    pictured = [name for name, section in study.sections.items() if section.image]
    if not pictured:
        raise CentrumError(f"{study.name}: no section has an image. Add some with 'centrum init'.")
    if reader == CONSENSUS:
        return _consensus(folder, study, pictured, round or 1)
    running = [own for own in study.trials if not own.closed]
    theirs = [own for own in running if reader in own.readers]
    withheld = frozenset(
        study.sections[name].specimen
        for own in theirs
        for name in own.sections
        if name in study.sections
    )
    names = tuple(own.name for own in theirs)
    if trial and trial not in names:
        raise CentrumError(
            f"{reader} is in no running trial '{trial}'. Theirs: {some_of(names) or 'none'}."
        )
    if theirs and trial != NO_TRIAL:
        named = [own for own in theirs if trial in (None, own.name)]
        fitting = [own for own in named if round in own.rounds_of(reader)] or named
        chosen = next((own for own in fitting if _has_work(folder, own, reader)), fitting[0])
        return replace(
            _in_trial(folder, study, chosen, reader, round), trials=names, withheld=withheld
        )
    known = {AXIS, *folder.readings.readers(), *(own.main_reader for own in running)}
    if running and trial is None and reader not in known:
        return _as_a_stranger(running, reader, round or 1, pictured)
    free = {name: name for name in pictured if study.sections[name].specimen not in withheld}
    if not free:
        raise CentrumError(f"Every section is in a trial that {reader} is reading blind.")
    return Assignment(reader, round or 1, free, trials=names, withheld=withheld)


def _consensus(
    folder: StudyFolder, study: Study, pictured: Sequence[str], round: int
) -> Assignment:
    counted = folder.load(counts_only=True)
    reads = reads_by_section(counted)
    spread = disagreements(reads, study.trials)
    queue = sorted((name for name in pictured if name in spread), key=lambda name: -spread[name])
    if not queue:
        raise CentrumError("No section has all of its readings yet, so there is nothing to settle.")
    labels, disputed = {name: name for name in queue}, {name for name in queue if spread[name]}
    outdated = {
        r.section
        for r in counted.readings
        if (r.reader, r.round) == (CONSENSUS, round) and is_outdated(r, reads.get(r.section, ()))
    }
    return Assignment(
        CONSENSUS,
        round,
        labels,
        proposals=False,
        to_settle=reads,
        disputed=disputed,
        outdated=outdated,
    )


def _as_a_stranger(
    running: Sequence[Trial], reader: str, round: int, pictured: Sequence[str]
) -> Assignment:
    """A new name may be a trial's reader with a slip in it, so it sees nothing until it says otherwise."""
    readers = dict.fromkeys(name for trial in running for name in trial.readers)
    return Assignment(
        reader,
        round,
        running[0].codes(reader, round, tuple(pictured)),
        blind=True,
        proposals=all(trial.proposals for trial in running),
        caution=f"Names are hidden, as a trial is running. Its readers ({some_of(readers)}) type "
        "their name in the Study tab; anyone else chooses 'the whole study' there.",
    )


def _has_work(folder: StudyFolder, trial: Trial, reader: str) -> bool:
    rounds = (folder.readings.round(reader, number) for number in trial.rounds_of(reader))
    return not all(own.is_finished(name) for own in rounds for name in trial.sections)


def _in_trial(
    folder: StudyFolder, study: Study, trial: Trial, reader: str, round: int | None
) -> Assignment:
    rereads = rule_of(trial, study.protocol)[0] == "reread"
    round = _round_in_trial(folder, trial, reader, round, rereads=rereads)
    wanted = {name for name, section in study.sections.items() if section.image}
    if round >= trial.rounds_of(reader).stop and rereads:
        wanted &= _to_reread(folder.load(counts_only=True), reader, round)
    labels = {name: code for name, code in trial.codes(reader, round).items() if name in wanted}
    if not labels:
        raise CentrumError(f"Nothing is left for {reader} to read in round {round}.")
    beyond = round >= trial.rounds_of(reader).stop + rereads
    caution = (
        f"Round {round} is beyond this trial's design, so it is not in the trial's results."
        * beyond
    )
    return Assignment(
        reader, round, labels, True, trial.proposals, trial.shared_axis, caution, trial=trial
    )


def _round_in_trial(
    folder: StudyFolder, trial: Trial, reader: str, asked: int | None, *, rereads: bool
) -> int:
    rounds = trial.rounds_of(reader)
    latest = max(folder.readings.latest_round(reader, trial.sections), rounds[0])
    # A round beyond the design is left from earlier work, unless the rule adds one.
    latest = latest if rereads else min(latest, rounds[-1])
    if asked is None:
        if latest >= rounds[-1]:
            return latest
        return latest + all(map(folder.readings.round(reader, latest).is_finished, trial.sections))
    if asked < latest:
        raise CentrumError(
            f"{reader} is in round {latest}, so round {asked} stays hidden until the trial is closed."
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
