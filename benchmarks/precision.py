"""Precision on a very large table."""

import numpy as np

from benchmarks.measure import figure, seconds
from centrum.ageing import precision


def run():
    rng = np.random.default_rng(0)
    ages = rng.integers(0, 25, 100_000)
    reads = {name: np.maximum(ages + rng.integers(-1, 2, len(ages)), 0) for name in "ABC"}
    figure(
        "100,000 animals by 3 reads, no bootstrap",
        f"{seconds(lambda: precision(reads)):.3f} s",
        "0.09 s (FSA: 9.2 s)",
    )
