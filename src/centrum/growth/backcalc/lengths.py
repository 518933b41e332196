"""Lengths at earlier ages, from the radii of the bands."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from centrum.geometry import Floats
from centrum.growth.backcalc.models import MODELS, Bands, model_name
from centrum.outcomes import CentrumError, Exclusion, naming, some_of
from centrum.regression import LinearFit, linear_fit

_WEAK_R_SQUARED = 0.8
_OTHER_UNIT = 3


@dataclass(frozen=True)
class BackCalculation:
    """Back-calculated lengths of `n` animals.

    `rows` has the columns id, band, radius, length, edge_radius, length_at_capture and impossible:
    true where the length is undefined, 0 or less, or for a proportional model above that at capture.
    `regression` is the straight line of length on radius, for a model that rests on a regression.
    `again` gives the lengths anew with the animals, in their order, drawn so many times each.
    `rival` holds Fraser-Lee's lengths with the intercept from the regression of radius on length.
    Both measures scatter, so the true intercept lies somewhere between the two regressions'.
    """

    model: str
    n: int
    radius_unit: str
    coefficients: Mapping[str, float]
    regression: LinearFit | None
    rows: pd.DataFrame
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    again: Callable[[np.ndarray], Floats] = field(repr=False)
    rival: Floats | None = field(default=None, repr=False)


def back_calculate(
    radii: pd.DataFrame,
    model: str = "fraser-lee",
    *,
    intercept: float | None = None,
    birth_length: float | None = None,
    birth_radius: float | None = None,
) -> BackCalculation:
    """Return each animal's length when each of its bands formed.

    The models and their formulas are in `centrum.growth.backcalc.models.MODELS`. A regression has
    one point for each animal that has a band beyond the birth mark, as in RFishBC.

    Parameters
    ----------
    radii
        One row for each band, with the columns id, band (0 is the birth mark), radius,
        edge_radius and length. An animal with no marks is one row with band and radius missing.
        An animal without a length or an edge radius is left out, and named.
    birth_radius
        By default the mean radius of the birth marks.

    Examples
    --------
    >>> shark = {"id": "A", "band": [1, 2], "radius": [4, 6], "edge_radius": 8, "length": 200}
    >>> back_calculate(pd.DataFrame(shark), "fraser-lee", intercept=20).rows["length"].tolist()
    [110.0, 155.0]
    """
    name = model_name(model)
    spec = MODELS[name]
    given = {"intercept": intercept, "birth_length": birth_length, "birth_radius": birth_radius}
    for constant, value in given.items():
        if value is not None and (constant not in spec.constants or not np.isfinite(value)):
            raise CentrumError(
                f"{name} cannot use this {constant.replace('_', ' ')}. Leave it out, or choose another model."
            )
    rows, exclusions = _usable(radii)
    if birth_radius is None and (rows["band"] == 0).any():
        given["birth_radius"] = float(rows["radius"][rows["band"] == 0].mean())
    i, r, length, edge = (
        rows[column].to_numpy(float) for column in ("band", "radius", "length", "edge_radius")
    )
    count = rows.groupby("id")["band"].transform("max").to_numpy(float)
    animal = pd.factorize(rows["id"])[0]
    points = np.flatnonzero((i == count) & (count > 0))

    def bands_with(times: np.ndarray) -> Bands:
        used = np.repeat(points, times[animal[points]])
        return Bands(
            i, r, length, edge, count, {"L": length[used], "R": edge[used], "T": count[used]}, given
        )

    def again(times: np.ndarray) -> Floats:
        try:
            with np.errstate(all="ignore"):
                return spec.lengths(bands_with(times))
        except CentrumError:
            return np.full(len(rows), np.nan)

    bands = bands_with(np.ones(len(rows), int))
    with np.errstate(all="ignore"):
        lengths = spec.lengths(bands)
    regression = (
        linear_fit(length[points], {"b": edge[points]})
        if spec.regresses and intercept is None
        else None
    )
    rows = rows.rename(columns={"length": "length_at_capture"})
    rows.insert(3, "length", np.where(np.isfinite(lengths), lengths, np.nan))
    too_long = (rows["length"] > length * (1 + 1e-9)) & (not name.startswith("direct"))
    rows["impossible"] = ~(rows["length"] > 0) | too_long
    return BackCalculation(
        model=name,
        n=rows["id"].nunique(),
        radius_unit=next(filter(None, radii[radii["edge_radius"].notna()].get("unit", ())), ""),
        coefficients=bands.found,
        regression=regression,
        rows=rows,
        exclusions=tuple(exclusions),
        warnings=(
            *(_warnings_about(regression) if regression else ()),
            *_warnings_about_rows(rows),
            *_warnings_about_birth(bands),
        ),
        again=again,
        rival=_rival(bands) if regression and name == "fraser-lee" else None,
    )


def _warnings_about_birth(bands: Bands) -> list[str]:
    """Length is roughly in proportion to radius, which shows a size at birth in another unit."""
    length, radius = (bands.found.get(name) for name in ("birth_length", "birth_radius"))
    if not (length and radius and len(bands.L)):
        return []
    expected = radius * float(np.median(bands.L / bands.R))
    return [
        f"The radius at birth ({radius:.3g}) suggests a length at birth near {expected:.3g}, not "
        f"{length:g}. Check that both are in the units of the data."
    ] * (max(length / expected, expected / length) > _OTHER_UNIT)


def _rival(bands: Bands) -> Floats | None:
    """It is the scale-proportional model, whose line is that of radius on length."""
    try:
        with np.errstate(all="ignore"):
            lengths = MODELS["scale-linear"].lengths(replace(bands, found={}))
    except CentrumError:
        return None
    return lengths if np.isfinite(lengths).all() else None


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


def _warnings_about(regression: LinearFit) -> list[str]:
    slope = regression.coefficients["b"].estimate
    if not slope > 1e-9:
        raise CentrumError(
            f"Length does not rise with radius (a negative slope, {slope:.3g}), so lengths cannot be "
            "back-calculated. Check the scales, and that each length belongs to its vertebra."
        )
    if regression.r_squared < _WEAK_R_SQUARED:
        return [
            f"Radius explains little of length (R² = {regression.r_squared:.2f}), so the early "
            "lengths are doubtful. Check each section's scale; if those are right, add small "
            "animals or use the model size-at-birth."
        ]
    return []


def _warnings_about_rows(rows: pd.DataFrame) -> list[str]:
    checks = {
        "A band lies beyond the edge in {}. Check these readings.": rows["radius"]
        > rows["edge_radius"] * (1 + 1e-9),
        "Radii do not grow with the band number in {}. Check these readings.": rows.groupby("id")[
            "radius"
        ].diff()
        <= 0,
        "Impossible lengths (undefined, 0 or less, or above that at capture) in {}.": rows[
            "impossible"
        ],
    }
    return naming({text: rows["id"][found].unique() for text, found in checks.items()})
