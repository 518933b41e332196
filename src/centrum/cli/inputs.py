"""The study or the table that a command works on, with the options that say how to read it."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from centrum.cli import options
from centrum.cli.groups import Group

if TYPE_CHECKING:
    from centrum.workflows.analyses.sources.interface import Source
    from centrum.workflows.analyses.sources.study import StudySource


def _animals(
    path: options.StudyOrTable, column: options.Column = None, date_order: options.DateOrder = None
) -> "Source":
    return _readings(path, column=column, date_order=date_order)


def _readings(
    path: options.StudyOrTable,
    readers: options.Readers = None,
    technique: options.Technique = None,
    column: options.Column = None,
    includes_birth_mark: Annotated[
        bool, Option("--includes-birth-mark", help="In a table of radii, band 1 is the birth mark.")
    ] = False,
    date_order: options.DateOrder = None,
) -> "Source":
    from centrum.workflows.analyses.sources.interface import Selection
    from centrum.workflows.analyses.sources.opening import open_source

    columns = options.columns(column)
    return open_source(
        path, Selection(options.names(readers), technique, columns, date_order, includes_birth_mark)
    )


def _counts(
    path: options.StudyOrTable, technique: options.Technique = None, column: options.Column = None
) -> "Source":
    return _readings(path, technique=technique, column=column)


def _study(
    study: options.Study, readers: options.Readers = None, technique: options.Technique = None
) -> "StudySource":
    from centrum.workflows.analyses.sources.study import StudySource

    return StudySource(study, options.names(readers), technique)


Animals = Annotated["Source", Group(_animals)]
Counts = Annotated["Source", Group(_counts)]
Readings = Annotated["Source", Group(_readings)]
Study = Annotated["StudySource", Group(_study)]


def _aged(source: Readings, bands_per_year: options.BandsPerYear = None) -> "Source":
    return source.with_bands_per_year(bands_per_year) if bands_per_year else source


Aged = Annotated["Source", Group(_aged)]
