"""Simulated strips of any banded hard tissue, far more varied than the simulated vertebrae.

Every choice is drawn from a wide range, so that the network learns what a sequence of bands is and
not what one simulator draws. Lengths are in samples along the axis; larger values are darker.
"""

import cv2
import numpy as np
from numpy.random import Generator

from centrum.imaging.bands.profile import ROW_STEP, ROWS
from centrum.imaging.strip import SAMPLES
from centrum.simulation.noise import log_uniform

X = np.arange(SAMPLES, dtype=np.float32)[None, :]
Y = (np.arange(ROWS, dtype=np.float32)[:, None] - ROWS // 2) * ROW_STEP
LEVELS = np.arange(-128, SAMPLES + 128, 0.5)


def field(rng: Generator, along: float, across: float) -> np.ndarray:
    """Smooth noise over the strip, with features of about these sizes."""
    shape = (min(ROWS, int(ROWS * ROW_STEP / across) + 2), min(SAMPLES, int(SAMPLES / along) + 2))
    noise = rng.standard_normal(shape, np.float32)
    return cv2.resize(noise, (SAMPLES, ROWS), interpolation=cv2.INTER_CUBIC)


def wave(rng: Generator, size: float) -> np.ndarray:
    """Smooth noise over the levels."""
    noise = rng.standard_normal((1, int(LEVELS.size / 2 / size) + 2))
    return cv2.resize(noise, (LEVELS.size, 1), interpolation=cv2.INTER_CUBIC)[0]


def bell(x: np.ndarray) -> np.ndarray:
    return np.exp(-0.5 * np.minimum(x * x, 60))


def step(x: np.ndarray) -> np.ndarray:
    return 0.5 + 0.5 * np.tanh(x)


def spacing(rng: Generator, birth_mark: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return the marks, and the usual gap at each."""
    while True:
        count = int(log_uniform(rng, 1, 36) if rng.uniform() < 0.5 else rng.uniform(3, 24))
        slowing = log_uniform(rng, 0.08, 0.7) if birth_mark else min(rng.lognormal(-0.7, 0.45), 1.2)
        slowing **= min(1, count / 10)
        usual = slowing ** (
            np.linspace(0, 1, count + 1) ** rng.uniform(0.7, 1.8 if birth_mark else 1.4)
        )
        gaps = usual * np.exp(rng.normal(0, rng.uniform(0.06, 0.22), count + 1))
        gaps[0] *= log_uniform(rng, 1.4, 5) if birth_mark else log_uniform(rng, 0.7, 2.6)
        if birth_mark and count > 1:
            gaps[1] *= rng.uniform(0.5, 1.1)
        gaps[-1] *= rng.uniform(0.08, 1.05)
        scale = (SAMPLES - 1) / gaps.sum()
        marks = np.cumsum(gaps)[:-1] * scale
        if gaps[:-1].min() * scale > 4 and (not birth_mark or marks[0] > 0.1 * SAMPLES):
            return marks, usual[1:] * scale


def banding(rng: Generator, marks: np.ndarray, gaps: np.ndarray, birth_mark: bool) -> np.ndarray:
    """Return density by level: bands of one style, some split, among checks and fine lamellae."""
    typical = float(np.median(gaps))
    width, fixed = log_uniform(rng, 0.05, 0.26), rng.uniform(0, 0.8)
    skew, tail = rng.normal(0, 0.4), rng.normal(0, 0.45)
    uneven, split = rng.uniform(0.1, 0.55), max(0, rng.uniform(-0.5, 0.3))
    checks, check_strength = max(0, rng.uniform(-0.8, 1.8)), rng.uniform(0.15, 0.55)
    lamellae, broad, ripple = rng.uniform(0, 0.2), 0.0, 0.0
    # In some tissues a band is a zone of several lines, and the checks rival them.
    if typical > 26 and rng.uniform() < (0.15 if birth_mark else 0.65):
        width = log_uniform(rng, 0.045, 0.13)
        split = rng.uniform(0.2, 0.8)
        broad = rng.uniform(0, 0.5)
        checks, check_strength = rng.uniform(0.7, 2.8), rng.uniform(0.35, 0.85)
        uneven, lamellae = rng.uniform(0.3, 0.65), rng.uniform(0.08, 0.3)
        ripple = rng.uniform(0, 0.4)
    signal = np.zeros(LEVELS.size)
    for i, (mark, gap) in enumerate(zip(marks, gaps, strict=True)):
        near = slice(*np.searchsorted(LEVELS, [mark - 1.6 * gap, mark + 1.6 * gap]))
        strength = np.exp(rng.normal(0, uneven)) * (
            rng.uniform(0.2, 1.1) if birth_mark and not i else 1
        )
        sigma = min(
            width * gap * (typical / gap) ** fixed * np.exp(rng.normal(0, 0.25)), 0.28 * gap
        )
        x = LEVELS[near] - mark - rng.normal(0.06 * bool(broad), 0.035) * gap
        shape = bell(x / (sigma * np.exp(skew * np.sign(x)))) + broad * bell((x / gap - 0.05) / 0.2)
        if rng.uniform() < split and gap > 16:
            for at in np.cumsum(rng.uniform(0.12, 0.3, rng.integers(1, 4))) * rng.choice(
                [1, 1, -1]
            ):
                shape += (
                    rng.uniform(0.3, 1)
                    * (abs(at) < 0.6)
                    * bell((x - at * gap) / min(sigma, 0.05 * gap))
                )
        ramp = np.tanh(x / sigma) * np.exp(-np.abs(x) / (0.3 * gap))
        signal[near] += strength * (shape + tail * ramp)
        for _ in range(rng.poisson(checks * min(gap / typical, 2))):
            at, thin = gap * rng.uniform(-0.3, 0.8), gap * rng.uniform(0.025, 0.075)
            sign = -1 if rng.uniform() < 0.2 else 1
            signal[near] += (
                sign * check_strength * rng.uniform(0.3, 1.3) * bell((x - at) / max(thin, 0.8))
            )
    begun = rng.uniform(0.05, 0.8) + step((LEVELS - marks[0] + 0.3 * gaps[0]) / 8)
    for share, most in ((0.07, lamellae), (0.14, lamellae), (0.5, 0.15), (1.6, 0.3)):
        signal += most * rng.uniform(0.3, 1) * wave(rng, max(share * typical, 1)) * begun / 1.4
    period = max(typical * rng.uniform(0.2, 0.42), 7)
    lines = np.sin(2 * np.pi * LEVELS / period + 1.8 * wave(rng, 1.5 * period))
    return signal + ripple * lines * np.clip(0.7 + 0.7 * wave(rng, typical), 0, 2) * begun / 1.4


def fading(rng: Generator) -> np.ndarray:
    """Return the bands' contrast by level. Often it dwindles to almost nothing at the edge."""
    slow = rng.uniform(0, 0.45) * wave(rng, 130) + rng.normal(-0.1, 0.6) * (LEVELS / SAMPLES - 0.5)
    lost = max(0, rng.uniform(-0.7, 0.95)) * step(
        (LEVELS - rng.uniform(340, 490)) / rng.uniform(15, 50)
    )
    return np.exp(slow) * (1 - lost)


def texture(rng: Generator, typical: float, amount: float) -> np.ndarray:
    """Grain, blotches, fibres and specks."""
    total = np.zeros((ROWS, SAMPLES), np.float32)
    for size in (1, 3, 8, 20, 50):
        total += (
            amount * rng.uniform() ** 2 * min(1, (typical / size) ** 0.5) * field(rng, size, size)
        )
    if rng.uniform() < 0.3:
        thickness = log_uniform(rng, 1.5, 10)
        fibres = field(rng, thickness, thickness * rng.uniform(3, 10))
        x = X + np.float32(rng.choice([-1, 1]) * rng.uniform(0.5, 3)) * Y
        rows = np.broadcast_to(Y / ROW_STEP + ROWS // 2, x.shape).copy()
        total += (
            amount * rng.uniform(0.3, 1.3) * cv2.remap(fibres, x % SAMPLES, rows, cv2.INTER_LINEAR)
        )
    for _ in range(rng.poisson(log_uniform(rng, 0.3, 12))):
        size = log_uniform(rng, 1.5, 12)
        spot = bell((X - rng.uniform(0, SAMPLES)) / size) * bell((Y - rng.normal(0, 45)) / size)
        total += rng.normal(0, 3) * spot
    return total


def ends(rng: Generator, level: np.ndarray) -> np.ndarray:
    """Uneven light, the thinning and the rim of the edge, and whatever lies at the focus."""
    beyond = level - SAMPLES - rng.normal(0, 3) + rng.uniform(0, 2) * field(rng, 300, 40)
    total = log_uniform(rng, 0.2, 5) * field(rng, 260, 200)
    total += rng.normal(0, 12) * step(beyond / rng.uniform(1, 5))
    if rng.uniform() < 0.55:
        thinning = np.exp(np.clip(beyond, -400, 0) / log_uniform(rng, 8, 70))
        total += rng.choice([1, 1, -1]) * log_uniform(rng, 1, 50) * thinning
    if rng.uniform() < 0.4:
        thickness = log_uniform(rng, 1.5, 9)
        total += rng.normal(1, 3) * bell(beyond / thickness + 1)
    if rng.uniform() < 0.5:
        size = log_uniform(rng, 4, 22)
        spot = bell((X - rng.uniform(-10, 25)) / size) * bell(Y / (size * log_uniform(rng, 1, 20)))
        total += rng.normal(0, 3) * spot
    return total


def in_an_arm(
    rng: Generator, bands: np.ndarray, level: np.ndarray, marks: np.ndarray, gaps: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Confine bands to an arm between a wedge and the ground. Also return the axis's turning."""
    birth = marks[0] * rng.uniform(0.85, 1.02)
    turn = rng.uniform(0, 0.35)
    followed = rng.uniform() < 0.75
    bow = np.minimum(X / birth, (SAMPLES - X) / (SAMPLES - birth)) * birth * turn * 0.5
    drift = rng.normal(0, 2.5) * field(rng, 170, 500)[:1] + (0 if followed else np.minimum(bow, 16))
    half = rng.uniform(11, 26) * (0.5 + 0.5 * X / SAMPLES)
    offset = (Y - drift) / half
    # The rim is notched once between each two bands, even where the bands themselves have faded.
    years = np.interp(level, np.r_[marks, marks[-1] + gaps[-1]], np.arange(len(marks) + 1))
    notched = np.sin(2 * np.pi * years + rng.uniform(-1.6, 0.4)) * step((level - marks[0]) / 8)
    notched *= np.exp(0.4 * field(rng, 30, 300)) * step((rng.uniform(450, 560) - level) / 15)
    notches = rng.uniform(0, 0.3) * notched + rng.uniform(0, 0.15) * field(rng, 12, 12)
    wedge, ground = step(-(offset + 1) * 5), step((offset - 1.3) * 9)
    rim = step((offset - 0.9 + notches) * 3.5)
    tone = rng.choice([-1, -1, 1]) * log_uniform(rng, 1.5, 12)
    density = bands * (1 - wedge * rng.uniform(0.4, 1)) + tone * (wedge + rng.uniform(0, 0.8) * rim)
    glare = -rng.uniform(0, 25) * np.maximum(field(rng, 3, 4) + field(rng, 60, 14) - 1.3, 0)
    outside = rng.normal(0, 14) + glare + 0.5 * field(rng, 1, 1)
    density += rng.normal(0, 1.2) * step((level - birth) / 12) + tone * rng.uniform() * bell(
        X / (0.3 * birth)
    )
    turning = -followed * turn * bell((X[0] - birth - rng.normal(0, 6)) / 11) / 27
    for _ in range(rng.poisson(2) if followed else 0):
        turning += rng.normal(0, 0.05) * bell((X[0] - rng.uniform(0, SAMPLES)) / 11) / 27
    turning += followed * rng.uniform(0, 0.5) * bell((X[0] - 0.3 * birth) / 18) / 45
    return density * (1 - ground) + outside * ground, turning


def strip(rng: Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray, bool]:
    """Return a strip's density, the axis's turning, the marks, and whether the first is birth."""
    birth_mark = bool(rng.uniform() < 0.35)
    marks, gaps = spacing(rng, birth_mark)
    typical, turning = float(np.median(gaps)), np.zeros(SAMPLES)
    slant = rng.normal(0, 0.18) + rng.uniform(0, 0.2) * field(rng, 200, 170)
    curvature = max(0, rng.uniform(-0.4, 1.2)) / (2 * (X + log_uniform(rng, 30, 400)))
    level = X + slant * Y + curvature * Y * Y
    level += min(typical, 40) * rng.uniform(0, 0.07) * np.tanh(Y / 12) * field(rng, 50, 22)
    if rng.uniform() < 0.06:
        density = texture(rng, 200, 1) + rng.uniform(0, 3) * field(
            rng, *[log_uniform(rng, 6, 160)] * 2
        )
        density = density * (rng.uniform() < 0.9) + log_uniform(rng, 0.1, 20) * field(rng, 400, 400)
        density += ends(rng, level) * (rng.uniform() < 0.3)
        marks = marks[:0]
    else:
        in_arm = rng.uniform() < (0.85 if birth_mark else 0.05)
        if in_arm:
            level += rng.uniform(0, 0.03) * np.clip(Y, 0, 24) ** 2
        signal = banding(rng, marks, gaps, birth_mark) * fading(rng)
        density = np.interp(level, LEVELS, signal).astype(np.float32)
        density *= np.exp(
            rng.uniform(0, 0.45) * field(rng, 1.5 * typical, log_uniform(rng, 15, 90))
        )
        if in_arm:
            density, turning = in_an_arm(rng, density, level, marks, gaps)
        elif rng.uniform() < 0.3:
            density *= bell(Y / rng.uniform(25, 100))
        noisiest = 0.5 if in_arm else 0.9 * (typical / 50) ** 0.7
        density += texture(rng, typical, noisiest * log_uniform(rng, 0.12, 1.3)) + ends(rng, level)
    blur = min(log_uniform(rng, 0.4, 2.6), max(0.04 * typical, 0.6))
    density = cv2.GaussianBlur(
        density.astype(np.float32), (0, 0), sigmaX=blur, sigmaY=blur / ROW_STEP
    )
    return density * np.float32(log_uniform(rng, 0.015, 0.2)), turning, marks, birth_mark
