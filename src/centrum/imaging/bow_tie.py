"""The focus and the tips of the arms, from an outline that is a V or a bow-tie."""

from dataclasses import dataclass, replace
from itertools import combinations

import cv2
import numpy as np

from centrum.geometry import Floats
from centrum.imaging.outline import Mask

_ANGLES = np.radians([18, 105])
_CLOSE_CALL = 0.35


@dataclass(frozen=True)
class Shape:
    """A focus and, for each half, the outer corners of its two arms. `fit` is from 0 to 1.

    `rival` is the same V seen from another corner, if the outline leaves that in doubt.
    """

    mask: Mask
    focus: Floats
    halves: tuple[tuple[Floats, Floats], ...]
    fit: float
    rival: "Shape | None" = None


def sample(picture: np.ndarray, points: Floats) -> Floats:
    """Return a picture's values at an array (rows, columns, 2) of (x, y)."""
    where = points.astype(np.float32)
    return cv2.remap(picture, where, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


def fit_shape(mask: Mask, picture: Floats, focus: Floats | None = None) -> Shape | None:
    """Return the better of a V and a bow-tie for a mask, or None if it is neither."""
    contours = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    hull = cv2.convexHull(np.concatenate(contours))
    corners = cv2.approxPolyDP(hull, 1.0, True)[:, 0].astype(float)
    if len(corners) < 3:
        return None
    # A bow-tie fills about half of its hull. A V may too, if its intermedialia is lost.
    hollow = len(corners) > 3 and np.count_nonzero(mask) < 0.85 * cv2.contourArea(hull)
    shapes = [_half(mask, corners, picture, focus), _whole(mask, corners) if hollow else None]
    return max(filter(None, shapes), key=lambda shape: shape.fit, default=None)


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _largest_triangle(corners: Floats) -> Floats:
    triples = corners[np.array(list(combinations(range(len(corners)), 3)))]
    return triples[
        np.abs(_cross(triples[:, 1] - triples[:, 0], triples[:, 2] - triples[:, 0])).argmax()
    ]


def _half(mask: Mask, corners: Floats, picture: Floats, clicked: Floats | None) -> Shape | None:
    triangle = _largest_triangle(corners)
    options = [np.roll(triangle, -i, axis=0) for i in range(3)]

    def seen_from(corner: int) -> Shape | None:
        apex, a, b = options[corner]
        return _shape(mask, _neck(mask, apex, (a + b) / 2), ((a, b),))

    if clicked is not None:
        return seen_from(int(np.hypot(*(triangle - clicked).T).argmin()))
    # The side that looks least like an arm is the edge of the intermedialia.
    arms = np.array([_like_an_arm(mask, picture, *option) for option in options])
    lopsided = np.array([_lopsided(*option) for option in options])
    costs = arms / (arms.max() + 0.02) + 2.5 * lopsided
    best, second, _ = costs.argsort().tolist()
    shape = seen_from(best)
    close = costs[second] - costs[best] < _CLOSE_CALL
    return replace(shape, rival=seen_from(second)) if shape and close else shape


def _lopsided(apex: Floats, a: Floats, b: Floats) -> float:
    return abs(float(np.log(max(np.hypot(*(a - apex)), 1) / max(np.hypot(*(b - apex)), 1))))


def _like_an_arm(mask: Mask, picture: Floats, opposite: Floats, a: Floats, b: Floats) -> float:
    """Return how much the tissue just within the side ab differs from that farther in."""
    length = np.hypot(*(b - a))
    inward = np.array([a[1] - b[1], b[0] - a[0]]) * np.sign(_cross(b - a, opposite - a))
    depths = np.arange(-0.16, 0.36, 0.005)
    points = (a + np.linspace(0.28, 0.72, 24)[:, None] * (b - a))[:, None] + depths[
        :, None
    ] * inward
    within = sample(mask, points) > 0
    entry = within.argmax(axis=1)
    if not length or np.median(np.where(within.any(axis=1), depths[entry], 1)) > 0.15:
        return 0.0
    start = points[np.arange(len(points)), entry]
    layers = [
        sample(picture, start[:, None] + np.linspace(low, high, 6)[:, None] * inward).reshape(
            len(start), 6, -1
        )
        for low, high in ((0.025, 0.06), (0.14, 0.2))
    ]
    return float(np.linalg.norm(np.median(layers[0].mean(axis=1) - layers[1].mean(axis=1), axis=0)))


def _neck(mask: Mask, apex: Floats, middle: Floats) -> Floats:
    """Return the focus of a V: at its neck if it was cut beyond one, else just within its point."""
    length = float(np.hypot(*(middle - apex)))
    ahead = (middle - apex) / length
    reach = round(0.3 * length)
    left, top = np.maximum(apex.astype(int) - reach, 0)
    around = mask[top : int(apex[1]) + reach, left : int(apex[0]) + reach]
    # A splinter left by the cut is no part of the neck.
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * round(0.022 * length) + 1,) * 2)
    rows, columns = np.nonzero(cv2.morphologyEx(around, cv2.MORPH_OPEN, disc))
    points = np.column_stack([columns + left, rows + top]) - apex
    near = points[np.hypot(*points.T) < reach]
    if not len(near):
        return apex
    along = near @ ahead
    steps = (along - along.min()).round().astype(int)
    widths = np.convolve(np.bincount(steps), np.ones(3) / 3, "same")[: int(0.18 * length) + 1]
    narrowing = np.maximum.accumulate(widths) / np.maximum(widths, 1)
    chosen = narrowing.argmax() if narrowing.max() > 1.3 else 0.022 * length
    return apex + near[np.abs(steps - chosen) <= max(2, np.abs(steps - chosen).min())].mean(axis=0)


def _whole(mask: Mask, corners: Floats) -> Shape | None:
    points = cv2.findNonZero(mask).reshape(-1, 2).astype(np.float32)
    centre = np.array(cv2.mean(points[:, None])[:2], np.float32)
    quad = cv2.approxPolyN(corners.astype(np.float32)[:, None], 4).reshape(-1, 2)
    quad = corners[np.hypot(*(corners[:, None] - quad).T).argmin(axis=1)]
    if len(np.unique(quad, axis=0)) < 4:
        return None
    shapes = []
    for turned in (quad, np.roll(quad, 1, axis=0)):
        ahead = turned[:2].mean(axis=0) - turned[2:].mean(axis=0)
        length = float(np.hypot(*ahead))
        along = (points - centre) @ (ahead / length)
        reach = max(round(0.15 * length), 3)
        steps = np.round(along).astype(int) + reach
        middle = (steps >= 0) & (steps <= 2 * reach)
        widths = np.bincount(steps[middle], minlength=2 * reach + 1).astype(np.float32)
        waist = cv2.GaussianBlur(widths[None], (0, 0), 0.02 * length).argmin()
        apart = np.abs(steps - waist)
        focus = points[apart <= apart.min() + 4].mean(axis=0).astype(float)
        shapes.append(_shape(mask, focus, ((turned[0], turned[1]), (turned[2], turned[3]))))
    return max(filter(None, shapes), key=lambda shape: shape.fit, default=None)


def _shape(mask: Mask, focus: Floats, halves: tuple[tuple[Floats, Floats], ...]) -> Shape | None:
    """Score the halves by how much of the mask they cover, and how much of their arms it covers."""
    covered, arms = np.zeros_like(mask), np.zeros_like(mask)
    lengths = [float(np.hypot(*(tip - focus))) for half in halves for tip in half]
    if min(lengths) < max(0.7 * max(lengths), 25):
        return None
    for a, b in halves:
        angle = abs(np.arctan2(_cross(a - focus, b - focus), (a - focus) @ (b - focus)))
        if not _ANGLES[0] < angle < _ANGLES[1]:
            return None
        triangle = np.array([focus, a, b]).round().astype(np.int32)
        cv2.fillPoly(covered, [triangle], 1)
        cv2.polylines(covered, [triangle], True, 1, round(0.13 * max(lengths)))
        inner = np.array([a + 0.04 * (b - a), focus, b + 0.04 * (a - b)]).round().astype(np.int32)
        cv2.polylines(arms, [inner], False, 1)
    explained = np.count_nonzero(covered & mask) / np.count_nonzero(mask)
    supported = np.count_nonzero(arms & mask) / np.count_nonzero(arms)
    return Shape(mask, focus, halves, explained**2 * supported)
