"""Each animal's readings gathered together, and the count and age that they agree on."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields

from centrum.ageing import AgeRule
from centrum.ageing.agreement import RULES, agree
from centrum.outcomes import CentrumError, some_of
from centrum.study import Protocol, Reading, Specimen, Study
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


def age_rule(protocol: Protocol) -> AgeRule:
    """Return a protocol's rule for turning counts into ages."""
    return AgeRule(**{field.name: getattr(protocol, field.name) for field in fields(AgeRule)})


def agreement_rule(protocol: Protocol) -> str:
    """Return in words which count, and whose radii, stand for an animal."""
    return (
        "An animal's agreed count is its consensus reading if it has one, and otherwise "
        f"{RULES[protocol.agreement].description.format(k=protocol.agreement_k)}. It carries the "
        "radii of one reading with that count: the consensus, or else the latest round, and of those "
        "the first reader by name."
    )


def read_name(reading: Reading) -> str:
    """Return "Ana" for a first round, and "Ana round 2" for a later one."""
    return reading.reader + (f" round {reading.round}" if reading.round > 1 else "")


def chosen_readings(
    study: Study, readers: Collection[str] = (), technique: str | None = None
) -> list[Reading]:
    """Return the finished readings by these readers and technique.

    By default the machine is left out, and so are those who read a trial's section without being
    its readers, and rounds beyond its design unless the rule is to re-read.
    """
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
    trial = study.trial
    in_trial = set(trial.sections if trial else ())

    def counts(reading: Reading) -> bool:
        if not trial or reading.section not in in_trial or reading.reader == CONSENSUS:
            return reading.reader not in (AUTO, AXIS)
        planned = reading.round <= trial.rounds or study.protocol.agreement == "reread"
        return reading.reader in trial.readers and planned

    return [
        reading
        for reading in study.readings
        if reading.finished
        and (reading.reader in readers if readers else counts(reading))
        and (not technique or study.sections[reading.section].technique == technique)
    ]


def gather_animals(
    study: Study, readings: Iterable[Reading], *, await_planned: bool = True
) -> list[Animal]:
    """Return every specimen of a study, with what these readings say of it.

    An animal counts once. Where a reader read several of its sections in one round, the section
    with the most readings is taken, and of equals the first in sections.csv.
    With `await_planned` false, as for a chosen few readers, the commonest count is taken at once.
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
    trial, protocol = study.trial, study.protocol
    planned = {}
    if not await_planned:
        protocol = protocol.replace(agreement="mode")
    elif trial and not trial.closed:
        sections = (study.sections[name] for name in trial.sections if name in study.sections)
        planned = {section.specimen: len(trial.readers) * trial.rounds for section in sections}
    return [
        _animal(specimen, reads[name], protocol, planned.get(name, 1))
        for name, specimen in study.specimens.items()
    ]


def _animal(
    specimen: Specimen, reads: Mapping[str, Reading], protocol: Protocol, planned: int
) -> Animal:
    # A consensus overrides the readers. Otherwise later rounds are preferred for their radii.
    ranked = sorted(reads.values(), key=lambda r: (r.reader != CONSENSUS, -r.round, r.reader))
    if ranked and ranked[0].reader == CONSENSUS:
        agreement = agree([ranked[0].count])
    else:
        in_order = sorted(
            ranked, key=lambda r: (r.round, r.saved_at.timestamp() if r.saved_at else 0)
        )
        counts = [reading.count for reading in in_order]
        agreement = agree(counts, protocol.agreement, k=protocol.agreement_k, planned=planned)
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
