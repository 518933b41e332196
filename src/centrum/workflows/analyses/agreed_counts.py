"""Each animal's readings gathered together, and the count and age that they agree on."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields

from centrum.ageing import AgeRule
from centrum.ageing.agreement import RULES, Agreement, agree
from centrum.outcomes import CentrumError, some_of
from centrum.study import Protocol, Reading, Specimen, Study, Trial
from centrum.study.reading import AUTO, AXIS, CONSENSUS


@dataclass(frozen=True)
class Animal:
    """One specimen with its reads: one finished reading for each reader and round.

    `agreed` is the reading whose count and radii stand for the animal. Where there is none, or
    no age, `reason` says why.
    """

    specimen: Specimen
    reads: Mapping[str, Reading]
    agreed: Reading | None
    age: float | None
    reason: str

    @property
    def tagged(self) -> Reading | None:
        """The reading whose chemical tag is used: the agreed one, or the middle one with its count."""
        agreed = self.agreed
        if agreed and agreed.bands_after_tag is not None:
            return agreed
        showing = sorted(
            (
                r
                for r in self.reads.values()
                if r.bands_after_tag is not None and (not agreed or r.count == agreed.count)
            ),
            key=lambda r: r.bands_after_tag or 0,
        )
        return showing[(len(showing) - 1) // 2] if showing else None


def age_rule(protocol: Protocol) -> AgeRule:
    """Return a protocol's rule for turning counts into ages."""
    return AgeRule(**{field.name: getattr(protocol, field.name) for field in fields(AgeRule)})


def agreement_rule(protocol: Protocol, trials: Iterable[Trial] = ()) -> str:
    """Return in words which count, and whose radii, stand for an animal."""

    def rule(name: str, k: int) -> str:
        return RULES[name].description.format(k=k)

    usual, of_trials = (protocol.agreement, protocol.agreement_k), ""
    for trial in trials:
        if trial.main_reader:
            of_trials += (
                f" Checks on the main reader, {trial.main_reader}, change no count "
                "without a consensus."
            )
        elif rule_of(trial, protocol) != usual and not trial.removed:
            of_trials += f" In the trial '{trial.name}' it is {rule(*rule_of(trial, protocol))}."
    return (
        f"An animal's agreed count is its consensus reading if it has one, and otherwise {rule(*usual)}."
        f"{of_trials} The count carries the radii of one reading that has it: the consensus, or else the "
        "latest round, and of those the first reader by name."
    )


def read_name(reading: Reading) -> str:
    """Return "Ana" for a first round, and "Ana round 2" for a later one."""
    return reading.reader + (f" round {reading.round}" if reading.round > 1 else "")


def chosen_readings(
    study: Study, readers: Collection[str] = (), technique: str | None = None
) -> list[Reading]:
    """Return the finished readings by these readers and technique; by default, all but the machine's."""
    for kind, asked, known in (
        ("reader", readers, {reading.reader for reading in study.readings}),
        (
            "technique",
            [technique] if technique else [],
            {s.technique for s in study.sections.values()},
        ),
    ):
        if unknown := set(asked) - known:
            raise CentrumError(
                f"{study.name} has no {kind} '{unknown.pop()}'. "
                f"It has: {some_of(sorted(filter(None, known)), 30) or 'none yet'}."
            )
    return [
        reading
        for reading in study.readings
        if reading.finished
        and (reading.reader in readers if readers else reading.reader not in (AUTO, AXIS))
        and (not technique or study.sections[reading.section].technique == technique)
    ]


def gather_animals(
    study: Study, readings: Iterable[Reading], *, await_planned: bool = True
) -> list[Animal]:
    """Return every specimen of a study, with what these readings say of it.

    An animal counts once. Where a reader read several of its sections in one round, the section
    with the most readings is taken, and of equals the first in sections.csv.
    With `await_planned` false, as for a chosen few readers, the commonest count is taken at once.

    A trial never takes an age away. If its reads leave an animal without agreement, the count that
    the animal had without them stands until a consensus overrules it. Checks on a main reader
    never change a count.
    """
    by_section = defaultdict(list)
    for reading in sorted(readings, key=lambda r: (r.reader, r.round)):
        by_section[reading.section].append(reading)
    reads: dict[str, dict[str, Reading]] = defaultdict(dict)
    for section in sorted(study.sections.values(), key=lambda s: -len(by_section[s.id])):
        for reading in by_section[section.id]:
            held = reads[section.specimen].get(read_name(reading))
            if held is None or (held.unreadable and not reading.unreadable):
                reads[section.specimen][read_name(reading)] = reading
    protocol = study.protocol if await_planned else study.protocol.replace(agreement="mode")
    trials = defaultdict(list)
    for trial in study.trials if await_planned else ():
        for name in {study.sections[s].specimen for s in trial.sections if s in study.sections}:
            trials[name].append(trial)
    return [
        _animal(specimen, reads[name], protocol, trials[name])
        for name, specimen in study.specimens.items()
    ]


def rule_of(trial: Trial, protocol: Protocol) -> tuple[str, int]:
    """Return the rule of agreement for a trial's animals, and its k."""
    return trial.rule or protocol.agreement, trial.k or protocol.agreement_k


def _agreement(
    readings: Sequence[Reading], protocol: Protocol, trials: Sequence[Trial]
) -> tuple[Agreement, Sequence[Reading]]:
    """Return what an animal's readings agree on, and those of them that had a say."""
    in_order = sorted(
        readings, key=lambda r: (r.round, r.saved_at.timestamp() if r.saved_at else 0)
    )
    usual = protocol.agreement, protocol.agreement_k

    def by(voters: Sequence[Reading], rule: tuple[str, int], planned: int = 1) -> Agreement:
        return agree([r.count for r in voters], rule[0], k=rule[1], planned=planned)

    def made_for(trial: Trial, reading: Reading) -> bool:
        is_main = (reading.reader, reading.round) == (trial.main_reader, 1)
        return not is_main and bool(
            trial.round_of(reading, rereads=rule_of(trial, protocol)[0] == "reread")
        )

    if not trials:
        return by(in_order, usual), in_order
    checks = [r for r in in_order if any(made_for(t, r) for t in trials if t.main_reader)]
    voters = [r for r in in_order if r not in checks] or in_order
    inside = [r for r in voters if any(made_for(trial, r) for trial in trials)]
    outside = [r for r in voters if r not in inside]
    deciding = next((t for t in trials[::-1] if any(made_for(t, r) for r in inside)), None)
    if not deciding:
        return by(voters, usual), voters
    rule, planned = rule_of(deciding, protocol), len(deciding.readers) * deciding.rounds
    # Until a trial's reads are all in, the animal is judged as if there were no trial.
    together = (rule, planned) if len(inside) >= planned else (usual, 1)
    tried = [
        (by(own, *how), own)
        for own, how in ((voters, together), (outside, (usual, 1)), (inside, together))
    ]
    return next((found for found in tried if found[0].count is not None), tried[0])


def _animal(
    specimen: Specimen, reads: Mapping[str, Reading], protocol: Protocol, trials: Sequence[Trial]
) -> Animal:
    if settled := [r for r in reads.values() if r.reader == CONSENSUS]:
        voters: Sequence[Reading] = [max(settled, key=lambda r: r.round)]
        agreement = agree([voters[0].count])
    else:
        agreement, voters = _agreement(list(reads.values()), protocol, trials)
    # Later rounds are preferred for their radii.
    ranked = sorted(voters, key=lambda r: (-r.round, r.reader))
    if agreement.count is None:
        why = [
            r.unreadable_reason or r.note
            for r in ranked
            if r.unreadable and agreement.reason == "unreadable"
        ]
        return Animal(
            specimen, reads, None, None, ": ".join(filter(None, [agreement.reason, *why[:1]]))
        )
    concurring = [reading for reading in ranked if reading.count == agreement.count]
    agreed = next((r for r in concurring if r.has_axis or r.bare_radii), concurring[0])
    age = age_rule(protocol).age_at_capture(
        agreement.count, specimen.capture_date, agreed.edge_type
    )
    return Animal(specimen, reads, agreed, age, "no capture date" if age is None else "")


def agreed_counts(animals: Sequence[Animal]) -> dict[str, int]:
    """Return the count of each animal that has an agreed one."""
    return {
        a.specimen.id: a.agreed.count for a in animals if a.agreed and a.agreed.count is not None
    }
