"""centrum age"""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Option

from centrum.cli import options
from centrum.cli.output import present, wrote
from centrum.outcomes import CentrumError, Exclusion
from centrum.report.tables import fixed, table

app = typer.Typer(
    no_args_is_help=True, help="Counts into ages, periodicity, age-length keys, catch curves."
)

Day = Annotated[str | None, Option(metavar="MM-DD", help="For fractional ages; give both dates.")]


@app.command("from-counts")
def from_counts(
    path: options.StudyOrTable,
    count: Annotated[str | None, Option(metavar="COL", help="The column of counts.")] = None,
    includes_birth_mark: Annotated[
        bool, Option("--includes-birth-mark", help="The counts include the birth mark.")
    ] = False,
    bands_per_year: Annotated[
        float | None, Option(metavar="N", help="Default: 1, or a study's own.")
    ] = None,
    change_age: Annotated[
        float | None, Option(metavar="YEARS", help="The age at which that changes.")
    ] = None,
    later_bands_per_year: Annotated[
        float | None, Option(metavar="N", help="The number after that age.")
    ] = None,
    birth_date: Day = None,
    band_date: Day = None,
    band_edge: Annotated[
        Literal["opaque", "translucent"] | None,
        Option(help="The edge type of a forming band, to correct by a column edge_type."),
    ] = None,
    date: options.Date = None,
    date_order: options.DateOrder = None,
    out: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Write the table with its ages.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Turn counts of bands into ages in years."""
    from pydantic import ValidationError

    from centrum.formats.settings import describe
    from centrum.report.page import Chapter
    from centrum.study import Protocol
    from centrum.workflows.agreed import age_rule
    from centrum.workflows.analyses.ages import ages_from_counts
    from centrum.workflows.exports import export_with_columns

    source = options.source(path)
    given = {
        "bands_per_year": bands_per_year,
        "change_age": change_age,
        "later_bands_per_year": later_bands_per_year,
        "birth_date": birth_date,
        "band_date": band_date,
        "band_edge": band_edge,
    }
    try:
        rule = age_rule(
            Protocol.model_validate(
                vars(source.rule) | {k: v for k, v in given.items() if v is not None}
            )
        )
    except ValidationError as error:
        raise CentrumError(f"{describe(error).replace('_', '-')}.") from None
    rows = ages_from_counts(
        source,
        rule,
        count=count,
        date=date,
        date_order=date_order,
        includes_birth_mark=includes_birth_mark,
    )
    if out:
        wrote(export_with_columns(source, {"age": rows["age"]}, out))
    lacking = tuple(
        Exclusion(name, "no count or no date") for name in rows["id"][rows["age"].isna()]
    )
    shown = table(
        "Ages",
        ["Animal", "Count", "Age"],
        ([name, fixed(n, 0), fixed(age, 2)] for name, n, age in rows.itertuples(index=False)),
    )
    present(
        source,
        {"rule": rule.describe(), "rows": rows},
        Chapter("Ages", (rule.describe(), shown), (), lacking),
        None,
        as_json,
    )


@app.command()
def periodicity(
    path: options.StudyOrTable,
    date: options.Date = None,
    date_order: options.DateOrder = None,
    by: options.By = None,
    readers: options.Readers = None,
    technique: options.Technique = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Test how many bands form a year, from margins and edge types."""
    from centrum.report.chapters import ages
    from centrum.workflows.analyses.periodicity import analyse_periodicity

    source = options.source(path, readers, technique)
    found = analyse_periodicity(source, date=date, date_order=date_order, by=by)
    present(source, found, ages.periodicity(found), report, as_json)


@app.command()
def key(
    path: options.StudyOrTable,
    age: options.Age = None,
    length: options.Length = None,
    by: options.By = None,
    width: options.Width = None,
    readers: options.Readers = None,
    technique: options.Technique = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Count animals by length and age, and make the age-length key."""
    from centrum.report.chapters import ages
    from centrum.workflows.analyses.composition import analyse_frequencies

    source = options.source(path, readers, technique)
    found = analyse_frequencies(source, age=age, length=length, by=by, width=width)
    present(source, found, ages.frequencies(found), report, as_json)


@app.command("catch-curve")
def catch_curve(
    path: options.StudyOrTable,
    age: options.Age = None,
    catch: Annotated[
        str | None, Option(metavar="COL", help="The column of numbers caught, if a row is an age.")
    ] = None,
    first_age: Annotated[
        float | None, Option(metavar="YEARS", help="Default: the commonest age.")
    ] = None,
    last_age: Annotated[float | None, Option(metavar="YEARS", help="Default: the oldest.")] = None,
    readers: options.Readers = None,
    technique: options.Technique = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Estimate total mortality by regression and by Chapman-Robson."""
    from centrum.report.chapters import ages
    from centrum.workflows.analyses.composition import analyse_catch_curve

    source = options.source(path, readers, technique)
    found, exclusions = analyse_catch_curve(
        source, age=age, catch=catch, first_age=first_age, last_age=last_age
    )
    present(source, found, ages.catch_curve(found, exclusions), report, as_json)
