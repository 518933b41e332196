"""The ageing error of a study's or a table's readers."""

import numpy as np
import pandas as pd

from centrum.ageing import ageing_error
from centrum.report.findings import ErrorFindings

# With two reads, what is told is only how far they are from each other.
_READS_FOR_OWN_CV = 3
_FEWEST_UNASKED, _FEW_ANIMALS = 10, 30
# A difference in AIC.
_CLEARLY = 10
_LINEAR = "all alike, linear SD"


def analyse_error(counts: pd.DataFrame, max_age: int | None = None) -> ErrorFindings:
    """Fit the readers as alike, and then each with a bias and, given three, an imprecision of their own."""
    counts = counts.loc[:, counts[counts.count(axis=1) > 1].count() > 0] if len(counts) else counts
    alike = ageing_error(counts, max_age=max_age)
    own_cv = len(counts.columns) >= _READS_FOR_OWN_CV
    apart = ageing_error(counts, biased=True, own_cv=own_cv, max_age=max_age)
    warnings = [
        f"{name} counts {abs(own.bias.estimate - 1):.0%} {'more' if own.bias.estimate > 1 else 'fewer'} "
        f"than {counts.columns[0]}. The shared matrix takes that for imprecision."
        for name, own in apart.readers.items()
        if own.bias.lower > 1 or own.bias.upper < 1
    ]
    if alike.n < _FEW_ANIMALS:
        warnings.append(f"Only {alike.n} animals were read twice, so the ageing error is rough.")
    linear = ageing_error(counts, shape="linear", max_age=max_age)
    if alike.aic - linear.aic < _CLEARLY:
        return ErrorFindings(alike, apart, own_cv, tuple(warnings))
    oldest = int(np.nanmax(counts))
    warnings.append(
        f"The error is not in proportion to the count, so no one CV fits. Its SD is about "
        f"{linear.sd[1]:.2f} bands at a count of 1, and {linear.sd[oldest]:.2f} at {oldest}. Use the "
        f"matrix '{_LINEAR}' that 'centrum age error --out' writes."
    )
    return ErrorFindings(alike, apart, own_cv, tuple(warnings), linear)


def shows_error(counts: pd.DataFrame) -> bool:
    """Say whether reads are worth fitting unasked: enough animals were read twice, and some reads differ."""
    twice = np.floor(counts.dropna(thresh=2))
    return len(twice) >= _FEWEST_UNASKED and bool((twice.max(axis=1) > twice.min(axis=1)).any())


def matrix_rows(found: ErrorFindings) -> pd.DataFrame:
    """Return the shared matrix and each reader's: a row for each true age, and a column for each count."""
    fits = {"all alike": found.alike, _LINEAR: found.linear}
    shared = {name: next(iter(fit.readers.values())) for name, fit in fits.items() if fit}
    return pd.concat(
        pd.DataFrame({"reader": name, "true_age": range(len(own.sd)), "sd": own.sd.round(6)}).join(
            pd.DataFrame(own.matrix.round(8)).add_prefix("count_")
        )
        for name, own in [*shared.items(), *found.apart.readers.items()]
    )
