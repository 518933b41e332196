"""Arguments and options that mean the same in every command."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

Study = Annotated[Path, Argument(metavar="STUDY", help="A study's folder.")]
StudyOrTable = Annotated[
    Path, Argument(metavar="STUDY_OR_TABLE", help="A study's folder, or a CSV or xlsx table.")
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
        help="Columns of counts to compare; in a study, readers (default: all).",
    ),
]
Readers = Annotated[
    str | None,
    Option("--reader", metavar="A[,B...]", help="Use only these readers (default: all but auto)."),
]
Technique = Annotated[
    str | None, Option(metavar="NAME", help="In a study, use only sections of this technique.")
]
Age = Annotated[str | None, Option(metavar="COL", help="The column of ages in years.")]
Length = Annotated[str | None, Option(metavar="COL", help="The column of lengths at capture.")]
By = Annotated[
    str | None, Option(metavar="COL", help="Also fit each level of this column (in a study: sex).")
]
BackcalcModel = Annotated[str, Option(metavar="NAME", help="dahl-lea or fraser-lee.")]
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
