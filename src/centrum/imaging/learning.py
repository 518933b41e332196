"""Fit the proposer to a lab's readings, and test the fit on readings that it has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from centrum.geometry import Floats
from centrum.imaging.learned import TERMS, Learned, step_terms
from centrum.imaging.network import features, weigh
from centrum.imaging.profile import Profile
from centrum.imaging.scoring import Score, score
from centrum.imaging.sequence import TRUST, Chain, Posterior, build_chain, quantile
from centrum.outcomes import CentrumError

FEWEST = 8
_FOLDS = 5
# Each weight has a normal prior of this variance about 0, which is the default proposer.
_PRIOR_VARIANCE = 0.5
_LEARNED_TRUST = 0.6


@dataclass(frozen=True)
class Example:
    """One finished reading. `marks` are in samples along the axis, any birth mark first."""

    animal: str
    lanes: Floats
    turning: Floats
    marks: Floats

    @classmethod
    def of(cls, animal: str, profile: Profile, distances_px: Floats) -> "Example":
        """Keep of a profile only what learning needs."""
        return cls(animal, profile.lanes, profile.turning, distances_px / profile.strip.step_px)


@dataclass(frozen=True)
class Learning:
    """The fitted weights, with their cross-validated score beside the default's."""

    learned: Learned
    default: Score
    cross_validated: Score


@dataclass(frozen=True)
class _Case:
    chain: Chain
    terms: Floats
    marks: Floats

    def propose(self, weights: Floats, trust: float) -> Floats:
        posterior = Posterior(self.chain, self.terms @ weights, trust)
        return self.chain.places[list(posterior.best(quantile(posterior.counts, 0.5)))]


def learn(examples: Sequence[Example], *, birth_mark: bool, seed: int = 0) -> Learning:
    """Fit by penalised maximum likelihood. Readings of one animal stay in one fold."""
    animals = sorted({example.animal for example in examples})
    if len(animals) < FEWEST:
        raise CentrumError(
            f"Learning needs finished readings of at least {FEWEST} animals, marked on their "
            f"images, and there are {len(animals)}. Read more sections first."
        )
    views = {
        sign: [weigh(features(sign * e.lanes, e.turning, birth_mark)) for e in examples]
        for sign in (1, -1)
    }
    sign = max(
        views,
        key=lambda s: sum(
            view.on_band[e.marks.round().astype(int)].sum()
            for view, e in zip(views[s], examples, strict=True)
        ),
    )
    cases = [
        _Case(
            chain := build_chain(view),
            step_terms(chain.places, sign * e.lanes).astype(np.float32),
            e.marks,
        )
        for view, e in zip(views[sign], examples, strict=True)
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

    default = scored([case.propose(np.zeros(TERMS), TRUST) for case in cases])
    tested = scored(
        [
            case.propose(held_out[fold], _LEARNED_TRUST)
            for case, fold in zip(cases, folds, strict=True)
        ]
    )
    learned = Learned(
        "dark" if sign > 0 else "light", birth_mark, _LEARNED_TRUST, tuple(_fit(cases).tolist())
    )
    better = tested.mark_f1 > default.mark_f1 and tested.mean_error <= default.mean_error
    return Learning(replace(learned, better=better), default, tested)


def _fit(cases: Sequence[_Case]) -> Floats:
    observed = np.zeros(TERMS)
    for case in cases:
        places = case.chain.places
        nearest = np.unique(np.abs(places[1:-1] - case.marks[:, None]).argmin(axis=1)) + 1
        observed += case.terms[np.r_[0, nearest], np.r_[nearest, len(places) - 1]].sum(axis=0)

    def cost(weights: Floats) -> tuple[float, Floats]:
        value = weights @ weights / (2 * _PRIOR_VARIANCE) - observed @ weights
        slope = weights / _PRIOR_VARIANCE - observed
        for case in cases:
            posterior = Posterior(case.chain, np.minimum(case.terms @ weights, 12), _LEARNED_TRUST)
            value += np.log(posterior.total)
            slope += np.tensordot(posterior.pairs, case.terms, 2)
        return float(value), slope

    return minimize(cost, np.zeros(TERMS), jac=True, method="L-BFGS-B", options={"maxfun": 30}).x
