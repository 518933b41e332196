"""The lengths in a table, counted by class and by sample."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from math import ceil, isclose
from pathlib import Path

import numpy as np

from centrum.ageing.composition import round_width
from centrum.formats.tables.meaning.structure import even_step
from centrum.formats.tables.writing import write_csv
from centrum.geometry import Floats
from centrum.outcomes import CentrumError, Exclusion
from centrum.stock import Frequencies

_USUAL_CLASSES, _MOST_CLASSES = 36, 2000


@dataclass(frozen=True)
class Binning:
    """`monthly` pools the samples of each month; by default only those of measured animals.

    A job that is not `dated` pools all the samples, and has no use for their dates.
    """

    length: str | None = None
    date: str | None = None
    width: float | None = None
    monthly: bool | None = None
    dated: bool = True


def in_classes(
    middles: Floats, counts: Floats, days: Sequence[date], width: float | None
) -> Frequencies:
    """Count rows that are already classes. A class that no row has is empty."""
    step = even_step(middles, with_gaps=True)
    if not step or np.ptp(middles) > _MOST_CLASSES * step:
        raise CentrumError(
            "Length classes must be three or more, and equally wide. Check their lengths."
        )
    places = ((middles - middles.min()) / step).round().astype(int)
    found = _counted(places, middles.min() + step * np.arange(places.max() + 1), counts, days)
    return found.widened(width) if width else found


def of_lengths(
    lengths: Floats, counts: Floats, days: Sequence[date], width: float | None
) -> Frequencies:
    """Count measured lengths into classes, which are never finer than the measuring was."""
    step = even_step(lengths)
    if not width:
        width = round_width(lengths, _USUAL_CLASSES)
        width = step * ceil(width / step - 1e-6) if step else width
    if step and step != 1 and isclose(width, step):
        return in_classes(lengths, counts, days, None)
    places = np.floor(lengths / width + 1e-9).astype(int)
    if not len(places) or np.ptp(places) > _MOST_CLASSES:
        raise CentrumError(
            f"The sample is empty, or spans over {_MOST_CLASSES} classes. Check the lengths and the "
            "width."
        )
    middles = (np.arange(places.min(), places.max() + 1) + 0.5) * width
    return _counted(places - places.min(), middles, counts, days)


def empty_samples(counts: Floats, days: Sequence[date]) -> list[Exclusion]:
    """Name the dates on which nothing was caught."""
    caught = {day for day, count in zip(days, counts.tolist(), strict=False) if count}
    return [Exclusion(str(day), "an empty sample") for day in sorted(set(days) - caught)]


def write_frequencies(path: Path, frequencies: Frequencies) -> None:
    """Write a class-by-sample CSV, as TropFishR and FiSAT lay it out."""
    rows = np.column_stack([frequencies.mid_lengths, frequencies.counts]).tolist()
    write_csv(
        path,
        ["mid_length", *(map(str, frequencies.dates) if frequencies.dates else ["catch"])],
        rows,
    )


def _counted(
    places: np.ndarray, middles: Floats, counts: Floats, days: Sequence[date]
) -> Frequencies:
    samples = sorted(set(days))
    column = {day: i for i, day in enumerate(samples)}
    totals = np.zeros((len(middles), max(len(samples), 1)))
    np.add.at(totals, (places, np.array([column[day] for day in days] or 0)), counts)
    caught = np.asarray(totals.any(axis=0) | ~totals.any())
    kept = tuple(day for day, own in zip(samples, caught, strict=False) if own)
    return Frequencies(middles.round(9), totals[:, caught], kept)
