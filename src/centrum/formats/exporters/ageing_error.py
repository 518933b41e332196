"""Counts written for the R package AgeingError."""

from pathlib import Path

import numpy as np
import pandas as pd

from centrum.formats.files import write_atomically
from centrum.outcomes import CentrumError


def write_ageing_error(path: Path, counts: pd.DataFrame) -> None:
    """Write AgeingError's .dat: a line for each distinct set of reads, with -999 for a missing one."""
    compared = counts.dropna(thresh=2)
    if compared.empty or (compared.fillna(0) % 1).any(axis=None):
        raise CentrumError("AgeingError needs animals with two or more whole counts.")
    sets = compared.fillna(-999).astype(int).value_counts().sort_index()
    oldest, readers = int(compared.max(axis=None)), range(1, counts.shape[1] + 1)
    # AgeingError wants its reference age strictly between the minus and the plus group.
    plus = max(oldest, 2)
    reference = int(np.clip(np.nanmedian(compared), 1, plus - 1))
    lines = [
        "Range_of_ages",
        f"0 {oldest + 5}",
        "",
        "Data_set_1",
        f"{len(sets)} # data lines",
        f"{len(readers)} # readers",
        f"0 {plus} {reference} # minus group, plus group, reference age",
        " ".join(map(str, readers)) + " # which readers; counts exclude the birth mark",
        *(" ".join(map(str, (n, *reads))) for reads, n in sets.items()),
    ]
    write_atomically(path, ("\n".join(lines) + "\n").encode())
