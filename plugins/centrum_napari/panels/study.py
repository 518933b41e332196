"""Which study, which reader, and the list of sections."""

from qtpy.QtCore import QSignalBlocker, Qt
from qtpy.QtWidgets import (
    QAbstractItemView,
    QFileDialog,
    QLineEdit,
    QSpinBox,
    QTreeWidget,
    QTreeWidgetItem,
)

from centrum.formats.images.files import IMAGE_SUFFIXES
from centrum.workflows.reading.bench import Bench, default_reader
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import Panel, choice
from centrum_napari.panels.study_form import StudyForm

_LISTED_AT_ONCE = 200
_FILTERS = {
    "All": "",
    "Not saved": "to do,draft",
    "Drafts": "draft",
    "Saved": "saved,unreadable",
    "Unreadable": "unreadable",
}


class StudyPanel(Panel):
    """Makes or opens a study, and lists its sections. Next and previous keep to those listed."""

    stretches = True

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._reader = QLineEdit(default_reader(), objectName="reader")
        self._reader.editingFinished.connect(self._change_reader)
        self._round = QSpinBox(objectName="round", minimum=1, keyboardTracking=False)
        self._round.valueChanged.connect(lambda number: self._reopen(number))
        self._search = QLineEdit(objectName="search", placeholderText="Find a section")
        self._state = choice("filter", _FILTERS)
        self._search.textChanged.connect(self._filter)
        self._state.activated.connect(self._filter)
        self._list = QTreeWidget(
            objectName="sections", rootIsDecorated=False, uniformRowHeights=True
        )
        self._list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._list.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self._list.setHeaderLabels(["Section", "State", "Animal"])
        self._list.setColumnWidth(0, 140)
        self._list.setColumnWidth(1, 90)
        self._list.itemClicked.connect(
            lambda item: controller.do(lambda b: b.go_to(item.data(0, Qt.ItemDataRole.UserRole)))
        )
        self._listed: Bench | None = None
        self._looking_at: Bench | None = None
        self._looked_at: Bench | None = None
        self._items: dict[str, QTreeWidgetItem] = {}
        self._last = ""
        self.row(
            self.button(
                "new_study",
                "New study…",
                lambda: StudyForm(controller, self, self._reader.text()).open(),
            ),
            self.button("open_study", "Open study…", self._open_study),
            self.button(
                "open_file", "Open file…", self._open_file, "One photograph, or a trial's packet"
            ),
        )
        self.row("Reader", self._reader, "Round", self._round)
        self._title = self.heading("No study is open")
        self.row(self._search, self._state)
        self.row(self._list, stretch=1)

    def refresh(self) -> None:
        if self.controller.bench:
            self.show_bench(self.controller.bench)

    def show_bench(self, bench: Bench) -> None:
        if not self._reader.isModified():
            self._reader.setText(bench.reader)
        with QSignalBlocker(self._round):
            self._round.setValue(bench.round)
        if bench is not self._listed:
            self._list.clear()
            self._title.clear()
            self._listed, self._items = None, {}
            # The list opens a file for each section, so it waits until it is needed.
            if not (self.isVisible() or self._filtering):
                return
            if len(bench.section_ids) > _LISTED_AT_ONCE and bench is not self._looked_at:
                self._title.setText("Listing the sections…")
                self._look_at(bench)
                return
            self._fill(bench)
        done = sum(map(bench.is_finished, bench.section_ids))
        simulated = (
            " (simulated)" if bench.study.simulated and "imulated" not in bench.study.name else ""
        )
        self._title.setText(
            f"{bench.study.name}{simulated}: {done} of {len(bench.section_ids)} saved"
        )
        for name in {self._last, bench.section.id} & self._items.keys():
            self._items[name].setText(1, bench.state(name))
            self._items[name].setText(2, _about(bench, name))
        self._last = bench.section.id
        self._list.setCurrentItem(self._items[self._last])

    def _look_at(self, bench: Bench) -> None:
        """Learn each section's state off the GUI thread, since a shared drive may be slow."""

        def show(_done: object) -> None:
            self._looked_at = bench
            self.refresh()

        if bench is not self._looking_at:
            self._looking_at = bench
            self.controller.background.run(lambda: list(map(bench.state, bench.section_ids)), show)

    @property
    def _filtering(self) -> bool:
        return bool(self._search.text() or self._state.currentData())

    def _fill(self, bench: Bench) -> None:
        self._listed = bench
        self._list.headerItem().setText(2, "Readers' counts" if bench.comparison else "Animal")
        self._list.setColumnHidden(2, bench.assignment.blind)
        for name, label in bench.assignment.labels.items():
            self._items[name] = QTreeWidgetItem([label, bench.state(name), _about(bench, name)])
            self._items[name].setData(0, Qt.ItemDataRole.UserRole, name)
        self._list.addTopLevelItems(list(self._items.values()))
        if self._filtering:
            self._filter()

    def _filter(self, *_: object) -> None:
        if not self._listed:
            return
        wanted, states = self._search.text().casefold(), self._state.currentData()
        listed = {
            name
            for name, item in self._items.items()
            if wanted in item.text(0).casefold()
            and (not states or item.text(1) in states.split(","))
        }
        for name, item in self._items.items():
            if item.isHidden() == (name in listed):
                item.setHidden(name not in listed)
        self.controller.listed = listed if wanted or states else None

    def _open_study(self) -> None:
        if path := QFileDialog.getExistingDirectory(self, "Open a study's folder"):
            self.controller.open(path, self._reader.text())

    def _open_file(self) -> None:
        kinds = f"Photographs and packets ({' '.join(f'*{s}' for s in (*IMAGE_SUFFIXES, '.zip'))})"
        if path := QFileDialog.getOpenFileName(self, "Open a photograph or a packet", filter=kinds)[
            0
        ]:
            self.controller.open(path, self._reader.text())

    def _change_reader(self) -> None:
        self._reader.setModified(False)
        if self.controller.bench and self._reader.text() != self.controller.bench.reader:
            self._reopen(None)
        self._reader.clearFocus()

    def _reopen(self, round: int | None) -> None:
        if self.controller.bench:
            self.controller.open(self.controller.bench.folder.path, self._reader.text(), round)


def _about(bench: Bench, section: str) -> str:
    if bench.comparison:
        counts = [
            "-" if r.count is None else str(r.count) for r in bench.assignment.to_settle[section]
        ]
        return ", ".join(counts) + " (agree)" * (len(set(counts)) == 1 < len(counts))
    if bench.assignment.blind:
        return ""
    specimen = bench.study.sections[section].specimen
    return specimen if specimen in bench.study.specimens else "none: choose below"
