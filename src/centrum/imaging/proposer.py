"""Propose the birth mark and the bands, along a given axis or from the photograph alone."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from centrum.geometry import Axis, Point
from centrum.imaging.bands.learned import OUTDATED
from centrum.imaging.bands.profile import measure_profile
from centrum.imaging.bands.weighing import weigh_arm, weigh_arms, weigh_lanes
from centrum.imaging.locating.locator import EDGE_CUT, Location, locate
from centrum.imaging.proposal import Hints, Proposal
from centrum.imaging.solver import Setting, Solver

# With the focus cut off, or a second section in the frame, the count may well still be right.
_CERTAINTY_AFTER_A_WARNING = 0.7
_UNSURE_LOCATION = 0.5
_UNSURE = "The focus and the edge are unclear. Check the axis, or draw it yourself."


def propose(
    image: NDArray,
    axis: ArrayLike | None = None,
    *,
    focus: Point | None = None,
    hints: Hints | None = None,
) -> Proposal:
    """Return the likeliest birth mark and bands of a grey or colour photograph.

    Parameters
    ----------
    axis
        Points (x, y) from the focus to the edge. Without one the section is located, from `focus`
        if that is given; its arms are read together, and the clearest is returned.

    Examples
    --------
    >>> from centrum.imaging import Look, simulate_section
    >>> len(propose(simulate_section(6, Look(), seed=1).image).bands)
    6
    """
    return solve_section(image, axis, focus, hints or Hints())[1]


def solve_section(
    image: NDArray, axis: ArrayLike | None, focus: Point | None, hints: Hints
) -> tuple[Solver | None, Proposal]:
    """Like `propose`, with the solver that can revise the proposal; None if no section is found."""
    if axis is not None:
        solver = solver_along(image, axis, hints)
        return solver, solver.solve()
    location = locate(image, focus)
    if not location.arms:
        return None, Proposal(problem=location.problem)
    return clearest_arm(image, location, hints)


def solver_along(image: NDArray, axis: ArrayLike, hints: Hints) -> Solver:
    """Weigh the evidence along one axis."""
    line, (hints, warnings) = Axis(axis), _in_force(hints)
    if hints.birth_mark:
        evidence = weigh_arm(image, line, hints.polarity)
    else:
        evidence = weigh_lanes(measure_profile(image, axis), hints.polarity)
    return Solver(image, line, evidence, hints, Setting(warnings=warnings))


def clearest_arm(image: NDArray, location: Location, hints: Hints) -> tuple[Solver, Proposal]:
    """Read all the arms of a section, and return the one whose axis and marks are surest."""
    hints, warnings = _in_force(hints)
    axes = [Axis(arm.axis) for arm in location.arms]
    if hints.learned and not hints.learned.birth_mark:
        # Those weights were fitted to the lane network.
        evidence = [weigh_lanes(measure_profile(image, a.vertices), hints.polarity) for a in axes]
    else:
        evidence = weigh_arms(image, axes, [arm.side for arm in location.arms], hints.polarity)
    solvers = []
    for arm, axis, own in zip(location.arms, axes, evidence, strict=True):
        unsure = _UNSURE if arm.certainty < _UNSURE_LOCATION else None
        setting = Setting(
            arm.certainty,
            tuple(text for text in (*location.warnings, *warnings) if text != EDGE_CUT),
            EDGE_CUT if EDGE_CUT in location.warnings else unsure,
            _CERTAINTY_AFTER_A_WARNING ** len(location.warnings),
        )
        solvers.append(Solver(image, axis, own, hints, setting))
    for i, solver in enumerate(solvers):
        solver.others = solvers[i + 1 :] + solvers[:i]
    return max(((solver, solver.solve()) for solver in solvers), key=lambda pair: _clarity(pair[1]))


def _clarity(proposal: Proposal) -> float:
    marks = np.mean([*proposal.confidence, proposal.birth_confidence or 0])
    return proposal.overall_confidence * float(marks)


def _in_force(hints: Hints) -> tuple[Hints, tuple[str, ...]]:
    """Take the polarity and the birth mark from learned weights, or drop the weights if unfit."""
    learned = hints.learned
    if not learned or not learned.better:
        return replace(hints, learned=None), ()
    if learned.outdated:
        return replace(hints, learned=None), (OUTDATED,)
    if learned.birth_mark and not hints.birth_mark:
        unused = "The learned weights are not used: they are for readings with a birth mark."
        return replace(hints, learned=None), (unused,)
    polarity = learned.polarity if hints.polarity == "auto" else hints.polarity
    return replace(hints, polarity=polarity, birth_mark=learned.birth_mark), ()
