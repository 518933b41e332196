"""The bands of a simulated section, as tables by radius: in the arms, as arcs, and as notches."""

import numpy as np
from numpy.random import Generator
from scipy.special import expit

from centrum.geometry import Floats
from centrum.simulation.anatomy import LEVELS, STEPS
from centrum.simulation.noise import bell, log_uniform, sometimes, wave
from centrum.simulation.vertebra import Vertebra


class Banding:
    """One animal's bands. `unclear` runs from 0, a textbook section, to 1, a barely readable one.

    In each table a clear band is about 1 above its surroundings.
    """

    def __init__(
        self, vertebra: Vertebra, unclear: float, rng: Generator, *, clear_birth_mark: bool
    ) -> None:
        self._rng, self._unclear = rng, unclear
        self._marks = np.array([vertebra.birth_mm, *vertebra.bands_mm]) / vertebra.edge_mm
        marks = self._marks
        gaps = np.diff(marks, prepend=0.55 * marks[0])
        following = np.r_[gaps[1:], max(gaps[-1], 1 - marks[-1])]
        self._gaps = np.minimum(np.sqrt(gaps * following), 1.3 * np.minimum(gaps, following))
        self._gap = np.interp(LEVELS, marks, self._gaps)
        # The number of band pairs since birth, with its fraction.
        self._years = np.interp(
            LEVELS,
            np.r_[marks[0] - 2 * gaps[0], marks, marks[-1] + following[-1] * np.array([1, 9])],
            np.r_[-2, np.arange(len(marks) + 1), len(marks) + 8],
        )
        self._born = expit((LEVELS - marks[0] + 0.004) / 0.004)
        self._strengths = np.exp(rng.normal(0, 0.15 + 0.3 * unclear, len(marks)))
        self._strengths *= np.where(rng.uniform(size=len(marks)) < 0.15 * unclear, 0.3, 1)
        faintest = 0.7 if clear_birth_mark else 1 - 0.9 * min(2 * unclear, 1)
        self._strengths[0] *= rng.uniform(faintest, 1.5)
        # The first winter may leave hardly a trace.
        self._strengths[1:2] *= 1 - sometimes(rng, 0.4 * unclear, 0.3, 0.9)
        # Growth in the womb is even. Only a small embryo's tissue may be as streaked as the rest.
        self._streaks = np.maximum(
            self._born, rng.uniform(0.1, np.interp(marks[0], (0.3, 0.7), (1, 0.35)))
        )
        self._checks = np.array(vertebra.checks_mm) / vertebra.edge_mm
        self._false_lines = self._draw_false_lines()
        self._in_arm = self._draw_profile()
        self._in_wedge = self._draw_profile() if rng.uniform() < 0.6 else self._in_arm
        self._fading = self._draw_fading()
        self._at_birth = rng.normal(0, 0.15 + 0.7 * unclear) * expit(
            (LEVELS - marks[0]) / log_uniform(rng, 0.002, 0.02)
        )
        # The embryo's tissue changes too, and that is no birth mark.
        in_the_womb = expit(
            (marks[0] * rng.uniform(0.3, 0.75) - LEVELS) / log_uniform(rng, 0.003, 0.03)
        )
        self._at_birth += sometimes(rng, 0.5, -2.5, 2.5) * unclear * in_the_womb
        self._notch_phase = rng.normal(0, 0.05 + 0.08 * unclear)
        self._notch_sharpness = rng.uniform(0.8, 2)

    def in_arm(self) -> Floats:
        """Return the bands of one arm. Each call gives another arm of the same animal."""
        rng = self._rng
        own = np.exp(rng.normal(0, 0.1 + 0.2 * self._unclear, len(self._marks)))
        signal = self._bands(self._in_arm, self._strengths * own) + self._false_lines
        drift = (0.06 + 0.2 * self._unclear) * wave(rng, STEPS, rng.uniform(6, 22))
        return signal * self._fading + drift * self._streaks + self._at_birth

    def arcs(self) -> Floats:
        """Return the bands of the intermedialia, where false lines are stronger."""
        rng = self._rng
        own = np.exp(rng.normal(0, 0.2 + 0.3 * self._unclear, len(self._marks)))
        lines = rng.uniform(0.05, 0.15 + 0.3 * self._unclear) * wave(
            rng, STEPS, rng.uniform(50, 220)
        )
        signal = self._bands(self._in_wedge, self._strengths * own) + self._false_lines
        return signal + lines * self._streaks + self._at_birth * rng.normal(0.5, 1)

    def notches(self) -> Floats:
        """Return how far a face is cut back at each radius, in units of the radius at the edge."""
        rng = self._rng
        scallops = (
            0.55
            - np.abs(np.sin(np.pi * (self._years - self._notch_phase))) ** self._notch_sharpness
        )
        uneven = np.exp((0.2 + 0.3 * self._unclear) * wave(rng, STEPS, 4 + 2 * len(self._marks)))
        return scallops * uneven * np.minimum(self._gap, 0.09) * expit((self._years + 0.3) * 10)

    def _draw_profile(self) -> tuple[float, float, float, float]:
        """A band's width as a share of the gap; its skew, its sawtooth tail, and its shadow."""
        rng = self._rng
        broad = rng.uniform() < 0.45
        width = rng.uniform(0.13, 0.25) if broad else log_uniform(rng, 0.045, 0.13)
        odd = min(0.35 + 1.3 * self._unclear, 1)
        tail = sometimes(rng, 0.55, -1.1, 1.1) * odd
        return width, rng.normal(0, 0.35) * odd, tail, sometimes(rng, 0.25, -0.9, 0.9) * odd

    def _bands(self, profile: tuple[float, float, float, float], strengths: Floats) -> Floats:
        rng, (width, skew, tail, shadow) = self._rng, profile
        signal = np.zeros(STEPS)
        splitting = sometimes(rng, 0.4, 0, 0.7 * self._unclear)
        for mark, gap, strength in zip(self._marks, self._gaps, strengths, strict=True):
            near = slice(*np.searchsorted(LEVELS, [mark - 1.5 * gap, mark + 1.5 * gap]))
            x = (LEVELS[near] - mark) / gap
            # Bands narrow less than the gaps between them do.
            own = min(
                width * (0.07 / gap) ** 0.35 * rng.lognormal(0, 0.1 + 0.2 * self._unclear), 0.27
            )
            band = bell(x / (own * np.exp(skew * np.sign(x))))
            band += tail * np.tanh(x / (0.4 * own)) * np.exp(-np.abs(x) / 0.33) * 0.7
            band -= abs(shadow) * bell(x / own - np.copysign(2, shadow))
            if gap > 0.035 and rng.uniform() < splitting:
                band += rng.uniform(0.4, 0.9) * bell((x - rng.uniform(-0.3, 0.3)) / 0.05)
            signal[near] += strength * (band - 2.2 * own * np.exp(-2.5 * x * x))
        return signal

    def _draw_false_lines(self) -> Floats:
        """Checks, the fine lines within a year, and marks made before birth."""
        rng, unclear, birth = self._rng, self._unclear, self._marks[0]
        extra = rng.uniform(birth, 1, rng.poisson(unclear * rng.uniform(0, 9)))
        before_birth = birth * rng.uniform(
            0.35, 0.85, rng.poisson(unclear * rng.uniform(0, 3) * (1.1 - birth))
        )
        signal = np.zeros(STEPS)
        for place in np.r_[self._checks, extra, before_birth]:
            gap = np.interp(place, LEVELS, self._gap)
            width = max(min(gap, 0.12) * rng.uniform(0.025, 0.07), 0.0015)
            signal += rng.uniform(0.15, 0.4 + 0.25 * unclear) * bell((LEVELS - place) / width)
        for lines_a_year in (rng.uniform(5, 9), rng.uniform(10, 24)):
            count = int(lines_a_year * (len(self._marks) + 4))
            lines = np.interp(
                self._years,
                np.linspace(-3, len(self._marks) + 1, 4 * count),
                wave(rng, 4 * count, count),
            )
            signal += rng.uniform(0, 0.07 + 0.27 * unclear) * lines * self._streaks
        return signal + rng.uniform(0.02, 0.08) * wave(rng, STEPS, rng.uniform(60, 300))

    def _draw_fading(self) -> Floats:
        """The bands' contrast by radius. It may dwindle at the edge, or in the first years."""
        rng, unclear = self._rng, self._unclear
        slow = 0.35 * unclear * wave(rng, STEPS, 5) + rng.normal(0.3, 1) * unclear * (LEVELS - 0.65)
        crowded = np.minimum(self._gap / 0.05, 1) ** rng.uniform(0, 0.6)
        faint_youth = sometimes(rng, 0.4 * unclear, 0.3, 0.85) * expit(
            (rng.uniform(0.35, 0.7) - LEVELS) / 0.04
        )
        faint_youth *= expit((LEVELS - self._marks[0] - 0.3 * self._gaps[0]) / 0.01)
        return np.exp(slow) * crowded * (1 - faint_youth)
