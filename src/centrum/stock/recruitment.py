"""When in the year animals enter the stock, and the normal pulses that make that up."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import ndtr, softmax

from centrum.geometry import Floats
from centrum.outcomes import CentrumError
from centrum.stock.frequencies import Frequencies, Growth

# A class is spread over so many lengths. A second peak has at least this share of the first's height.
_PARTS, _SECOND_PEAK = 10, 0.2


@dataclass(frozen=True)
class Pulse:
    """One normal component of a mixture, and its share of the whole."""

    mean: float
    sd: float
    share: float


@dataclass(frozen=True)
class Recruitment:
    """`percent` runs from January to December. A pulse's mean is in months: 1.0 is mid-January."""

    percent: Floats
    pulses: tuple[Pulse, ...]


def normsep(
    limits: ArrayLike, counts: ArrayLike, components: int | None = None, *, most: int = 3
) -> tuple[Pulse, ...]:
    """Split grouped counts into normal components by maximum likelihood (Hasselblad 1966).

    `limits` has one more entry than `counts`. By default, BIC chooses up to `most` components.
    """
    edges, n = np.asarray(limits, float), np.asarray(counts, float)
    if not n.sum() > 0 or len(n) < 3 * (components or 1):
        raise CentrumError("Separating normal components needs counts in three classes for each.")
    width, span = np.diff(edges).min(), np.ptp(edges)

    def unpack(theta: Floats) -> tuple[Floats, Floats, Floats]:
        means, sds, shares = theta.reshape(3, -1)
        return edges[0] + span * means, span * np.exp(sds), softmax(shares)

    def cost(theta: Floats) -> float:
        means, sds, shares = unpack(theta)
        chances = np.diff(ndtr((edges[:, None] - means) / sds), axis=0) @ shares + 1e-300
        return float(-n @ np.log(chances / chances.sum()) / n.sum())

    fits = []
    for size in [components] if components else range(1, min(most, len(n) // 3) + 1):
        bounds = [(0, 1)] * size + [(np.log(0.3 * width / span), 0)] * size + [(-8, 8)] * size
        for tilt in (0.5, 1, 2) if size > 1 else (1,):
            means = np.interp(
                ((np.arange(size) + 0.5) / size) ** tilt, np.r_[0, n.cumsum()] / n.sum(), edges
            )
            start = np.r_[
                (means - edges[0]) / span, np.full(size, np.log(0.2 / size)), np.zeros(size)
            ]
            found = scipy.optimize.minimize(
                cost, start, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-12}
            )
            fits.append(
                (2 * n.sum() * found.fun + (3 * size - 1) * np.log(max(n.sum(), 2)), found.x)
            )
    pulses = map(Pulse, *(part.tolist() for part in unpack(min(fits, key=lambda fit: fit[0])[1])))
    return tuple(sorted(pulses, key=lambda pulse: pulse.mean))


def recruitment_pattern(
    frequencies: Frequencies, growth: Growth, pulses: int | None = None
) -> Recruitment:
    """Follow each class back along the curve to age 0, and add up the months (Moreau and Cuende 1991).

    Without a true t0 the months are those of length 0, not of birth. Pulses are fitted to what
    exceeds the lowest month, with the year cut there; by default two are fitted only if the
    year clearly has two peaks.
    """
    born = frequencies.times - growth.age(frequencies.mid_lengths)[:, None]
    aged = np.isfinite(born)
    months = np.bincount((born[aged] % 1 * 12).astype(int) % 12, frequencies.counts[aged], 12)
    if not months.sum():
        raise CentrumError(f"Every animal is longer than L∞ ({growth.linf:g}). Check its unit.")
    lowest = int(months.argmin())
    excess = np.roll(months - months.min(), -lowest)
    pulses = pulses or 1 + _has_two_peaks(frequencies, growth)
    found = normsep(np.arange(13) + 0.5 + lowest, excess, pulses) if excess.any() else ()
    in_year = (Pulse((pulse.mean - 0.5) % 12 + 0.5, pulse.sd, pulse.share) for pulse in found)
    return Recruitment(
        100 * months / months.sum(), tuple(sorted(in_year, key=lambda pulse: pulse.mean))
    )


def _has_two_peaks(frequencies: Frequencies, growth: Growth) -> bool:
    """Say whether a second peak stands well above the dips on both its sides.

    One pulse of any shape but the normal is fitted better by two, so likelihood cannot tell. Each
    class is spread over its ages here, since its middle alone makes peaks of its own.
    """
    offsets = frequencies.width * (np.arange(_PARTS) + 0.5 - _PARTS / 2) / _PARTS
    born = frequencies.times - growth.age(frequencies.mid_lengths + offsets[:, None])[..., None]
    aged, counts = np.isfinite(born), np.broadcast_to(frequencies.counts / _PARTS, born.shape)
    months = np.bincount((born[aged] % 1 * 12).astype(int) % 12, counts[aged], 12)
    pairs = months + np.roll(months, 1)
    year = np.roll(pairs, -int(pairs.argmax()))
    dips = np.maximum(np.minimum.accumulate(year), np.minimum.accumulate(year[::-1])[::-1])
    rise = (year - dips)[1:]
    return bool(((rise > 2 * np.sqrt(year[1:])) & (rise > _SECOND_PEAK * np.ptp(year))).any())
