"""Readers' marks side by side, for settling a section together."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from centrum.ageing.matching import match_bands
from centrum.geometry import Axis, Point
from centrum.study import Reading, Study, Trial
from centrum.study.reading import CONSENSUS
from centrum.workflows.analyses.agreed_counts import chosen_readings, read_name

_UNREADABLE_SPREAD = 1.5


@dataclass(frozen=True)
class SeenMark:
    """One reader's birth mark or band. `share` is its radius over the edge's."""

    position: Point
    number: int
    share: float
    disputed: bool


@dataclass(frozen=True)
class Comparison:
    """Each read of a section by name. `bands` holds each matched band's marks, from the focus."""

    readings: Mapping[str, Reading]
    marks: Mapping[str, tuple[SeenMark, ...]]
    bands: tuple[tuple[SeenMark, ...], ...]


def reads_by_section(study: Study) -> dict[str, list[Reading]]:
    """Return the readers' own finished readings of each section that has any."""
    found = defaultdict(list)
    for reading in chosen_readings(study):
        if reading.reader != CONSENSUS:
            found[reading.section].append(reading)
    return found


def is_later(one: Reading, other: Reading) -> bool:
    """Say whether one reading was saved after another."""
    return bool(one.saved_at and other.saved_at and one.saved_at > other.saved_at)


def is_outdated(settled: Reading, readings: Iterable[Reading]) -> bool:
    """Say whether a reader, with the names in view, has saved another count since a consensus."""
    return any(is_later(r, settled) and r.count != settled.count and not r.blind for r in readings)


def disagreements(
    reads: Mapping[str, Sequence[Reading]], trials: Sequence[Trial]
) -> dict[str, float]:
    """Return the spread of counts of each section that is ready to be settled.

    A section in an open trial is ready once all its planned reads are in.
    """
    spreads = {}
    running = [(trial, set(trial.sections)) for trial in trials if not trial.closed]
    for name, readings in reads.items():
        made = {(reading.reader, reading.round) for reading in readings}
        if any(
            name in sections and (reader, round) not in made
            for trial, sections in running
            for reader in trial.readers
            for round in trial.rounds_of(reader)
        ):
            continue
        counts = [reading.count for reading in readings if reading.count is not None]
        split = _UNREADABLE_SPREAD if 0 < len(counts) < len(readings) else 0
        spreads[name] = max(split, max(counts, default=0) - min(counts, default=0))
    return spreads


def compare(readings: Sequence[Reading]) -> Comparison:
    """Match the marks of several readings, which may lie on different arms."""
    named = {read_name(r): r for r in sorted(readings, key=lambda r: (r.reader, r.round))}
    own = {name: _counted_marks(r) for name, r in named.items() if r.has_axis and not r.unreadable}
    groups = match_bands({name: [share for _, _, share in marks] for name, marks in own.items()})
    seen: dict[str, list[SeenMark]] = {name: [] for name in own}
    for group in groups:
        births = {own[name][i][1] == 0 for name, i in group.items()}
        for name, i in group.items():
            seen[name].append(SeenMark(*own[name][i], len(group) < len(own) or len(births) > 1))
    marks = {
        name: tuple(sorted(found, key=lambda mark: mark.share)) for name, found in seen.items()
    }
    return Comparison(named, marks, tuple(tuple(marks[n][i] for n, i in g.items()) for g in groups))


def along_at_shares(axis: Axis, shares: list[float]) -> np.ndarray:
    """Return where along an axis the radius is these shares of the edge's."""
    along = np.linspace(0, axis.length, 200)
    radii = np.maximum.accumulate(axis.straight(along))
    return np.interp(np.array(shares) * radii[-1], radii, along)


def starting_point(
    blank: Reading, comparison: Comparison, mains: Collection[str | None] = ()
) -> Reading:
    """Return a copy of one reader's marks, never a blend, to begin a consensus from.

    It is of the commonest count or, in a tie, a main reader's, or the middle one. The fewest disputed
    marks decide only among equal counts, since that would always favour the lowest.
    """
    if not comparison.marks:
        return blank
    votes = Counter(reading.count for reading in comparison.readings.values())

    drawn = {name: comparison.readings[name] for name in comparison.marks}
    middle = np.median([reading.count or 0 for reading in drawn.values()])

    def rank(own: Reading) -> tuple[int, bool, float, int, str]:
        far = float(abs((own.count or 0) - middle))
        return -votes[own.count], own.reader not in mains, far, -own.round, own.reader

    def doubt(name: str) -> tuple[bool, int, int, str]:
        disputed = sum(mark.disputed for mark in comparison.marks[name])
        return drawn[name].reader not in mains, disputed, -drawn[name].round, name

    count = min(drawn.values(), key=rank).count
    chosen = drawn[min((name for name, own in drawn.items() if own.count == count), key=doubt)]
    return blank.edited(
        **{
            name: getattr(chosen, name)
            for name in ("axis", "marks", "edge_type", "image_size", "measures")
        },
        assisted=any(reading.assisted for reading in comparison.readings.values()),
    )


def _counted_marks(reading: Reading) -> list[tuple[Point, int, float]]:
    axis = Axis(reading.axis)
    radii = axis.straight([*axis.along([mark.position for mark in reading.marks]), axis.length])
    shares = np.maximum.accumulate(radii[:-1] / radii[-1]).tolist()
    numbered = zip(reading.marks, reading.band_numbers, shares, strict=True)
    return [
        (mark.position, number, share) for mark, number, share in numbered if number is not None
    ]
