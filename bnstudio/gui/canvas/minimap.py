"""A small map of a large network, showing which part is in view."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QTransform
from PySide6.QtWidgets import QWidget

from bnstudio.gui.canvas.view import CanvasView
from bnstudio.gui.theme import colours

WIDTH, HEIGHT, MARGIN = 180, 120, 6
FEWEST_NODES = 16


class Minimap(QWidget):
    def __init__(self, view: CanvasView) -> None:
        super().__init__(view)
        self._view, self._to_map = view, QTransform()
        self._map: QPixmap | None = None
        self.setFixedSize(WIDTH, HEIGHT)
        self.setAccessibleName("Overview map")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        view.moved.connect(self._follow)
        self.hide()

    def redraw(self) -> None:
        self._map = None
        self._follow()

    def _follow(self) -> None:
        view, scene = self._view, self._view.network_scene
        self.move(view.width() - WIDTH - 10, view.height() - HEIGHT - 22)
        self.setVisible(len(scene.nodes) >= FEWEST_NODES and not view.visible_rect.contains(scene.plan.rect))
        self.update()

    def _draw_map(self) -> QPixmap:
        plan, palette, ratio = self._view.network_scene.plan, colours(), self.devicePixelRatioF()
        whole = plan.rect
        scale = min(
            (WIDTH - 2 * MARGIN) / max(whole.width(), 1), (HEIGHT - 2 * MARGIN) / max(whole.height(), 1)
        )
        centred = QTransform().translate(WIDTH / 2, HEIGHT / 2).scale(scale, scale)
        self._to_map = centred.translate(-whole.center().x(), -whole.center().y())
        pixmap = QPixmap(self.size() * ratio)
        pixmap.setDevicePixelRatio(ratio)
        pixmap.fill(QColor(palette.surface))
        with QPainter(pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(self._to_map)
            for zone in plan.zones[:-1]:
                painter.fillRect(zone.rect, QColor(palette.tint("accent")))
            for x, y, width, height in plan.boxes.values():
                painter.fillRect(
                    QRectF(x - width / 2, y - height / 2, width, height), QColor(palette.neutral)
                )
        return pixmap

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._map is None:
            self._map = self._draw_map()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._map)
            painter.setPen(QPen(QColor(colours().accent), 1.5))
            painter.drawRect(self._to_map.mapRect(self._view.visible_rect))
            painter.setPen(QColor(colours().border))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._view.look_at(self._to_map.inverted()[0].map(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
