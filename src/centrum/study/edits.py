"""The changes a reader can make. Each returns a new reading and leaves the old one whole."""

from collections.abc import Sequence
from itertools import pairwise
from math import dist

from centrum.geometry import Axis, Point, as_points
from centrum.outcomes import CentrumError
from centrum.study.reading import Mark, MarkKind, Measure, Reading

# A click farther from the axis than this share of its length is a slip, not a mark.
_REACH = 0.15
_SAME_PLACE_PX = 0.5


def with_axis(reading: Reading, points: Sequence[Point]) -> Reading:
    """Replace the axis. Marks move to the nearest place on the new one."""
    axis = as_points(points)
    if len(axis) < 2:
        if reading.marks:
            raise CentrumError("Marks need a focus and an edge. Drag the point, or start again.")
        return reading.edited(axis=axis, bare_count=None, bare_radii=None)
    places = Axis(axis).snap([mark.position for mark in reading.marks])
    marks = [mark.replace(position=p) for mark, p in zip(reading.marks, places, strict=True)]
    return _with_marks(reading, marks, axis=axis)


def add_axis_point(reading: Reading, point: Point) -> Reading:
    """Add the focus first; later, a bend or a new edge, whichever lengthens the axis least."""
    axis = list(reading.axis)
    if not axis:
        return with_axis(reading, [point])
    detours = [dist(a, point) + dist(point, b) - dist(a, b) for a, b in pairwise(axis)]
    detours.append(dist(axis[-1], point))
    axis.insert(detours.index(min(detours)) + 1, point)
    return with_axis(reading, axis)


def move_axis_point(reading: Reading, index: int, point: Point) -> Reading:
    """Move the focus, a bend or the edge."""
    return with_axis(reading, [*reading.axis[:index], point, *reading.axis[index + 1 :]])


def remove_axis_point(reading: Reading, index: int) -> Reading:
    """Remove the focus, a bend or the edge."""
    return with_axis(reading, [*reading.axis[:index], *reading.axis[index + 1 :]])


def cleared(reading: Reading) -> Reading:
    """Remove the axis and all marks."""
    return reading.edited(axis=(), marks=())


def add_mark(reading: Reading, point: Point, kind: MarkKind = "band") -> Reading:
    """Put a mark on the axis beside `point`. A new birth mark or tag replaces the old one."""
    axis = axis_of(reading)
    (place,) = axis.snap([point])
    if dist(place, point) > _REACH * axis.length:
        raise CentrumError("That is far from the axis. Click where the band crosses it.")
    return _with_new_mark(reading, reading.marks, Mark(position=place, kind=kind))


def move_mark(reading: Reading, index: int, point: Point) -> Reading:
    """Slide a mark along the axis. A proposed mark is flagged as moved."""
    mark = reading.marks[index]
    (place,) = axis_of(reading).snap([point])
    origin = "placed" if mark.origin == "placed" else "moved"
    moved = Mark(position=place, kind=mark.kind, origin=origin)
    return _with_new_mark(reading, _without(reading, index), moved)


def set_mark_kind(reading: Reading, index: int, kind: MarkKind) -> Reading:
    """Turn a mark into a band, a check, or the birth mark (which replaces the old one).

    A proposed mark is flagged as moved, since it is now the reader's.
    """
    mark = reading.marks[index]
    changed = Mark(
        position=mark.position, kind=kind, origin="placed" if mark.origin == "placed" else "moved"
    )
    return _with_new_mark(reading, _without(reading, index), changed)


def remove_mark(reading: Reading, index: int) -> Reading:
    """Delete a mark."""
    return reading.edited(marks=_without(reading, index))


def with_measure(reading: Reading, name: str, ends: tuple[Point, Point] | None) -> Reading:
    """Set the measure with this name, or with no `ends` remove it."""
    if ends and dist(*ends) < 1:
        raise CentrumError("Those two clicks are in one place. Click each end of what you measure.")
    others = [own for own in reading.measures if own.name.casefold() != name.casefold()]
    return reading.edited(measures=[*others, *([Measure(name=name, ends=ends)] if ends else [])])


def axis_of(reading: Reading) -> Axis:
    """Return the reading's axis, or say how to draw one."""
    if not reading.has_axis:
        raise CentrumError("There is no axis yet. Click the focus, then the edge.")
    return Axis(reading.axis)


def _without(reading: Reading, index: int) -> list[Mark]:
    return [mark for i, mark in enumerate(reading.marks) if i != index]


def _with_new_mark(reading: Reading, others: Sequence[Mark], new: Mark) -> Reading:
    kept = [mark for mark in others if not (mark.kind == new.kind and new.kind in ("birth", "tag"))]
    return _with_marks(reading, [*kept, new])


def _with_marks(reading: Reading, marks: Sequence[Mark], **changes: object) -> Reading:
    changed = reading.edited(marks=marks, **changes)
    # One mark hidden under another would be counted without being seen. A tag may lie on a band.
    counted = [mark for mark in changed.marks if mark.kind != "tag"]
    if any(dist(a.position, b.position) < _SAME_PLACE_PX for a, b in pairwise(counted)):
        raise CentrumError("That would put two marks in the same place. Delete one first.")
    return changed
