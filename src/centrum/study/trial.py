"""The design of a blind trial."""

import hashlib
from functools import partial

from pydantic import Field, PositiveInt

from centrum.study.frozen import Frozen


class Trial(Frozen):
    """Who reads which sections, and how often. Readers are blind until the trial is `closed`.

    `shared_axis` names the reader whose axes everyone reads along. In a packet for an outside
    reader, `packet` identifies it, its sections are already coded, and `rounds` is its one round.
    """

    readers: tuple[str, ...] = Field(min_length=1)
    rounds: PositiveInt = 1
    seed: int = 0
    proposals: bool = False
    shared_axis: str | None = None
    closed: bool = False
    packet: str | None = None
    sections: tuple[str, ...] = Field(min_length=1)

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
