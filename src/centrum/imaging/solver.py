"""Turn the evidence along one axis into marks, and again as the reader changes their mind."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from centrum.geometry import Axis, Floats, Point, as_points
from centrum.imaging.bands import counts
from centrum.imaging.bands.edge_type import edge_type, ground_is_dark
from centrum.imaging.bands.evidence import Evidence
from centrum.imaging.bands.profile import measure_profile
from centrum.imaging.bands.sequence import Chain, Posterior, build_chain, tolerance
from centrum.imaging.proposal import Hints, Proposal
from centrum.outcomes import CentrumError

# A proposal is readable if its count is at least this sure, and the axis this unlikely to be blank.
_READABLE_CONFIDENCE, _READABLE_BLANK = 0.45, 0.1
# Runners-up are shown from this confidence, and no more than a reader will look at.
_CANDIDATE_CONFIDENCE, _MOST_CANDIDATES = 0.08, 6
# The spread of the logarithm of birth radii within a species, on the generous side.
_BIRTH_SPREAD = 0.15
# They follow Student's t with this many degrees of freedom. Its heavy tails mean that a wrong scale
# cannot overrule a clear birth mark.
_BIRTH_FREEDOM = 4
# The edge has the marked band's type if the last mark is within this share of a gap of it.
_ON_THE_EDGE = 0.3
# One arm cannot rule a count out altogether: it may be the damaged one.
_LEAST_CHANCE = 1e-3
# A newborn looks the same to the network as an older animal whose bands it cannot see. So a count
# of 0 is trusted only in a section within this many times the study's usual birth radius.
_NEWBORN_SIZE, _NEWBORN_CHANCE = 1.5, 0.4
_NO_BANDS = (
    "No bands were found beyond the birth mark. That is right for a newborn, but faint bands "
    "look the same. Check it yourself."
)


@dataclass(frozen=True)
class Setting:
    """What is known about an axis, apart from its bands.

    `certainty` is the probability that it runs from the focus to the edge. With a `problem`,
    no proposal along it is readable. `framing` is the probability that what the photograph cuts
    off, or shows besides, leaves the count right.
    """

    certainty: float = 1.0
    warnings: tuple[str, ...] = ()
    problem: str | None = None
    framing: float = 1.0


class Solver:
    """Solves for the marks along one axis. `hints` are those in force: see `proposer`.

    `others` are the solvers of the section's other arms, which have the same count.
    """

    def __init__(
        self, image: NDArray, axis: Axis, evidence: Evidence, hints: Hints, setting: Setting
    ) -> None:
        self.axis, self.evidence, self.hints, self.setting = axis, evidence, hints, setting
        self.others: Sequence[Solver] = ()
        self._dark_ground = ground_is_dark(image, axis)
        self._lanes = measure_profile(image, axis.vertices).lanes if hints.learned else None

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
        votes = [posterior.counts, *(other._free[1].counts for other in self.others)]
        # The arms share their checks and faint bands, so together they count as one witness.
        chances = (
            np.exp(np.log(np.array(votes) + _LEAST_CHANCE).mean(axis=0)) - 0.999 * _LEAST_CHANCE
        )
        chances *= posterior.counts > 0
        if count is not None:
            marks = count + self.hints.birth_mark
        else:
            marks = counts.chosen_count(chances, birth_mark=self.hints.birth_mark)
        if not (0 <= marks < len(chances) and posterior.counts[marks] > 0) or (count or 0) < 0:
            raise CentrumError(
                "No reading with that count fits the marks you placed. Add or delete one by hand."
            )
        return self._describe(chain, posterior, marks, chances)

    @cached_property
    def _free(self) -> tuple[Chain, Posterior]:
        return self._weighed(np.empty(0), False, np.empty(0))

    def _weighed(
        self, anchors: Floats, starts_at_first: bool, rejected: Floats
    ) -> tuple[Chain, Posterior]:
        anchors, learned = np.unique(anchors), self.hints.learned
        chain = build_chain(self.evidence, anchors, self._reach(anchors))
        bias = self._preferences(chain) + self._limits(chain, anchors, starts_at_first, rejected)
        return chain, Posterior(chain, bias, learned.trust if learned else self.evidence.trust)

    @cached_property
    def _first_marks(self) -> Floats:
        chain, posterior = self._free
        return chain.places[list(posterior.best(counts.quantile(posterior.counts, 0.5)))]

    def _reach(self, places: Floats) -> Floats:
        return tolerance(self._first_marks, places) if len(places) else places

    def _samples(self, points: Sequence[Point]) -> Floats:
        samples = self.evidence.samples_at(self.axis.along(points) / self.axis.length)
        return np.clip(samples, 1, len(self.evidence.shares) - 1.01)

    def _distances(self, samples: Floats) -> Floats:
        return self.evidence.shares_at(samples) * self.axis.length

    def _preferences(self, chain: Chain) -> Floats:
        bias = np.zeros((len(chain.places),) * 2)
        if self.hints.learned and self._lanes is not None:
            bias += self.hints.learned.bias(self.evidence, chain.places, self._lanes)
        if self.hints.birth_mark and self.hints.birth_radius_px:
            radii = self.axis.straight(self._distances(chain.places[1:-1]))
            off = np.log(radii / self.hints.birth_radius_px) / _BIRTH_SPREAD
            bias[0, 1:-1] += 1 - (_BIRTH_FREEDOM + 1) / 2 * np.log1p(off**2 / _BIRTH_FREEDOM)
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
        elif self.hints.birth_mark:
            # A band that the reader placed is a band, and so is not the first mark.
            forbidden[0] |= anchored
        return np.where(forbidden, -np.inf, 0)

    def _is_newborn_size(self) -> bool:
        usual = self.hints.birth_radius_px
        return bool(usual and self.axis.straight(self.axis.length)[0] < _NEWBORN_SIZE * usual)

    def _describe(
        self, chain: Chain, posterior: Posterior, marks: int, chances: Floats
    ) -> Proposal:
        axis, warnings = as_points(self.axis.vertices), self.setting.warnings
        other_arms = tuple(as_points(other.axis.vertices) for other in self.others)
        if not marks:
            blank = "No bands show along this axis."
            return Proposal(axis, other_arms=other_arms, problem=blank, warnings=warnings)
        chosen = np.array(posterior.best(marks))
        places, marginals = chain.places[:-1], posterior.pairs.sum(axis=0)[:-1]
        near = np.abs(places - places[:, None]) <= tolerance(places[chosen], places)[:, None]
        confidence = np.clip(near @ marginals, 0, 1)
        points = as_points(self.axis.at(self._distances(places[chosen])))
        runners_up = np.sort(places[_runners_up(chosen, near, marginals, confidence)])
        skip = int(self.hints.birth_mark)
        count, by_count = marks - skip, counts.widened(chances[skip:])
        overall = counts.chance_of_being_close(by_count, count) * self.setting.certainty
        overall *= 1 - chain.blank
        problem = self.setting.problem
        if skip and not count and not self._is_newborn_size():
            overall, problem = overall * _NEWBORN_CHANCE, problem or _NO_BANDS
        if not problem and (overall < _READABLE_CONFIDENCE or chain.blank > _READABLE_BLANK):
            problem = "The bands along this axis are too unclear to trust."
        *_, last_gap, margin = np.diff(self.evidence.shares_at(places[chosen]), prepend=0, append=1)
        birth_confidence = min(float(near[chosen[0]] @ posterior.pairs[0, :-1]), 1)
        return Proposal(
            axis=axis,
            birth_mark=points[0] if skip else None,
            bands=points[skip:],
            confidence=tuple(confidence[chosen[skip:]].round(3).tolist()),
            readable=not problem,
            birth_confidence=round(birth_confidence, 3) if skip else None,
            overall_confidence=round(overall * self.setting.framing, 3),
            candidates=as_points(self.axis.at(self._distances(runners_up))),
            count_range=counts.count_range(by_count, count),
            edge_type=edge_type(
                on_marked_band=count > 0 and margin < _ON_THE_EDGE * last_gap,
                dark_marks=self.evidence.dark,
                dark_ground=self._dark_ground,
            ),
            polarity="dark" if self.evidence.dark else "light",
            other_arms=other_arms,
            problem=problem,
            warnings=warnings,
        )


def _runners_up(chosen: NDArray, near: NDArray, marginals: Floats, confidence: Floats) -> list[int]:
    """Return the likeliest places that are near no chosen mark, nor near each other."""
    free, found = ~near[chosen].any(axis=0), []
    for i in np.argsort(-marginals).tolist():
        if free[i] and confidence[i] > _CANDIDATE_CONFIDENCE:
            found.append(i)
            free &= ~near[i]
    return found[:_MOST_CANDIDATES]
