"""Each variable's bits and, on a second line, how it is described: the panel has no room for a column."""

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QToolTip

from bnstudio.gui.canvas.overlay import delta_mark
from bnstudio.gui.document import Document
from bnstudio.gui.tables import Index, VariableTable, ViewColumn
from bnstudio.gui.theme import colours
from bnstudio.gui.wording import MODEL_BITS, described, tooltip
from bnstudio.model.network import Network
from bnstudio.model.wording import bits_figure
from bnstudio.workflow.figures import Figures

COLUMNS = (
    ViewColumn("Variable"),
    ViewColumn("Parents", "The variables with an arc into it"),
    ViewColumn("Model", MODEL_BITS, 6, bits_figure),
    ViewColumn(
        "Saved", "Saved bits: how much shorter its column becomes once its parents are known", 7, bits_figure
    ),
    ViewColumn("DL", "Description length: model bits minus saved bits. Lower is better.", 7, bits_figure),
    ViewColumn(
        "Change",
        "Its DL now minus its DL in the network before",
        7,
        lambda delta: delta_mark(delta).badge,
        lambda delta: delta_mark(delta).tone,
    ),
)
INDENT, RAISED = 4, 3  # The second line starts under the name, and closes up to it.


class NodeTable(VariableTable):
    def __init__(self, document: Document) -> None:
        super().__init__("Bits of each variable", COLUMNS, document)
        self.line_height = self.verticalHeader().defaultSectionSize()
        self._plain, self._upper = self.itemDelegate(), _UpperLine(self)

    def present(self, network: Network, figures: Figures) -> None:
        nodes, rows = figures.score.nodes if figures.score else {}, []
        for variable in network.variables:
            name, node = variable.name, nodes.get(variable.name)
            parents = ", ".join(network.variable(parent).title for parent in network.parents[name])
            numbers = (None, None, None) if node is None else (node.model_bits, node.saved_bits, node.dl)
            description = figures.descriptions.get(name, "")
            rows.append((variable.title, parents, *numbers, figures.deltas.get(name), description, name))
        second_line = self.fontMetrics().height() if figures.descriptions else 0
        self.setItemDelegate(self._upper if second_line else self._plain)
        self.verticalHeader().setDefaultSectionSize(self.line_height + second_line)
        self.rows.set_rows(rows)

    def description_at(self, place: int) -> str:
        return str(self.rows.rows[place][-2]) if place >= 0 else ""

    def _second_line(self, place: int) -> QRect:
        top = self.rowViewportPosition(place) + self.line_height - RAISED
        return QRect(INDENT, top, self.viewport().width() - 2 * INDENT, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        first, last = self.rowAt(0), self.rowAt(self.viewport().height())
        with QPainter(self.viewport()) as painter:
            painter.setPen(QColor(colours().neutral))
            for place in range(max(first, 0), len(self.rows.rows) if last < 0 else last + 1):
                line, words = self._second_line(place), self.description_at(place)
                words = self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, line.width())
                painter.drawText(line, Qt.TextFlag.TextSingleLine, words)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            place = self.rowAt(event.y())
            if (words := self.description_at(place)) and self._second_line(place).contains(event.pos()):
                QToolTip.showText(event.globalPos(), tooltip(described(words)), self)
                return True
        return super().viewportEvent(event)


class _UpperLine(QStyledItemDelegate):
    """Fills the whole cell, but keeps its text to the first line."""

    def __init__(self, table: NodeTable) -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        upper, lower = QStyleOptionViewItem(option), QStyleOptionViewItem(option)
        for part in (upper, lower):
            part.state &= ~QStyle.StateFlag.State_HasFocus
        upper.rect = option.rect.adjusted(0, 0, 0, self._table.line_height - option.rect.height())
        lower.rect = option.rect.adjusted(0, self._table.line_height, 0, 0)
        self._table.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, lower, painter, self._table)
        super().paint(painter, upper, index)
