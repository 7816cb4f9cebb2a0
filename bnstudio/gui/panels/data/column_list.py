"""Every column at a glance: whether it is used, its kind, its shape and its gaps."""

from PySide6.QtCore import QAbstractListModel, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPalette
from PySide6.QtWidgets import QLineEdit, QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from bnstudio.gui.panels.data.changes import DataChanges
from bnstudio.gui.panels.data.histogram import paint_bars
from bnstudio.gui.panels.data.overview import DataOverview, describe
from bnstudio.gui.tables import Index, Role
from bnstudio.gui.theme import blend, colours
from bnstudio.gui.widgets import column
from bnstudio.gui.wording import tooltip
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.preparation.columns import edits

SPARK_WIDTH = 52


def _detail(prepared: PreparedColumn) -> str:
    gaps = prepared.gap_count and not prepared.plan.left_out
    return describe(prepared) + f" · {prepared.gap_count:,} missing" * bool(gaps)


class _Model(QAbstractListModel):
    def __init__(self, changes: DataChanges) -> None:
        super().__init__()
        self._changes = changes
        self.overview: DataOverview | None = None
        self.headings: list[str] = []

    def column_at(self, index: Index) -> PreparedColumn:
        assert self.overview is not None
        return self.overview.data.columns[self.headings[index.row()]]

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.headings)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsUserCheckable

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        prepared = self.column_at(index)
        if role == Role.CheckStateRole:
            return Qt.CheckState.Unchecked if prepared.plan.left_out else Qt.CheckState.Checked
        if role in (Role.ToolTipRole, Role.AccessibleTextRole):
            words = f"{prepared.plan.name}\n{_detail(prepared)}"
            return tooltip(words) if role == Role.ToolTipRole else words
        return None

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        plan = self.column_at(index).plan
        include = plan.left_out is not None
        text = f"{'Put back' if include else 'Leave out'} {plan.name}"
        self._changes.of_column(plan.column, text, lambda current: edits.included(current, include))
        return True


class _Painter(QStyledItemDelegate):
    def __init__(self, view: QListView, model: _Model) -> None:
        super().__init__(view)
        self._view, self._model = view, model

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        # The style outlines a tick box with a darker window colour, which vanishes in the dark theme.
        option.palette.setColor(QPalette.ColorRole.Window, QColor(colours().neutral))

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 8)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        prepared, overview, palette = self._model.column_at(index), self._model.overview, colours()
        assert overview is not None
        plan, metrics = prepared.plan, option.fontMetrics
        indent = self._view.style().pixelMetric(QStyle.PixelMetric.PM_IndicatorWidth) + 12
        top = QRectF(option.rect).adjusted(indent, 4, -6, -4 - metrics.height())
        doubted = any(note.doubt for note in overview.notes.get(plan.column, ()))
        painter.save()
        lines = (
            (
                top.adjusted(0, 0, -SPARK_WIDTH - 4, 0),
                plan.name,
                palette.neutral if plan.left_out else palette.text,
            ),
            (
                top.translated(0, metrics.height()),
                "Check · " * doubted + _detail(prepared),
                palette.warning if doubted else palette.neutral,
            ),
        )
        for box, text, colour in lines:
            painter.setPen(QColor(colour))
            shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
            painter.drawText(box, Qt.TextFlag.TextSingleLine, shown)
        bars = overview.outlines[plan.column].bars
        width = min(SPARK_WIDTH, 9 * len(bars))
        spark = QRectF(top.right() - width, top.top() + 1, width, top.height() - 2)
        paint_bars(painter, spark, bars, blend(palette.surface, palette.accent, 0.6))
        painter.restore()


class ColumnList(QWidget):
    chosen = Signal()

    def __init__(self, changes: DataChanges) -> None:
        super().__init__()
        self.heading = ""
        self._model, self.view, self.search = _Model(changes), QListView(), QLineEdit()
        self._model.setParent(self)
        self.view.setModel(self._model)
        self.view.setItemDelegate(_Painter(self.view, self._model))
        self.view.setUniformItemSizes(True)
        self.view.setAccessibleName("Columns")
        self.view.selectionModel().currentChanged.connect(self._report)
        self.search.setPlaceholderText("Find a column")
        self.search.setAccessibleName("Find a column")
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(lambda: self.present(self._model.overview))
        self.setLayout(column(self.search, self.view, spacing=6))

    def present(self, overview: DataOverview | None) -> None:
        model, wanted = self._model, self.search.text().strip().casefold()
        columns = overview.data.columns if overview else {}
        headings = [
            h for h, c in columns.items() if wanted in h.casefold() or wanted in c.plan.name.casefold()
        ]
        if headings == model.headings:
            model.overview = overview
            self.view.viewport().update()
            return
        model.beginResetModel()
        model.overview, model.headings = overview, headings
        model.endResetModel()
        if headings:
            self.choose(self.heading if self.heading in headings else headings[0])

    def choose(self, heading: str) -> None:
        if heading not in self._model.headings:
            self.search.clear()
        if heading in self._model.headings:
            self.view.setCurrentIndex(self._model.index(self._model.headings.index(heading)))

    def _report(self, index: Index) -> None:
        if index.isValid():
            self.heading = self._model.headings[index.row()]
            self.chosen.emit()
