"""A histogram whose cut points can be dragged."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from bnstudio.gui.panels.data.overview import Outline
from bnstudio.gui.theme import blend, colours
from bnstudio.gui.wording import tooltip
from bnstudio.model.preparation import Cut
from bnstudio.preparation.columns.bins import roundest
from bnstudio.preparation.columns.numbers import format_number

HEIGHT = 112
REACH = 7  # How near to a cut, in pixels, a press must be.


def paint_bars(painter: QPainter, area: QRectF, bars: Sequence[int], colour: str) -> None:
    """A bar with any case at all stays visible."""
    step, most = area.width() / max(len(bars), 1), max(bars, default=0)
    for place, cases in enumerate(bars):
        if cases:
            height = max(1.5, area.height() * cases / most)
            bar = QRectF(area.left() + place * step, area.bottom() - height, step - (step > 3), height)
            painter.fillRect(bar, QColor(colour))


class Histogram(QWidget):
    cuts_changed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._outline = Outline()
        self._cuts: list[Cut] = []
        self._before: tuple[Cut, ...] = ()
        self._held: int | None = None
        self._pressed_at = 0.0
        self.setFixedHeight(HEIGHT)
        self.setMouseTracking(True)
        self.setAccessibleName("Histogram with cut points")
        self.setToolTip(
            tooltip("Drag a line to move a cut point. Double-click to add one, or to remove one.")
        )

    def present(self, outline: Outline, cuts: Sequence[Cut]) -> None:
        self._outline, self._cuts, self._before, self._held = outline, list(cuts), tuple(cuts), None
        self.update()

    def _plot(self) -> QRectF:
        line = self.fontMetrics().height()
        return QRectF(self.rect()).adjusted(REACH, line + 8, -REACH, -line - 2)

    def x_of(self, value: float) -> float:
        plot, low, high = self._plot(), self._outline.low, self._outline.high
        return plot.left() + plot.width() * min(max((value - low) / (high - low), 0), 1)

    def _value_at(self, x: float) -> float:
        """The roundest number within a pixel or two, so that 140 is easy to hit."""
        plot, low, high = self._plot(), self._outline.low, self._outline.high
        pixel = (high - low) / max(plot.width(), 1)
        value = low + pixel * min(max(x - plot.left(), 2), plot.width() - 2)
        return roundest(value - 1.5 * pixel, math.nextafter(value + 1.5 * pixel, math.inf))

    def _cut_near(self, x: float) -> int | None:
        distances = [(abs(self.x_of(cut.value) - x), place) for place, cut in enumerate(self._cuts)]
        distance, place = min(distances, default=(math.inf, 0))
        return place if distance <= REACH else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._held, self._pressed_at = self._cut_near(event.position().x()), event.position().x()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if self._held is None:
            near = self._cut_near(x) is not None
            self.setCursor(Qt.CursorShape.SplitHCursor if near else Qt.CursorShape.ArrowCursor)
        elif abs(x - self._pressed_at) > 2 or tuple(self._cuts) != self._before:
            self._cuts[self._held] = Cut(self._value_at(x))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None
        self._report()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if (place := self._cut_near(x)) is None:
            self._cuts.append(Cut(self._value_at(x)))
        elif len(self._cuts) > 1:
            del self._cuts[place]
        self._report()

    def _report(self) -> None:
        cuts = tuple(sorted(set(self._cuts)))
        if cuts != self._before:
            self.present(self._outline, cuts)
            self.cuts_changed.emit(cuts)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, plot, metrics, align = colours(), self._plot(), self.fontMetrics(), Qt.AlignmentFlag
        with QPainter(self) as painter:
            paint_bars(painter, plot, self._outline.bars, blend(palette.window, palette.accent, 0.45))
            painter.setPen(QColor(palette.border))
            painter.drawLine(plot.bottomLeft(), plot.bottomRight())
            painter.setPen(QColor(palette.neutral))
            below = QRectF(plot.left(), plot.bottom() + 2, plot.width(), metrics.height())
            painter.drawText(below, align.AlignLeft, f"{self._outline.low:,.6g}")
            painter.drawText(below, align.AlignRight, f"{self._outline.high:,.6g}")
            painter.drawText(below, align.AlignHCenter, "Drag a line to move it")
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            taken: list[QRectF] = []
            for _, cut in sorted(enumerate(self._cuts), key=lambda pair: pair[0] != self._held):
                x, text = self.x_of(cut.value), ">" * cut.above + format_number(float(cut.value))
                painter.setPen(QPen(QColor(palette.text), 1.5))
                painter.drawLine(QPointF(x, plot.top() - 3), QPointF(x, plot.bottom()))
                painter.setBrush(QColor(palette.surface))
                painter.drawEllipse(QPointF(x, plot.top() - 3), 4, 4)
                width = metrics.horizontalAdvance(text) + 4
                box = QRectF(min(max(x - width / 2, 0), self.width() - width), 0, width, metrics.height())
                places = (box, box.translated(width / 2, 0), box.translated(-width / 2, 0))
                if free := [place for place in places if not any(map(place.intersects, taken))]:
                    painter.drawText(free[0], align.AlignCenter, text)
                    taken.append(free[0])
