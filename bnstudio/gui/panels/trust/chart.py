"""The number of arcs and the held-out fit at each level of detail."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from bnstudio.gui.theme import colours
from bnstudio.model.wording import precise_figure
from bnstudio.workflow.trust import DetailCurve

Align = Qt.AlignmentFlag


class DetailChart(QWidget):
    """Two plots over one axis, whose levels are evenly spaced like the slider's."""

    def __init__(self) -> None:
        super().__init__()
        self.curve: DetailCurve | None = None
        self._current = 0.0
        self.setMinimumHeight(150)
        self.setAccessibleName("Held-out fit and number of arcs against d")

    def present(self, curve: DetailCurve, current: float) -> None:
        self.curve, self._current = curve, current
        lines = (
            f"d {k.bits_per_parameter:.3g}: {len(k.arcs)} arcs, fit {precise_figure(k.log_likelihood)}"
            for k in curve.levels
        )
        self.setAccessibleDescription("; ".join(lines))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.curve is None:
            return
        levels, line, palette = self.curve.levels, self.fontMetrics().height(), colours()
        fits = [level.log_likelihood for level in levels]
        gutter = self.fontMetrics().horizontalAdvance(precise_figure(min(fits))) + 8
        area = QRectF(self.rect()).adjusted(gutter, 0, 0, -line - 4)
        step, half = area.width() / len(levels), area.height() / 2
        xs = [area.left() + step * (place + 0.5) for place in range(len(levels))]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(palette.neutral))
            painter.drawText(QRectF(0, area.bottom() + 4, gutter - 8, line), Align.AlignRight, "d")
            for x, level in zip(xs, levels, strict=True):
                strip = QRectF(x - step / 2, area.top(), step, area.height() + line + 4)
                if level.bits_per_parameter == self._current:
                    painter.fillRect(strip, QColor(palette.tint("accent", 0.14)))
                painter.drawText(
                    strip, Align.AlignHCenter | Align.AlignBottom, f"{level.bits_per_parameter:.2g}"
                )
            upper = QRectF(area.left(), area.top(), area.width(), half)
            points = self._plot(
                painter, upper, "Fit to unseen cases (higher is better)", xs, fits, precise_figure
            )
            arcs = [len(level.arcs) for level in levels]
            self._plot(painter, upper.translated(0, half), "Arcs", xs, arcs, "{:,.0f}".format)
            painter.setPen(QPen(QColor(palette.good), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(points[levels.index(self.curve.chosen)], 7, 7)

    def _plot(
        self,
        painter: QPainter,
        area: QRectF,
        title: str,
        xs: Sequence[float],
        values: Sequence[float],
        text: Callable[[float], str],
    ) -> list[QPointF]:
        palette, line = colours(), self.fontMetrics().height()
        plot, low, high = area.adjusted(0, line + 12, 0, -10), min(values), max(values)
        flat = text(low) == text(high)

        def height_of(value: float) -> float:
            return plot.center().y() if flat else plot.bottom() - plot.height() * (value - low) / (high - low)

        painter.setPen(QColor(palette.text))
        painter.drawText(QRectF(0, area.top() + 2, area.right(), line), Align.AlignLeft, title)
        for y, value in {height_of(value): value for value in (low, high)}.items():
            painter.setPen(QColor(palette.border))
            painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y))
            painter.setPen(QColor(palette.neutral))
            painter.drawText(QRectF(0, y - line / 2, plot.left() - 6, line), Align.AlignRight, text(value))
        points = [QPointF(x, height_of(value)) for x, value in zip(xs, values, strict=True)]
        painter.setPen(QPen(QColor(palette.accent), 2))
        painter.setBrush(QColor(palette.accent))
        painter.drawPolyline(points)
        for point in points:
            painter.drawEllipse(point, 2, 2)
        return points
