"""From the network's maps to sections: each a focus, and arms traced from it to their ends."""

from dataclasses import dataclass

import numpy as np
import scipy
import skimage

from centrum.geometry import Axis, Floats
from centrum.imaging.locating.maps import Maps

# Lengths here are in steps of the network's grid, which is 96 wide.
# A peak this low is still tried, since a clear arm may lead to it.
_FAINTEST_PEAK = 0.02
_MOST_FOCI, _MOST_ENDS, _PEAK_RADIUS = 3, 8, 4
_SHORTEST_ARM = 9
# Leaving an arm's middle line costs a path at most 1 / this times as much as following it.
_PATH_COST_FLOOR = 0.03
# A path that is longer than this many times its chord has gone round a corner.
_MOST_WINDING = 1.2
# The mean probability of the middle line along a true arm is seldom under 0.3.
_LEAST_SUPPORT = 0.12
# The cosine of 35 degrees: how far an arm's own direction may miss the focus.
_LEAST_AGREEMENT = 0.82
# No two arms of a section are closer than this, so ends within it lie along one arm.
_LEAST_ANGLE = np.radians(12)
# A peak's centre is taken within its trained width, from what is above this share of its height.
_PEAK_WIDTH, _PEAK_FOOT = 3, 0.2
# The intermedialia is looked for this share of an arm's length beside it: clear of a thick arm.
_BESIDE = 0.12
# A line has this many points. It is centred within the ridge's width, and smoothed over a few points.
_POINTS, _RIDGE_WIDTH, _SMOOTHING = 40, 2.5, 1.3


@dataclass(frozen=True)
class TracedArm:
    """A line of (x, y) in the photograph, focus first. `strength` is from 0 to 1.

    `side` is 1 if the intermedialia lies where `Axis.normals` point, and -1 if on the other side.
    """

    line: Floats
    side: int
    strength: float

    @property
    def chord(self) -> Floats:
        """The step from the focus to the end."""
        return self.line[-1] - self.line[0]

    @property
    def length(self) -> float:
        """The straight distance from the focus to the end."""
        return float(np.hypot(*self.chord))


@dataclass(frozen=True)
class TracedSection:
    """The arms that leave one focus, the strongest first. `step_px` is the grid's step."""

    arms: tuple[TracedArm, ...]
    step_px: float

    @property
    def strength(self) -> float:
        """The mean strength of the two best arms; a missing one counts as 0."""
        return sum(arm.strength for arm in self.arms[:2]) / 2


def trace_sections(maps: Maps, focus: Floats | None = None) -> list[TracedSection]:
    """Return the sections on the maps, the strongest first. `focus` is (x, y) in the photograph."""
    if focus is None:
        foci = _peaks(maps.focus, _MOST_FOCI)
    else:
        foci = [(np.linalg.solve(maps.to_image[:, :2], focus - maps.to_image[:, 2]), 1.0)]
    ends = _peaks(maps.end, _MOST_ENDS)
    sections = []
    for start, height in foci if ends else ():
        paths = skimage.graph.MCP_Geometric(1 / (maps.middle.astype(float) + _PATH_COST_FLOOR))
        paths.find_costs([_cell(maps, start)], [_cell(maps, end) for end, _ in ends])
        traced = (_trace(maps, paths, start, end, height * other) for end, other in ends)
        if arms := _distinct([arm for arm in traced if arm]):
            sections.append(TracedSection(arms, maps.step_px))
    return sorted(sections, key=lambda section: -section.strength)


def _peaks(chances: Floats, most: int) -> list[tuple[Floats, float]]:
    """Return the (x, y) of each peak's centre of mass, and its height."""
    found, grid = [], np.indices(chances.shape)
    for row, column in skimage.feature.peak_local_max(
        chances, _PEAK_RADIUS, _FAINTEST_PEAK, exclude_border=False, num_peaks=most
    ):
        near = np.s_[
            max(row - _PEAK_WIDTH, 0) : row + _PEAK_WIDTH + 1,
            max(column - _PEAK_WIDTH, 0) : column + _PEAK_WIDTH + 1,
        ]
        weights = np.maximum(chances[near] - _PEAK_FOOT * chances[row, column], 0)
        rows, columns = grid[:, *near]
        centre = np.array([(columns * weights).sum(), (rows * weights).sum()]) / weights.sum()
        found.append((centre, float(chances[row, column])))
    return found


def _cell(maps: Maps, point: Floats) -> tuple[int, int]:
    column, row = np.clip(point.round(), 0, len(maps.middle) - 1).astype(int).tolist()
    return row, column


def _at(values: Floats, points: Floats) -> Floats:
    return scipy.ndimage.map_coordinates(values, [points[..., 1], points[..., 0]], order=1)


def _trace(
    maps: Maps, paths: "skimage.graph.MCP_Geometric", start: Floats, end: Floats, peaks: float
) -> TracedArm | None:
    """Follow the cheapest path from a focus to an end, and return it if it looks like an arm."""
    length = float(np.hypot(*(end - start)))
    if length < _SHORTEST_ARM:
        return None
    path = Axis(np.array(paths.traceback(_cell(maps, end)))[:, ::-1])
    if path.length > _MOST_WINDING * length + 2:
        return None
    ahead = (end - start) / length
    aside = np.array([-ahead[1], ahead[0]])
    shares = np.linspace(0, 1, _POINTS)
    chord = start + shares[:, None] * (end - start)
    rough = scipy.ndimage.gaussian_filter1d(
        (path.at(shares * path.length) - chord) @ aside, 2, mode="nearest"
    )
    line = chord + _centred(maps, chord, aside, rough)[:, None] * aside
    outer = line[_POINTS // 4 :]
    support = float(_at(maps.middle, outer).mean())
    direction = np.array([_at(maps.to_focus[..., i], outer).mean() for i in (0, 1)])
    if support < _LEAST_SUPPORT or -direction @ ahead < _LEAST_AGREEMENT * np.hypot(*direction):
        return None
    # The grid may be turned but is never mirrored, so sides are the same in the photograph.
    beside = outer[: _POINTS // 2] + np.array([_BESIDE, -_BESIDE])[:, None, None] * length * aside
    one_side, other_side = _at(maps.wedge, beside).mean(axis=1)
    return TracedArm(
        maps.in_image(line), 1 if one_side > other_side else -1, (peaks * support) ** (1 / 3)
    )


def _centred(maps: Maps, chord: Floats, aside: Floats, offsets: Floats) -> Floats:
    """Move a path's offsets from the chord to the very middle of the ridge, and smooth them."""
    across = np.linspace(-_RIDGE_WIDTH, _RIDGE_WIDTH, 11)
    weights = _at(maps.middle, chord[:, None] + (offsets[:, None] + across)[..., None] * aside) ** 2
    offsets = offsets + weights @ across / (weights.sum(axis=1) + 1e-3)
    # Near the focus the arms' ridges run together, so the line goes straight there.
    near = _POINTS // 8
    offsets[:near] = np.linspace(0, offsets[near], near, endpoint=False)
    offsets[-1] = 0
    # Continuing the line along its slope keeps its two ends where they are.
    padded = np.pad(offsets, near, "reflect", reflect_type="odd")
    return scipy.ndimage.gaussian_filter1d(padded, _SMOOTHING)[near:-near]


def _distinct(arms: list[TracedArm]) -> tuple[TracedArm, ...]:
    """Of ends that lie along one arm, keep the strongest."""
    kept: list[TracedArm] = []
    for arm in sorted(arms, key=lambda arm: -arm.strength):
        if all(
            arm.chord @ other.chord < np.cos(_LEAST_ANGLE) * arm.length * other.length
            for other in kept
        ):
            kept.append(arm)
    return tuple(kept[:4])
