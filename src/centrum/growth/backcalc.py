"""Lengths at earlier ages, from the radii of the bands."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from centrum.growth.length_radius import LengthRadius, fit_length_radius
from centrum.outcomes import CentrumError, Exclusion, some_of

MODELS = {
    "dahl-lea": "length × radius / edge radius",
    "fraser-lee": "a + (length − a) × radius / edge radius",
}
_WEAK_R_SQUARED = 0.8


@dataclass(frozen=True)
class BackCalculation:
    """Back-calculated lengths of `n` animals.

    `rows` has the columns id, band, radius, length, edge_radius and length_at_capture.
    """

    model: str
    n: int
    radius_unit: str
    intercept: float
    regression: LengthRadius | None
    rows: pd.DataFrame
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]


def back_calculate(
    radii: pd.DataFrame, model: str = "fraser-lee", *, intercept: float | None = None
) -> BackCalculation:
    """Return each animal's length when each of its bands formed (Francis 1990).

    With L and R the length and radius at capture, the length at a band of radius r is
    L r / R for ``"dahl-lea"``, and a + (L - a) r / R for ``"fraser-lee"``.

    Parameters
    ----------
    radii
        One row for each band, with the columns id, band (0 is the birth mark), radius,
        edge_radius and length. An animal with no marks is one row with band and radius missing.
        An animal without a length or an edge radius is left out, and named.
    intercept
        Fraser-Lee's a. By default it comes from the regression L = a + b R, with one point for
        each animal that has a band beyond the birth mark, as in RFishBC.

    Examples
    --------
    >>> shark = {"id": "A", "band": [1, 2], "radius": [4, 6], "edge_radius": 8, "length": 200}
    >>> back_calculate(pd.DataFrame(shark), "fraser-lee", intercept=20).rows["length"].tolist()
    [110.0, 155.0]
    """
    if model not in MODELS:
        raise CentrumError(f"There is no model '{model}'. Choose one of: {some_of(MODELS, 99)}.")
    if intercept is not None and model != "fraser-lee":
        raise CentrumError(f"{model} takes no intercept. Leave it out, or use fraser-lee.")
    usable, exclusions = _usable(radii)
    regression, warnings = None, []
    if model == "fraser-lee" and intercept is None:
        animals = usable[usable["band"] > 0].drop_duplicates("id")
        regression = fit_length_radius(
            animals["edge_radius"].to_numpy(), animals["length"].to_numpy()
        )
        warnings = _doubts_about(regression)
        intercept = regression.intercept.estimate
    a = intercept or 0.0
    rows = usable.rename(columns={"length": "length_at_capture"})
    rows.insert(
        3, "length", a + (rows["length_at_capture"] - a) * rows["radius"] / rows["edge_radius"]
    )
    return BackCalculation(
        model=model,
        n=rows["id"].nunique(),
        radius_unit=next(filter(None, radii[radii["edge_radius"].notna()].get("unit", ())), ""),
        intercept=a,
        regression=regression,
        rows=rows,
        exclusions=tuple(exclusions),
        warnings=(*warnings, *_doubts_about_rows(rows)),
    )


def _usable(radii: pd.DataFrame) -> tuple[pd.DataFrame, list[Exclusion]]:
    """Return the rows that give a length, by animal and band, and who or what does not."""
    rows = (
        radii[["id", "band", "radius", "edge_radius", "length"]]
        .reset_index(drop=True)
        .astype({"id": str, "band": float, "radius": float, "edge_radius": float, "length": float})
    )
    _refuse(rows, rows["band"].notna() & rows.duplicated(["id", "band"]), "the same band twice")
    _refuse(rows, rows["band"].isna() & rows["radius"].notna(), "a radius with no band number")
    _refuse(
        rows, (rows[["radius", "edge_radius", "length"]] <= 0).any(axis=1), "a size of 0 or less"
    )
    by_animal = rows.groupby("id", sort=False)
    for column, fault in (("length", "two lengths"), ("edge_radius", "two edge radii")):
        _refuse(rows, by_animal[column].transform("nunique") > 1, fault)
        rows[column] = by_animal[column].transform("first")
    exclusions = []
    for lacking, reason in (
        (rows["radius"].isna().groupby(rows["id"]).transform("all"), "no band or birth mark"),
        (rows["length"].isna(), "no length"),
        (rows["edge_radius"].isna(), "no edge radius"),
    ):
        exclusions += [
            Exclusion(name, reason) for name in rows["id"][lacking.loc[rows.index]].unique()
        ]
        rows = rows[~lacking.loc[rows.index]]
    gaps = rows[rows["radius"].isna() & rows["band"].notna()]
    exclusions += [Exclusion(f"{r.id} band {r.band:g}", "no radius") for r in gaps.itertuples()]
    rows = rows.dropna(subset="radius").astype({"band": int})
    order = pd.DataFrame({"animal": pd.factorize(rows["id"])[0], "band": rows["band"].to_numpy()})
    return rows.iloc[order.sort_values(["animal", "band"]).index].reset_index(drop=True), exclusions


def _refuse(rows: pd.DataFrame, faulty: pd.Series, fault: str) -> None:
    if faulty.any():
        raise CentrumError(
            f"These animals have {fault}: {some_of(rows['id'][faulty].unique())}. "
            "Correct their rows, so that each animal has one reading."
        )


def _doubts_about(regression: LengthRadius) -> list[str]:
    if regression.slope.estimate <= 0:
        raise CentrumError(
            f"Length falls as radius grows (a negative slope, {regression.slope.estimate:.3g}), "
            "so lengths cannot be back-calculated. Check the scales, and that each length "
            "belongs to its vertebra."
        )
    if regression.r_squared < _WEAK_R_SQUARED:
        return [
            f"Radius explains little of length (R² = {regression.r_squared:.2f}), so the intercept "
            f"({regression.intercept.estimate:.1f}) and the early lengths are doubtful. "
            "Add small animals, or give a known intercept."
        ]
    return []


def _doubts_about_rows(rows: pd.DataFrame) -> Sequence[str]:
    checks = {
        "A band lies beyond the edge": rows["radius"] > rows["edge_radius"] * (1 + 1e-9),
        "Radii do not grow with the band number": rows.groupby("id")["radius"].diff() <= 0,
        "A back-calculated length is 0 or less": rows["length"] <= 0,
        "A back-calculated length exceeds the length at capture": (
            rows["length"] > rows["length_at_capture"] * (1 + 1e-9)
        ),
    }
    return [
        f"{fault} in {some_of(rows['id'][found].unique())}. Check these readings."
        for fault, found in checks.items()
        if found.any()
    ]
