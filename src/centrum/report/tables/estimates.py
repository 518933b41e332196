"""Estimates and tests, as cells of a table."""

from math import floor, isfinite, log10, nan

from centrum.regression import Ancova, Estimate, FTest
from centrum.report.tables import Cell, TextTable, fixed, p_value, table


def places_for(value: Estimate) -> int:
    """Return the decimals that mean something: down to about half the standard error."""
    return _places(value.estimate, value.se)


def _places(value: float, se: float) -> int:
    """With no error to go by, three figures are given."""
    step = max(se / 2, abs(value) / 3e4) if isfinite(se) and se > 0 else abs(value) / 100
    return min(max(-floor(log10(step)), 0), 8) if isfinite(step) and step else 1


def interval(limits: tuple[float, float] | None, places: int) -> str:
    """Return "lower to upper", with a dash for a limit that is undefined."""
    lower, upper = limits or (nan, nan)
    known = isfinite(lower) or isfinite(upper)
    text = f"{fixed(lower, places)} to {fixed(upper, places)}" if known else "-"
    return Cell.of(text, lower=float(lower), upper=float(upper))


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
    lower, upper = limits or (nan, nan)
    places = _places(value, (upper - lower) / 3.92) if places is None else places
    shown = interval(limits, places) if isfinite(value) and lower != upper else "-"
    text = fixed(value, places) + f" ({shown})" * (shown != "-")
    return Cell.of(text, float(value), lower=float(lower), upper=float(upper))


def ranged(value: Estimate, times: float = 1, plus: float = 0) -> str:
    """Return an estimate with its interval, on another scale if asked."""
    estimate, lower, upper = (
        times * own + plus for own in (value.estimate, value.lower, value.upper)
    )
    return within(estimate, (lower, upper))


def with_se(value: Estimate | None) -> str:
    """Return "estimate (se)"."""
    if not (value and isfinite(value.estimate)):
        return "-"
    return Cell.of("{} ({})".format(*estimate_cells(value)), value.estimate, SE=value.se)


def f_cells(test: FTest) -> list[str]:
    """Return F with its degrees of freedom, and p."""
    text = f"{fixed(test.f, 2)} ({test.df1}, {test.df2})"
    return [Cell.of(text, test.f, df1=test.df1, df2=test.df2), p_value(test.p)]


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
