"""The length frequencies of a table or a study."""

from centrum.formats.tables.length_frequencies import MID_NAMES, Binning, by_animal, by_class
from centrum.formats.tables.table import unit_of
from centrum.outcomes import CentrumError
from centrum.report.findings import Catch
from centrum.workflows.analyses.sources.interface import Source

_CM = {"mm": 0.1, "m": 100.0}


def read_catch(source: Source, how: Binning) -> Catch:
    """Return the length frequencies of a table, or of a study's specimens."""
    table = source.animals
    mids = table.find(*MID_NAMES)
    if mids and (how.date or (how.length and table.find(how.length) != mids)):
        raise CentrumError(f"{table.path} has a row a class, so --length and --date do not apply.")
    column = mids or source.length_column(how.length)
    try:
        frequencies, exclusions = (
            by_class(table, column, how, source.date_order)
            if mids
            else by_animal(table, column, source.labels(), how, source.date_order)
        )
    except CentrumError as error:
        raise CentrumError(
            str(error) if str(table.path) in str(error) else f"{table.path}: {error}"
        ) from None
    label = source.length_label(column)
    unit = unit_of(label)
    return Catch(
        frequencies,
        "Length" + f" ({unit})" * bool(unit) if mids else label,
        _CM.get(unit.lower(), 1.0),
        tuple(exclusions),
    )
