"""Find a section's focus in a photograph, and trace each arm from it to the edge."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from centrum.geometry import Axis, Floats, Point, as_points, in_frame
from centrum.imaging.bow_tie import Shape, fit_shape, sample
from centrum.imaging.outline import outlines
from centrum.imaging.profile import smooth
from centrum.imaging.strip import grey_or_rgb, shrunk
from centrum.outcomes import CentrumError

_WORKING_SIZE = 440
_GOOD_FIT, _FIT_WITH_FOCUS = 0.86, 0.65
_STEP = 0.005


@dataclass(frozen=True)
class Location:
    """Each arm as an axis from the focus to the edge. With no arms, `problem` says why.

    `rival_arms` start from another corner, if that too could be the focus.
    """

    arms: tuple[tuple[Point, ...], ...]
    problem: str | None = None
    rival_arms: tuple[tuple[Point, ...], ...] = ()


def locate(image: NDArray, focus: Point | None = None) -> Location:
    """Return the two arms of a half section, or the four of a whole one.

    Parameters
    ----------
    focus
        The (x, y) of the focus, if the reader has clicked it. The arms then start there.
    """
    image = grey_or_rgb(image)
    if focus is not None and not in_frame(
        focus, (image.shape[1], image.shape[0]), 0.03 * max(image.shape)
    ):
        raise CentrumError(
            f"The focus {focus[0]:g},{focus[1]:g} is outside the image. Give x,y in pixels."
        )
    factor = max(1, round(max(image.shape[:2]) / _WORKING_SIZE))
    picture = np.atleast_3d(shrunk(image, factor)[0])
    clicked = None if focus is None else (np.array(focus) + 0.5) / factor - 0.5
    shape = _best_shape(picture, clicked) if min(picture.shape[:2]) >= 40 else None

    def arms_of(shape: Shape) -> tuple[tuple[Point, ...], ...]:
        start = shape.focus if clicked is None else clicked
        lines = (
            _trace(picture, shape, start, tip, other)
            for a, b in shape.halves
            for tip, other in ((a, b), (b, a))
        )
        return tuple(
            as_points(_with_sharp_edge(image, (line + 0.5) * factor - 0.5, factor))
            for line in lines
            if line is not None
        )

    if shape and (arms := arms_of(shape)):
        return Location(arms, rival_arms=arms_of(shape.rival) if shape.rival else ())
    if focus is None:
        return Location(
            (), "No V or bow-tie was found in the photograph. Click the focus, or draw the axis."
        )
    return Location(
        (), "No arm could be traced from that focus. Draw the axis: any bends, then the edge."
    )


def _best_shape(picture: Floats, clicked: Floats | None) -> Shape | None:
    shapes = list(filter(None, (fit_shape(mask, picture, clicked) for mask in outlines(picture))))
    if clicked is not None:
        shapes = [
            s
            for s in shapes
            if np.hypot(*(s.focus - clicked)) < 0.2 * np.hypot(*(s.halves[0][0] - clicked))
        ]
    shapes = [s for s in shapes if s.fit > (_GOOD_FIT if clicked is None else _FIT_WITH_FOCUS)]
    if not shapes:
        return None
    grey = cv2.GaussianBlur(picture, (0, 0), 0.8).reshape(picture.shape)
    square = np.ones((5, 5), np.uint8)
    steps = np.maximum.reduce(cv2.split(cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, square)))

    def sharpness(shape: Shape) -> float:
        return float(
            np.percentile(steps[shape.mask > cv2.erode(shape.mask, np.ones((3, 3), np.uint8))], 20)
        )

    # The intermedialia alone is a triangle too, so of the crisp outlines the largest is the section.
    sharp = np.array([sharpness(shape) for shape in shapes])
    crisp = [
        s for s, value in zip(shapes, sharp, strict=True) if value > max(0.3 * sharp.max(), 0.04)
    ]
    largest = max((np.count_nonzero(s.mask) for s in crisp), default=0)
    return max(
        (s for s in crisp if np.count_nonzero(s.mask) > 0.87 * largest),
        key=lambda s: s.fit**4 * sharpness(s),
        default=None,
    )


def _trace(
    picture: Floats, shape: Shape, focus: Floats, tip: Floats, other: Floats
) -> Floats | None:
    """Follow an arm's outer face, find its width, and return its middle line out to the edge."""
    chord = tip - focus
    outward = np.array([-chord[1], chord[0]])
    outward *= -np.sign(outward @ (other - focus))
    along, across = np.arange(0, 1.2, _STEP), np.arange(0.16, -0.2, -_STEP / 2)

    def at(offsets: Floats) -> Floats:
        return focus + along[: offsets.shape[-1], None] * chord + offsets[..., None] * outward

    within = sample(shape.mask, at(np.repeat(across[:, None], len(along), axis=1))) > 0
    face = across[within.argmax(axis=0)]
    # The face is unreliable at the focus, where arms meet, and at the tip, where it rounds off.
    sound = within.any(axis=0) & (along > 0.06) & (along < 0.93)
    if sound.sum() < 100:
        return None
    face = np.interp(along, along[sound], _without_bumps(face[sound]))
    last = (along > 0.75) & (along < 0.91)
    face = np.where(along < 0.91, face, np.polyval(np.polyfit(along[last], face[last], 1), along))
    depths = np.arange(0, 0.2, _STEP / 2)
    layers = np.atleast_3d(sample(picture, at(face - depths[:, None])))
    middle = smooth((face - 0.56 * _width(layers, depths, along))[None], 3)[0]
    middle *= np.clip(along / 0.06, 0, 1)
    line = at(middle)
    on_body = sample(shape.mask, line[None])[0] > 0
    on_body &= ((line >= 0) & (line <= np.array(shape.mask.shape[::-1]) - 1)).all(axis=1)
    end = int(np.flatnonzero(on_body).max(initial=0))
    if not 0.85 < along[end] < 1.15 or on_body[:end].mean() < 0.85:
        return None
    tolerance = 0.003 * float(np.hypot(*chord))
    return cv2.approxPolyDP(line[: end + 1, None].astype(np.float32), tolerance, False)[
        :, 0
    ].astype(float)


def _without_bumps(face: Floats) -> Floats:
    """Take a running median, which ignores a bubble or a patch of glare against the arm."""
    padded = np.pad(face, 15, "reflect", reflect_type="odd")
    return np.median(np.lib.stride_tricks.sliding_window_view(padded, 31), axis=1)


def _width(layers: Floats, depths: Floats, along: Floats) -> Floats:
    """Return the arm's width: the straight taper along which tissue changes most."""
    change = layers[4:] - layers[:-4]
    usable = np.flatnonzero((along > 0.25) & (along < 0.88))
    widths, tapers = np.meshgrid(np.arange(0.04, 0.15, 0.0025), np.linspace(0, 0.8, 9))
    options = widths.reshape(-1, 1) * (1 - tapers.reshape(-1, 1) * (0.88 - along))
    rows = np.clip(np.round(options[:, usable] / depths[1]).astype(int) - 2, 0, len(change) - 1)
    strength = np.linalg.norm(change[rows, usable].mean(axis=1), axis=-1)
    # A rim on the outer face is a change too; with little to choose, a usual width is likelier.
    usual = np.exp(-0.5 * (np.log(widths.ravel() / 0.095) / 0.55) ** 2)
    return options[((strength + 0.005) * usual).argmax()]


def _with_sharp_edge(image: NDArray, line: Floats, factor: int) -> Floats:
    """Move the last point to the steepest change nearby, at the photograph's own resolution."""
    ahead = (line[-1] - line[-2]) / np.hypot(*(line[-1] - line[-2]))
    reach = min(
        2.5 * factor + 0.005 * Axis(line).length, 0.8 * float(np.hypot(*(line[-1] - line[-2])))
    )
    along, across = np.linspace(-reach, reach, 41), np.linspace(-factor, factor, 5)
    points = line[-1] + along[:, None] * ahead + across[:, None, None] * ahead[::-1] * (1, -1)
    x, y = (
        np.clip(points.round(), 0, np.array(image.shape[1::-1]) - 1).astype(int).transpose(2, 0, 1)
    )
    values = np.nan_to_num(np.atleast_3d(image[y, x]).mean(axis=0)).T
    change = np.abs(np.gradient(smooth(values, 2.5), axis=1)).sum(axis=0)
    edge = np.clip(line[-1] + along[change.argmax()] * ahead, 0, np.array(image.shape[1::-1]) - 1)
    return np.vstack([line[:-1], edge])
