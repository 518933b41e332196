"""Proposals at the bench, solved again around whatever the reader decides."""

from collections.abc import Callable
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


@dataclass(frozen=True)
class Advice:
    """A solver, its latest proposal, and the proposed marks that the reader has thrown out."""

    solver: Solver
    proposal: Proposal
    rejected: tuple[Point, ...] = ()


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
        # Advice is filed under the marks that it led to, so that undo brings it back too.
        self._advice: dict[tuple[tuple[Point, ...], tuple[Mark, ...]], Advice] = {}
        self._section = ""

    @cached_property
    def _hints(self) -> StudyHints:
        return StudyHints(self.bench.folder, self.bench.study)

    @property
    def advice(self) -> Advice | None:
        """The advice behind the marks in view, if they came from a proposal."""
        reading = self.bench.reading
        return (
            self._advice.get((reading.axis, reading.marks))
            if reading.section == self._section
            else None
        )

    def request(self) -> Callable[[], Advice]:
        """Return the slow part of proposing, to be run now or on another thread."""
        (image, hints), axis = self._inputs(), self.bench.reading.axis
        return lambda: advise(image, axis, hints)

    def accept(self, advice: Advice) -> None:
        """Show the result of a `request`, around any marks of the reader's own."""
        reading = self.bench.reading
        if any(mark.origin != "proposed" for mark in reading.marks):
            self._solve(advice, reading)
        else:
            self._show(advice, with_proposal(reading, advice.proposal))

    def propose(self) -> None:
        """Propose marks, and the axis too if it is not drawn yet."""
        self.accept(self.request()())

    def change_count(self, by: int) -> None:
        """Solve again for one band more (1) or one fewer (-1)."""
        reading = self.bench.reading
        bands = sum(bool(number) for number in reading.band_numbers)
        self._solve(self.advice or self.request()(), reading, bands + by)

    def other_arm(self) -> None:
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

    def apply(self, edited: Reading) -> None:
        """Apply an edit. If it fixes or rejects a mark of a proposal, solve the rest again."""
        before, advice = self.bench.reading, self.advice
        if not advice or edited.axis != before.axis or edited.marks == before.marks:
            self.bench.apply(edited)
            return
        gone = (m.position for m in before.marks if m not in edited.marks and m.kind == "band")
        own = [
            m if m in before.marks or m.origin != "proposed" else m.replace(origin="moved")
            for m in edited.marks
        ]
        self._solve(replace(advice, rejected=(*advice.rejected, *gone)), edited.edited(marks=own))

    def _inputs(self) -> tuple[NDArray, Hints]:
        """Return the photograph and its hints, or refuse if nothing may be proposed now."""
        bench = self.bench
        if not bench.assignment.proposals:
            raise CentrumError("Proposals are off here, so that readings stay independent.")
        if bench.image is None:
            raise CentrumError(bench.problem or "The photograph is still loading.")
        return bench.image, self._hints.of(bench.section, self.polarity)

    def _solve(self, advice: Advice, reading: Reading, count: int | None = None) -> None:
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
        self._show(replace(advice, proposal=proposal), with_proposal(reading, proposal, own))

    def _show(self, advice: Advice, reading: Reading) -> None:
        if reading.section != self._section:
            self._section, self._advice = reading.section, {}
        self._advice[reading.axis, reading.marks] = advice
        self.bench.apply(reading)
