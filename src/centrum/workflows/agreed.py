"""Each animal's readings gathered together, and the count and age that they agree on."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from centrum.ageing import AgeRule
from centrum.ageing.agreement import Agreement, modal_count
from centrum.outcomes import CentrumError, some_of
from centrum.study import Protocol, Reading, Specimen, Study
from centrum.study.reading import AUTO, CONSENSUS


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
    return AgeRule(protocol.bands_per_year, protocol.birth_date, protocol.band_date)


def read_name(reading: Reading) -> str:
    """Return "Ana" for a first round, and "Ana round 2" for a later one."""
    return reading.reader + (f" round {reading.round}" if reading.round > 1 else "")


def chosen_readings(
    study: Study, readers: Collection[str] = (), technique: str | None = None
) -> list[Reading]:
    """Return the finished readings by these readers (by default all but `auto`) and technique."""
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
        and (reading.reader in readers if readers else reading.reader != AUTO)
        and (not technique or study.sections[reading.section].technique == technique)
    ]


def gather_animals(study: Study, readings: Iterable[Reading]) -> list[Animal]:
    """Return every specimen of a study, with what these readings say of it.

    An animal counts once. Where a reader read several of its sections in one round, the section
    with the most readings is taken, and of equals the first in sections.csv.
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
    rule = age_rule(study.protocol)
    return [_animal(specimen, reads[name], rule) for name, specimen in study.specimens.items()]


def _animal(specimen: Specimen, reads: Mapping[str, Reading], rule: AgeRule) -> Animal:
    # A consensus overrides the readers. Otherwise later rounds are preferred for their radii.
    ranked = sorted(reads.values(), key=lambda r: (r.reader != CONSENSUS, -r.round, r.reader))
    settled = ranked[:1] if ranked and ranked[0].reader == CONSENSUS else ranked
    agreement: Agreement = modal_count([reading.count for reading in settled])
    if agreement.count is None:
        notes = [r.note for r in settled if r.note and agreement.reason == "unreadable"]
        return Animal(specimen, reads, None, None, ": ".join([agreement.reason, *notes[:1]]))
    concurring = [reading for reading in ranked if reading.count == agreement.count]
    agreed = next((r for r in concurring if r.has_axis or r.bare_radii), concurring[0])
    age = rule.age_at_capture(agreement.count, specimen.capture_date)
    return Animal(specimen, reads, agreed, age, "no capture date" if age is None else "")
