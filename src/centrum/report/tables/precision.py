"""Tables about readers."""

from collections.abc import Mapping, Sequence

import pandas as pd

from centrum.ageing import Precision, age_bias
from centrum.ageing.indices import Indices, Pair
from centrum.report.tables import Cell, TextTable, fixed, p_value, table
from centrum.report.tables.estimates import interval, ranged, within

CONTEXT = (
    "For context, Campana (2001) found a median CV of 7.6%, about an APE of 5.5%, across ageing "
    "studies. These are not pass marks, and shark vertebrae are usually read less precisely."
)


def indices_table(title: str, first_column: str, rows: Mapping[str, Indices]) -> TextTable:
    """Return the indices of several sets of reads, with their intervals if they have any."""

    def cell(of: Indices, name: str, places: int) -> str:
        value, limits = getattr(of, name), of.intervals.get(name)
        return (
            within(value, limits, places - 1)
            if limits
            else fixed(value, places - bool(any(own.intervals for own in rows.values())))
        )

    shown = {"ape": 2, "acv": 2, "d": 2, "percent_agreement": 1, "percent_within_1": 1}
    return table(
        title
        + (", with 95% bootstrap intervals" if any(of.intervals for of in rows.values()) else ""),
        [first_column, "n", "APE %", "ACV %", "D %", "Agree %", "Within 1 %"],
        ([name, of.n, *(cell(of, *index) for index in shown.items())] for name, of in rows.items()),
    )


def symmetry_table(pairs: Sequence[Pair], title: str = "Bias between reads") -> TextTable:
    """Return each pair's mean difference and tests of symmetry."""
    rows = (
        [
            f"{pair.second} − {pair.first}",
            pair.n,
            ranged(pair.paired),
            p_value(pair.paired_p),
            *(
                Cell.of(f"{p_value(t.p)} ({fixed(t.chi2)}, {t.df})", t.p, chi2=t.chi2, df=t.df)
                for t in (pair.mcnemar, pair.evans_hoenig, pair.bowker)
            ),
        ]
        for pair in pairs
    )
    columns = [
        "Pair",
        "n",
        "Mean difference (95%)",
        "Paired t",
        "McNemar",
        "Evans-Hoenig",
        "Bowker",
    ]
    return table(
        f"{title}: p of a paired t test, and p (χ², df) of each test of symmetry", columns, rows
    )


def precision_tables(
    result: Precision, by_length: Mapping[str, Indices], title: str = "Precision"
) -> list[TextTable]:
    """Return the indices over all reads, each pair and each length class, and the tests of bias."""
    rows: dict[str, Indices] = {"All": result}
    if result.two_or_more and result.two_or_more.n > result.n:
        rows = {"With two or more reads": result.two_or_more} | {"With every read": result}
    if result.without_zeros.n < result.n:
        rows["Without zeros"] = result.without_zeros
    if len(result.pairs) > 1:
        rows |= {f"{pair.first} : {pair.second}": pair for pair in result.pairs if pair.n}
    rows |= {f"Length {name}": indices for name, indices in by_length.items() if indices.n}
    return [
        indices_table(f"{title} of {', '.join(result.reads)}", "Animals", rows),
        symmetry_table([pair for pair in result.pairs if pair.n]),
    ]


def age_bias_table(first: pd.Series, second: pd.Series) -> TextTable:
    """Return the second read's mean at each count of the first."""
    rows = (
        [
            f"{r['count']:g}",
            r["n"],
            interval((r["min"], r["max"]), 0),
            fixed(r["mean"], 2),
            fixed(r["lower"], 2),
            fixed(r["upper"], 2),
            p_value(r["p"]),
        ]
        for r in age_bias(first, second).to_dict("records")
    )
    columns = [f"Count by {first.name}", "n", "Range", "Mean", "Lower 95%", "Upper 95%", "p (Holm)"]
    return table(f"Counts by {second.name} at each count by {first.name}", columns, rows)
