"""The one count that several reads of an animal settle on."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

Counts = Sequence[int | None]

WAITING = "not all of its reads are made yet"
NEEDS_CONSENSUS = "readers disagree; needs a consensus reading"
NEEDS_REREAD = "reads differ by one; needs another read"


@dataclass(frozen=True)
class Agreement:
    """An agreed count, or the reason why there is none."""

    count: int | None
    reason: str = ""


@dataclass(frozen=True)
class Rule:
    """`settle` takes the counts, k, and the number of reads planned."""

    description: str
    fewest_reads: int
    settle: Callable[[Counts, int, int], Agreement]


def agree(counts: Counts, rule: str = "mode", *, k: int = 2, planned: int = 1) -> Agreement:
    """Apply a rule to an animal's counts, in the order they were made. None is "unreadable".

    Nothing is settled until the `planned` reads are in. A tie is never broken.

    Examples
    --------
    >>> agree([4, 5, 5], "k-of-n", k=2).count, agree([4, 6, 6], "reread").reason
    (5, 'rejected: reads differ by two or more')
    """
    if not counts:
        return Agreement(None, "no finished reading")
    planned = max(planned, RULES[rule].fewest_reads)
    if len(counts) < planned:
        return Agreement(None, WAITING)
    return RULES[rule].settle(counts, k, planned)


def _commonest(counts: Counts, votes_needed: int, otherwise: str) -> Agreement:
    (count, votes), *others = Counter(counts).most_common(2)
    if votes < votes_needed or (others and others[0][1] == votes):
        return Agreement(None, otherwise)
    return Agreement(count, "unreadable" if count is None else "")


def _reread(counts: Counts, _k: int, planned: int) -> Agreement:
    first = [count for count in counts[:planned] if count is not None]
    if len(first) < planned:
        return Agreement(None, "unreadable")
    if max(first) - min(first) > 1:
        return Agreement(None, "rejected: reads differ by two or more")
    if max(first) == min(first):
        return Agreement(first[0])
    if len(counts) == planned:
        return Agreement(None, NEEDS_REREAD)
    if counts[planned] in first:
        return Agreement(counts[planned])
    return Agreement(None, "rejected: the further read matches none of the first")


RULES = {
    "mode": Rule("the single commonest count", 1, lambda c, *_: _commonest(c, 1, NEEDS_CONSENSUS)),
    "all": Rule(
        "the count on which all reads agree",
        2,
        lambda c, *_: _commonest(c, len(c), "rejected: not all reads agree"),
    ),
    "k-of-n": Rule(
        "the count on which at least {k} reads agree",
        2,
        lambda c, k, _: _commonest(c, k, f"rejected: no single count has {k} reads"),
    ),
    "reread": Rule(
        "the count on which the planned reads agree or, if they differ by one, the one of them that "
        "a further read confirms; a difference of two or more rejects the animal",
        2,
        _reread,
    ),
    "consensus": Rule(
        "the count on which all reads agree; any disagreement goes to consensus",
        2,
        lambda c, *_: _commonest(c, len(c), NEEDS_CONSENSUS),
    ),
}
