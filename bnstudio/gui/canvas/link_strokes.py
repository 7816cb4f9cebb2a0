"""A link's style as paths for Qt to paint."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen, QPolygonF, QTransform

from bnstudio.gui.canvas.text import font
from bnstudio.gui.theme import Colours
from bnstudio.model.variable import Point
from bnstudio.report.link_styles import Style

Stroke = tuple[QPainterPath, QPen, QBrush]


def strokes(
    style: Style, points: Sequence[Point], width: float, colours: Colours, detailed: bool = True
) -> list[Stroke]:
    """The line through a route's points, then its ornaments."""
    colour, paper = QColor(getattr(colours, style.colour)), QBrush(QColor(colours.canvas))
    if not detailed:  # A bare hairline, which Qt draws many times faster.
        return [(_curve(points, QPointF(*points[-1]), 0.0), QPen(colour, 0), QBrush())]
    size = 8 + 1.5 * width
    at_head, at_tail = _frame(points[-1], points[::-1], size), _frame(points[0], points, size)
    shortened = size * 0.8 if style.head in ("arrow", "hollow") else 0.0
    line = _curve(points, at_head.map(QPointF(shortened, 0)), shortened)
    pen = QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap)
    if style.dashes:
        pen.setDashPattern([length / width for length in style.dashes])
    made = [(line, pen, QBrush())]
    for shape, frame in ((style.head, at_head), (style.tail, at_tail)):
        if shape:
            filling = {"hollow": paper, "chevrons": QBrush()}.get(shape, QBrush(colour))
            outline = QPen(colour, 1.5) if shape in ("hollow", "chevrons") else QPen(Qt.PenStyle.NoPen)
            made.append((frame.map(_ornament(shape, size)), outline, filling))
    if style.sign:
        middle, disc, sign = line.pointAtPercent(0.45), QPainterPath(), QPainterPath()
        disc.addEllipse(middle, 7.5, 7.5)
        sign.addText(0, 0, font(12, bold=True), style.sign)
        sign.translate(middle - sign.boundingRect().center())
        made += [(disc, QPen(colour, 1.2), paper), (sign, QPen(Qt.PenStyle.NoPen), QBrush(colour))]
    return made


def _frame(tip: Point, towards: Sequence[Point], size: float) -> QTransform:
    """Has its origin at a line's end, and x running back along the line."""
    x, y = next((point for point in towards if math.dist(point, tip) > size), towards[-1])
    return QTransform().translate(*tip).rotateRadians(math.atan2(y - tip[1], x - tip[0]))


def _curve(points: Sequence[Point], end: QPointF, shortened: float) -> QPainterPath:
    rest = [end if math.dist(point, points[-1]) <= shortened else QPointF(*point) for point in points[1:]]
    path = QPainterPath(QPointF(*points[0]))
    if len(rest) == 1:
        path.lineTo(end)
    for start in range(0, len(rest) - 2, 3):
        path.cubicTo(*rest[start : start + 3])
    return path


def _ornament(shape: str, size: float) -> QPainterPath:
    path, half = QPainterPath(), size * 0.42
    if shape == "bar":
        path.addRect(QRectF(1, -7, 2.6, 14))
    elif shape == "dot":
        path.addEllipse(QPointF(half * 0.8, 0), half, half)
    elif shape == "chevrons":
        for x in (1, 7):
            path.addPolygon(QPolygonF([QPointF(x + 6, -5), QPointF(x, 0), QPointF(x + 6, 5)]))
    else:
        path.addPolygon(QPolygonF([QPointF(0, 0), QPointF(size, -half), QPointF(size, half)]))
        path.closeSubpath()
    return path
