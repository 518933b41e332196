"""Tests of whether two reads differ systematically."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from centrum.geometry import Floats


@dataclass(frozen=True)
class SymmetryTest:
    """A chi-squared test on the agreement table of `n` animals. A small p means bias."""

    chi2: float
    df: int
    p: float
    n: int


def symmetry_tests(first: Floats, second: Floats) -> dict[str, SymmetryTest]:
    """Return the tests of Hoenig, Morgan and Brown (1995) and Evans and Hoenig (1998), by name.

    Each sums (above - below)² / (above + below) over groups of cells that mirror one another across
    the table's diagonal: every pair of cells for Bowker, every size of difference for Evans-Hoenig,
    and all together for McNemar, whose continuity corrections take 0.5 or 1 from |above - below|.
    Fractional reads have no cell and are left out. With no disagreement, McNemar is undefined, and
    the others have chi2 0 and p 1.
    """
    whole = (first == np.round(first)) & (second == np.round(second))
    n = int(whole.sum())
    differ = whole & (first != second)
    lower, difference = np.minimum(first, second)[differ], (second - first)[differ]
    size, sign = np.abs(difference), np.sign(difference)

    def test(chi2: float, df: int) -> SymmetryTest:
        if not n:
            return SymmetryTest(np.nan, 0, np.nan, 0)
        return SymmetryTest(float(chi2), df, float(chdtrc(df, chi2)) if df else 1.0, n)

    def grouped(keys: Floats) -> SymmetryTest:
        small = keys.max(initial=0) < 1e6
        group = keys.astype(int) if small else np.unique(keys, return_inverse=True)[1]
        totals = np.bincount(group)
        excess = np.bincount(group, sign)[totals > 0]
        return test((excess**2 / totals[totals > 0]).sum(), len(excess))

    def mcnemar(correction: float) -> SymmetryTest:
        return test((abs(sign.sum()) - correction) ** 2 / len(sign) if len(sign) else np.nan, 1)

    return {
        "bowker": grouped(lower * (size.max(initial=0) + 1) + size),
        "evans_hoenig": grouped(size),
        "mcnemar": mcnemar(0),
        "mcnemar_yates": mcnemar(0.5),
        "mcnemar_edwards": mcnemar(1),
    }
