"""Find a section's focus in a photograph, and trace each arm from it to the edge.

A first look takes in the whole photograph. A second looks at each half of the section, upright and close.
"""

from dataclasses import dataclass, replace

import numpy as np
import skimage
from numpy.typing import NDArray

from centrum.geometry import Floats, Point, as_points, in_frame
from centrum.imaging.locating.edge import with_sharp_edge
from centrum.imaging.locating.maps import Mapper
from centrum.imaging.locating.tracing import TracedArm, TracedSection, trace_sections
from centrum.imaging.pixels import grey_or_rgb
from centrum.outcomes import CentrumError

# The share of the network's square that the photograph, or a half section, takes up; as in training.
_FIRST_SPAN, _CLOSE_SPAN = 0.9, 0.76
_SMALLEST_PICTURE_PX = 40
# Strengths run from 0 to 1. Clear sections reach 0.7, and pictures of other things stay under 0.2.
_LEAST_STRENGTH, _SURE_STRENGTH = 0.2, 0.66
# An arm that is this much weaker than the best, or shorter than the longest, is false or broken.
_WEAKEST_ARM, _SHORTEST_ARM = 0.6, 0.86
# The network draws a cut-off end two steps of its grid outside the frame, and a true one inside.
_OUTSIDE_STEPS = 0.9
# A bend is kept if leaving it out would move the axis by this share of its length.
_BEND = 0.003
# A clicked focus may lie this share of the frame outside it, where the frame just cuts the section.
_CLICK_OVERHANG = 0.03
# As shares of an arm: how far a closer look may move the focus, how much of the arm moves with it,
# and how far apart the parts of two sections must be.
_FOCUS_SHIFT, _SHIFT_FADES, _APART = 0.3, 0.25, 0.12
# An arm that was found at all is never certainly wrong.
_LEAST_CERTAINTY = 0.05

FOCUS_CUT = (
    "The focus seems to lie outside the photograph, so every radius would be too short. "
    "Photograph the whole section."
)
EDGE_CUT = (
    "The edge seems to lie outside the photograph, so the last bands may be missing. "
    "Photograph the whole section."
)
SECOND_SECTION = (
    "The photograph seems to hold a second section. Check that the right one was read; "
    "to read the other, give its focus."
)


@dataclass(frozen=True)
class LocatedArm:
    """An axis from the focus to the edge. `certainty` is from 0 to 1.

    `side` is 1 if the intermedialia lies where `Axis.normals` point, and -1 if on the other side.
    """

    axis: tuple[Point, ...]
    side: int
    certainty: float


@dataclass(frozen=True)
class Location:
    """The arms of the section. With no arms, `problem` says why."""

    arms: tuple[LocatedArm, ...] = ()
    problem: str | None = None
    warnings: tuple[str, ...] = ()


def locate(image: NDArray, focus: Point | None = None) -> Location:
    """Return the sound arms of a section: up to two of a half, or four of a whole one.

    Parameters
    ----------
    focus
        The (x, y) of the focus, if the reader has clicked it. The arms then start there.
    """
    image = grey_or_rgb(image)
    size = image.shape[1], image.shape[0]
    if focus is not None and not in_frame(focus, size, _CLICK_OVERHANG * max(size)):
        raise CentrumError(
            f"The focus {focus[0]:g},{focus[1]:g} is outside the image. Give x,y in pixels."
        )
    clicked = None if focus is None else np.array(focus, float)
    if min(size) >= _SMALLEST_PICTURE_PX:
        mapper = Mapper(image)
        if sections := _first_look(mapper, size, clicked):
            section = _second_look(mapper, sections[0], size, clicked)
            if section.strength > _LEAST_STRENGTH:
                return _describe(image, section, _has_another(sections))
    if focus is None:
        return Location(
            problem="No V or bow-tie was found in the photograph. Click the focus, or draw the axis."
        )
    return Location(
        problem="No arm could be traced from that focus. Draw the axis: any bends, then the edge."
    )


def _first_look(
    mapper: Mapper, size: tuple[int, int], clicked: Floats | None
) -> list[TracedSection]:
    """Search the whole frame and then, if nothing is clear, its middle and its four corners."""
    frame = np.array([(0, 0), size], float)
    sections = trace_sections(mapper.map(frame, _FIRST_SPAN, twice=False), clicked)
    if not sections or sections[0].strength < _SURE_STRENGTH:
        sections = trace_sections(mapper.map(frame, _FIRST_SPAN), clicked)
    if not sections or sections[0].strength < 2 * _LEAST_STRENGTH:
        side = max(size) / 2
        for place in ((0.5, 0.5), (0, 0), (0, 1), (1, 0), (1, 1)):
            corner = (frame[1] - side) * place
            sections += trace_sections(
                mapper.map(np.array([corner, corner + side]), _FIRST_SPAN), clicked
            )
    # Of two clear sections, the photograph was more likely taken for the larger.
    return sorted(sections, key=lambda section: -section.strength * section.arms[0].length ** 0.5)


def _second_look(
    mapper: Mapper, first: TracedSection, size: tuple[int, int], clicked: Floats | None
) -> TracedSection:
    arms: list[TracedArm] = []
    step_px = first.step_px
    halves = _halves(_sound(first, size))
    for one, other in halves:
        focus = one.line[0]
        # Where an arm's partner was not found, it is looked for 60 degrees away.
        angle = one.side * np.pi / 3
        guess = (
            np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]) @ one.chord
        )
        chords = np.array([one.chord, other.chord if other else guess])
        up = chords.sum(axis=0)
        maps = mapper.map(np.r_[[focus], focus + chords], _CLOSE_SPAN, up, twice=len(halves) == 1)
        closer = [
            [arm for arm in section.arms if arm.chord @ up > 0][:2]
            for section in trace_sections(maps, clicked)
            if np.hypot(*(section.arms[0].line[0] - focus)) < _FOCUS_SHIFT * one.length
        ]
        if found := next(filter(None, closer), None):
            arms, step_px = arms + found, maps.step_px
        else:
            arms += [replace(arm, strength=arm.strength / 2) for arm in (one, other) if arm]
    # The halves were traced apart, and share one focus. Moving it fades out along each arm.
    focus = np.average(
        [arm.line[0] for arm in arms], axis=0, weights=[arm.strength**3 for arm in arms]
    )
    fade = np.maximum(1 - np.linspace(0, 1, len(arms[0].line)) / _SHIFT_FADES, 0)[:, None]
    arms = [replace(arm, line=arm.line + fade * (focus - arm.line[0])) for arm in arms]
    return TracedSection(tuple(sorted(arms, key=lambda arm: -arm.strength)), step_px)


def _halves(arms: list[TracedArm]) -> list[tuple[TracedArm, TracedArm | None]]:
    """Pair the arms that face each other across an intermedialia. A section has two such halves."""
    left = list(arms)
    halves: list[tuple[TracedArm, TracedArm | None]] = []
    while left and len(halves) < 2:
        one = left.pop(0)
        towards = one.side * one.chord[::-1] * (-1, 1)
        facing = [
            i for i, arm in enumerate(left) if arm.side != one.side and arm.chord @ towards > 0
        ]
        nearest = max(
            facing, key=lambda i: left[i].chord @ one.chord / left[i].length, default=None
        )
        other = None if nearest is None else left.pop(nearest)
        halves.append((one, other))
        middle = one.chord + (other.chord if other else towards / 2)
        left = [arm for arm in left if arm.chord @ middle < 0]
    return halves


def _is_cut(point: Floats, section: TracedSection, size: tuple[int, int]) -> bool:
    return not in_frame((point[0], point[1]), size, _OUTSIDE_STEPS * section.step_px)


def _sound(section: TracedSection, size: tuple[int, int]) -> list[TracedArm]:
    """Leave out arms that are faint, cut by the frame or broken, if there are better ones."""
    arms = [arm for arm in section.arms if arm.strength >= _WEAKEST_ARM * section.arms[0].strength]
    longest = max(arm.length for arm in arms)
    arms = [arm for arm in arms if arm.length > _SHORTEST_ARM * longest]
    return [arm for arm in arms if not _is_cut(arm.line[-1], section, size)] or arms


def _has_another(sections: list[TracedSection]) -> bool:
    """Say whether a clear section has its focus and its ends away from those of the best one."""
    own = np.array([point for arm in sections[0].arms for point in arm.line[[0, -1]]])
    near = _APART * sections[0].arms[0].length
    return any(
        section.strength > 2 * _LEAST_STRENGTH
        and np.linalg.norm(section.arms[0].line[[0, -1], None] - own, axis=-1).min() > near
        for section in sections[1:]
    )


def _describe(image: NDArray, section: TracedSection, has_another: bool) -> Location:
    size = image.shape[1], image.shape[0]
    sound = _sound(section, size)
    arms = []
    for arm in sound:
        line = skimage.measure.approximate_polygon(
            np.clip(arm.line, 0, np.subtract(size, 1)), _BEND * arm.length
        )
        certainty = (arm.strength - _LEAST_STRENGTH) / (_SURE_STRENGTH - _LEAST_STRENGTH)
        axis = as_points(with_sharp_edge(image, line))
        arms.append(LocatedArm(axis, arm.side, float(np.clip(certainty, _LEAST_CERTAINTY, 1))))
    warnings = {
        FOCUS_CUT: _is_cut(sound[0].line[0], section, size),
        EDGE_CUT: _is_cut(sound[0].line[-1], section, size),
        SECOND_SECTION: has_another,
    }
    return Location(tuple(arms), warnings=tuple(text for text, holds in warnings.items() if holds))
