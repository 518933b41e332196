"""The section in view, and the way to its neighbours."""

from qtpy.QtCore import Qt

from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import Panel, require, text_label


class NavigationPanel(Panel):
    """Stays above the tabs."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._where = text_label("where")
        self._where.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._where.setStyleSheet("font-weight: bold")
        self._back = self.button(
            "previous", "◀", lambda: controller.step(-1), "The previous section", "PgUp"
        )
        self._skip = self.button(
            "next",
            "▶",
            lambda: controller.step(1),
            "The next section. Your marks are kept as a draft.",
            "PgDown",
        )
        for button in (self._back, self._skip):
            button.setMaximumWidth(button.sizeHint().width() + 14)
        controller.relisted.connect(self.refresh)
        self.row(self._back, self._where, self._skip)

    def refresh(self) -> None:
        require(self, self.controller.bench, "Open a study first.")
        if self.controller.bench:
            self.show_bench(self.controller.bench)

    def show_bench(self, bench: Bench) -> None:
        place, size = bench.section_ids.index(bench.section.id) + 1, len(bench.section_ids)
        where = f"{bench.reader}, round {bench.round}: {place} of {size}"
        if bench.comparison:
            where = f"consensus: {sum(map(bench.needs_work, bench.section_ids))} to settle"
        self._where.setText(f"{bench.label}\n{where}")
        after, before = bench.ahead(self.controller.listed)
        require(self._back, before, "This is the first section that the Study tab lists.")
        require(self._skip, after, "This is the last section that the Study tab lists.")
