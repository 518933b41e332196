"""The notice at the head of the dock: what has happened, what to do next, and how a long job goes."""

from qtpy.QtCore import QTimer
from qtpy.QtWidgets import QProgressBar

from centrum_napari import prompts
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import Panel, text_label
from centrum_napari.tool import Tool

_ROOM_FOR_ADVICE = 75
_STYLE = "padding: 5px; border-radius: 3px; color: white; background: {}"


class NoticePanel(Panel):
    """`tab` is the title of the tab in view."""

    at_start = True

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.tab = ""
        self._notice = text_label("notice")
        self._notice.setMinimumHeight(3 * self._notice.fontMetrics().lineSpacing() + 14)
        self._bar = QProgressBar(objectName="job_progress")
        self._cancel = self.button(
            "cancel", "Cancel", controller.cancel, "What is done so far is kept"
        )
        self._cancel.setMaximumWidth(90)
        self._ticking = QTimer(self, interval=100)
        self._ticking.timeout.connect(self._show_progress)
        self.row(self._notice)
        self.row(self._bar, self._cancel)

    def refresh(self) -> None:
        controller, bench = self.controller, self.controller.bench
        problem = controller.message if controller.failed else bench.problem if bench else ""
        if not bench:
            advice = prompts.TO_BEGIN
        elif bench.loading or controller.working:
            advice = controller.working or "Loading…"
        elif self.tab == "3 Read" or controller.tool in (Tool.SCALE, Tool.RULER):
            advice = bench.assignment.caution or prompts.next_click(controller.tool, bench)
        else:
            advice = (
                "" if controller.message else bench.assignment.caution or prompts.OF_TABS[self.tab]
            )
        crowded = len(controller.message) > _ROOM_FOR_ADVICE and not controller.working
        said = problem or (
            controller.message if crowded else f"{controller.message} {advice}".strip()
        )
        self._notice.setText(prompts.for_the_window(said))
        if (
            style := _STYLE.format("#a32929" if problem else "#1f5782")
        ) != self._notice.styleSheet():
            self._notice.setStyleSheet(style)
        self._show_progress()

    def _show_progress(self) -> None:
        job = self.controller.job
        for part in (self._bar, self._cancel):
            part.setVisible(bool(job))
        if not job:
            self._ticking.stop()
            return
        self._ticking.start()
        self._bar.setMaximum(job.total)
        self._bar.setValue(job.done)
        self._cancel.setEnabled(not job.cancelled)
