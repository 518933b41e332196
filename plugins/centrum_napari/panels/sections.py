"""The table of sections."""

from concurrent.futures import Future
from math import inf
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QCheckBox, QLineEdit, QTreeWidget, QTreeWidgetItem

from centrum.workflows.reading.bench import Bench
from centrum.workflows.reading.section_rows import SectionRow, row_of, rows_of
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import Panel, choice

_LISTED_AT_ONCE = 200
_FILTERS = {
    "All": "",
    "Not saved": "to do,draft,changed",
    "Drafts": "draft,changed",
    "Saved": "saved,unreadable",
    "Unreadable": "unreadable",
}
# Each column's heading, width and meaning.
_COLUMNS = (
    ("Section", 74, ""),
    ("State", 58, "'changed' has edits since it was saved, which are in no result yet"),
    ("Animal", 62, ""),
    ("Count", 42, "Bands beyond the birth mark"),
    ("Birth", 40, "The birth mark's radius: in mm, or with no scale in pixels"),
    ("Edge", 42, "The radius at the edge"),
    ("MI", 36, "Marginal increment: the growth since the last band, over that of the band before"),
    ("Sure", 38, "The confidence of the machine's count, after Propose all"),
)
_STATE, _ANIMAL, _SURE = 1, 2, 7
_RADII, _PIXELS_WIDTH = (4, 5), 60
_ID = Qt.ItemDataRole.UserRole


class SectionsPanel(Panel):
    """Lists the sections. Next and previous keep to those listed, in their order here."""

    stretches = True

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._search = QLineEdit(objectName="search", placeholderText="Find a section")
        self._state = choice("filter", _FILTERS)
        self._search.textChanged.connect(self._filter)
        self._state.activated.connect(self._filter)
        self._unsure = QCheckBox("Least sure first", objectName="least_sure")
        self._unsure.clicked.connect(lambda on: self._sort(_SURE if on else None, False))
        self._list = QTreeWidget(
            objectName="sections", rootIsDecorated=False, uniformRowHeights=True
        )
        self._list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._list.setStyleSheet("QHeaderView::section { padding: 2px 1px; font-size: 11px }")
        self._list.setHeaderLabels([name for name, *_ in _COLUMNS])
        header = self._list.header()
        header.setMinimumSectionSize(20)
        header.setSectionsClickable(True)
        header.sectionClicked.connect(lambda i: self._sort(i, self._order == (i, False)))
        for i, (_, width, meaning) in enumerate(_COLUMNS):
            self._list.setColumnWidth(i, width)
            self._list.headerItem().setToolTip(i, meaning)
        self._list.itemClicked.connect(lambda item: controller.pick(item.data(0, _ID)))
        self._listed: Bench | None = None
        self._looking_at: Bench | None = None
        self._items: dict[str, QTreeWidgetItem] = {}
        self._keys: dict[str, tuple[Any, ...]] = {}
        self._order: tuple[int | None, bool] = (None, False)
        self._last, self._scales = "", object()
        self._title = self.heading()
        self.row(self._search, self._state, self._unsure)
        self.row(self._list, stretch=1)

    def refresh(self) -> None:
        self.setEnabled(not self.controller.working)
        if self.controller.bench:
            self.show_bench(self.controller.bench)

    def show_bench(self, bench: Bench) -> None:
        if bench is not self._listed:
            self._list.clear()
            self._title.clear()
            self._listed, self._items, self._keys = None, {}, {}
            # The list opens a file for each section, so it waits until it is needed.
            if self.isVisible() or self._narrowed:
                self._look_at(bench)
            if bench is not self._listed:
                return
        elif bench.study is not self._scales and self.isVisible():
            self._look_at(bench)
        if self._last != bench.section.id and self._last in self._items:
            self._update(bench, self._last, rows_of(bench, [self._last])[self._last])
        self._last = bench.section.id
        self._update(bench, self._last, row_of(bench, self._last, bench.reading))
        done = sum(bench.state(name) in ("saved", "unreadable") for name in bench.section_ids)
        simulated = " (simulated)" * (bench.study.simulated and "imulated" not in bench.study.name)
        self._title.setText(f"{bench.study.name}{simulated}: {done} of {len(self._items)} saved")
        self._list.setCurrentItem(self._items[bench.section.id])

    @property
    def _narrowed(self) -> bool:
        return bool(self._search.text() or self._state.currentData() or self._order[0] is not None)

    def _look_at(self, bench: Bench) -> None:
        """A long list is read off the GUI thread, since a shared drive may be slow."""

        def show(done: Future[Any]) -> None:
            self._looking_at = None
            if bench is self.controller.bench:
                self._fill(bench, done.result())
            self.refresh()

        self._scales = bench.study
        if len(bench.section_ids) <= _LISTED_AT_ONCE:
            self._fill(bench, rows_of(bench, bench.section_ids))
            return
        self._title.setText("Listing the sections…")
        if bench is not self._looking_at:
            self._looking_at = bench
            self.controller.background.run(lambda: rows_of(bench, bench.section_ids), show)

    def _fill(self, bench: Bench, rows: dict[str, SectionRow]) -> None:
        if bench is not self._listed:
            self._listed = bench
            self._list.headerItem().setText(_ANIMAL, "Counts" if bench.comparison else "Animal")
            self._list.setColumnHidden(_ANIMAL, bench.assignment.blind)
            self._list.setColumnWidth(
                0, _COLUMNS[0][1] + _COLUMNS[_ANIMAL][1] * bench.assignment.blind
            )
            self._items = {name: QTreeWidgetItem() for name in rows}
            for name, row in rows.items():
                self._update(bench, name, row)
            self._sort(*self._order)
        else:
            for name, row in rows.items():
                self._update(bench, name, row)

    def _update(self, bench: Bench, name: str, row: SectionRow) -> None:
        agreed = bench.comparison and bench.state(name) == "to do" and not bench.needs_work(name)
        words = (
            bench.assignment.labels[name],
            "agreed" if agreed else bench.state(name),
            _about(bench, name),
        )
        numbers = row.count, row.birth, row.edge, row.margin, row.sure
        keys = (*(text.casefold() for text in words), *(inf if n is None else n for n in numbers))
        if keys == self._keys.get(name):
            return
        self._keys[name], item = keys, self._items[name]
        radius = "{:.2f}" if row.unit == "mm" else "{:.0f} px"
        for column in _RADII if row.unit != "mm" and row.edge else ():
            self._list.setColumnWidth(column, _PIXELS_WIDTH)
        layouts = "{}", radius, radius, "{:.2f}", "{:.0%}"
        cells = (
            "" if n is None else own.format(n) for own, n in zip(layouts, numbers, strict=True)
        )
        item.setData(0, _ID, name)
        for i, text in enumerate((*words, *cells)):
            item.setText(i, text)

    def _sort(self, column: int | None, falling: bool) -> None:
        """Rows keep their places when a reading changes, so that Next never jumps."""
        self._order, names = (column, falling), list(self._items)
        self._unsure.setChecked(self._order == (_SURE, False))
        header = self._list.header()
        header.setSortIndicatorShown(column is not None)
        if column is not None:
            header.setSortIndicator(column, Qt.SortOrder(int(falling)))
            if column:
                names.sort(key=lambda name: self._keys[name][column])
            known = [name for name in names if self._keys[name][column] != inf]
            names = known[:: -1 if falling else 1] + names[len(known) :]
        self._list.invisibleRootItem().takeChildren()
        self._list.addTopLevelItems([self._items[name] for name in names])
        self._filter()

    def _filter(self, *_: object) -> None:
        if not self._listed:
            return
        wanted, states, listed = self._search.text().casefold(), self._state.currentData(), []
        for item in map(self._list.topLevelItem, range(self._list.topLevelItemCount())):
            found = wanted in f"{item.text(0)}\n{item.text(_ANIMAL)}".casefold()
            shown = found and (not states or item.text(_STATE) in states.split(","))
            if item.isHidden() == shown:
                item.setHidden(not shown)
            listed += [item.data(0, _ID)] * shown
        if (order := listed if self._narrowed else None) != self.controller.listed:
            self.controller.listed = order
            self.controller.relisted.emit()


def _about(bench: Bench, section: str) -> str:
    if bench.comparison:
        counts = [
            "-" if r.count is None else str(r.count) for r in bench.assignment.to_settle[section]
        ]
        return ", ".join(counts)
    if bench.assignment.blind:
        return ""
    specimen = bench.study.sections[section].specimen
    return specimen if specimen in bench.study.specimens else "none"
