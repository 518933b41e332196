"""centrum age"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from centrum.cli import inputs, options
from centrum.cli.output import Result, present, present_by, wrote
from centrum.outcomes import CentrumError, Exclusion, counted
from centrum.report.tables import fixed, table

if TYPE_CHECKING:
    from centrum.workflows.analyses.sources.interface import Source

Day = Annotated[str | None, Option(metavar="MM-DD", help="For fractional ages; give both dates.")]


@inputs.needs("count")
def from_counts(
    source: inputs.Animals,
    count: Annotated[str | None, Option(metavar="COL", help="The column of counts.")] = None,
    includes_birth_mark: Annotated[
        bool, Option("--includes-birth-mark", help="The counts include the birth mark.")
    ] = False,
    bands_per_year: options.BandsPerYear = None,
    change_age: Annotated[
        float | None, Option(metavar="YEARS", help="The age at which that changes.")
    ] = None,
    later_bands_per_year: Annotated[
        float | None, Option(metavar="N", help="The number after that age.")
    ] = None,
    birth_date: Day = None,
    band_date: Day = None,
    first_band_age: Annotated[
        float | None, Option(metavar="YEARS", help="About how old an animal is when band 1 forms.")
    ] = None,
    band_edge: Annotated[
        Literal["opaque", "translucent"] | None,
        Option(help="The edge type of a forming band, to correct by a column edge_type."),
    ] = None,
    date: options.Date = None,
    out: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Write the table with its ages.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Turn counts of bands into ages in years."""
    from pydantic import ValidationError

    from centrum.formats.folder.settings import describe
    from centrum.formats.tables.periodicity import PERIODICITY, periodicity_cell
    from centrum.report.page import Chapter
    from centrum.study import Protocol
    from centrum.workflows.analyses.ages import ages_from_counts
    from centrum.workflows.analyses.agreed_counts import age_rule
    from centrum.workflows.publishing.output_files import export_with_columns

    given = {
        "bands_per_year": bands_per_year,
        "change_age": change_age,
        "later_bands_per_year": later_bands_per_year,
        "birth_date": birth_date,
        "band_date": band_date,
        "band_edge": band_edge,
        "first_band_age": first_band_age,
    }
    try:
        rule = age_rule(
            Protocol.model_validate(
                vars(source.rule) | {k: v for k, v in given.items() if v is not None}
            )
        )
    except ValidationError as error:
        raise CentrumError(f"{describe(error).replace('_', '-')}.") from None
    rows, warnings = ages_from_counts(
        source,
        rule,
        count=count,
        date=date,
        includes_birth_mark=includes_birth_mark,
    )
    if out:
        columns = {"age": rows["age"].tolist()}
        if rule.bands_per_year != 1 or source.animals.find_all(PERIODICITY):
            columns[PERIODICITY] = [periodicity_cell(rule)] * len(rows)
        wrote(export_with_columns(source, columns, out))
        if source.animals.find_all("age") and not source.has_radii:
            warnings.append(f"In {out.name}, the new ages take the place of the table's own.")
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
        {"age_rule": rule.describe(), "rows": rows},
        Chapter("Ages", (rule.describe(), shown), tuple(warnings), lacking),
        None,
        as_json,
    )


@inputs.needs(uses=("date", "radii"))
def periodicity(
    source: inputs.Aged,
    date: options.Date = None,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Test how many bands form a year, from margins and edge types."""
    from centrum.report.chapters import ages
    from centrum.workflows.analyses.periodicity import analyse_periodicity

    found = analyse_periodicity(source, date=date, by=by)
    present(source, found, ages.periodicity(found), report, as_json)


@inputs.needs("bands_after_mark", uses=("years", "release_date", "recapture_date", "length"))
def validate(
    source: inputs.Readings,
    length: options.Length = None,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Test how many bands form a year, from chemically marked animals."""
    from centrum.report.chapters import life
    from centrum.workflows.analyses.marked_animals import analyse_validation

    def analyse(own: "Source") -> Result:
        found = analyse_validation(own, length)
        return found.result, [life.validation(found)]

    present_by(source, by, analyse, report, as_json)


@inputs.needs("reads")
def error(
    source: inputs.Counts,
    reads: options.Reads = None,
    max_age: Annotated[
        int | None,
        Option(min=2, metavar="N", help="The matrix's last age (default: beyond every count)."),
    ] = None,
    out: Annotated[Path | None, Option(metavar="FILE.csv", help="Write the matrices.")] = None,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Estimate each reader's imprecision and bias, and the ageing-error matrix."""
    from centrum.report.chapters.reading_error import ageing_error
    from centrum.workflows.analyses.reading_error import analyse_error, matrix_rows
    from centrum.workflows.publishing.output_files import export_table

    def analyse(own: "Source") -> Result:
        read = own.reads(options.names(reads))
        if read.assisted.any():
            own.warnings.append(
                f"Left out, as proposals were shown: {counted(read.assisted.sum(), 'animal')}."
            )
        found = analyse_error(read.counts[~read.assisted], max_age)
        if out and own is source:
            wrote(export_table(source, matrix_rows(found), out))
        return vars(found.alike) | {"readers": found.apart.readers}, [ageing_error(found)]

    present_by(source, by, analyse, report, as_json)


@inputs.needs("length", uses=("age",))
def key(
    source: inputs.Aged,
    age: options.Age = None,
    length: options.Length = None,
    by: options.By = None,
    width: options.Width = None,
    apply_to: Annotated[
        Path | None,
        Option(
            metavar="TABLE", help="Lengths to apply the key to (default: the animals with no age)."
        ),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE.csv", help="Write the numbers at age that the key gives.")
    ] = None,
    skip_bad_cells: options.SkipBadCells = False,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Count animals by length and age, make the age-length key, and apply it."""
    from centrum.report.chapters import ages
    from centrum.workflows.analyses.composition import analyse_frequencies, numbers_at_age
    from centrum.workflows.publishing.output_files import export_table

    catch = inputs.further_table(apply_to, "--apply-to", ("length",), skip_bad_cells, like=source)
    found = analyse_frequencies(source, age=age, length=length, by=by, width=width, catch=catch)
    if out:
        wrote(export_table(source, numbers_at_age(found), out))
    present(source, found, ages.frequencies(found), report, as_json)


@inputs.needs("age")
def catch_curve(
    source: inputs.Aged,
    age: options.Age = None,
    catch: Annotated[str | None, Option(metavar="COL", help="The same as --frequency.")] = None,
    first_age: Annotated[
        float | None, Option(metavar="YEARS", help="Default: the commonest age.")
    ] = None,
    last_age: Annotated[float | None, Option(metavar="YEARS", help="Default: the oldest.")] = None,
    by: options.By = None,
    report: options.Report = None,
    as_json: options.Json = False,
) -> None:
    """Estimate total mortality by regression and by Chapman-Robson."""
    from centrum.report.chapters import ages
    from centrum.workflows.analyses.composition import analyse_catch_curve

    def analyse(own: "Source") -> Result:
        found, lost = analyse_catch_curve(own, age=age, first_age=first_age, last_age=last_age)
        return found, [ages.catch_curve(found, lost)]

    present_by(source, by, analyse, report, as_json)


COMMANDS: dict[str, Callable[..., None]] = {
    "from-counts": from_counts,
    "periodicity": periodicity,
    "validate": validate,
    "error": error,
    "key": key,
    "catch-curve": catch_curve,
}
