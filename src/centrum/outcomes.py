"""How every part of centrum says that something was refused or left out."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

# The name of the group that holds every animal.
ALL = "all"


class CentrumError(Exception):
    """A fault that the user can mend. The message names the cause and the remedy."""


@dataclass(frozen=True)
class Exclusion:
    """One animal, section or row that a result leaves out, and why."""

    id: str
    reason: str


def some_of(names: Iterable[object], most: int = 6) -> str:
    """Return the first few names as prose, with the number not shown."""
    texts = [str(name) for name in names]
    hidden = len(texts) - most
    return ", ".join(texts[:most]) + (f" and {hidden} more" if hidden > 0 else "")


def naming(found: Mapping[str, Collection[object]]) -> list[str]:
    """Return each message that has names to give, with some of them in place of its {}."""
    return [text.format(some_of(names)) for text, names in found.items() if len(names)]


def counted(number: int, noun: str) -> str:
    """Return "1 band" or "2 bands"."""
    return f"{number} {noun}" + ("" if number == 1 else "s")


def by_reason(exclusions: Iterable[Exclusion]) -> dict[str, list[str]]:
    """Return the ids left out for each reason, in order of first appearance."""
    grouped: dict[str, list[str]] = {}
    for exclusion in exclusions:
        grouped.setdefault(exclusion.reason, []).append(exclusion.id)
    return grouped
