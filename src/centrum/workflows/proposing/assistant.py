"""Proposals at the bench. They are solved again, around the reader's own marks, only when asked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import dist

from numpy.typing import NDArray

from centrum.geometry import Point
from centrum.imaging import Hints, Proposal
from centrum.imaging.bands.evidence import Polarity
from centrum.imaging.locating.locator import locate
from centrum.imaging.proposer import clearest_arm, solve_section
from centrum.imaging.solver import Solver
from centrum.outcomes import CentrumError
from centrum.study import Mark, Reading, edits
from centrum.workflows.proposing.hints import StudyHints, with_proposal
from centrum.workflows.reading.bench import Bench

# A mark that shifts by less than this share of the axis is the same mark.
_SAME_PLACE = 0.002


@dataclass(frozen=True)
class Advice:
    """A solver, its latest proposal, the marks `shown` for it, and those thrown out before."""

    solver: Solver
    proposal: Proposal
    rejected: tuple[Point, ...] = ()
    shown: tuple[Mark, ...] = ()


@dataclass(frozen=True)
class Change:
    """Where solving again added marks and removed them. One that moved is in both."""

    added: tuple[Point, ...] = ()
    removed: tuple[Point, ...] = ()


def advise(image: NDArray, axis: tuple[Point, ...], hints: Hints) -> Advice:
    """Propose along an axis, from a focus alone, or from nothing. Safe to call on any thread."""
    focus = axis[0] if len(axis) == 1 else None
    solver, proposal = solve_section(image, axis if len(axis) > 1 else None, focus, hints)
    if not solver:
        raise CentrumError(proposal.problem)
    return Advice(solver, proposal)


class Assistant:
    """Puts proposals on a bench. Marks that the reader placed or moved are never moved."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.polarity: Polarity = "auto"
        # Advice is filed under its axis and the marks that it led to, so that undo brings it back too.
        self._advice: dict[tuple[Point, ...], list[Advice]] = {}
        self._section = ""

    @cached_property
    def _hints(self) -> StudyHints:
        return StudyHints(self.bench.folder, self.bench.study)

    @property
    def advice(self) -> Advice | None:
        """The advice that the marks in view came from, however they were corrected since."""
        reading = self.bench.reading
        known = self._advice.get(reading.axis, []) if reading.section == self._section else []
        marks = set(reading.marks)
        return (
            min(known[::-1], key=lambda own: len(marks ^ set(own.shown)), default=None)
            if marks
            else None
        )

    def request(self) -> Callable[[], Advice]:
        """Return the slow part of proposing, to be run now or on another thread."""
        (image, hints), axis = self._inputs(), self.bench.reading.axis
        return lambda: advise(image, axis, hints)

    def accept(self, advice: Advice) -> Change:
        """Show the result of a `request`, around any marks of the reader's own."""
        reading = self.bench.reading
        if any(mark.origin != "proposed" for mark in reading.marks):
            return self._solve(advice, reading)
        return self._show(advice, with_proposal(reading, advice.proposal))

    def solve_again(self) -> Change:
        """Fit the proposed marks to those that the reader has placed, moved or deleted."""
        return self._solve(self.advice or self.request()(), self.bench.reading)

    def propose(self) -> None:
        """Propose marks, and the axis too if it is not drawn yet."""
        self.accept(self.request()())

    def change_count(self, by: int) -> Change:
        """Solve again for one band more (1) or one fewer (-1)."""
        reading = self.bench.reading
        bands = sum(bool(number) for number in reading.band_numbers)
        return self._solve(self.advice or self.request()(), reading, bands + by)

    def other_arm(self) -> Change:
        """Move to the section's next arm, and propose along it."""
        bench, advice = self.bench, self.advice
        image, hints = self._inputs()
        end = edits.axis_of(bench.reading).vertices[-1]
        others = advice.solver.others if advice else ()
        if not others and (location := locate(image, bench.reading.axis[0])).arms:
            clearest = clearest_arm(image, location, hints)[0]
            arms = [clearest, *clearest.others]
            others = min(arms, key=lambda arm: dist(arm.axis.vertices[-1], end)).others
        if not others:
            raise CentrumError(
                "No other arm could be traced. Clear the axis, and draw it along the other arm."
            )
        solver = others[0]
        proposal = solver.solve()
        self._show(Advice(solver, proposal), with_proposal(bench.reading, proposal))
        return Change()

    def _inputs(self) -> tuple[NDArray, Hints]:
        """Return the photograph and its hints, or refuse if nothing may be proposed now."""
        bench = self.bench
        if not bench.assignment.proposals:
            raise CentrumError("Proposals are off here, so that readings stay independent.")
        if bench.image is None:
            raise CentrumError(bench.problem or "The photograph is still loading.")
        return bench.image, self._hints.of(bench.section, self.polarity)

    def _solve(self, advice: Advice, reading: Reading, count: int | None = None) -> Change:
        places_now = {mark.position for mark in reading.marks}
        gone = (
            m.position for m in advice.shown if m.kind == "band" and m.position not in places_now
        )
        advice = replace(advice, rejected=(*advice.rejected, *gone))
        own = [mark for mark in reading.marks if mark.origin != "proposed"]
        places = {
            kind: [m.position for m in own if m.kind == kind] for kind in ("birth", "band", "check")
        }
        proposal = advice.solver.solve(
            count=count,
            birth=next(iter(places["birth"]), None),
            fixed=places["band"],
            rejected=[*advice.rejected, *places["check"]],
        )
        return self._show(replace(advice, proposal=proposal), with_proposal(reading, proposal, own))

    def _show(self, advice: Advice, reading: Reading) -> Change:
        if reading.section != self._section:
            self._section, self._advice = reading.section, {}
        self._advice.setdefault(reading.axis, []).append(replace(advice, shown=reading.marks))
        before, same = self.bench.reading.marks, _SAME_PLACE * advice.solver.axis.length
        self.bench.apply(reading)

        def only_in(marks: Sequence[Mark], others: Sequence[Mark]) -> tuple[Point, ...]:
            return tuple(
                own.position
                for own in marks
                if not any(
                    own.kind == o.kind and dist(own.position, o.position) < same for o in others
                )
            )

        return (
            Change(only_in(reading.marks, before), only_in(before, reading.marks))
            if before
            else Change()
        )
