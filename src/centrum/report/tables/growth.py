"""Tables about growth."""

from collections.abc import Mapping
from math import floor, isfinite, log10

from centrum.growth import BackCalculation, GrowthFit
from centrum.growth.estimates import Estimate
from centrum.report.tables import TextTable, fixed, table

PARAMETER_NAMES = {"linf": "L∞", "k": "K", "t0": "t0"}


def estimate_cells(value: Estimate) -> list[str]:
    """Return the estimate to four figures, with its standard error and interval to match."""
    size = max(abs(value.estimate), value.se) if isfinite(value.se) else abs(value.estimate)
    places = min(max(3 - floor(log10(size)), 0), 8) if isfinite(size) and size else 1
    places = min(places, 3) if size > 0.5 else places
    interval = f"{fixed(value.lower, places)} to {fixed(value.upper, places)}"
    return [
        fixed(value.estimate, places),
        fixed(value.se, places),
        interval if isfinite(value.lower) else "-",
    ]


def growth_table(fits: Mapping[str, GrowthFit], length_label: str) -> TextTable:
    """Return the parameters of each group's curve."""
    rows: list[list[object]] = []
    for level, fit in fits.items():
        about = [level, fit.n, fixed(fit.aic)]
        for name, value in fit.parameters.items():
            rows.append([*about, PARAMETER_NAMES[name], *estimate_cells(value)])
            about = [""] * 3
    columns = ["Group", "n", "AIC", "Parameter", "Estimate", "SE", "95% interval"]
    return table(f"Von Bertalanffy growth in {length_label}", columns, rows)


def backcalc_tables(result: BackCalculation) -> list[TextTable]:
    """Return the regression, if there is one, and the mean length at each band."""
    lengths = result.rows.groupby("band")["length"].agg(["size", "mean", "std"])
    means = table(
        f"Back-calculated length at each band, by {result.model.title()}",
        ["Band", "n", "Mean", "SD"],
        (
            [band or "Birth", n, fixed(mean), fixed(sd)]
            for band, n, mean, sd in lengths.itertuples()
        ),
    )
    if not (line := result.regression):
        return [means]
    regression = table(
        f"Length = a + b × edge radius (n = {line.n}, R² = {line.r_squared:.3f})",
        ["Parameter", "Estimate", "SE", "95% interval"],
        [["a", *estimate_cells(line.intercept)], ["b", *estimate_cells(line.slope)]],
    )
    return [regression, means]
