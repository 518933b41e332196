"""The reader's judgement of a section, and saving."""

from functools import partial
from typing import get_args

from qtpy.QtWidgets import QLineEdit

from centrum.formats.folder.file_names import safe_name
from centrum.study.reading import EdgeType
from centrum.workflows.reading.bench import Bench
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import Panel, ask_where, choice, require

_REASONS = (
    "bands unclear",
    "broken or cracked",
    "cut off the focus",
    "poor photograph",
    "other (see note)",
)


class FinishingPanel(Panel):
    """Records the edge type, readability and note, and finishes the reading."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._edge = choice(
            "edge_type", {"Edge: -": None} | {f"Edge: {kind}": kind for kind in get_args(EdgeType)}
        )
        self._edge.activated.connect(
            lambda: controller.edit(lambda r: r.edited(edge_type=self._edge.currentData()))
        )
        grades = {f"Readability: {grade or '-'}": grade for grade in ("", "good", "fair", "poor")}
        self._grade = choice(
            "readability", grades | {f"Unreadable: {why}": f"unreadable:{why}" for why in _REASONS}
        )
        self._grade.activated.connect(self._judge)
        self._note = QLineEdit(objectName="note", placeholderText="Note")
        self._note.textEdited.connect(lambda text: controller.edit(lambda r: r.edited(note=text)))
        self._note.returnPressed.connect(self._note.clearFocus)
        self._saves = (
            self.button(
                "save_next", "Save and next", lambda: controller.save(then_next=True), key="N"
            ),
            self.button("save", "Save", controller.save, key="U"),
        )
        self._figure = self.button(
            "figure",
            "Figure…",
            lambda: controller.do(self._export_figure),
            "This section with its marks and a scale bar, for a paper",
        )
        self.row(self._edge, self._grade)
        self.row(self._note)
        self.row(*self._saves, self._figure)

    def show_bench(self, bench: Bench) -> None:
        reading = bench.reading
        self._edge.setCurrentIndex(max(self._edge.findData(reading.edge_type), 0))
        grade = self._grade.findData(
            f"unreadable:{reading.unreadable_reason}"
            if reading.unreadable
            else reading.readability or ""
        )
        self._grade.setCurrentIndex(grade % self._grade.count())
        if self._note.text() != reading.note:
            self._note.setText(reading.note)
        for button in self._saves:
            require(
                button,
                reading.count is not None or reading.unreadable,
                "Draw an axis, or set the readability to unreadable.",
            )
        require(self._figure, reading.has_axis and bench.photograph, "Draw an axis first.")

    def _judge(self) -> None:
        grade, _, reason = self._grade.currentData().partition(":")
        self.controller.edit(
            lambda reading: reading.edited(readability=grade or None, unreadable_reason=reason)
        )

    def _export_figure(self, bench: Bench) -> None:
        from centrum.workflows.publishing.output_files import export_figure

        usual = bench.folder.path / f"figure-{safe_name(bench.label.lower())}.png"
        if bench.photograph and (
            path := ask_where(self, "Export a figure", usual, "Figures (*.png *.tif *.pdf *.svg)")
        ):
            job = partial(
                export_figure,
                bench.folder,
                bench.study,
                bench.reading,
                path,
                bench.photograph.shown,
            )
            self.controller.work(
                "Drawing…",
                job,
                lambda written: setattr(self.controller, "message", f"Wrote {written}."),
            )
