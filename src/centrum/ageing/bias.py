"""One read against another, count by count: the table behind an age-bias plot."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit


def age_bias(reference: ArrayLike, other: ArrayLike) -> pd.DataFrame:
    """Summarise `other` at each count of `reference` (Campana, Annand and McMillan 1995).

    Only animals with both reads are used. The columns are count, n, min, max, mean, difference
    (mean minus count), se, lower and upper (95%, by Student's t), t, and p, which is adjusted by
    Holm's method. The last five are NaN with fewer than three animals, or no spread among them.
    """
    both = pd.DataFrame({"count": np.asarray(reference, float), "other": np.asarray(other, float)})
    table = both.dropna().groupby("count")["other"].agg(["size", "min", "max", "mean", "sem"])
    table = table.reset_index().rename(columns={"size": "n", "sem": "se"})
    table["difference"] = table["mean"] - table["count"]
    table["se"] = table["se"].where((table["n"] >= 3) & (table["max"] > table["min"]))
    df = np.maximum(table["n"].to_numpy(float) - 1, 1)
    reach = stdtrit(df, 0.975) * table["se"]
    table["lower"], table["upper"] = table["mean"] - reach, table["mean"] + reach
    table["t"] = table["difference"] / table["se"]
    ranked = pd.Series(2 * stdtr(df, -table["t"].abs().to_numpy(float))).dropna().sort_values()
    table["p"] = (ranked * np.arange(len(ranked), 0, -1)).cummax().clip(upper=1)
    return table
