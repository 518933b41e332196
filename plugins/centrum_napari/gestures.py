"""A press, drag and release on the photograph or on the strip, turned into an edit."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from math import dist

from centrum.geometry import Point, in_frame
from centrum.outcomes import CentrumError
from centrum.study import Reading, edits
from centrum_napari.controller import Controller
from centrum_napari.tool import MARK_KINDS, Tool

# In points of the screen: how near a click must be to a mark, and how far a hand may slip in one.
_GRAB, SLIP = 9, 4


class Gesture:
    """A click uses the tool. A drag moves the point under it; a right-click deletes that point."""

    def __init__(
        self, controller: Controller, tool: Tool, start: Point, px_per_point: float, *, right: bool
    ) -> None:
        assert controller.bench
        self._controller, self._tool, self._start, self._right = controller, tool, start, right
        self._reading = controller.bench.reading
        self._size = controller.bench.image_size
        self._reach = _GRAB * px_per_point
        marks = [mark.position for mark in self._reading.marks] if tool in MARK_KINDS else []
        self._index = self._nearest(self._reading.axis if tool is Tool.AXIS else marks)
        self.holds_a_point = self._index is not None and not right

    def drag(self, point: Point) -> None:
        """Show what letting go here would do."""
        if self.holds_a_point and self._current():
            with suppress(CentrumError):
                self._controller.preview = self._moved(self._reading, point)
                self._controller.changed.emit()

    def release(self, point: Point, *, dragged: bool) -> None:
        """Make the edit."""
        controller, self._controller.preview = self._controller, None
        if not self._current():
            return
        if self.holds_a_point and dragged:
            controller.edit(partial(self._moved, point=point))
        elif self._right and self._index is not None:
            remove = edits.remove_axis_point if self._tool is Tool.AXIS else edits.remove_mark
            controller.edit(partial(remove, index=self._index))
        elif not (self._right or dragged):
            self._click()
            controller.note_click(self._reading)
        if controller.reading != self._reading and self._tool is not Tool.RULER:
            controller.edited_by_hand.emit()

    def _current(self) -> bool:
        """A key may have changed the reading, or the section, while the button was down."""
        return bool(
            self._controller.ready
            and self._controller.bench
            and self._controller.bench.reading == self._reading
        )

    def _click(self) -> None:
        controller, index, point = self._controller, self._index, self._start
        if self._tool is Tool.SCALE:
            with controller.acting():
                controller.scale_ends = [
                    *controller.scale_ends[: len(controller.scale_ends) % 2],
                    self._on_image(point),
                ]
        elif self._tool is Tool.RULER:
            self._measure(point)
        elif self._tool is Tool.AXIS:
            if index is None:
                controller.edit(
                    lambda reading: edits.add_axis_point(reading, self._on_image(point))
                )
        elif index is not None and self._tool is Tool.BAND:
            controller.select(index)
        else:
            kind, controller.tool = MARK_KINDS[self._tool], Tool.BAND
            candidates = controller.proposal.candidates if controller.proposal else ()
            if kind == "tag":
                # A tag may lie on a band, which must stay one.
                index = None
            elif (promoted := self._nearest(candidates)) is not None:
                point = candidates[promoted]
            controller.edit(
                partial(edits.add_mark, point=point, kind=kind)
                if index is None
                else partial(edits.set_mark_kind, index=index, kind=kind)
            )

    def _measure(self, point: Point) -> None:
        controller = self._controller
        with controller.acting():
            if not controller.measure_name:
                raise CentrumError("Type what you measure, such as 'centrum diameter', first.")
            controller.scale_ends = [*controller.scale_ends[:1], self._on_image(point)]
            if len(controller.scale_ends) == 2 and controller.bench:
                (start, end), controller.scale_ends = controller.scale_ends, []
                controller.tool = Tool.BAND if self._reading.has_axis else Tool.AXIS
                controller.bench.apply(
                    edits.with_measure(self._reading, controller.measure_name, (start, end))
                )
                controller.message = (
                    f"Measured the {controller.measure_name}. It is saved with the reading."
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
