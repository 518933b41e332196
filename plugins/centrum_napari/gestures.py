"""A press, drag and release on the photograph or on the strip, turned into an edit."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from math import dist

from centrum.geometry import Point, in_frame
from centrum.outcomes import CentrumError
from centrum.study import Reading, edits
from centrum.study.reading import MarkKind
from centrum_napari.desk import Desk
from centrum_napari.tool import Tool

# In points of the screen: how near a click must be to a mark, and how far a hand may slip in one.
_GRAB, SLIP = 9, 4
_KINDS: dict[Tool, MarkKind] = {Tool.BAND: "band", Tool.BIRTH: "birth", Tool.CHECK: "check"}


class Gesture:
    """A click uses the tool. A drag moves the point under it; a right-click deletes that point."""

    def __init__(
        self, desk: Desk, tool: Tool, start: Point, px_per_point: float, *, right: bool
    ) -> None:
        assert desk.bench
        self._desk, self._tool, self._start, self._right = desk, tool, start, right
        self._reading = desk.bench.reading
        self._size = desk.bench.image_size
        self._reach = _GRAB * px_per_point
        marks = [mark.position for mark in self._reading.marks] if tool in _KINDS else []
        self._index = self._nearest(self._reading.axis if tool is Tool.AXIS else marks)
        self.holds_a_point = self._index is not None and not right

    def drag(self, point: Point) -> None:
        """Show what letting go here would do."""
        if self.holds_a_point and self._current():
            with suppress(CentrumError):
                self._desk.preview = self._moved(self._reading, point)
                self._desk.changed.emit()

    def release(self, point: Point, *, dragged: bool) -> None:
        """Make the edit."""
        desk, self._desk.preview = self._desk, None
        if not self._current():
            return
        if self.holds_a_point and dragged:
            desk.edit(partial(self._moved, point=point))
        elif self._right and self._index is not None:
            remove = edits.remove_axis_point if self._tool is Tool.AXIS else edits.remove_mark
            desk.edit(partial(remove, index=self._index))
        elif not (self._right or dragged):
            self._click()

    def _current(self) -> bool:
        """A key may have changed the reading, or the section, while the button was down."""
        return bool(
            self._desk.ready and self._desk.bench and self._desk.bench.reading == self._reading
        )

    def _click(self) -> None:
        desk, index, point = self._desk, self._index, self._start
        if self._tool is Tool.SCALE:
            with desk.acting():
                desk.scale_ends = [
                    *desk.scale_ends[: len(desk.scale_ends) % 2],
                    self._on_image(point),
                ]
        elif self._tool is Tool.AXIS:
            if index is None:
                desk.edit(lambda reading: edits.add_axis_point(reading, self._on_image(point)))
        elif index is not None and self._tool is Tool.BAND:
            desk.select(index)
        else:
            kind, desk.tool = _KINDS[self._tool], Tool.BAND
            candidates = desk.proposal.candidates if desk.proposal else ()
            if (promoted := self._nearest(candidates)) is not None:
                point = candidates[promoted]
            desk.edit(
                partial(edits.add_mark, point=point, kind=kind)
                if index is None
                else partial(edits.set_mark_kind, index=index, kind=kind)
            )

    def _moved(self, reading: Reading, point: Point) -> Reading:
        assert self._index is not None
        if self._tool is Tool.AXIS:
            return edits.move_axis_point(reading, self._index, self._on_image(point))
        return edits.move_mark(reading, self._index, point)

    def _nearest(self, places: Sequence[Point]) -> int | None:
        distances = [dist(place, self._start) for place in places]
        return (
            distances.index(min(distances)) if distances and min(distances) <= self._reach else None
        )

    def _on_image(self, point: Point) -> Point:
        if self._size and not in_frame(point, self._size, margin=0.01 * min(self._size)):
            raise CentrumError("That is outside the photograph.")
        return point
