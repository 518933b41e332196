"""Results as tables of text, shown alike in the terminal and in the report."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import floor, isfinite, log10
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from centrum.ageing import Precision
    from centrum.growth import BackCalculation, GrowthFit
    from centrum.growth.estimates import Estimate
    from centrum.imaging.scoring import Score

PARAMETER_NAMES = {"linf": "L∞", "k": "K", "t0": "t0"}


@dataclass(frozen=True)
class TextTable:
    """A titled table whose first column names the rows."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


Blocks = list[str | TextTable]


def table(title: str, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> TextTable:
    """Return a table with every cell as text."""
    return TextTable(title, columns, [[str(cell) for cell in row] for row in rows])


def fixed(value: float, decimals: int = 1) -> str:
    """Return a number to so many decimals, or a dash if it is undefined."""
    return f"{value:z.{decimals}f}" if isfinite(value) else "-"


def p_value(p: float) -> str:
    """Return a p-value as a paper prints it."""
    return "< 0.001" if p < 0.001 else fixed(p, 3)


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


def precision_tables(result: Precision, title: str = "Precision") -> list[TextTable]:
    """Return the indices over all reads, and for each pair with Bowker's test."""
    indices = ["n", "APE %", "ACV %", "Agree %"]

    def cells(of: Precision | object) -> list[object]:
        n, ape, acv, agree = (
            getattr(of, name) for name in ("n", "ape", "acv", "percent_agreement")
        )
        return [n, fixed(ape, 2), fixed(acv, 2), fixed(agree)]

    overall = [["All", *cells(result)]]
    if result.without_zeros.n < result.n:
        overall.append(["Without zeros", *cells(result.without_zeros)])
    pairs = (
        [
            f"{p.first} : {p.second}",
            *cells(p),
            fixed(p.bowker.chi2, 2),
            p.bowker.df,
            p_value(p.bowker.p),
        ]
        for p in result.pairs
    )
    return [
        table(f"{title} of {', '.join(result.reads)}", ["Animals", *indices], overall),
        table("Each pair, with Bowker's test for bias", ["Pair", *indices, "χ²", "df", "p"], pairs),
    ]


def score_table(scores: Mapping[str, Score]) -> TextTable:
    """Return how well proposals agree with readers."""
    columns = ["", "n", "Exact %", "Within 1 %", "Mean error", "Bias", "CV %", "Mark F1"]
    rows = (
        [
            name,
            s.n,
            fixed(100 * s.exact, 0),
            fixed(100 * s.within_1, 0),
            fixed(s.mean_error, 2),
            fixed(s.bias, 2),
            fixed(s.cv_percent),
            fixed(s.mark_f1, 2),
        ]
        for name, s in scores.items()
    )
    return table("Proposals against the readers, along the readers' axes", columns, rows)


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
