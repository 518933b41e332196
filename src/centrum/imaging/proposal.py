"""What the proposer is told, and what it answers."""

from dataclasses import dataclass
from typing import Literal

from centrum.geometry import Point
from centrum.imaging.bands.evidence import Polarity
from centrum.imaging.bands.learned import Learned


@dataclass(frozen=True)
class Proposal:
    """Marks as (x, y) on the axis, from the focus outward. `bands` excludes the birth mark.

    A mark's confidence is the probability of a mark within a quarter of a gap of that place.
    `overall_confidence` is the probability that the section was located and that a reader's count
    is within one band, or 10%, of this one. `count_range` holds that count with 80% probability.
    `candidates` are the likeliest places that were not marked.
    If `readable` is false, `problem` says why; with no section found, there is no axis.
    `warnings` say what else to check, such as a focus outside the photograph.
    """

    axis: tuple[Point, ...] = ()
    birth_mark: Point | None = None
    bands: tuple[Point, ...] = ()
    confidence: tuple[float, ...] = ()
    readable: bool = False
    birth_confidence: float | None = None
    overall_confidence: float = 0.0
    candidates: tuple[Point, ...] = ()
    count_range: tuple[int, int] | None = None
    edge_type: Literal["opaque", "translucent"] | None = None
    polarity: Literal["dark", "light"] | None = None
    other_arms: tuple[tuple[Point, ...], ...] = ()
    problem: str | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Hints:
    """What is known beforehand. It never includes the animal's length or sex.

    `birth_radius_px` is the study's usual radius of the birth mark, at this image's scale.
    """

    polarity: Polarity = "auto"
    birth_mark: bool = True
    learned: Learned | None = None
    birth_radius_px: float | None = None
