"""Checks on radii: the birth marks, and the vertebrae along the column."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from centrum.regression import Estimate, FTest, linear_fit


@dataclass(frozen=True)
class BirthMarks:
    """`trend_p` tests whether the birth radius changes with the animal's size; it should not.

    `outliers` lie over 3.5 robust standard deviations from the median. `newborn_radius` is the mean
    radius of animals with no band, which should be a little above that of the birth mark.
    """

    n: int
    radius: Estimate
    sd: float
    newborn_radius: float
    trend_p: float
    outliers: tuple[str, ...]


def check_birth_marks(radii: pd.DataFrame) -> BirthMarks | None:
    """Check the birth marks in a table of radii with one reading an animal; None with under three."""
    births = radii[radii["band"] == 0].dropna(subset=["radius", "edge_radius"])
    if births["edge_radius"].nunique() < 3:
        return None
    off = (births["radius"] - births["radius"].median()).abs()
    trend = linear_fit(births["radius"], {"b": births["edge_radius"]})
    unbanded = radii[~radii["id"].isin(radii["id"][radii["band"] > 0])].drop_duplicates("id")
    return BirthMarks(
        n=len(births),
        radius=Estimate.wald(births["radius"].mean(), births["radius"].sem(), len(births) - 1),
        sd=float(births["radius"].std()),
        newborn_radius=float(unbanded["edge_radius"].mean()),
        trend_p=trend.coefficients["b"].p(trend.df),
        outliers=tuple(
            births["id"][off > 3.5 * max(1.4826 * off.median(), 0.02 * births["radius"].median())]
        ),
    )


@dataclass(frozen=True)
class ColumnVariation:
    """`vertebrae` has the columns vertebra, n and relative_radius: against the animal's own mean.

    `test` is of the vertebra's position, in a two-way analysis of the log radius with the animal.
    """

    animals: int
    cv_percent: float
    vertebrae: pd.DataFrame
    test: FTest | None


def column_variation(radii: pd.DataFrame) -> ColumnVariation | None:
    """Compare vertebrae along the column, from id, vertebra and edge_radius; None if no animal has two."""
    if "vertebra" not in radii:
        return None
    named = radii[radii["vertebra"].fillna("") != ""].dropna(subset="edge_radius")
    each = named.groupby(["id", "vertebra"], sort=False)["edge_radius"].mean().reset_index()
    each = each[each.duplicated("id", keep=False)]
    if each.empty:
        return None
    of_animal = each.groupby("id")["edge_radius"]
    relative = (each["edge_radius"] / of_animal.transform("mean")).groupby(
        each["vertebra"], sort=False
    )
    table = relative.agg(n="size", relative_radius="mean").reset_index()
    table = table.sort_values(
        "vertebra", key=lambda names: pd.to_numeric(names, errors="coerce"), kind="stable"
    )
    both = (
        pd.get_dummies(each["vertebra"], dtype=float)
        .set_axis(range(len(table)), axis=1)
        .assign(y=np.log(each["edge_radius"]))
    )
    centred = (both - both.groupby(each["id"]).transform("mean")).to_numpy()
    beta, _, rank, _ = np.linalg.lstsq(centred[:, :-1], centred[:, -1], rcond=1e-10)
    df, residuals = len(each) - of_animal.ngroups, centred[:, -1] - centred[:, :-1] @ beta
    test = (
        FTest.between(centred[:, -1] @ centred[:, -1], df, residuals @ residuals, df - int(rank))
        if df > rank
        else None
    )
    return ColumnVariation(
        of_animal.ngroups, float(100 * (of_animal.std() / of_animal.mean()).mean()), table, test
    )
