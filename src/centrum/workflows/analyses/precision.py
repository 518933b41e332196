"""Precision."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from centrum.ageing import Precision, precision
from centrum.ageing.composition import class_of, round_width
from centrum.outcomes import Exclusion
from centrum.report.findings import PrecisionFindings
from centrum.workflows.analyses.sources.interface import Source
from centrum.workflows.analyses.sources.study import StudySource


def analyse_precision(
    source: Source,
    reads: Sequence[str] = (),
    *,
    length: str | None = None,
    bootstrap: int = 0,
    seed: int = 0,
) -> PrecisionFindings:
    """Compare the named reads; in a study, by default, every reader and round."""
    found = source.reads(reads)
    table = source.animals
    units = {table.unit(name) for name in found.counts if name in table.columns}
    for unit in sorted(units & {"months", "days"}):
        source.warnings.append(f"The reads are in {unit}, so 'within 1' means one {unit[:-1]}.")

    def of(counts: pd.DataFrame) -> Precision:
        result = precision(counts, list(counts.index), bootstrap=bootstrap, seed=seed)
        exclusions = (
            replace(e, reason=found.reasons.get(e.id, e.reason)) for e in result.exclusions
        )
        return replace(result, exclusions=tuple(exclusions))

    column = source.length_column(length) if length or isinstance(source, StudySource) else None
    lengths = source.animals.numbers(column, must_be="above zero")[~found.assisted]
    counts = found.counts[~found.assisted]
    assisted = found.counts[found.assisted]
    width = round_width(lengths, 5)
    classes = class_of(lengths, width)
    apart = [Exclusion(name, "proposals were shown; reported apart") for name in assisted.index]
    unassisted = of(counts)
    return PrecisionFindings(
        unassisted=replace(unassisted, exclusions=(*unassisted.exclusions, *apart)),
        assisted=of(assisted) if apart else None,
        by_length={
            f"{low:g} to <{low + width:g}": of(counts[classes == low])
            for low in np.unique(classes[~np.isnan(classes)])
        },
        counts=counts,
        assisted_counts=assisted,
    )
