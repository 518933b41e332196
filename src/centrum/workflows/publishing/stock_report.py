"""A stock's status from a table of its catch, written into a study's folder."""

from pathlib import Path

from centrum.formats.tables.length_frequencies import Binning
from centrum.formats.tables.meaning.request import Request
from centrum.formats.tables.meaning.understanding import understand
from centrum.outcomes import CentrumError
from centrum.report.chapters.stock import assessment
from centrum.stock import Growth
from centrum.workflows.analyses.catch import read_catch
from centrum.workflows.analyses.sources.opening import open_source
from centrum.workflows.analyses.sources.table import TableSource
from centrum.workflows.analyses.stock import StockOptions, assess
from centrum.workflows.publishing.html_page import write_chapters


def stock_report(
    study: Path,
    table: Path,
    request: Request,
    *,
    linf: float | None = None,
    k: float | None = None,
    m: float | None = None,
    temperature: float | None = None,
    width: float | None = None,
) -> tuple[str, Path]:
    """Return the verdict in a line, and the page. Without `linf` and `k`, growth is the study's."""
    if (linf is None) != (k is None):
        raise CentrumError("Give both L∞ and K, or neither.")
    if any(value is not None and value <= 0 for value in (m, width)):
        raise CentrumError("M and the width of a class must be above 0.")
    source = TableSource(understand(table, request))
    catch = read_catch(source, Binning(width=width))
    typed = None if linf is None or k is None else Growth(linf, k)
    options = StockOptions(
        growth=typed,
        vertebrae=None if typed else open_source(study),
        m=m,
        life_history={"temperature": temperature},
    )
    found = assess(catch, options)
    settings = {"temperature": temperature, "class width": catch.frequencies.width}
    page = write_chapters(source, assessment(found, catch), study / "stock.html", settings)
    return f"Stock status: {found.status.verdict}.", page
