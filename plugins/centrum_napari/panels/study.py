"""Which study, which reader, and which section."""

from qtpy.QtCore import QSignalBlocker
from qtpy.QtWidgets import QComboBox, QFileDialog, QLineEdit, QSpinBox

from centrum.formats.images import IMAGE_SUFFIXES
from centrum.workflows.bench import Bench, default_reader
from centrum_napari.desk import Desk
from centrum_napari.panels.panel import Panel, require


class StudyPanel(Panel):
    """Opens a study or a photograph, and moves between sections."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "No study is open")
        self._reader = QLineEdit(default_reader(), objectName="reader")
        self._reader.editingFinished.connect(self._change_reader)
        self._round = QSpinBox(objectName="round", minimum=1, keyboardTracking=False)
        self._round.valueChanged.connect(self._change_reader)
        self._sections = QComboBox(objectName="sections", minimumContentsLength=8)
        self._sections.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._sections.activated.connect(
            lambda i: desk.do(lambda bench: bench.go_to(bench.section_ids[i]))
        )
        self._back = self.button(
            "previous",
            "Back",
            lambda: desk.do(lambda b: b.step(-1)),
            "The previous section",
            "PgUp",
        )
        self._skip = self.button(
            "next",
            "Skip",
            lambda: desk.do(lambda b: b.step(1)),
            "The next section. Your marks are kept as a draft.",
            "PgDown",
        )
        self._listed: Bench | None = None
        self.row(
            self.button("open_study", "Open study…", self._open_study),
            self.button("open_image", "Open photograph…", self._open_image),
        )
        self.row("Reader", self._reader, "Round", self._round)
        self.row(self._sections)
        self.row(self._back, self._skip)

    def refresh(self) -> None:
        for widget in (self._sections, self._back, self._skip):
            require(widget, self.desk.bench is not None, "Open a study first.")
        if self.desk.bench:
            self.show_bench(self.desk.bench)

    def show_bench(self, bench: Bench) -> None:
        names = bench.section_ids
        done = sum(map(bench.is_finished, names))
        simulated = (
            " (simulated)" if bench.study.simulated and "imulated" not in bench.study.name else ""
        )
        self.heading.setText(f"{bench.study.name}{simulated}: {done} of {len(names)} saved")
        if not self._reader.isModified():
            self._reader.setText(bench.reader)
        with QSignalBlocker(self._round):
            self._round.setValue(bench.round)

        def item(name: str) -> str:
            return f"{name}  ✓" if bench.is_finished(name) else name

        if bench is not self._listed:
            self._listed = bench
            self._sections.clear()
            self._sections.addItems([item(name) for name in names])
        index = names.index(bench.section.id)
        self._sections.setItemText(index, item(bench.section.id))
        self._sections.setCurrentIndex(index)
        require(self._back, index > 0, "This is the first section.")
        require(self._skip, index < len(names) - 1, "This is the last section.")

    def _open_study(self) -> None:
        if path := QFileDialog.getExistingDirectory(self, "Open a study's folder"):
            self.desk.open(path, self._reader.text(), self._round.value())

    def _open_image(self) -> None:
        kinds = f"Photographs ({' '.join(f'*{suffix}' for suffix in IMAGE_SUFFIXES)})"
        if path := QFileDialog.getOpenFileName(self, "Open a photograph", filter=kinds)[0]:
            self.desk.open(path, self._reader.text(), self._round.value())

    def _change_reader(self) -> None:
        bench, wanted = self.desk.bench, (self._reader.text(), self._round.value())
        self._reader.setModified(False)
        if bench and wanted != (bench.reader, bench.round):
            self.desk.open(bench.folder.path, *wanted)
        self._reader.clearFocus()
