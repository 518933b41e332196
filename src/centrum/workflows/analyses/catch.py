"""The length frequencies of a table or a study."""

import numpy as np

from centrum.formats.tables.length_frequencies import Binning, empty_samples, in_classes, of_lengths
from centrum.formats.tables.names import ROLES, unit_of
from centrum.formats.tables.specimens import capture_dates
from centrum.formats.tables.units import factor
from centrum.outcomes import CentrumError, Exclusion
from centrum.report.findings import Catch
from centrum.workflows.analyses.sources.interface import Source


def read_catch(source: Source, how: Binning) -> Catch:
    """Return the length frequencies of a table, or of a study's specimens."""
    rows, counts = source.counted()
    table, column = rows.animals, rows.length_column(how.length)
    lengths = table.numbers(column, must_be="above zero")
    # A year alone dates a sample of classes, but not a single animal.
    parts = ("year",) if rows is not source else ("year", "month")
    days = (
        capture_dates(table, source.date_order, chosen=how.date, needs=parts)
        if how.dated or how.date
        else [None] * len(table)
    )
    dated = np.array([day is not None for day in days], bool)
    kept = ~np.isnan(lengths) & (dated | ~dated.any())
    labels = rows.labels() if not kept.all() else []
    exclusions = [
        Exclusion(labels[i], "no length" if np.isnan(lengths[i]) else "no date")
        for i in np.flatnonzero(~kept & (counts > 0)).tolist()
    ]
    sample_days = [day for day, keep in zip(days, kept.tolist(), strict=True) if keep and day]
    # Classes in a long table are widened as measured lengths are, so that the two agree.
    as_given = source.in_classes and (not how.width or bool(table.candidates("mid_length")))
    try:
        if source.in_classes and not as_given:
            in_classes(lengths[kept], counts[kept], [], how.width)
        count = in_classes if as_given else of_lengths
        frequencies = count(lengths[kept], counts[kept], sample_days, how.width)
    except CentrumError as error:
        raise CentrumError(f"{table.source}: {error}") from None
    if how.monthly or (how.monthly is None and not source.in_classes):
        frequencies = frequencies.by_month()
    label = source.length_label(column)
    unit = unit_of(label)
    if ROLES["mid_length"].rank(label) is not None:
        label = "Length" + f" ({unit})" * bool(unit)
    exclusions += empty_samples(counts[kept], sample_days)
    return Catch(
        frequencies,
        label,
        factor(unit, "cm") or 1.0,
        tuple(dict.fromkeys(exclusions)),
        source.filters,
    )
