"""The demo's reports and exports."""

from pathlib import Path

from centrum.formats.tables.length_frequencies import Binning
from centrum.report.chapters.stock import assessment
from centrum.simulation.animals import TEMPERATURE
from centrum.workflows.analyses.catch import read_catch
from centrum.workflows.analyses.sources.opening import open_source
from centrum.workflows.analyses.stock import StockOptions, assess
from centrum.workflows.demo.study import CATCH_FILE
from centrum.workflows.publishing.export_layouts import Request, export
from centrum.workflows.publishing.full_report import report_on
from centrum.workflows.publishing.html_page import write_chapters


def analyse_demo(folder: Path) -> dict[str, Path]:
    """Write the demo's results, and return each one's path by its name."""
    study, landings = open_source(folder), open_source(folder / CATCH_FILE)
    catch = read_catch(landings, Binning())
    found = assess(catch, StockOptions(vertebrae=study, life_history={"temperature": TEMPERATURE}))
    return {
        "Report": report_on(study, files=False),
        "Stock status": write_chapters(
            landings, assessment(found, catch), folder / "stock.html", files=False
        ),
        "Radii": export("radii", Request(study)).path,
    }
