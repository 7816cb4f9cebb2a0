"""A table's cells, under the guesses that they were read with."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QCheckBox, QTableView, QWidget

from bnstudio.gui.panels.data.controls import Number, OptionBox
from bnstudio.gui.panels.data.overview import describe
from bnstudio.gui.tables import Index, Role
from bnstudio.gui.theme import colours
from bnstudio.gui.widgets import boxed, column, label, row
from bnstudio.gui.wording import tooltip
from bnstudio.model.data_table import DataTable
from bnstudio.model.prepared import Prepared
from bnstudio.model.reading import SEPARATORS, Reading, ReadOptions

MOST_ROWS = 100_000
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European",
    "mac-roman": "Western (old Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Chinese (simplified)",
    "cp950": "Chinese (traditional)",
    "cp949": "Korean",
}


class _Cells(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table: DataTable | None = None
        self.prepared: Prepared | None = None

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if self.table is None or (parent and parent.isValid()) else min(self.table.rows, MOST_ROWS)

    def columnCount(self, parent: Index | None = None) -> int:
        return 0 if self.table is None else len(self.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if self.table is None or role not in (Role.DisplayRole, Role.BackgroundRole, Role.ForegroundRole):
            return None
        cells, place, data = self.table.columns[index.column()], index.row(), self.prepared
        if role == Role.DisplayRole:
            return cells.cell(place)[:200]
        if data is None or (prepared := data.columns.get(cells.name)) is None:
            return None
        unused = prepared.plan.left_out or (data.kept is not None and not data.kept[place])
        if role == Role.ForegroundRole:
            return QColor(colours().tint("neutral", 0.65)) if unused else None
        gap = not unused and prepared.gaps[np.searchsorted(prepared.cells.places, int(cells.codes[place]))]
        return QColor(colours().tint("warning", 0.16)) if gap else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation != Qt.Orientation.Horizontal or self.table is None:
            return super().headerData(section, orientation, role)
        if role == Role.TextAlignmentRole:
            return int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        heading, kind, detail = self.table.names[section], "", ""
        if self.prepared is not None:
            prepared = self.prepared.columns.get(heading)
            kind = (
                "counts" if prepared is None else "left out" if prepared.plan.left_out else prepared.plan.kind
            )
            detail = "The count of each row" if prepared is None else describe(prepared)
        answers: dict[int, str] = {
            Role.DisplayRole: f"{heading}\n{kind}".rstrip(),
            Role.ToolTipRole: tooltip(f"{heading}\n{detail}".rstrip()),
        }
        return answers.get(role)


class Preview(QWidget):
    corrected = Signal(object)
    """The `ReadOptions` to read the table again with."""
    column_clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._chosen = ReadOptions()
        self.sheet = OptionBox("Sheet", lambda name: self._correct(sheet=name, header_row=None))
        self.encoding = OptionBox("Encoding", lambda name: self._correct(encoding=name))
        self.separator = OptionBox("Separator", lambda mark: self._correct(separator=mark))
        self.header = Number("Names in row", 0, 100_000, lambda number: self._correct(header_row=number))
        self.header.setSpecialValueText("None")
        self.remarks = QCheckBox("Skip rows of comments, units and totals")
        self.remarks.clicked.connect(lambda skip: self._correct(keep_remarks=None if skip else True))
        controls = (self.sheet, self.encoding, self.separator, self.header)
        self._boxes = {
            c: boxed(column(label(c.accessibleName(), "hint", False), c, spacing=2)) for c in controls
        }
        self._guesses = boxed(column(row(*self._boxes.values(), spacing=10), self.remarks, spacing=4))
        self._hint = label(role="hint")
        self._cells, self.grid = _Cells(), QTableView(showGrid=True, wordWrap=False)
        self.grid.setTabKeyNavigation(False)
        self._cells.setParent(self)
        self.grid.setModel(self._cells)
        self.grid.setAccessibleName("The table's cells")
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.grid.horizontalHeader()
        header.setHighlightSections(False)
        header.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("categories") + 16)
        header.sectionClicked.connect(self._report_click)
        layout = column(self._guesses, self.grid, self._hint)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def present(self, table: DataTable, data: Prepared | None, can_reread: bool) -> None:
        cells = self._cells
        if table is cells.table and (data is None) == (cells.prepared is None):
            cells.prepared = data
            cells.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(table.columns) - 1)
            self.grid.viewport().update()
        else:
            self._show(table, data)
        self._present_reading(table.reading)
        self._guesses.setEnabled(can_reread)
        hints = [f"The first {MOST_ROWS:,} rows are shown."] * (table.rows > MOST_ROWS)
        if data is not None:
            hints.append("Click a heading to change how that column is used. Shaded cells count as missing.")
        self._hint.setText(" ".join(hints))
        self._guesses.setToolTip(
            tooltip("" if can_reread else "To read the file another way, attach it again.")
        )

    def present_failure(self, chosen: ReadOptions, sheets: tuple[str, ...]) -> None:
        """The controls alone, for another try."""
        self._show(None, None)
        guesses = ReadOptions(header_row=1) if sheets else ReadOptions("utf-8", ",", 1)
        self._present_reading(Reading(chosen, chosen.over(guesses), sheets))
        if chosen.separator is None:
            self.separator.present(_separators(None), None)

    def forget(self) -> None:
        self._show(None, None)

    def _show(self, table: DataTable | None, data: Prepared | None) -> None:
        self._cells.beginResetModel()
        self._cells.table, self._cells.prepared = table, data
        self._cells.endResetModel()
        width, header = self.fontMetrics().horizontalAdvance, self.grid.horizontalHeader()
        for place, cells in enumerate(table.columns[:200] if table else ()):
            widest = max(width(text[:40]) for text in (cells.name, *cells.values[:12])) + 16
            header.resizeSection(place, min(max(widest, header.defaultSectionSize()), 200))

    def _present_reading(self, reading: Reading) -> None:
        self._chosen, used = reading.chosen, reading.used
        self.sheet.present({name: name for name in reading.sheets}, used.sheet)
        self.encoding.present({used.encoding: (used.encoding or "").upper(), **ENCODINGS}, used.encoding)
        self.separator.present(_separators(used.separator), used.separator)
        self.header.present(used.header_row or 0)
        self.remarks.setChecked(not reading.chosen.keep_remarks)
        skipped = any(remark.text.startswith("Skipped") for remark in reading.remarks)
        self.remarks.setVisible(skipped or bool(reading.chosen.keep_remarks))
        known = (reading.sheets or None, used.encoding, used.separator, used.header_row)
        for box, value in zip(self._boxes.values(), known, strict=True):
            box.setVisible(value is not None)
        self._guesses.setVisible(any(value is not None for value in known))

    def _correct(self, **changes: Any) -> None:
        self.corrected.emit(replace(self._chosen, **changes))

    def _report_click(self, section: int) -> None:
        if self._cells.table is not None:
            self.column_clicked.emit(self._cells.table.names[section])


def _separators(used: str | None) -> dict[str | None, str]:
    names: dict[str | None, str] = {mark: name.capitalize() for name, mark in SEPARATORS.items()}
    return {**names, ":": "Colon"} | ({} if used in names else {used: used or "Guess"})
