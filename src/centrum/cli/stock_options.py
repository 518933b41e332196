"""The options that the commands of `centrum stock` share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from centrum.cli import inputs, options
from centrum.cli.groups import Group
from centrum.outcomes import CentrumError

if TYPE_CHECKING:
    from centrum.formats.tables.length_frequencies import Binning
    from centrum.report.findings import Catch
    from centrum.stock import Growth
    from centrum.workflows.analyses.growth_options import GrowthOptions
    from centrum.workflows.analyses.sources.interface import Source

ONE_CURVE = "Give either --linf and --k, with any --t0, or --growth-from."
Range = Annotated[str | None, Option(metavar="LO:HI:N", help="L∞: one value, or N values to try.")]
KRange = Annotated[
    str | None, Option("--k", metavar="LO:HI:N", help="K: one value, or N values to try.")
]
Linf = Annotated[float | None, Option(metavar="LENGTH", help="L∞.")]
K = Annotated[float | None, Option("--k", metavar="RATE", help="K a year.")]
T0 = Annotated[float, Option("--t0", metavar="YEARS", help="t0, if known.")]
GrowthFrom = Annotated[
    Path | None, Option(metavar="STUDY_OR_TABLE", help="Take growth from these aged animals.")
]
Monthly = Annotated[
    bool | None,
    Option("--monthly/--by-date", help="Pool each month (the default for a row an animal)."),
]
PointsOption = Annotated[
    str | None,
    Option(metavar="FROM,TO", help="The lengths of the classes to fit (default: chosen)."),
]
C = Annotated[float, Option("--c", min=0, max=1, help="The strength of seasonal growth.")]
WinterPoint = Annotated[
    float | None, Option("--wp", metavar="SHARE", help="The time of year of slowest growth.")
]
Ts = Annotated[
    float | None,
    Option(metavar="SHARE", help="The time of year of fastest growth, in place of --wp."),
]
MovingAverage = Annotated[
    int, Option("--moving-average", "--ma", metavar="N", help="Classes in the moving average.")
]
Temperature = Annotated[
    float | None, Option(metavar="°C", help="The mean water temperature, for Pauly's M.")
]
Longevity = Annotated[float | None, Option(metavar="YEARS", help="The greatest age.")]
MaturityAge = Annotated[
    float | None, Option(metavar="YEARS", help="The age at which half are mature.")
]
RecruitsAt = Annotated[
    Literal["lower", "middle"],
    Option(help="The length at recruitment: where in the smallest class."),
]
Grams = Annotated[
    float | None, Option(metavar="GRAMS", help="A weight, for the estimators that take it.")
]


def _classes(
    length: options.Length = None,
    date: options.Date = None,
    width: options.Width = None,
    monthly: Monthly = None,
) -> "Binning":
    from centrum.formats.tables.length_frequencies import Binning

    return Binning(length, date, width, monthly)


Classes = Annotated["Binning", Group(_classes)]


def _vertebrae(
    growth_from: GrowthFrom = None, skip_bad_cells: options.SkipBadCells = False
) -> "Source | None":
    return inputs.further_table(growth_from, "--growth-from", ("age", "length"), skip_bad_cells)


Vertebrae = Annotated["Source | None", Group(_vertebrae)]


def _fitting(
    l0: Annotated[
        float | None,
        Option("--l0", metavar="LENGTH", help="Fix the curve from ages at this length at birth."),
    ] = None,
    error: options.Scatter = None,
) -> "GrowthOptions":
    from centrum.workflows.analyses.growth_options import GrowthOptions

    return GrowthOptions(l0=[l0] if l0 else [], error=error)


Fitting = Annotated["GrowthOptions", Group(_fitting)]


def _growth(
    vertebrae: Vertebrae, fitting: Fitting, linf: Linf = None, k: K = None, t0: T0 = 0.0
) -> "CurveFor":
    from centrum.stock import Growth
    from centrum.stock.status import sample_warnings
    from centrum.workflows.analyses.stock import vertebral_growth

    typed = linf is not None and k is not None
    if bool(vertebrae) == typed or (vertebrae and (linf is not None or k is not None or t0)):
        raise CentrumError(ONE_CURVE)

    def curve_for(catch: "Catch") -> tuple["Growth", list[str]]:
        if vertebrae:
            growth, _, warnings = vertebral_growth(vertebrae, catch, fitting)
        else:
            growth, warnings = Growth(linf or 0, k or 0, t0), []
        return growth, [*warnings, *sample_warnings(catch.frequencies, growth)]

    return curve_for


# Gives the curve in a catch's unit of length, and any warnings about the two together.
CurveFor = Callable[["Catch"], tuple["Growth", list[str]]]
Curve = Annotated[CurveFor, Group(_growth)]


def _values(text: str | None, option: str) -> list[float] | None:
    """Return the values of "LO:HI:N", or the one value given."""
    if text is None:
        return None
    try:
        if ":" not in text:
            return [float(text)]
        low, high, size = text.split(":")
        if not (float(low) <= float(high) and 1 <= int(size) <= 10_000):
            raise ValueError
    except ValueError:
        raise CentrumError(
            f"{option} {text}: write one number, or lowest:highest:count, such as 300:400:21."
        ) from None
    return [
        round(float(low) + (float(high) - float(low)) * i / max(int(size) - 1, 1), 12)
        for i in range(int(size))
    ]


def _grid(
    linf: Range = None,
    k: KRange = None,
    c: C = 0.0,
    wp: WinterPoint = None,
    ts: Ts = None,
    moving_average: MovingAverage = 5,
) -> dict[str, Any]:
    """Return the arguments of `centrum.stock.elefan`."""
    if wp is not None and ts is not None:
        raise CentrumError("Give --wp or --ts, not both: each fixes the other.")
    fastest = (wp + 0.5) % 1 if wp is not None else ts or 0.0
    return {
        "linf": _values(linf, "--linf"),
        "k": _values(k, "--k"),
        "c": c,
        "ts": fastest,
        "moving_average": moving_average,
    }


Grid = Annotated[dict[str, Any], Group(_grid)]


def _points(points: PointsOption = None) -> tuple[float, float] | None:
    return options.pair(points, "--points") if points else None


Points = Annotated[tuple[float, float] | None, Group(_points)]
