"""The key to the picture, for the window and for exported figures."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from bnstudio.gui.canvas.link_strokes import strokes
from bnstudio.gui.canvas.node_item import LEFT
from bnstudio.gui.canvas.picture import Picture
from bnstudio.gui.canvas.text import elided, font, metrics
from bnstudio.gui.theme import Colours, colours
from bnstudio.report.link_styles import STYLES

ALWAYS = ("required", "learned", "forbidden", "before")
SAMPLE, LINE, MARGIN = 44.0, 24.0, 12.0


def _styles(picture: Picture, complete: bool) -> set[str]:
    return {look.style for look in picture.links.values()}.union(ALWAYS if complete else ())


def _entries(picture: Picture, complete: bool, width: float) -> Iterator[tuple[str, str, QRectF]]:
    """Style, words and place of each entry, wrapped to the width."""
    used = _styles(picture, complete)
    entries = [(key, style.words) for key, style in STYLES.items() if key in used]
    x, y = MARGIN, 2.0
    for key, words in [*entries, *([("", picture.note)] if picture.note else [])]:
        words = elided(words, width - 2 * MARGIN, 12)
        length = metrics(12).horizontalAdvance(words) + (SAMPLE + 6 if key else 0) + 2
        if x > MARGIN and x + length > width - MARGIN:
            x, y = MARGIN, y + LINE
        yield key, words, QRectF(x, y, length, LINE)
        x += length + 16


def legend_height(picture: Picture, complete: bool, width: float) -> float:
    return max((rect.bottom() + 2 for *_, rect in _entries(picture, complete, width)), default=0.0)


def paint_legend(painter: QPainter, picture: Picture, complete: bool, width: float, palette: Colours) -> None:
    """A `complete` legend has the four basic kinds of link, even those not in the picture."""
    painter.setFont(font(12))
    for key, words, rect in _entries(picture, complete, width):
        if key:
            ends = [(rect.left(), rect.center().y()), (rect.left() + SAMPLE, rect.center().y())]
            for path, pen, brush in strokes(STYLES[key], ends, 1.6, palette):
                painter.setPen(pen)
                painter.setBrush(brush)
                painter.drawPath(path)
        painter.setPen(QColor(palette.text if key else palette.neutral))
        painter.drawText(rect.adjusted(SAMPLE + 6 if key else 0, 0, 0, 0), LEFT, words)


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._picture = Picture()
        self._shown: object = None
        self.setAccessibleName("Legend")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def present(self, picture: Picture) -> None:
        self._picture = picture
        if self._shown != (wanted := (_styles(picture, True), picture.note, self.width(), colours())):
            self._shown = wanted
            self.setFixedHeight(round(legend_height(picture, True, self.width())))
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(300, round(LINE))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.present(self._picture)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().canvas))
            painter.setPen(QColor(colours().border))
            painter.drawLine(0, 0, self.width(), 0)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            paint_legend(painter, self._picture, True, self.width(), colours())
