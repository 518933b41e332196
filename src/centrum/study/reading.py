"""One reader's interpretation of one section."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from math import dist
from typing import Literal, Self

from pydantic import (
    Field,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    ValidationInfo,
    field_validator,
    model_validator,
)

from centrum.geometry import Axis, Point, follow_the_line
from centrum.outcomes import CentrumError
from centrum.study.frozen import Frozen

MOST_POINTS = 1000
_CLEAR_OF_FOCUS_PX = 0.5
AUTO = "auto"
CONSENSUS = "consensus"
# Draws the axes that a trial shares. Its readings are never counts.
AXIS = "axis"

MarkKind = Literal["birth", "band", "check", "tag"]
RadiusConvention = Literal["straight", "along_axis"]
EdgeType = Literal["opaque", "translucent"]
Readability = Literal["good", "fair", "poor", "unreadable"]


class Mark(Frozen):
    """A point on the axis, ``(x, y)`` in pixels. A band mark stands for one band pair.

    A tag is the line that oxytetracycline or calcein left. Like a check, it is no band.
    """

    position: Point
    kind: MarkKind = "band"
    origin: Literal["placed", "proposed", "moved"] = "placed"
    confidence: float | None = Field(None, ge=0, le=1)


class Measure(Frozen):
    """A named straight distance on the photograph, such as the centrum's diameter."""

    name: str = Field(min_length=1)
    ends: tuple[Point, Point]

    @property
    def length_px(self) -> float:
        """The distance between its ends."""
        return dist(*self.ends)


class Radii(Frozen):
    """Distances from the focus to the birth mark, each counted band, the edge, and any tag."""

    unit: Literal["mm", "px"]
    birth: PositiveFloat | None = None
    bands: tuple[PositiveFloat, ...] = Field((), max_length=MOST_POINTS)
    edge: PositiveFloat | None = None
    tag: PositiveFloat | None = None


class Reading(Frozen):
    """An axis with marks on it or, where there is no image, a bare count or bare radii.

    Marks are kept in order from the focus, whatever order they were given in.
    A band between the focus and the birth mark was laid down before birth and is not counted.
    It is `assisted` if proposals were shown, and `blind` if it was saved in an open trial.
    """

    section: str = Field(min_length=1)
    reader: str = Field(min_length=1)
    round: PositiveInt = 1
    axis: tuple[Point, ...] = Field((), max_length=MOST_POINTS)
    marks: tuple[Mark, ...] = Field((), max_length=MOST_POINTS)
    bare_count: NonNegativeInt | None = None
    bare_radii: Radii | None = None
    edge_type: EdgeType | None = None
    readability: Readability | None = None
    unreadable_reason: str = ""
    note: str = ""
    finished: bool = False
    assisted: bool = False
    blind: bool = False
    image_size: tuple[PositiveInt, PositiveInt] | None = None
    image_id: str = ""
    saved_at: datetime | None = None
    measures: tuple[Measure, ...] = Field((), max_length=MOST_POINTS)

    @field_validator("marks")
    @classmethod
    def _order_marks(cls, marks: tuple[Mark, ...], info: ValidationInfo) -> tuple[Mark, ...]:
        if not marks or "axis" not in info.data:
            return marks
        kinds = [mark.kind for mark in marks]
        if kinds.count("birth") > 1 or kinds.count("tag") > 1:
            raise CentrumError(
                "A reading has one birth mark at most, and one tag. Remove the others."
            )
        positions = [mark.position for mark in marks]
        if follow_the_line(info.data["axis"], positions, _CLEAR_OF_FOCUS_PX):
            return marks
        distances = Axis(info.data["axis"]).along(positions)
        if distances.min() < _CLEAR_OF_FOCUS_PX:
            raise CentrumError("That would put a mark on the focus. Marks lie outward of it.")
        return tuple(marks[i] for i in distances.argsort(kind="stable"))

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        if len(self.axis) > 1 and not self.marks:
            Axis(self.axis)
        sources = bool(self.axis) + (self.bare_count is not None) + (self.bare_radii is not None)
        if sources > 1:
            raise CentrumError("A reading holds an axis, a bare count or bare radii: keep one.")
        if self.bare_radii and any(b <= a for a, b in pairwise(self.bare_radii.bands)):
            raise CentrumError("Band radii must grow from the focus outward. Put them in order.")
        if self.finished and not (self.has_axis or self.unreadable) and self.count is None:
            raise CentrumError(
                "There is nothing to save yet. Click the focus and the edge, "
                "or set the readability to unreadable."
            )
        return self

    def edited(self, **changes: object) -> Self:
        """Return a draft with some fields changed: an edit is not finished until it is saved."""
        return self.replace(finished=False, saved_at=None, blind=False, **changes)

    @property
    def has_axis(self) -> bool:
        """Whether both the focus and the edge are placed."""
        return len(self.axis) > 1

    @property
    def unreadable(self) -> bool:
        """Whether the reader judged that the section gives no count."""
        return self.readability == "unreadable"

    @property
    def band_numbers(self) -> tuple[int | None, ...]:
        """For each mark: 0 for the birth mark, 1, 2, ... for bands, None if it is not counted."""
        kinds = [mark.kind for mark in self.marks]
        birth = _counted_from(kinds)
        return tuple(
            None if kind in ("check", "tag") or i < birth else kinds[birth : i + 1].count("band")
            for i, kind in enumerate(kinds)
        )

    @property
    def count(self) -> int | None:
        """Band pairs beyond the birth mark; None if unreadable or not begun."""
        if self.unreadable:
            return None
        if self.has_axis:
            kinds = [mark.kind for mark in self.marks]
            return kinds[_counted_from(kinds) :].count("band")
        return len(self.bare_radii.bands) if self.bare_radii else self.bare_count

    @property
    def bands_after_tag(self) -> int | None:
        """Band pairs beyond the chemical tag; None if no tag is marked."""
        kinds = [mark.kind for mark in self.marks]
        if self.unreadable or "tag" not in kinds:
            return None
        return sum(map(bool, self.band_numbers[kinds.index("tag") :]))

    @property
    def lacks_birth_mark(self) -> bool:
        """Whether bands are marked but no birth mark, so that the count may be one too high."""
        return (
            self.has_axis and bool(self.count) and all(mark.kind != "birth" for mark in self.marks)
        )

    def radii(
        self, convention: RadiusConvention = "straight", mm_per_px: float | None = None
    ) -> Radii | None:
        """Return the radii: in mm given a scale, else in pixels. None for a bare count.

        Examples
        --------
        >>> bent = Reading(section="1", reader="a", axis=[(0, 0), (30, 40), (30, 100)])
        >>> round(bent.radii("straight").edge, 1), bent.radii("along_axis").edge
        (104.4, 110.0)
        """
        if self.unreadable:
            return None
        if not self.has_axis:
            return self.bare_radii
        axis = Axis(self.axis)
        distances = [*axis.along([mark.position for mark in self.marks]), axis.length]
        pixels = axis.straight(distances) if convention == "straight" else distances
        *of_marks, edge = (float(radius) * (mm_per_px or 1.0) for radius in pixels)
        numbered = list(zip(self.band_numbers, of_marks, strict=True))
        return Radii(
            unit="mm" if mm_per_px else "px",
            birth=next((radius for number, radius in numbered if number == 0), None),
            bands=tuple(radius for number, radius in numbered if number),
            edge=edge,
            tag=next(
                (r for m, r in zip(self.marks, of_marks, strict=True) if m.kind == "tag"), None
            ),
        )


def _counted_from(kinds: Sequence[str]) -> int:
    """Return the place of the first mark that is counted: the birth mark, if there is one."""
    return kinds.index("birth") if "birth" in kinds else 0
