"""A column's states with their cases: rename, merge, reorder and pool them."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QDropEvent, QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QInputDialog,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from bnstudio.gui.tables import Index, Role
from bnstudio.gui.theme import blend, colours
from bnstudio.gui.widgets import column, label, row, tool_button
from bnstudio.gui.wording import tooltip
from bnstudio.model.errors import BNStudioError
from bnstudio.model.preparation import ColumnPlan
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.model.wording import quoted
from bnstudio.preparation.columns import edits
from bnstudio.workflow.data_changes import ColumnChange

STATE, CASES, SHARE = Role.UserRole, Role.UserRole + 1, Role.UserRole + 2
BAR_WIDTH = 70
MOST_ROWS = 7


class _Painter(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        palette, area = colours(), QRectF(option.rect)
        figures = option.fontMetrics.horizontalAdvance("00,000,000")
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(area, QColor(palette.tint("accent", 0.22)))
        narrow = QStyleOptionViewItem(option)
        narrow.rect = option.rect.adjusted(0, 0, -BAR_WIDTH - figures, 0)
        super().paint(painter, narrow, index)
        bar = QRectF(area.right() - BAR_WIDTH - 4, area.center().y() - 4, BAR_WIDTH * index.data(SHARE), 8)
        painter.save()
        painter.fillRect(bar, QColor(blend(palette.surface, palette.accent, 0.6)))
        painter.setPen(QColor(palette.neutral))
        flush_right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        painter.drawText(area.adjusted(0, 0, -BAR_WIDTH - 10, 0), flush_right, f"{index.data(CASES):,}")
        painter.restore()


class _States(QListWidget):
    def __init__(self, on_reorder: Callable[[], object]) -> None:
        super().__init__()
        self._on_reorder = on_reorder
        self.setAccessibleName("States")
        self.setItemDelegate(_Painter(self))
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def dropEvent(self, event: QDropEvent) -> None:
        super().dropEvent(event)
        self._on_reorder()


class StateList(QWidget):
    def __init__(self, change: Callable[[str, ColumnChange], object]) -> None:
        super().__init__()
        self._change = change
        self._column: PreparedColumn | None = None
        self.list = _States(lambda: self._reorder(self._states()))
        self.list.itemChanged.connect(self._rename)
        self.list.itemSelectionChanged.connect(self._enable)
        self._edit = tool_button("pencil-outline", "Rename the state (F2)", self._start_renaming)
        self._up = tool_button("arrow-up", "Move the state up", lambda: self._move(-1))
        self._down = tool_button("arrow-down", "Move the state down", lambda: self._move(1))
        self._merge = tool_button("call-merge", "Merge the selected states", self._merge_selected, "Merge")
        self._split = tool_button("call-split", "Undo a merge or a new name", self._split_selected, "Restore")
        self._pool = tool_button("tray-arrow-down", "Pool the rare states", self._pool_rare, "Pool rare…")
        top = row(label("States", "heading"), None, self._edit, self._up, self._down, spacing=0)
        self.setLayout(
            column(top, self.list, row(self._merge, self._split, self._pool, None, spacing=0), spacing=2)
        )

    def present(self, prepared: PreparedColumn) -> None:
        same = self._column is not None and self._column.plan.column == prepared.plan.column
        selected, self._column = self._selected() if same else [], prepared
        most, scrolled = max(prepared.state_counts.values(), default=0), self.list.verticalScrollBar().value()
        self.list.blockSignals(True)
        self.list.clear()
        for state, cases in prepared.state_counts.items():
            item = QListWidgetItem(state, self.list)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            members = prepared.members[state]
            item.setToolTip(
                tooltip(state if members in ([state], []) else f"{state}\nMade of {quoted(members)}")
            )
            for role, value in ((STATE, state), (CASES, cases), (SHARE, cases / (most or 1))):
                item.setData(role, value)
            if state in selected:
                self.list.setCurrentItem(item, self.list.selectionModel().SelectionFlag.Select)
        self.list.blockSignals(False)
        rows = min(self.list.count(), MOST_ROWS + 0.5)
        self.list.setFixedHeight(int(rows * self.list.sizeHintForRow(0)) + 6)
        self.list.verticalScrollBar().setValue(scrolled if same else 0)
        self._enable()

    def _states(self) -> list[str]:
        return [self.list.item(place).data(STATE) for place in range(self.list.count())]

    def _selected(self) -> list[str]:
        chosen = {item.data(STATE) for item in self.list.selectedItems()}
        return [state for state in self._states() if state in chosen]

    def _enable(self) -> None:
        selected, states = self._selected(), self._states()
        one = selected[0] if len(selected) == 1 else None
        self._edit.setEnabled(one is not None)
        self._up.setEnabled(one not in (None, *states[:1]))
        self._down.setEnabled(one not in (None, *states[-1:]))
        self._merge.setEnabled(len(selected) > 1)
        members = self._column.members.get(one or "") if self._column else None
        self._split.setEnabled(bool(members) and members != [one])
        self._pool.setEnabled(len(states) > 2)

    def _start_renaming(self) -> None:
        self.list.editItem(self.list.selectedItems()[0])

    def _rename(self, item: QListWidgetItem) -> None:
        state, name = item.data(STATE), item.text()
        if name != state:
            self._change(f"Rename the state {state}", lambda current: edits.merged(current, [state], name))

    def _reorder(self, states: list[str]) -> None:
        self._change("Reorder states", lambda current: edits.reordered(current, states))

    def _move(self, by: int) -> None:
        states = self._states()
        place = states.index(self._selected()[0])
        states.insert(place + by, states.pop(place))
        self._reorder(states)

    def _merge_selected(self) -> None:
        states = self._selected()
        name = " or ".join(states) if len(states) <= 3 else f"{states[0]} and {len(states) - 1} others"
        self._change("Merge states", lambda current: edits.merged(current, states, name))

    def _split_selected(self) -> None:
        (state,) = self._selected()
        self._change(f"Restore the state {state}", lambda current: edits.split(current, state))

    def _pool_rare(self) -> None:
        assert self._column is not None
        cases = sorted(self._column.state_counts.values())
        suggested = max(sum(cases) // 50, cases[1] + 1)
        question = "Make one state of all those with fewer cases than:"
        least, agreed = QInputDialog.getInt(self, "Pool rare states", question, suggested, 1, 2**31 - 1)

        def pool(current: PreparedColumn) -> ColumnPlan:
            if not (rare := edits.rare_states(current, least)):
                raise BNStudioError(f"No state of “{current.plan.name}” has fewer than {least:,} cases.")
            return edits.pooled(current, rare)

        if agreed:
            self._change("Pool rare states", pool)
