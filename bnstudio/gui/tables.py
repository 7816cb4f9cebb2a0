"""Read-only tables that sort, and that share their selection with the canvas."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from bnstudio.gui.document import Document
from bnstudio.gui.theme import Tone, colours
from bnstudio.gui.wording import tooltip
from bnstudio.model.wording import precise_figure

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROLES = frozenset({Role.DisplayRole, Role.ToolTipRole, Role.TextAlignmentRole, Role.ForegroundRole})


@dataclass(frozen=True)
class ViewColumn:
    """`number` writes the values of a column of figures. `width` is in digits; None stretches."""

    title: str
    tip: str = ""
    width: int | None = None
    number: Callable[[float], str] | None = None
    tone: Callable[[Any], Tone | None] | None = None


class RowsModel(QAbstractTableModel):
    """A row is a tuple with a value for each column, then any hidden ones. None shows as an empty cell."""

    def __init__(self, columns: Sequence[ViewColumn]) -> None:
        super().__init__()
        self.columns = columns
        self.rows: list[tuple[Any, ...]] = []
        self._order = (-1, Qt.SortOrder.AscendingOrder)

    def set_rows(self, rows: Sequence[tuple[Any, ...]]) -> None:
        place, order = self._order

        def key(row: tuple[Any, ...]) -> tuple[bool, Any]:
            value = row[place]
            return value is None, value.casefold() if isinstance(value, str) else value or 0

        wanted = (
            list(rows) if place < 0 else sorted(rows, key=key, reverse=order == Qt.SortOrder.DescendingOrder)
        )
        if wanted != self.rows:
            self.beginResetModel()
            self.rows = wanted
            self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order)
        self.set_rows(self.rows)

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if role not in ROLES:  # A view asks for many, for every cell that it paints.
            return None
        column, value = self.columns[index.column()], self.rows[index.row()][index.column()]
        if value is None:
            return None
        if role == Role.DisplayRole:
            return value if column.number is None else column.number(value)
        if role == Role.ToolTipRole:
            return tooltip(value if column.number is None else precise_figure(value))
        if role == Role.TextAlignmentRole:
            return _alignment(column)
        if role == Role.ForegroundRole and column.tone is not None and (tone := column.tone(value)):
            return QColor(colours().tone(tone))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if role not in ROLES or orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        answers: dict[int, object] = {
            Role.DisplayRole: column.title,
            Role.ToolTipRole: tooltip(column.tip),
            Role.TextAlignmentRole: _alignment(column),
        }
        return answers.get(role)


def _alignment(column: ViewColumn) -> int:
    side = Qt.AlignmentFlag.AlignLeft if column.number is None else Qt.AlignmentFlag.AlignRight
    return int(side | Qt.AlignmentFlag.AlignVCenter)


class RowsTable(QTableView):
    def __init__(self, name: str, columns: Sequence[ViewColumn]) -> None:
        super().__init__()
        self.rows = RowsModel(columns)
        self.rows.setParent(self)
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        digit = self.fontMetrics().horizontalAdvance("0")
        for place, column in enumerate(columns):
            if column.width is None:
                header.setSectionResizeMode(place, QHeaderView.ResizeMode.Stretch)
            else:
                header.resizeSection(place, column.width * digit + 8)

    def selected_rows(self) -> list[tuple[Any, ...]]:
        spans = self.selectionModel().selection()
        places = {
            place
            for at in range(spans.count())
            for place in range(spans.at(at).top(), spans.at(at).bottom() + 1)
        }
        return [self.rows.rows[place] for place in sorted(places)]


class VariableTable(RowsTable):
    """The last value of each row is a variable's name."""

    picked = Signal(object)

    def __init__(self, name: str, columns: Sequence[ViewColumn], document: Document) -> None:
        super().__init__(name, columns)
        self._document, self._following = document, False
        self.selectionModel().selectionChanged.connect(self._lead)
        document.selection_changed.connect(self._follow)
        self.rows.modelReset.connect(self._follow)

    def _lead(self) -> None:
        if not self._following:
            self._following = True
            self._document.select(row[-1] for row in self.selected_rows())
            self._following = False
            self.picked.emit(self._document.selection)

    def _follow(self) -> None:
        if self._following:
            return
        self._following, chosen = True, QItemSelection()
        places = [place for place, row in enumerate(self.rows.rows) if row[-1] in self._document.selection]
        for place in places:
            chosen.select(self.rows.index(place, 0), self.rows.index(place, len(self.rows.columns) - 1))
        self.selectionModel().select(chosen, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if len(places) == 1:
            self.scrollTo(self.rows.index(places[0], 0))
        self._following = False
