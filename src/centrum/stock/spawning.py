"""The spawning potential ratio from the lengths in a catch (Hordyk et al. 2016)."""

from dataclasses import dataclass, field

import numpy as np
import scipy
from scipy.special import expit

from centrum.geometry import Floats
from centrum.outcomes import CentrumError
from centrum.regression import Estimate
from centrum.stock.frequencies import Frequencies

_GROUPS, _LN_19 = 13, np.log(19)
# Beyond this F / M, lengths no longer tell one rate from another.
_HIGHEST = 20

# As a share of L∞. Sharks and rays mature at half of it or more, so less is a slip of the unit.
_LEAST_L50 = 0.15


@dataclass(frozen=True)
class SpawningPotential:
    """`spr` is the eggs or pups of the fished stock, over those of an unfished one.

    Half of the animals are caught at `sl50`, and 95% at `sl95`. `fitted` is the expected catch in
    each of the sample's classes.
    """

    spr: Estimate
    f_over_m: float
    sl50: float
    sl95: float
    objective: float
    warnings: tuple[str, ...]
    fitted: Floats = field(repr=False)


def spawning_potential(
    frequencies: Frequencies,
    linf: float,
    m_over_k: float,
    l50: float,
    l95: float,
    *,
    cv_linf: float = 0.1,
    fecundity_exponent: float = 3.0,
    log_covariance: Floats | None = None,
) -> SpawningPotential:
    """Fit selection and F / M to a catch, as the R package LBSPR does, and return the ratio.

    Half of the females are mature at `l50`, and 95% at `l95`. The interval has the fit's own error,
    and with `log_covariance` also that of ln L∞ and ln (M / K), which is usually far larger. It
    assumes a steady stock, and a gear that catches the largest animals as well as any.
    """
    if not (0 < l50 < l95 and l50 < linf and m_over_k > 0 and 0 < cv_linf < 0.5):
        raise CentrumError(
            "Spawning potential needs 0 < L50 < L95, an L∞ above L50, and M / K above 0."
        )
    if l50 < _LEAST_L50 * linf:
        raise CentrumError(
            f"L50 ({l50:g}) is only {l50 / linf:.0%} of L∞ ({linf:g}). Give both in the unit of the catch."
        )
    if not 0.3 * linf < frequencies.largest < 2 * linf:
        raise CentrumError(
            f"L∞ ({linf:g}) is far from the largest length ({frequencies.largest:g}). Check its unit."
        )

    def model(factors: Floats) -> "_Model":
        return _Model(
            frequencies,
            linf * factors[0],
            m_over_k * factors[1],
            cv_linf,
            (l50, l95, fecundity_exponent),
        )

    own = model(np.ones(2))
    values, objective = own.best()
    spr, se = own.spr(values), own.spr_error(values)
    misses = [np.array([-1.96, 1.96]) * se]
    if log_covariance is not None:
        sizes, turns = np.linalg.eigh(log_covariance)
        for axis in (turns * np.sqrt(sizes.clip(0))).T[sizes > 1e-12]:
            others = (model(np.exp(side * 1.96 * axis)) for side in (-1, 1))
            misses.append(np.array([other.spr(other.best(values)[0]) - spr for other in others]))
    down, up = (np.linalg.norm(np.max(side * np.array(misses), axis=1).clip(0)) for side in (-1, 1))
    sl50, width, f_over_m = np.exp(values) * (linf, linf, 1)
    said = (
        "F / M is too high for lengths to fix. Check L∞, and whether large animals escape the gear."
    )
    return SpawningPotential(
        Estimate(
            spr, float((down + up) / 3.92), float(max(spr - down, 0)), float(min(spr + up, 1))
        ),
        *(float(f_over_m), float(sl50), float(sl50 + width), objective),
        (said,) * bool(f_over_m > _HIGHEST / 4),
        own.catch_shares(values)[own.sampled] * frequencies.catch.sum(),
    )


class _Model:
    """Its parameters are the logarithms of SL50 / L∞, (SL95 - SL50) / L∞ and F / M."""

    def __init__(
        self,
        frequencies: Frequencies,
        linf: float,
        m_over_k: float,
        cv: float,
        breeding: tuple[float, float, float],
    ) -> None:
        width, start = frequencies.width, frequencies.limits[0]
        below = max(int(start / width + 1e-6), 0)
        above = max(int(np.ceil((linf * (1 + 2 * cv) - frequencies.limits[-1]) / width)), 0)
        self.sampled = slice(below, below + len(frequencies.catch))
        self._counts = np.pad(frequencies.catch, (below, above))
        limits = start + width * (np.arange(len(self._counts) + 1) - below)
        self._lower, self._middles, self._width = limits[:-1], limits[:-1] + width / 2, width
        self._linf, self._m_over_k = linf, m_over_k
        spread = np.linspace(-2, 2, _GROUPS)[:, None]
        tops, self._recruits = linf * (1 + cv * spread), np.exp(-(spread**2) / 2)
        left = np.maximum(tops - limits, 1e-300)
        self._log_left = np.where(limits[1:] < tops, np.diff(np.log(left)), -700)
        l50, l95, exponent = breeding
        self._eggs = (
            expit(_LN_19 * (self._middles * linf / tops - l50) / (l95 - l50))
            * self._middles**exponent
        )

    def catch_shares(self, values: Floats) -> Floats:
        caught = self._standing(values, self._lower).sum(axis=0) * self._selected(
            values, self._middles
        )
        return caught / caught.sum()

    def spr(self, values: Floats) -> float:
        # LBSPR takes selection half a class later here than in its fit.
        fished, unfished = (
            (self._standing(own, self._lower - self._width / 2) * self._eggs).sum()
            for own in (values, np.r_[values[:2], -np.inf])
        )
        return float(fished / unfished)

    def cost(self, values: Floats) -> float:
        """LBSPR's penalty, a beta density, keeps SL50 below L∞."""
        seen, share = self._counts / self._counts.sum(), min(np.exp(values[0]), 0.999)
        misfit = -self._counts @ np.log((self.catch_shares(values) + 1e-6) / (seen + 1e-6))
        return float(misfit * (1 + share**4 * (1 - share) ** -0.99 / scipy.special.beta(5, 0.01)))

    def best(self, start: Floats | None = None) -> tuple[Floats, float]:
        mode = min(self._middles[self._counts.argmax()] / self._linf, 0.9)
        starts = (
            [start]
            if start is not None
            else [np.log([s * mode, 0.2 * mode, f]) for s, f in ((0.8, 0.5), (1, 2))]
        )
        bounds = [(-5, np.log(0.999)), (-7, 0), (-9, np.log(_HIGHEST))]
        scale = self._counts.sum() / 100
        found = min(
            (
                scipy.optimize.minimize(
                    lambda v: self.cost(v) / scale, own, bounds=bounds, tol=1e-11
                )
                for own in starts
            ),
            key=lambda own: own.fun,
        )
        return found.x, float(found.fun * scale)

    def spr_error(self, values: Floats) -> float:
        """Return the standard error from the counts, widened if they stray more than by chance."""
        n, shares = self._counts.sum(), self.catch_shares(values) + 1e-6
        # F / M is nudged by an amount, since its logarithm says nothing near 0.
        nudged = [
            *(values + 1e-5 * np.eye(3)[:2]),
            np.r_[values[:2], np.logaddexp(values[2], np.log(1e-5))],
        ]
        slopes = np.array([self.catch_shares(own) + 1e-6 - shares for own in nudged]) / 1e-5
        change = np.array([self.spr(own) - self.spr(values) for own in nudged]) / 1e-5
        misses = ((self._counts - n * shares) ** 2 / (n * shares))[n * shares >= 5]
        dispersion = max(misses.sum() / max(len(misses) - 4, 1), 1)
        return float(
            np.sqrt(dispersion * change @ np.linalg.pinv(n * slopes / shares @ slopes.T) @ change)
        )

    def _selected(self, values: Floats, lengths: Floats) -> Floats:
        sl50, width = np.exp(values[:2]) * self._linf
        return expit(_LN_19 * (lengths - sl50) / width)

    def _standing(self, values: Floats, lengths: Floats) -> Floats:
        z = self._m_over_k * (1 + np.exp(values[2]) * self._selected(values, lengths))
        alive = np.exp(np.cumsum(z * self._log_left, axis=1))
        return self._recruits * -np.diff(alive, prepend=1) / z
