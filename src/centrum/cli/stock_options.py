"""The options that the commands of `centrum stock` share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

from centrum.cli import options
from centrum.outcomes import CentrumError

if TYPE_CHECKING:
    from centrum.report.findings import Catch
    from centrum.stock import Growth
    from centrum.workflows.source import Source

Range = Annotated[str | None, Option(metavar="LO:HI:N", help="One value, or N values to try.")]
KRange = Annotated[
    str | None, Option("--k", metavar="LO:HI:N", help="One value, or N values to try.")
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
Points = Annotated[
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
Grams = Annotated[float | None, Option(metavar="GRAMS")]


def catch(
    path: Path,
    length: str | None,
    date: str | None,
    width: float | None,
    monthly: bool | None,
    order: Literal["dmy", "mdy"] | None,
) -> "tuple[Source, Catch]":
    """Open the lengths that a command was given."""
    from centrum.formats.length_frequencies import Binning
    from centrum.workflows.analyses.catch import read_catch

    source = options.source(path)
    return source, read_catch(source, Binning(length, date, width, monthly, order))


def growth(
    found: "Catch", linf: float | None, k: float | None, t0: float, growth_from: Path | None
) -> "Growth":
    """Return the typed growth curve, or the one from vertebrae."""
    from centrum.cli.output import warn
    from centrum.stock import Growth
    from centrum.workflows.analyses.stock import vertebral_growth

    if linf is not None and k is not None and not growth_from:
        return Growth(linf, k, t0)
    if growth_from and linf is None and k is None:
        curve, _, doubts = vertebral_growth(options.source(growth_from), found)
        warn(doubts)
        return curve
    raise CentrumError("Give either --linf and --k, or --growth-from.")


def values(text: str | None, option: str) -> list[float] | None:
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


def elefan_arguments(
    linf: str | None,
    k: str | None,
    c: float,
    wp: float | None,
    ts: float | None,
    moving_average: int,
) -> dict[str, Any]:
    """Return the arguments of `centrum.stock.elefan`."""
    if wp is not None and ts is not None:
        raise CentrumError("Give --wp or --ts, not both: each fixes the other.")
    fastest = (wp + 0.5) % 1 if wp is not None else ts or 0.0
    return {
        "linf": values(linf, "--linf"),
        "k": values(k, "--k"),
        "c": c,
        "ts": fastest,
        "moving_average": moving_average,
    }


def points(text: str | None) -> tuple[float, float] | None:
    """Return the range of lengths to fit, if one was given."""
    return options.pair(text, "--points") if text else None
