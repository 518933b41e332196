"""Arguments and options that mean the same in every command."""

from math import isfinite, nan
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from centrum.outcomes import CentrumError

Study = Annotated[Path, Argument(metavar="STUDY", help="A study's folder.")]
StudyOrTable = Annotated[
    Path,
    Argument(metavar="STUDY_OR_TABLE", help="A study's folder, or a table: CSV, Excel, ODS or R."),
]
StudyOrImage = Annotated[
    Path, Argument(metavar="STUDY_OR_IMAGE", help="A study's folder, or one photograph.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Out = Annotated[Path | None, Option(metavar="FILE", help="Where to write the result.")]
Reads = Annotated[
    str | None,
    Option(
        metavar="A,B[,C...]",
        help="Columns of counts to compare, or readers (default: all).",
    ),
]
Readers = Annotated[
    str | None,
    Option(
        "--readers",
        "--reader",
        metavar="A[,B...]",
        help="Use only these readers (default: all but auto).",
    ),
]
Column = Annotated[
    list[str] | None,
    Option(
        metavar="OURS=THEIRS", help="Say what a table's column is, as in id=Fish. Repeat as needed."
    ),
]
Sheet = Annotated[
    str | None,
    Option(
        metavar="NAME", help="The sheet of a workbook (default: the one with the columns needed)."
    ),
]
Frequency = Annotated[
    str | None,
    Option(
        metavar="COL", help="The column that says how many animals a row stands for, or 'none'."
    ),
]
Only = Annotated[
    list[str] | None,
    Option(
        metavar="COL=VALUE", help="Only these animals, as in sex=F or site=A,B. Repeat as needed."
    ),
]
SkipBadCells = Annotated[
    bool, Option("--skip-bad-cells", help="Go on with the cells that cannot be read left empty.")
]
BandsPerYear = Annotated[
    float | None,
    Option(min=0.01, metavar="N", help="Band pairs a year (default: 1, or a study's own)."),
]
Technique = Annotated[
    str | None, Option(metavar="NAME", help="In a study, use only sections of this technique.")
]
Age = Annotated[str | None, Option(metavar="COL", help="The column of ages in years.")]
Length = Annotated[str | None, Option(metavar="COL", help="The column of lengths at capture.")]
By = Annotated[
    str | None, Option(metavar="COL", help="Also give the result for each level of this column.")
]
BackcalcModel = Annotated[
    str,
    Option(
        metavar="NAME",
        help="Back-calculate by fraser-lee, dahl-lea, size-at-birth, direct, or another in the manual.",
    ),
]
Intercept = Annotated[
    float | None,
    Option(metavar="LENGTH", help="The length at radius 0 (Fraser-Lee: by regression)."),
]
BirthLength = Annotated[float | None, Option(metavar="LENGTH", help="The length at birth.")]
BirthRadius = Annotated[
    float | None,
    Option(metavar="RADIUS", help="The radius at birth (default: the birth marks' mean)."),
]
AgeAt = Annotated[
    str | None,
    Option(metavar="A[,B...]", help="Give the age at these lengths, such as that at maturity."),
]
Width = Annotated[
    float | None, Option(min=1e-6, metavar="LENGTH", help="The width of a length class.")
]
Date = Annotated[str | None, Option(metavar="COL", help="The column of capture dates.")]
DateOrder = Annotated[
    Literal["dmy", "mdy"] | None, Option(help="How to read a date such as 03/04/2009.")
]
Report = Annotated[
    Path | None, Option(metavar="FILE.html", help="Also write the result with its figures.")
]
Polarity = Annotated[
    Literal["auto", "dark", "light"], Option(help="Mark the dark or the light bands.")
]
Learned = Annotated[
    Path | None,
    Option(metavar="FILE", help="Weights from 'centrum learn' (in a study: its learned.json)."),
]
Bootstrap = Annotated[
    int, Option(min=0, max=100_000, metavar="N", help="Resamples for the intervals; 0 for none.")
]
Seed = Annotated[int, Option(min=0, metavar="N", help="The seed of whatever is random.")]


def names(listed: str | None) -> list[str]:
    """Split a list such as "A, B"."""
    return [name.strip() for name in (listed or "").split(",") if name.strip()]


def numbers(listed: str | None, option: str) -> list[float]:
    """Split a list such as "29,39"."""
    try:
        values = [float(name) for name in names(listed)]
    except ValueError:
        values = [nan]
    if not all(map(isfinite, values)):
        raise CentrumError(
            f"{option} {listed}: write numbers with commas between them, such as 29,39.5."
        )
    return values


def pair(listed: str | None, option: str) -> tuple[float, float]:
    """Split a list of exactly two numbers."""
    if len(values := numbers(listed, option)) != 2:
        raise CentrumError(f"{option} needs two numbers with a comma between them, such as 300,20.")
    return values[0], values[1]


def columns(pairs: list[str] | None) -> dict[str, str]:
    """Split each "ours=theirs"."""
    if not all("=" in pair for pair in pairs or ()):
        raise CentrumError("Write --column as our name and yours, such as id=Fish.")
    return {
        ours.strip(): theirs.strip() for ours, _, theirs in (p.partition("=") for p in pairs or ())
    }


def filters(pairs: list[str] | None) -> list[tuple[str, str]]:
    """Split each "column=value"."""
    parts = [[part.strip() for part in pair.split("=", 1)] for pair in pairs or ()]
    if not all(len(own) == 2 and own[0] for own in parts):
        raise CentrumError("Write --only as a column and a value, such as sex=F.")
    return [(column, value) for column, value in parts]


FemalePups = Annotated[
    str | None,
    Option(metavar="N", help="A female's daughters a year: a number, or a range such as 2:4."),
]
Mature = Annotated[str | None, Option(metavar="A[,B...]", help="The stages that count as mature.")]
Gestation = Annotated[
    float | None, Option(min=0.01, max=4, metavar="YEARS", help="The time in the womb.")
]
Scatter = Annotated[
    Literal["additive", "cv", "lognormal", "best"] | None,
    Option(
        help="How lengths scatter: evenly, in proportion to length, or the better of those two."
    ),
]


def ends(text: str | None, option: str) -> tuple[float, float] | None:
    """Return the ends of a range "LO:HI", or one number twice."""
    found = numbers(text and text.replace(":", ","), option)
    if len(found) > 2 or "," in (text or ""):
        raise CentrumError(
            f"{option} {text}: write one number such as 8.5, or a range such as 8:10."
        )
    return (found[0], found[-1]) if found else None
