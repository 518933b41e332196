"""A lab's own habits, as a few weights on the steps from one mark to the next."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from centrum.geometry import Floats
from centrum.imaging.bands.evidence import Evidence
from centrum.imaging.bands.profile import LANES, smooth
from centrum.imaging.strip import SAMPLES

# Saved weights depend on these numbers, all in samples. The widths of a fine, a usual and a broad
# band; the reach of local contrast; and a usual gap, with the most of them that a margin counts for.
_SCALES, _CONTRAST_REACH, _USUAL_GAP, _WIDEST_MARGIN = (1.5, 4, 9), 30, 40, 4
TERMS = 3 * len(_SCALES) + 13
# The network that reads structures with a birth mark, and those without. Retraining one changes its
# name here, since weights only correct the network that they were fitted to.
NETWORKS = {True: "arms-2", False: "lanes-1"}
OUTDATED = (
    "The learned weights were fitted to an earlier proposer, so they are not used. "
    "To learn again from the same readings, run 'centrum learn' on the study."
)


@dataclass(frozen=True)
class Learned:
    """What `centrum learn` found. It is used only if it is `better` than the default.

    `trust` is the power to which the network's odds are raised, and `weights` go with `step_terms`.
    `network` is the one that they were fitted to; files that name none were fitted to "lanes-1".
    """

    polarity: Literal["dark", "light"]
    birth_mark: bool
    trust: float
    weights: tuple[float, ...]
    better: bool = True
    network: str = "lanes-1"

    @property
    def outdated(self) -> bool:
        """Whether the weights belong to a network that no longer reads such structures."""
        return self.network != NETWORKS[self.birth_mark]

    def bias(self, evidence: Evidence, places: Floats, lanes: Floats) -> Floats:
        """Return the log weight of the step between each two places."""
        return step_terms(evidence, places, lanes) @ np.array(self.weights)


def step_terms(evidence: Evidence, places: Floats, lanes: Floats) -> Floats:
    """Describe the step from each place to each other, as an array (places, places, TERMS).

    The terms say what the profile looks like where a step lands, and how long steps are along the
    way. Lengths are shares of the axis, never millimetres, so that no growth rate can be learned.
    """
    # The terms are in the profile's own even samples, whichever network weighed the places.
    places = np.r_[evidence.shares_at(places[:-1]) * (SAMPLES - 1), SAMPLES]
    middle = (1 if evidence.dark else -1) * lanes[LANES // 2 - 2 : LANES // 2 + 3].mean(
        axis=0, keepdims=True
    )
    looks = []
    for scale in _SCALES:
        ridge = (smooth(middle, scale) - smooth(middle, 2 * scale))[0]
        for curve in (ridge, np.gradient(ridge), np.abs(ridge)):
            local = np.sqrt(np.abs(smooth(curve[None] ** 2, _CONTRAST_REACH)[0])) + 1e-6
            looks.append(np.interp(places, np.arange(SAMPLES), np.tanh(curve / local)))
    size = len(places)
    gap = np.log(np.maximum(places - places[:, None], 1) / _USUAL_GAP)
    along = np.broadcast_to(2 * places[:, None] / SAMPLES - 1, gap.shape)
    first, last = np.arange(size)[:, None] == 0, np.arange(size)[None, :] == size - 1
    first, last, inner = first & ~last, last & ~first, ~first & ~last
    margin = np.minimum(np.exp(gap), _WIDEST_MARGIN)
    terms = [
        *(look * ~last * np.ones_like(gap) for look in looks),
        *(inner * term for term in (1, along, along**2, gap, 2 * gap * along, 2 * gap**2, gap**3)),
        *(first * term for term in (2 * gap, 2 * gap**2)),
        *(last * term for term in (1, 2 * margin, margin**2, gap)),
    ]
    return np.dstack(terms)
