"""A blind trial: a named view over some of a study's readings."""

import hashlib
from functools import cached_property, partial
from typing import Literal

from pydantic import Field, PositiveInt

from centrum.study.frozen import Frozen
from centrum.study.reading import Reading

AgreementRule = Literal["mode", "all", "k-of-n", "reread", "consensus"]
USUAL_NAME = "trial"


class Trial(Frozen):
    """Who reads which sections, and how often. Readers are blind until the trial is `closed`.

    `shared_axis` names the reader whose axes everyone reads along. In a packet for an outside
    reader, `packet` identifies it, its sections are already coded, and `rounds` is its one round.

    A `main_reader` has read the sections already, is not blind, and is checked by the `readers`.
    `first_rounds` gives the round in which a reader starts, where that is not 1. A `rule` of
    agreement, with its `k`, holds for this trial's animals in place of the study's.
    A `removed` trial is kept only so that its reads go on counting toward ages as they did.
    """

    readers: tuple[str, ...] = Field(min_length=1)
    rounds: PositiveInt = 1
    seed: int = 0
    proposals: bool = False
    shared_axis: str | None = None
    closed: bool = False
    packet: str | None = None
    sections: tuple[str, ...] = Field(min_length=1)
    name: str = Field(USUAL_NAME, min_length=1)
    main_reader: str | None = None
    first_rounds: dict[str, PositiveInt] = Field(default_factory=dict)
    rule: AgreementRule | None = None
    k: int | None = Field(None, ge=2)
    removed: bool = False

    @cached_property
    def _section_set(self) -> frozenset[str]:
        return frozenset(self.sections)

    def rounds_of(self, reader: str) -> range:
        """Return the rounds that a reader makes for this trial; none for one who is not in it."""
        first = self.rounds if self.packet else self.first_rounds.get(reader, 1)
        return range(first, first + (reader in self.readers) * (1 if self.packet else self.rounds))

    def round_of(self, reading: Reading, *, rereads: bool = False) -> int | None:
        """Return which of this trial's rounds a reading is, from 1; None if it is none of its reads.

        With `rereads`, one more round counts. A main reader's first reading is in round 1.
        """
        own = self.rounds_of(reading.reader)
        if reading.section not in self._section_set:
            return None
        if own and own.start <= reading.round < own.stop + rereads:
            return reading.round - own.start + 1
        return 1 if (reading.reader, reading.round) == (self.main_reader, 1) else None

    def digest(self, *parts: object) -> str:
        """Return a fixed, random-looking value for these parts in this trial."""
        return hashlib.sha256(repr((self.seed, *parts)).encode()).hexdigest()

    def codes(
        self, reader: str, round: int, sections: tuple[str, ...] | None = None
    ) -> dict[str, str]:
        """Return each section's code, in the order in which one reader meets them in one round."""
        if self.packet:
            return {name: name for name in self.sections}
        order: list[str] = []
        for number in range(1, round + 1):
            drawn = sorted(sections or self.sections, key=partial(self.digest, reader, number))
            # With few sections, chance alone would often repeat the last round's order.
            order = drawn[::-1] if drawn == order else drawn
        return {name: f"section-{i:03}" for i, name in enumerate(order, 1)}
