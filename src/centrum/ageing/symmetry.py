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


def bowker(first: Floats, second: Floats) -> SymmetryTest:
    """Return Bowker's (1948) test of symmetry, as used by Hoenig, Morgan and Brown (1995).

    chi2 is the sum over a < b of (n_ab - n_ba)² / (n_ab + n_ba), with a degree of freedom for each
    pair of cells that is not empty. Missing and fractional reads have no cell and are left out.
    With no disagreement, chi2 is 0 and p is 1; with no animals, both are NaN.
    """
    whole = (first == np.round(first)) & (second == np.round(second))
    if not whole.any():
        return SymmetryTest(np.nan, 0, np.nan, 0)
    differ = whole & (first != second)
    a, b = first[differ], second[differ]
    _, cell = np.unique(
        np.minimum(a, b) * (b.max(initial=0) + a.max(initial=0) + 1) + np.maximum(a, b),
        return_inverse=True,
    )
    excess = np.bincount(cell, weights=np.sign(b - a))
    chi2 = float((excess**2 / np.bincount(cell)).sum())
    df = len(excess)
    return SymmetryTest(chi2, df, float(chdtrc(df, chi2)) if df else 1.0, int(whole.sum()))
