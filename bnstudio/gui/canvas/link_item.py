"""A link on the scene. It is made of stock items, so that painting hundreds never enters Python."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPainterPathStroker, QPen
from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsScene

from bnstudio.gui.canvas.link_strokes import Stroke, strokes
from bnstudio.gui.canvas.picture import LinkLook
from bnstudio.gui.canvas.text import font
from bnstudio.gui.theme import Colours
from bnstudio.model.variable import Point
from bnstudio.report.link_styles import STYLES

DIMMED = 0.22
GLOW_LAYER, LINE_LAYER, ORNAMENT_LAYER, LABEL_LAYER = 1, 2, 3, 4


class LinkItem:
    def __init__(self, scene: QGraphicsScene) -> None:
        self._scene = scene
        self._parts: list[QGraphicsPathItem] = []
        self._shown: object = None
        self.line = QPainterPath()

    def show(
        self,
        look: LinkLook,
        points: Sequence[Point],
        colours: Colours,
        selected: bool = False,
        detailed: bool = True,
    ) -> None:
        if self._shown == (wanted := (look, points, colours, selected, detailed)):
            return
        self._shown = wanted
        line, *ornaments = strokes(STYLES[look.style], points, look.width, colours, detailed)
        self.line = line[0]
        layers = [(LINE_LAYER, line), *((ORNAMENT_LAYER, ornament) for ornament in ornaments)]
        if detailed and look.label:
            along = 0.72 if STYLES[look.style].sign else 0.5
            layers += [(LABEL_LAYER, part) for part in self._label(look.label, along, colours)]
        if selected:
            glow = QPen(QColor(colours.tint("accent", 0.4)), look.width + 7, c=Qt.PenCapStyle.RoundCap)
            layers.append((GLOW_LAYER, (self.line, glow, QBrush())))
        self._keep(len(layers))
        for part, (layer, (path, pen, brush)) in zip(self._parts, layers, strict=True):
            part.setPen(pen)
            part.setPath(path)
            part.setBrush(brush)
            part.setZValue(layer)
            part.setOpacity(DIMMED if look.dim and layer != LABEL_LAYER else 1.0)

    def _label(self, words: str, along: float, colours: Colours) -> list[Stroke]:
        text, plate = QPainterPath(), QPainterPath()
        text.addText(0, 0, font(11), words)
        text.translate(self.line.pointAtPercent(along) - text.boundingRect().center())
        plate.addRoundedRect(text.boundingRect().adjusted(-4, -3, 4, 3), 4, 4)
        return [
            (plate, QPen(QColor(colours.border)), QBrush(QColor(colours.canvas))),
            (text, QPen(Qt.PenStyle.NoPen), QBrush(QColor(colours.text))),
        ]

    def _keep(self, count: int) -> None:
        while len(self._parts) > count:
            self._scene.removeItem(self._parts.pop())
        while len(self._parts) < count:
            self._parts.append(QGraphicsPathItem())
            self._scene.addItem(self._parts[-1])

    def remove(self) -> None:
        self._keep(0)

    def is_near(self, point: QPointF, reach: float) -> bool:
        if not self.line.controlPointRect().adjusted(-reach, -reach, reach, reach).contains(point):
            return False
        stroker = QPainterPathStroker()
        stroker.setWidth(2 * reach)
        return stroker.createStroke(self.line).contains(point)
