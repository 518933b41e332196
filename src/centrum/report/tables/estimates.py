"""Estimates and tests, as cells of a table."""

from math import floor, isfinite, log10

from centrum.regression import Ancova, Estimate, FTest
from centrum.report.tables import TextTable, fixed, p_value, table


def places_for(value: Estimate) -> int:
    """Return the decimals that give an estimate about four figures."""
    size = max(abs(value.estimate), value.se) if isfinite(value.se) else abs(value.estimate)
    places = min(max(3 - floor(log10(size)), 0), 8) if isfinite(size) and size else 1
    return min(places, 3) if size > 0.05 else places


def interval(limits: tuple[float, float] | None, places: int) -> str:
    """Return "lower to upper", with a dash for a limit that is undefined."""
    return (
        " to ".join(fixed(limit, places) for limit in limits)
        if limits and any(map(isfinite, limits))
        else "-"
    )


def estimate_cells(value: Estimate) -> list[str]:
    """Return the estimate, its standard error and its interval."""
    places = places_for(value)
    return [
        fixed(value.estimate, places),
        fixed(value.se, places),
        interval((value.lower, value.upper), places),
    ]


def within(value: float, limits: tuple[float, float] | None, places: int | None = None) -> str:
    """Return "value (lower to upper)". By default it has the digits that the interval leaves meaningful."""
    if places is None:
        width = limits[1] - limits[0] if limits else float("nan")
        width = width if isfinite(width) and width > 0 else abs(value) / 10
        places = min(max(-floor(log10(width / 5)), 0), 8) if isfinite(width) and width else 1
    shown = (
        interval(limits, places) if isfinite(value) and limits and limits[0] != limits[1] else "-"
    )
    return fixed(value, places) + f" ({shown})" * (shown != "-")


def ranged(value: Estimate, times: float = 1, plus: float = 0) -> str:
    """Return an estimate with its interval, on another scale if asked."""
    estimate, lower, upper = (
        times * own + plus for own in (value.estimate, value.lower, value.upper)
    )
    return within(estimate, (lower, upper))


def with_se(value: Estimate | None) -> str:
    """Return "estimate (se)"."""
    return "{} ({})".format(*estimate_cells(value)) if value and isfinite(value.estimate) else "-"


def f_cells(test: FTest) -> list[str]:
    """Return F with its degrees of freedom, and p."""
    return [f"{fixed(test.f, 2)} ({test.df1}, {test.df2})", p_value(test.p)]


def ancova_table(found: Ancova) -> TextTable:
    """Return the tests of whether groups share a line."""
    tests = {
        "Slopes": found.slopes_differ,
        "Intercepts, given one slope": found.intercepts_differ,
        "Either": found.any_difference,
    }
    return table(
        "Do the groups differ? (ANCOVA)",
        ["In", "F (df)", "p"],
        ([name, *f_cells(test)] for name, test in tests.items()),
    )
