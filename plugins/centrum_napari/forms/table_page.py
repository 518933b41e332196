"""A table as centrum understands it, with its roles, units and bad cells open to change."""

from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from qtpy.QtCore import QSignalBlocker, Qt
from qtpy.QtGui import QColor
from qtpy.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from centrum.formats.tables.meaning.request import NO_FREQUENCY, Request
from centrum.formats.tables.names import ROLES
from centrum.formats.tables.table import Table
from centrum.outcomes import counted
from centrum.workflows.intake.table_preview import Preview, preview
from centrum_napari import prompts
from centrum_napari.controller import Controller
from centrum_napari.panels.panel import AMBER, choice, text_label

_ROWS_SHOWN, _COLUMNS_SHOWN, _LISTS = 100, 80, 2
_UNITS = {
    "length": ("mm", "cm", "m", "in", "µm"),
    "weight": ("g", "kg", "lb"),
    "time": ("years", "months", "days"),
}
_ORDERS = {"as the dates show": None, "day first": "dmy", "month first": "mdy"}
_NAMES = {"frequency": "no. of animals", "edge_radius": "edge's radius"}
_BAD, _CORRECTED = QColor("#a32929"), QColor("#1f5782")


class TablePage(QWidget):
    """`request` holds the job's needs, and all that the user has said here. The file is never changed."""

    def __init__(
        self, controller: Controller, request: Request, roles: Sequence[str], usual_length: str = ""
    ) -> None:
        super().__init__(visible=False)
        self._controller, self._roles, self._usual_length = controller, roles, usual_length
        self.request = self._fresh = request
        self.path: Path | None = None
        self._preview = Preview()
        self._chosen: dict[str, str] = {}
        self._units: dict[str, str] = {}
        self._sheet, self._order = choice("sheet", {}), choice("date_order", _ORDERS)
        self._sheet.activated.connect(lambda: self._begin(self._sheet.currentData()))
        self._order.activated.connect(lambda: self._change(date_order=self._order.currentData()))
        self._skip = QCheckBox("Leave the red cells empty", objectName="skip_bad_cells")
        self._skip.toggled.connect(lambda on: self._change(skip_bad_cells=on))
        self._said, self._problems = text_label("understood"), text_label("table_problems")
        self._problems.setStyleSheet(AMBER)
        self._grid = QTableWidget(objectName="preview", minimumHeight=190)
        self._grid.itemChanged.connect(self._correct)
        top = QHBoxLayout()
        for part in (QLabel("Sheet"), self._sheet, QLabel("Dates"), self._order, self._skip):
            top.addWidget(part, int(not isinstance(part, QLabel)))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top)
        for part in (self._grid, self._said, self._problems):
            column.addWidget(part, int(part is self._grid))

    def show_file(self, path: Path | None) -> None:
        """Start afresh on a file, or hide."""
        if path != self.path:
            self.path = path
            self.setVisible(bool(path))
            self._begin(None)

    def expect(self, **changes: Any) -> None:
        """Change what the job needs or knows, and look at the table again."""
        self._fresh = replace(self._fresh, **changes)
        self._change(**changes)

    def _begin(self, sheet: str | None) -> None:
        self._chosen, self._units, self.request = {}, {}, replace(self._fresh, sheet=sheet)
        self._change(date_order=self._order.currentData(), skip_bad_cells=self._skip.isChecked())

    def _change(self, **changes: Any) -> None:
        columns = {
            f"{role} ({self._units[own]})" if own in self._units else role: own
            for role, own in self._chosen.items()
            if role != "frequency"
        }
        frequency = (
            self._chosen["frequency"] or NO_FREQUENCY if "frequency" in self._chosen else None
        )
        self.request = asked = replace(
            self.request, columns=columns, frequency=frequency, **changes
        )
        if path := self.path:
            job = partial(preview, path, asked, self._usual_length)
            self._controller.background.run(job, partial(self._show, asked))

    def _set_role(self, column: str, role: str | None) -> None:
        if old := self._preview.roles.get(column):
            self._chosen[old] = ""
        self._chosen = {own: "" if name == column else name for own, name in self._chosen.items()}
        self._chosen |= {role: column} if role else {}
        self._units.pop(column, None)
        self._change()

    def _set_unit(self, column: str, unit: str | None) -> None:
        self._chosen[self._preview.roles[column]] = column
        self._units = {own: u for own, u in (self._units | {column: unit or ""}).items() if u}
        self._change()

    def _correct(self, item: QTableWidgetItem) -> None:
        row, column = item.data(Qt.ItemDataRole.UserRole)
        self._change(corrections={**self.request.corrections, (row, column): item.text().strip()})

    def _show(self, asked: Request, done: Future[Any]) -> None:
        if asked is not self.request or not self.path:
            return
        self._preview = found = done.result()
        table = found.table
        self._sheet.clear()
        for name in (*found.sheets, *[",".join(found.sheets)] * (len(found.sheets) > 1)):
            self._sheet.addItem(name if name in found.sheets else "all, as one table", name)
        self._sheet.setCurrentIndex(
            self._sheet.findData(asked.sheet or (table.sheet if table else ""))
        )
        self._sheet.setEnabled(len(found.sheets) > 1)
        self._said.setText(
            found.understood.rpartition(". ")[0] + "." if found.bad_cells else found.understood
        )
        bad = sum(len(own.rows) for own in found.bad_cells)
        notes = [found.problem, *found.warnings[:2]]
        if bad:
            first = found.bad_cells[0]
            notes.insert(
                1,
                f"{counted(bad, 'cell')} in red cannot be read; double-click to correct. "
                f"The first: '{first.text}' {first.fault}.",
            )
        self._problems.setText(prompts.for_the_window("\n".join(filter(None, notes))))
        self._skip.setEnabled(bool(bad))
        with QSignalBlocker(self._grid):
            self._grid.clear()
            self._grid.setRowCount(0)
            if table:
                self._fill(table, found)

    def _fill(self, table: Table, found: Preview) -> None:
        faults = {(row, own.column): own.fault for own in found.bad_cells for row in own.rows}
        marked = np.isin(
            table.row_numbers, [row for row, _ in (*faults, *self.request.corrections)]
        )
        # Rows with a bad cell come first, or they might be far out of sight.
        places = [
            *np.flatnonzero(marked)[: 5 * _ROWS_SHOWN],
            *np.flatnonzero(~marked)[:_ROWS_SHOWN],
        ]
        columns, grid = table.columns[:_COLUMNS_SHOWN], self._grid
        grid.setColumnCount(len(columns))
        grid.setRowCount(_LISTS + len(places))
        grid.setHorizontalHeaderLabels(columns)
        grid.setVerticalHeaderLabels(["Role", "Unit", *map(str, table.row_numbers[places])])
        for i, column in enumerate(columns):
            self._add_lists(i, column, found.roles.get(column), table.unit(column))
            for row, place in enumerate(places, _LISTS):
                cell = int(table.row_numbers[place]), column
                item = QTableWidgetItem(table.data[column][place])
                item.setData(Qt.ItemDataRole.UserRole, cell)
                if fault := faults.get(cell) or faults.get((cell[0], "")):
                    item.setBackground(_BAD)
                    item.setToolTip(prompts.for_the_window(f"This {fault}."))
                elif cell in self.request.corrections:
                    item.setBackground(_CORRECTED)
                grid.setItem(row, i, item)

    def _add_lists(self, place: int, column: str, role: str | None, unit: str) -> None:
        named = {_NAMES.get(own, own.replace("_", " ")): own for own in self._roles}
        roles = choice(f"role of {column}", {"-": None} | named)
        roles.setCurrentIndex(max(roles.findData(role), 0))
        roles.activated.connect(lambda: self._set_role(column, roles.currentData()))
        self._grid.setCellWidget(0, place, roles)
        if role and (known := _UNITS.get(ROLES[role].measure)):
            units = choice(
                f"unit of {column}",
                {"not stated": None} | {own: own for own in (*known, unit) if own},
            )
            units.setCurrentIndex(max(units.findData(unit), 0))
            units.activated.connect(lambda: self._set_unit(column, units.currentData()))
            self._grid.setCellWidget(1, place, units)
