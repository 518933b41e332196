"""Summaries of back-calculated lengths: the triangular table, Lee's phenomenon, the choice of model."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from centrum.regression import Estimate, linear_fit

_EARLY_BANDS = (1, 2, 3)


@dataclass(frozen=True)
class LeeTest:
    """The change of the length at one band for each further band that the animal lived to lay.

    Below 0 is Lee's phenomenon: old animals seem to have been smaller when young.
    """

    band: int
    n: int
    slope: Estimate
    p: float


def triangle(rows: pd.DataFrame) -> pd.DataFrame:
    """Return n and the mean length for each last_band and band, from id, band and length."""
    last = rows.groupby("id")["band"].transform("max").rename("last_band")
    return rows.groupby([last, "band"])["length"].agg(n="count", length="mean").reset_index()


def weighted_means(cells: pd.DataFrame) -> pd.DataFrame:
    """Return n and the mean length at each band, from a triangle's band, n and length."""
    sums = cells.assign(length=cells["length"] * cells["n"]).groupby("band")[["n", "length"]].sum()
    return sums.assign(length=sums["length"] / sums["n"]).reset_index()


def lee_tests(rows: pd.DataFrame) -> tuple[LeeTest, ...]:
    """Regress the length at each of the first three bands on the animal's last band."""
    known = rows.assign(last=rows.groupby("id")["band"].transform("max")).dropna(subset="length")
    tests = []
    for band in _EARLY_BANDS:
        own = known[known["band"] == band]
        if own["last"].nunique() > 2:
            line = linear_fit(own["length"], {"b": own["last"]})
            tests.append(
                LeeTest(band, line.n, line.coefficients["b"], line.coefficients["b"].p(line.df))
            )
    return tuple(tests)


def against_observed(results: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Compare each model's mean length at each band with the animals caught about then.

    The observed length at band i is halfway between the mean lengths at capture of animals with
    i - 1 and with i bands. Bands are weighted by how many such animals there are. The columns are
    model, bands (compared), mean_difference, rms_difference, birth_length and impossible (rows).
    """
    found = []
    for model, rows in results.items():
        animals = rows.groupby("id").agg(
            last=("band", "max"), length=("length_at_capture", "first")
        )
        caught = animals.groupby("last")["length"].agg(["mean", "size"])
        caught = caught.reindex(range(int(animals["last"].max()) + 1))
        means = rows.groupby("band")["length"].mean()
        both = pd.DataFrame(
            {
                "off": means - caught["mean"].rolling(2).mean(),
                "w": 1 / (1 / caught["size"]).rolling(2).sum(),
            }
        ).dropna()
        mean, square = (
            np.average(both["off"] ** power, weights=both["w"]) if len(both) else np.nan
            for power in (1, 2)
        )
        found.append(
            (
                model,
                len(both),
                mean,
                np.sqrt(square),
                means.get(0, np.nan),
                int(rows["impossible"].sum()),
            )
        )
    return pd.DataFrame(
        found,
        columns=[
            "model",
            "bands",
            "mean_difference",
            "rms_difference",
            "birth_length",
            "impossible",
        ],
    )
