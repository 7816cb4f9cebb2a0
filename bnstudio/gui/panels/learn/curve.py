"""The description length of the best network so far, against time."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from bnstudio.gui.theme import colours
from bnstudio.gui.wording import duration
from bnstudio.model.wording import bits_figure

HEIGHT = 92


class Curve(QWidget):
    """Only the ends of its axes are labelled: it shows whether the search is still improving."""

    def __init__(self) -> None:
        super().__init__()
        self.trace: Sequence[tuple[float, float]] = ()
        self._seconds = 0.0
        self.setFixedHeight(HEIGHT)
        self.setAccessibleName("Description length during the search")

    def present(self, trace: Sequence[tuple[float, float]], seconds: float) -> None:
        self.trace, self._seconds = trace, max(seconds, 1e-3, *(time for time, _ in trace))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, line, align = colours(), self.fontMetrics().height(), Qt.AlignmentFlag
        values = [dl for _, dl in self.trace]
        high, low = max(values, default=0.0), min(values, default=0.0)
        gutter = max(self.fontMetrics().horizontalAdvance(bits_figure(value)) for value in (high, low)) + 8
        plot = QRectF(self.rect()).adjusted(gutter, line / 2, -4, -line - 6)
        with QPainter(self) as painter:
            painter.setPen(QColor(palette.border))
            painter.drawLine(plot.topLeft(), plot.bottomLeft() + QPointF(0, 4))
            painter.drawLine(plot.bottomLeft() + QPointF(0, 4), plot.bottomRight() + QPointF(0, 4))
            painter.setPen(QColor(palette.neutral))
            below = QRectF(plot.left(), plot.bottom() + 6, plot.width(), line)
            painter.drawText(below, align.AlignLeft, "Best so far, over time")
            if not values:
                return
            painter.drawText(below, align.AlignRight, duration(self._seconds))
            for value, y in {high: plot.top(), low: plot.bottom()}.items():
                painter.drawText(
                    QRectF(0, y - line / 2, gutter - 6, line), align.AlignRight, bits_figure(value)
                )
            path = QPainterPath()
            for time, dl in [*self.trace, (self._seconds, values[-1])]:
                x = plot.left() + plot.width() * time / self._seconds
                y = plot.bottom() - plot.height() * (dl - low) / ((high - low) or 1)
                if path.elementCount():
                    path.lineTo(x, path.currentPosition().y())
                    path.lineTo(x, y)
                else:
                    path.moveTo(x, y)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.strokePath(path, QPen(QColor(palette.accent), 2))
