"""The study's results, at a glance."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from qtpy.QtWidgets import QFileDialog

from centrum.outcomes import counted
from centrum.study.reading import CONSENSUS
from centrum.workflows.reading.bench import Bench
from centrum_napari.background import Job
from centrum_napari.controller import Controller
from centrum_napari.forms.stock_form import StockForm
from centrum_napari.panels.panel import (
    AMBER,
    BLIND,
    Panel,
    ask_where,
    choice,
    open_in_browser,
    require,
    text_label,
)

if TYPE_CHECKING:
    from centrum.workflows.analyses.overview import Overview
    from centrum_napari.panels.scatter import Scatter


_STALE = "The study has changed since these results and the report were made. Press Analyse again."


class ResultsPanel(Panel):
    """Runs the analysis and shows its main figures. A click on an animal opens its section."""

    stretches = True

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._overview: Overview | None = None
        self._scatter: Scatter | None = None
        self._of: Path | None = None
        self._seen: tuple[Bench | None, int] = (None, 0)
        self._stale = False
        self._report = self.button("open_report", "Open the report", self._open_report)
        self._word = self.button(
            "open_word", "Open in Word", self._open_word, "The report, ready to edit"
        )
        self._which = choice("which_plot", {})
        self._which.activated.connect(self._draw)
        self._summary, self._warnings = text_label("summary"), text_label("result_warnings")
        self._warnings.setStyleSheet(AMBER)
        self.row(
            self.button(
                "analyse",
                "Analyse",
                partial(controller.do, self._analyse),
                "Analyse the saved readings, and write the report",
            ),
            self._report,
            self._word,
        )
        self.row(
            self.button(
                "export",
                "Export…",
                partial(controller.do, self._export),
                "Radii and ages, for Excel or for R",
            ),
            self.button(
                "figures",
                "All figures…",
                partial(controller.do, self._write_figures),
                "Every section with its marks",
            ),
            self.button(
                "stock",
                "Stock status…",
                partial(controller.do, lambda bench: StockForm(controller, self, bench).open()),
                "From the lengths in a catch",
            ),
        )
        self.row(self._which)
        self.row(self._summary)
        self.row(self._warnings)
        self.rows.addStretch()

    def show_bench(self, bench: Bench) -> None:
        if not (bench.assignment.sees_results and self._overview) or bench.folder.path != self._of:
            self._overview = None
            self._draw()
        if self._overview and bench.revision != (self._seen[1] if bench is self._seen[0] else 0):
            self._stale = True
            self._draw()
        self._seen = (bench, bench.revision)
        if not bench.assignment.sees_results:
            require(self, False, BLIND)
            self._summary.setText(
                "Results are hidden from a trial's readers until it is closed. Anyone else chooses "
                "'the whole study' in the Study tab."
            )
        for button in (self._report, self._word):
            require(button, self._overview, "Press Analyse first.")
        self._which.setVisible(bool(self._overview))

    def _analyse(self, bench: Bench) -> None:
        def job(progress: Job) -> Overview:
            from centrum.workflows.analyses.overview import overview

            return overview(bench.folder.path, progress)

        def show(found: Overview) -> None:
            self._overview, self._of, self._stale = found, bench.folder.path, False
            self._which.clear()
            self._which.addItems(list(found.plots))
            drawn = (i for i, plot in enumerate(found.plots.values()) if not isinstance(plot, str))
            self._which.setCurrentIndex(next(drawn, 0))
            self.controller.message = "Click an animal to open its section."
            self._draw()

        self.controller.work_long("Analysing…", job, show)

    def _draw(self, *_: object) -> None:
        plot = self._overview.plots[self._which.currentText()] if self._overview else ""
        said = plot if isinstance(plot, str) else f"{plot.summary}\nOutliers are ringed in red."
        self._summary.setText(said or "Press Analyse for the main figures, and the report.")
        warnings = [_STALE] if self._stale else self._overview.warnings if self._overview else []
        self._warnings.setText("\n".join(warnings) if self._overview else "")
        if not isinstance(plot, str):
            if not self._scatter:
                from centrum_napari.panels.scatter import Scatter

                self._scatter = Scatter(self._open_section)
                self.rows.insertWidget(3, self._scatter, 100)
            self._scatter.show_plot(plot)
        if self._scatter:
            self._scatter.setVisible(not isinstance(plot, str))

    def _open_section(self, section: str) -> None:
        """Show the section with the reader's own reading. The reader stays who they are."""

        def go(bench: Bench) -> None:
            bench.go_to(section)
            self.controller.asked_about, self.controller.takes_letters = section, True
            settled = bench.folder.readings.round(CONSENSUS, 1).is_finished(section)
            if settled and not bench.comparison:
                self.controller.message = (
                    "Its age is from a consensus, which overrules every reader's. To see or "
                    "change it, press Settle disagreements in the Trial tab."
                )
            elif not (bench.comparison or bench.is_finished(section)):
                self.controller.message = (
                    f"Others have read this one, but not you, {bench.reader}. To see their marks, "
                    "press Settle disagreements in the Trial tab."
                )

        self.controller.do(go)

    def _write_figures(self, bench: Bench) -> None:
        def job(progress: Job) -> str:
            from centrum.workflows.analyses.sources.opening import open_source
            from centrum.workflows.publishing.export_layouts import Request, export

            done = export(
                "figures", Request(open_source(bench.folder.path), progress=progress), folder
            )
            failed = f" {counted(len(done.exclusions), 'photograph')} could not be read."
            return f"Wrote the figures in {done.path}." + failed * bool(done.exclusions)

        if folder := QFileDialog.getExistingDirectory(
            self, "Where to put the folder of figures", str(bench.folder.path)
        ):
            self.controller.work_long(
                "Drawing…", job, lambda said: setattr(self.controller, "message", said)
            )

    def _open_report(self) -> None:
        if self._overview:
            open_in_browser(self._overview.report)

    def _open_word(self) -> None:
        from centrum.workflows.publishing.word_file import newest_word_file

        if self._overview and (path := newest_word_file(self._overview.report)):
            open_in_browser(path)
        else:
            self.controller.reopen("The Word file is gone. Press Analyse to write it again.")

    def _export(self, bench: Bench) -> None:
        def job() -> str:
            from centrum.workflows.analyses.sources.opening import open_source
            from centrum.workflows.publishing.export_layouts import Request, export

            source = open_source(bench.folder.path)
            written = export(
                "workbook" if path.lower().endswith(".xlsx") else "radii", Request(source), path
            ).path
            more = [
                f"There are {len(source.warnings)} warnings; Check, in the Study tab, lists them."
            ]
            return " ".join(
                [
                    f"Wrote {written}.",
                    *notes,
                    *(more if len(source.warnings) > 1 else source.warnings),
                ]
            )

        unsaved = bench.reading.axis and not bench.reading.finished
        notes = ["The marks in view are not saved, and are not in it."] if unsaved else []
        if path := ask_where(
            self,
            "Export radii and ages",
            bench.folder.path / "workbook.xlsx",
            "Excel (*.xlsx);;CSV of radii, for R (*.csv)",
        ):
            self.controller.work(
                "Exporting…", job, lambda said: setattr(self.controller, "message", said)
            )
