"""The one count that several reads of an animal settle on."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import multimode


@dataclass(frozen=True)
class Agreement:
    """An agreed count, or the reason why there is none."""

    count: int | None
    reason: str = ""


def modal_count(counts: Sequence[int | None]) -> Agreement:
    """Return the single commonest count. None is a vote for "unreadable".

    A tie is never broken, by order or otherwise: the animal goes to a consensus reading.
    """
    if not counts:
        return Agreement(None, "no finished reading")
    modes = multimode(counts)
    if len(modes) > 1:
        return Agreement(None, "readers disagree; needs a consensus reading")
    return Agreement(modes[0], "unreadable" if modes[0] is None else "")
