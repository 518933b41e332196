"""Fit the proposer to a lab's readings, and test the fit on readings that it has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import minimize

from centrum.geometry import Axis, Floats
from centrum.imaging.bands.counts import chosen_count
from centrum.imaging.bands.evidence import Evidence
from centrum.imaging.bands.learned import NETWORKS, TERMS, Learned, step_terms
from centrum.imaging.bands.profile import measure_profile
from centrum.imaging.bands.scoring import Score, score
from centrum.imaging.bands.sequence import Chain, Posterior, build_chain
from centrum.imaging.bands.weighing import weigh_arm, weigh_lanes
from centrum.outcomes import CentrumError

# With fewer animals, some folds of the cross-validation would hold one at most.
FEWEST = 8
_FOLDS = 5
# Each weight has a normal prior of this variance about 0, which is the default proposer.
_PRIOR_VARIANCE = 0.5
# With a lab's own weights beside it, the network gets less of a say.
_LEARNED_TRUST = 0.6
# A step's log weight is capped, so that sums cannot overflow. The fit settles within so many tries.
_MOST_LOG_WEIGHT, _MOST_TRIES = 12, 30


@dataclass(frozen=True)
class Example:
    """One finished reading. `marks` are shares of the axis, any birth mark first.

    `views` hold the evidence for dark bands and for light ones.
    """

    animal: str
    lanes: Floats
    views: tuple[Evidence, Evidence]
    marks: Floats

    @classmethod
    def of(
        cls, animal: str, image: NDArray, axis: ArrayLike, distances_px: Floats, *, birth_mark: bool
    ) -> "Example":
        """Keep of a photograph only what learning needs."""
        line, profile = Axis(axis), measure_profile(image, axis)
        weigh = partial(weigh_arm, image, line) if birth_mark else partial(weigh_lanes, profile)
        return cls(
            animal, profile.lanes, (weigh("dark"), weigh("light")), distances_px / line.length
        )


@dataclass(frozen=True)
class Learning:
    """The fitted weights, with their cross-validated score beside the default's."""

    learned: Learned
    default: Score
    cross_validated: Score


@dataclass(frozen=True)
class _Case:
    evidence: Evidence
    chain: Chain
    terms: Floats
    marks: Floats
    birth_mark: bool

    def propose(self, weights: Floats, trust: float) -> Floats:
        posterior = Posterior(self.chain, self.terms @ weights, trust)
        chosen = posterior.best(chosen_count(posterior.counts, birth_mark=self.birth_mark))
        return self.evidence.shares_at(self.chain.places[list(chosen)])


def learn(examples: Sequence[Example], *, birth_mark: bool, seed: int = 0) -> Learning:
    """Fit by penalised maximum likelihood. Readings of one animal stay in one fold."""
    animals = sorted({example.animal for example in examples})
    if len(animals) < FEWEST:
        raise CentrumError(
            f"Learning needs finished readings of at least {FEWEST} animals, marked on their "
            f"images, and there are {len(animals)}. Read more sections first."
        )
    view = max(
        (0, 1),
        key=lambda i: sum(
            np.interp(e.marks, e.views[i].shares, e.views[i].on_band).sum() for e in examples
        ),
    )
    cases = [
        _Case(
            evidence := e.views[view],
            chain := build_chain(evidence),
            step_terms(evidence, chain.places, e.lanes).astype(np.float32),
            e.marks,
            birth_mark,
        )
        for e in examples
    ]
    fold_of = dict(
        zip(animals, np.random.default_rng(seed).permutation(len(animals)) % _FOLDS, strict=True)
    )
    folds = [fold_of[example.animal] for example in examples]
    held_out = [
        _fit([c for c, f in zip(cases, folds, strict=True) if f != fold]) for fold in range(_FOLDS)
    ]

    def scored(proposals: Sequence[Floats]) -> Score:
        skip = int(birth_mark)
        return score([case.marks[skip:] for case in cases], [marks[skip:] for marks in proposals])

    default = scored([case.propose(np.zeros(TERMS), case.evidence.trust) for case in cases])
    tested = scored(
        [
            case.propose(held_out[fold], _LEARNED_TRUST)
            for case, fold in zip(cases, folds, strict=True)
        ]
    )
    learned = Learned(
        "light" if view else "dark",
        birth_mark,
        _LEARNED_TRUST,
        tuple(_fit(cases).tolist()),
        network=NETWORKS[birth_mark],
    )
    better = tested.mark_f1 > default.mark_f1 and tested.mean_error <= default.mean_error
    return Learning(replace(learned, better=better), default, tested)


def _fit(cases: Sequence[_Case]) -> Floats:
    observed = np.zeros(TERMS)
    for case in cases:
        places = case.chain.places
        marks = case.evidence.samples_at(case.marks)
        nearest = np.unique(np.abs(places[1:-1] - marks[:, None]).argmin(axis=1)) + 1
        observed += case.terms[np.r_[0, nearest], np.r_[nearest, len(places) - 1]].sum(axis=0)

    def cost(weights: Floats) -> tuple[float, Floats]:
        value = weights @ weights / (2 * _PRIOR_VARIANCE) - observed @ weights
        slope = weights / _PRIOR_VARIANCE - observed
        for case in cases:
            posterior = Posterior(
                case.chain, np.minimum(case.terms @ weights, _MOST_LOG_WEIGHT), _LEARNED_TRUST
            )
            value += np.log(posterior.total)
            slope += np.tensordot(posterior.pairs, case.terms, 2)
        return float(value), slope

    return minimize(
        cost, np.zeros(TERMS), jac=True, method="L-BFGS-B", options={"maxfun": _MOST_TRIES}
    ).x
