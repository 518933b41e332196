"""Propose the birth mark and the bands, along a given axis or from the photograph alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from centrum.geometry import Axis, Floats, Point, as_points
from centrum.imaging.learned import Learned
from centrum.imaging.locator import Location, locate
from centrum.imaging.network import Evidence, features, inverted, weigh
from centrum.imaging.profile import LANES, measure_profile
from centrum.imaging.sequence import TRUST, Chain, Posterior, build_chain, quantile, tolerance
from centrum.imaging.strip import SAMPLES
from centrum.outcomes import CentrumError

Polarity = Literal["auto", "dark", "light"]

_READABLE_CONFIDENCE, _READABLE_BLANK = 0.4, 0.1
_CANDIDATE_CONFIDENCE, _MOST_CANDIDATES = 0.08, 6
_OVERRULING_MARGIN = 0.1
# The spread of the logarithm of birth radii within a species, on the generous side.
_BIRTH_SPREAD = 0.15


@dataclass(frozen=True)
class Proposal:
    """Marks as (x, y) on the axis, from the focus outward. `bands` excludes the birth mark.

    A confidence is the probability of a mark within a quarter of a gap of that place.
    `candidates` are the likeliest places that were not marked. `count_range` holds the count with
    80% probability. If `readable` is false, `problem` says why; with no section found, there is no axis.
    """

    axis: tuple[Point, ...] = ()
    birth_mark: Point | None = None
    bands: tuple[Point, ...] = ()
    confidence: tuple[float, ...] = ()
    readable: bool = False
    birth_confidence: float | None = None
    overall_confidence: float = 0.0
    candidates: tuple[Point, ...] = ()
    count_range: tuple[int, int] | None = None
    edge_type: Literal["opaque", "translucent"] | None = None
    polarity: Literal["dark", "light"] | None = None
    other_arms: tuple[tuple[Point, ...], ...] = ()
    problem: str | None = None


@dataclass(frozen=True)
class Hints:
    """What is known beforehand. It never includes the animal's length or sex.

    `birth_radius_px` is the study's usual radius of the birth mark, at this image's scale.
    """

    polarity: Polarity = "auto"
    birth_mark: bool = True
    learned: Learned | None = None
    birth_radius_px: float | None = None


class Solver:
    """The evidence along one axis, weighed once, and solved again as the reader changes their mind."""

    def __init__(
        self, image: NDArray, axis: ArrayLike, hints: Hints, others: Sequence[ArrayLike] = ()
    ) -> None:
        """`others` are the section's other arms, which have the same count."""
        self.axis = Axis(axis)
        self.hints = hints
        self.learned = hints.learned if hints.learned and hints.learned.better else None
        self.has_birth_mark = hints.birth_mark and (not self.learned or self.learned.birth_mark)
        self.profile = measure_profile(image, axis)
        polarity = (
            self.learned.polarity if self.learned and hints.polarity == "auto" else hints.polarity
        )
        inputs = features(self.profile.lanes, self.profile.turning, self.has_birth_mark)
        self.views = {
            sign: weigh(inputs if sign > 0 else inverted(inputs)) for sign in _signs(polarity)
        }
        self.sign = max(self.views, key=lambda sign: self.views[sign].polarity.mean())
        self.support: Floats | None = None
        self.others = tuple(as_points(other) for other in others)

    @property
    def evidence(self) -> Evidence:
        """The network's output, for the polarity in use."""
        return self.views[self.sign]

    def solve(
        self,
        *,
        count: int | None = None,
        birth: Point | None = None,
        fixed: Sequence[Point] = (),
        rejected: Sequence[Point] = (),
    ) -> Proposal:
        """Return the likeliest marks that include `birth` and `fixed` and avoid `rejected`."""
        anchors = self._samples([birth, *fixed] if birth else fixed)
        if birth:
            anchors = anchors[anchors >= anchors[0]]
        if len(anchors) or len(rejected):
            chain, posterior = self._weighed(anchors, birth is not None, self._samples(rejected))
        else:
            chain, posterior = self._free
        chances = posterior.counts * (
            1 if self.support is None else self.support[: len(posterior.counts)]
        )
        marks = quantile(chances, 0.5) if count is None else count + self.has_birth_mark
        if not (0 <= marks < len(chances) and posterior.counts[marks] > 0) or (count or 0) < 0:
            raise CentrumError(
                "No reading with that count fits the marks you placed. Add or delete one by hand."
            )
        return self._describe(chain, posterior, marks, chances)

    def count_chances(self) -> Floats:
        """Return the probability of each number of marks, from this arm alone."""
        return self._free[1].counts

    @cached_property
    def _free(self) -> tuple[Chain, Posterior]:
        return self._weighed(np.empty(0), False, np.empty(0))

    def _weighed(
        self, anchors: Floats, starts_at_first: bool, rejected: Floats
    ) -> tuple[Chain, Posterior]:
        anchors = np.unique(anchors)
        chain = build_chain(self.evidence, anchors, self._reach(anchors))
        bias = self._preferences(chain) + self._limits(chain, anchors, starts_at_first, rejected)
        return chain, Posterior(chain, bias, self.learned.trust if self.learned else TRUST)

    @cached_property
    def _first_marks(self) -> Floats:
        chain, posterior = self._free
        return chain.places[list(posterior.best(quantile(posterior.counts, 0.5)))]

    def _reach(self, places: Floats) -> Floats:
        return tolerance(self._first_marks, places) if len(places) else places

    def _samples(self, points: Sequence[Point]) -> Floats:
        return np.clip(self.axis.along(points) / self.profile.strip.step_px, 1, SAMPLES - 1.01)

    def _preferences(self, chain: Chain) -> Floats:
        bias = np.zeros((len(chain.places),) * 2)
        if self.learned:
            bias += self.learned.bias(chain.places, self.sign * self.profile.lanes)
        if self.has_birth_mark and self.hints.birth_radius_px:
            radii = self.axis.straight(chain.places[1:-1] * self.profile.strip.step_px)
            off = np.log(radii / self.hints.birth_radius_px) / _BIRTH_SPREAD
            # Heavy tails, so that a wrong scale cannot overrule a clear birth mark.
            bias[0, 1:-1] += 1 - 2.5 * np.log1p(off**2 / 4)
        return bias

    def _limits(
        self, chain: Chain, anchors: Floats, starts_at_first: bool, rejected: Floats
    ) -> Floats:
        places = chain.places
        anchored = np.isin(places, anchors)
        passed = np.cumsum(anchored)
        forbidden = (passed - anchored)[None, :] > passed[:, None]
        for place, reach in zip(rejected, self._reach(rejected), strict=True):
            forbidden[:, :-1] |= (np.abs(places - place) <= reach)[:-1] & ~anchored[:-1]
        if starts_at_first:
            forbidden[0] |= ~anchored
        elif self.has_birth_mark:
            # A band that the reader placed is a band, and so is not the first mark.
            forbidden[0] |= anchored
        return np.where(forbidden, -np.inf, 0)

    def _describe(
        self, chain: Chain, posterior: Posterior, marks: int, chances: Floats
    ) -> Proposal:
        axis = as_points(self.axis.vertices)
        if not marks:
            return Proposal(axis, other_arms=self.others, problem="No bands show along this axis.")
        chosen = np.array(posterior.best(marks))
        places, marginals = chain.places[:-1], posterior.pairs.sum(axis=0)[:-1]
        gaps = np.diff(places[chosen], prepend=0)
        reach = tolerance(places[chosen], places)
        near = np.abs(places - places[:, None]) <= reach[:, None]
        confidence = np.clip(near @ marginals, 0, 1)
        free = ~near[chosen].any(axis=0)
        candidates: list[int] = []
        for i in np.argsort(-marginals):
            if (
                free[i]
                and confidence[i] > _CANDIDATE_CONFIDENCE
                and len(candidates) < _MOST_CANDIDATES
            ):
                candidates.append(i)
                free &= ~near[i]
        points = as_points(self.axis.at(places[chosen] * self.profile.strip.step_px))
        skip = int(self.has_birth_mark)
        overall = float(confidence[chosen].mean())
        readable = overall > _READABLE_CONFIDENCE and chain.blank < _READABLE_BLANK
        low, high = (max(quantile(chances, share) - skip, 0) for share in (0.1, 0.9))
        return Proposal(
            axis=axis,
            birth_mark=points[0] if skip else None,
            bands=points[skip:],
            confidence=tuple(confidence[chosen[skip:]].round(3).tolist()),
            readable=bool(readable),
            birth_confidence=round(min(float(near[chosen[0]] @ posterior.pairs[0, :-1]), 1), 3)
            if skip
            else None,
            overall_confidence=round(overall, 3),
            candidates=as_points(
                self.axis.at(np.sort(places[candidates]) * self.profile.strip.step_px)
            ),
            count_range=(min(low, marks - skip), max(high, marks - skip)),
            edge_type=self._edge_type(
                SAMPLES - 1 - places[chosen[-1]] < 0.3 * gaps[-1] and marks > skip
            ),
            polarity="dark" if self.sign > 0 else "light",
            other_arms=self.others,
            problem=None if readable else "The bands along this axis are too unclear to trust.",
        )

    def _edge_type(self, on_marked_band: bool) -> Literal["opaque", "translucent"]:
        """A translucent band lets the ground show through: it is dark on a dark ground."""
        tissue = np.median(self.profile.lanes[LANES // 2])
        marked_is_translucent = (self.profile.ground > tissue) == (self.sign > 0)
        return "translucent" if on_marked_band == marked_is_translucent else "opaque"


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
        if that is given; every arm is read, and the clearest is returned.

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
        solver = Solver(image, axis, hints)
        return solver, solver.solve()
    location = locate(image, focus)
    if not location.arms:
        return None, Proposal(problem=location.problem)
    return clearest_arm(image, location, hints)


def clearest_arm(image: NDArray, location: Location, hints: Hints) -> tuple[Solver, Proposal]:
    """Where two corners could be the focus, the bands decide: read backward, they make little sense."""
    found = _read_together(image, location.arms, hints)
    if location.rival_arms:
        rival = _read_together(image, location.rival_arms, hints)
        if rival[1].overall_confidence > found[1].overall_confidence + _OVERRULING_MARGIN:
            return rival
    return found


def _read_together(
    image: NDArray, arms: Sequence[ArrayLike], hints: Hints
) -> tuple[Solver, Proposal]:
    """Read all the arms of a section, and return the one whose marks are surest."""
    solvers = [Solver(image, arm, hints, [a for a in arms if a is not arm]) for arm in arms]
    sign = max(
        solvers[0].views, key=lambda s: sum(solver.views[s].polarity.mean() for solver in solvers)
    )
    logs = np.full((len(solvers), 80), np.log(1e-3))
    for solver, row in zip(solvers, logs, strict=True):
        solver.sign = sign
        chances = solver.count_chances()
        row[: len(chances)] = np.log(chances + 1e-3)
    for solver, row in zip(solvers, logs, strict=True):
        # The arms share their checks and faint bands, so together the others count as one witness.
        solver.support = np.exp((logs.sum(axis=0) - row) / max(len(solvers) - 1, 1))
    return max(
        ((solver, solver.solve()) for solver in solvers),
        key=lambda pair: pair[1].overall_confidence,
    )


def _signs(polarity: Polarity) -> tuple[int, ...]:
    if polarity not in ("auto", "dark", "light"):
        raise CentrumError(f"There is no polarity '{polarity}'. Choose auto, dark or light.")
    return {"auto": (1, -1), "dark": (1,), "light": (-1,)}[polarity]
