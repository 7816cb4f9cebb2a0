"""Turns the mouse and keys on the canvas into clicks and gestures."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPen
from PySide6.QtWidgets import QApplication, QGraphicsEllipseItem, QToolTip

from bnstudio.gui.canvas.drop_hint import DropHint
from bnstudio.gui.canvas.editors import Editors
from bnstudio.gui.canvas.floating import Bubble
from bnstudio.gui.canvas.floor_plan import Zone
from bnstudio.gui.canvas.gestures import DrawLink, Gesture, MoveNodes, MoveTier, Pan, RubberBand
from bnstudio.gui.canvas.tool_choice import ToolChoice
from bnstudio.gui.canvas.tools import REQUIRE, LinkTool
from bnstudio.gui.canvas.view import CanvasView
from bnstudio.gui.document import CanvasLink, Document
from bnstudio.gui.wording import tooltip

HANDLE_RADIUS, LINK_REACH, NUDGE = 6.0, 7.0, 12.0
LINK_MISSED = "Let go on another variable to link the two. To move a variable, choose Move."
ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class Pointer(QObject):
    state_clicked = Signal(str, str)
    menu_asked = Signal(QPoint, object)
    """Where on the screen, and for which tier or None."""
    walk_asked = Signal(QPoint)
    """The direction of an arrow key."""
    missed = Signal(str)
    """A drag came to nothing, and this says why."""

    def __init__(
        self, document: Document, view: CanvasView, choice: ToolChoice, editors: Editors, bubble: Bubble
    ) -> None:
        super().__init__(view)
        self._document, self._view, self._scene = document, view, view.network_scene
        self._choice, self._editors, self._bubble = choice, editors, bubble
        self._begin: Callable[[], Gesture] | None = None
        self._gesture: Gesture | None = None
        self._pressed_at, self._button = QPoint(), Qt.MouseButton.NoButton
        self._space_held = False
        self._handle = QGraphicsEllipseItem(
            -HANDLE_RADIUS, -HANDLE_RADIUS, 2 * HANDLE_RADIUS, 2 * HANDLE_RADIUS
        )
        self._handle.setFlag(QGraphicsEllipseItem.GraphicsItemFlag.ItemIgnoresTransformations)
        self._handle.setZValue(9)
        self._handle.hide()
        self._scene.addItem(self._handle)
        self._view.setContextMenuPolicy(Qt.ContextMenuPolicy.DefaultContextMenu)
        self._view.viewport().installEventFilter(self)
        self._view.installEventFilter(self)

    def cancel(self) -> None:
        gesture, self._gesture, self._begin = self._gesture, None, None
        self._handle.hide()
        if gesture is not None:
            gesture.tidy()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() != QEvent.Type.ShortcutOverride:
            return self._key(event)
        if isinstance(event, QContextMenuEvent):
            self._context_menu(event)
        elif isinstance(event, QMouseEvent) and watched is not self._view:
            self._mouse(event)
        elif (
            isinstance(event, QHelpEvent)
            and event.type() == QEvent.Type.ToolTip
            and watched is not self._view
        ):
            QToolTip.showText(event.globalPos(), tooltip(self._describe(event.pos())), self._view)
        else:
            if event.type() in (QEvent.Type.FocusOut, QEvent.Type.Leave):
                self._space_held = False
                self._handle.hide()
            return False
        return True

    def _mouse(self, event: QMouseEvent) -> None:
        point, kind = event.position().toPoint(), event.type()
        if kind == QEvent.Type.MouseMove:
            self._move(point)
        elif kind == QEvent.Type.MouseButtonRelease:
            if event.button() == self._button:
                self._release(point, bool(event.modifiers() & ADDING))
        elif kind == QEvent.Type.MouseButtonDblClick and (tier := self._header_at(point)) is not None:
            self._editors.tiers.rename(tier)
        else:
            self.cancel()
            self._view.setFocus()
            self._pressed_at, self._button = point, event.button()
            self._begin = self._gesture_for(event)

    def _gesture_for(self, event: QMouseEvent) -> Callable[[], Gesture] | None:
        view, point, tool = self._view, self._pressed_at, self._choice.tool
        if event.button() == Qt.MouseButton.MiddleButton or self._space_held or self._choice.panning:
            return partial(Pan, view, point)
        if event.button() != Qt.MouseButton.LeftButton:
            return None
        if (name := self._handle_at(point)) is not None:
            return partial(self._draw_link, name, tool or REQUIRE)
        if (name := self._node_at(point)) is not None:
            return partial(self._move_nodes, name) if tool is None else partial(self._draw_link, name, tool)
        if (tier := self._header_at(point)) is not None:
            return partial(self._move_tier, tier)
        return partial(RubberBand, view, point, self._document, bool(event.modifiers() & ADDING))

    def _hint(self) -> DropHint:
        return DropHint(self._document, self._scene, self._bubble)

    def _move_nodes(self, held: str) -> Gesture:
        placement = self._editors.placement
        return MoveNodes(self._view, self._pressed_at, self._document, self._hint(), placement, held)

    def _move_tier(self, index: int) -> Gesture:
        tiers, dropped = self._document.project.knowledge.tiers, partial(self._editors.tiers.move, index)
        return MoveTier(self._view, self._pressed_at, tiers, self._hint(), index, dropped)

    def _draw_link(self, source: str, tool: LinkTool) -> Gesture:
        def dropped(target: str | None) -> None:
            if target is not None:
                self._editors.links.link(tool, source, target)
            else:
                self.missed.emit(LINK_MISSED)

        project = self._document.project
        return DrawLink(self._view, self._pressed_at, project, self._hint(), source, tool, dropped)

    def _move(self, point: QPoint) -> None:
        if (
            self._begin is not None
            and (point - self._pressed_at).manhattanLength() >= QApplication.startDragDistance()
        ):
            self._gesture, self._begin = self._begin(), None
            self._handle.hide()
        if self._gesture is not None:
            self._view.hurry()
            self._gesture.move(point)
        elif self._begin is None:
            self._hover(point)

    def _release(self, point: QPoint, adding: bool) -> None:
        gesture, clicked = (
            self._gesture,
            self._begin is not None and self._button == Qt.MouseButton.LeftButton,
        )
        self.cancel()
        if gesture is not None:
            gesture.finish(point)
        elif clicked:
            self._click(point, adding)

    def _click(self, point: QPoint, adding: bool) -> None:
        document, at = self._document, self._view.mapToScene(point)
        zone = self._scene.plan.zone_at(at)
        if (name := self._node_at(point)) is not None:
            state = self._scene.nodes[name].state_at(at)
            document.select(document.selection ^ {name} if adding else [name])
            if state is not None and not adding:
                self.state_clicked.emit(name, state)
        elif zone is not None and zone.tier is not None and zone.menu_button.contains(at):
            self.menu_asked.emit(self._view.mapToGlobal(point), zone.tier)
        elif not adding:
            document.select((), self._link_at(point))

    def _hover(self, point: QPoint) -> None:
        on_handle = self._handle_at(point)
        name = on_handle or self._node_at(point)
        self._handle.setVisible(name is not None and self._offers_handle(name))
        if name is not None:
            self._handle.setPos(self._handle_centre(name))
            self._handle.setBrush(QColor(self._scene.colours.accent))
            self._handle.setPen(QPen(QColor(self._scene.colours.canvas), 2))
        shapes = Qt.CursorShape
        if self._choice.panning or self._space_held:
            shape = shapes.OpenHandCursor
        elif name is None:
            shape = shapes.ArrowCursor if self._link_at(point) is None else shapes.PointingHandCursor
        elif on_handle or self._choice.tool is not None:
            shape = shapes.CrossCursor
        else:
            on_state = self._scene.nodes[name].state_at(self._view.mapToScene(point)) is not None
            shape = shapes.PointingHandCursor if on_state else shapes.SizeAllCursor
        self._view.viewport().setCursor(shape)

    def _describe(self, point: QPoint) -> str:
        if self._handle_at(point) is not None:
            return (self._choice.tool or REQUIRE).help
        if (name := self._node_at(point)) is not None:
            return self._scene.picture.nodes[name].mark.tooltip
        if (link := self._link_at(point)) is not None:
            return self._scene.picture.links[link].tooltip
        return (
            "" if self._header_at(point) is None else "Double-click to rename this tier. Drag to reorder it."
        )

    def _context_menu(self, event: QContextMenuEvent) -> None:
        self.cancel()
        document, zone = self._document, None
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            name, link = self._node_at(event.pos()), self._link_at(event.pos())
            if name is None:
                document.select((), link)
                zone = None if link else self._scene.plan.zone_at(self._view.mapToScene(event.pos()))
            elif name not in document.selection:
                document.select([name])
        self.menu_asked.emit(event.globalPos(), None if zone is None else zone.tier)

    def _key(self, event: QKeyEvent) -> bool:
        pressed, key = event.type() == QEvent.Type.KeyPress, Qt.Key(event.key())
        document = self._document
        if key == Qt.Key.Key_Space:
            self._space_held = pressed or event.isAutoRepeat()
        elif pressed and key == Qt.Key.Key_Escape:
            if self._gesture is None:
                document.select(())
                self._choice.choose(None)
            self.cancel()
        elif pressed and key in ARROWS:
            direction = QPoint(*ARROWS[key])
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self._editors.placement.move(
                    sorted(document.selection), QPointF(direction) * NUDGE, merge="nudge"
                )
            elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
                self._view.pan_by(direction * -60)
            else:
                self.walk_asked.emit(direction)
        else:
            return False
        return True

    def _node_at(self, point: QPoint) -> str | None:
        return self._scene.node_at(self._view.mapToScene(point))

    def _link_at(self, point: QPoint) -> CanvasLink | None:
        return self._scene.link_at(self._view.mapToScene(point), LINK_REACH / self._view.zoom)

    def _header_at(self, point: QPoint) -> int | None:
        at = self._view.mapToScene(point)
        zone: Zone | None = self._scene.plan.zone_at(at)
        return zone.tier if zone is not None and zone.header.contains(at) else None

    def _offers_handle(self, name: str) -> bool:
        """Not on a node so small that the handle would leave nothing to move it by."""
        return (
            self._view.zoom >= 0.55
            and not self._choice.panning
            and not self._scene.picture.nodes[name].mark.bars
        )

    def _handle_centre(self, name: str) -> QPointF:
        box = self._scene.boxes[name]
        return QPointF(box.x, box.y + box.height / 2)

    def _handle_at(self, point: QPoint) -> str | None:
        name = self._scene.node_at(self._view.mapToScene(point), margin=HANDLE_RADIUS / self._view.zoom)
        if name is None or not self._offers_handle(name):
            return None
        away = self._view.mapFromScene(self._handle_centre(name)) - point
        return name if QPoint.dotProduct(away, away) <= (HANDLE_RADIUS + 1) ** 2 else None
