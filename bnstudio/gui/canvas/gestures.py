"""Each drag is one small object, and ends in at most one undo step."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF
from PySide6.QtWidgets import QRubberBand

from bnstudio.gui.canvas.floor_plan import Zone
from bnstudio.gui.canvas.link_item import LinkItem
from bnstudio.gui.canvas.picture import LinkLook
from bnstudio.gui.canvas.tools import LinkTool
from bnstudio.gui.theme import Tone
from bnstudio.model.errors import BNStudioError
from bnstudio.model.project import Project
from bnstudio.model.wording import listed
from bnstudio.workflow import tier_edits

if TYPE_CHECKING:
    from bnstudio.gui.canvas.canvas import Canvas


class Gesture:
    """Made once the pointer has really moved. Points are in the view's pixels."""

    def __init__(self, canvas: "Canvas", start: QPoint) -> None:
        self.canvas, self.view, self.scene, self.document = canvas, canvas.view, canvas.scene, canvas.document
        self.start, self.origin = start, canvas.view.mapToScene(start)
        self._objections: dict[object, str] = {}

    def move(self, point: QPoint) -> None:
        """Show what a release here would do."""

    def tidy(self) -> None:
        """Take away whatever `move` showed."""

    def finish(self, point: QPoint) -> None:
        """Act. `tidy` has been called."""

    def announce(self, point: QPoint, key: object, words: str, change: Callable[[Project], Project]) -> Tone:
        """Try the edit without making it, and say by the pointer what it does or why it cannot."""
        if key not in self._objections:
            try:
                change(self.document.project)
                self._objections[key] = ""
            except BNStudioError as error:
                self._objections[key] = str(error)
        tone: Tone = "bad" if self._objections[key] else "accent"
        self.canvas.bubble.say_at(point, self._objections[key] or words, tone)
        return tone

    def mark_zone(self, zone: Zone | None, tone: Tone | None = None) -> None:
        for item in self.scene.zones:
            item.set_target(tone if item.zone == zone else None)
        if zone is None:
            self.canvas.bubble.hide()


class Pan(Gesture):
    def move(self, point: QPoint) -> None:
        self.view.pan_by(point - self.start)
        self.start = point


class RubberBand(Gesture):
    def __init__(self, canvas: "Canvas", start: QPoint, adding: bool) -> None:
        super().__init__(canvas, start)
        self._kept = self.document.selection if adding else frozenset()
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, self.view.viewport())
        self._band.show()

    def _caught(self, point: QPoint) -> frozenset[str]:
        area = QRectF(self.origin, self.view.mapToScene(point)).normalized()
        x, y = area.center().x(), area.center().y()
        return self._kept.union(
            name
            for name, box in self.scene.boxes.items()
            if box._replace(width=box.width + area.width(), height=box.height + area.height()).contains(x, y)
        )

    def move(self, point: QPoint) -> None:
        self._band.setGeometry(QRect.span(self.view.mapFromScene(self.origin), point))
        self.scene.show_selection(self._caught(point), None)

    def tidy(self) -> None:
        self._band.hide()
        self._band.deleteLater()
        self.scene.show_selection(self.document.selection, self.document.selected_link)

    def finish(self, point: QPoint) -> None:
        self.document.select(self._caught(point))


class MoveNodes(Gesture):
    """The selection changes tier only when the node in hand is dropped outside its own zone."""

    def __init__(self, canvas: "Canvas", start: QPoint, held: str) -> None:
        super().__init__(canvas, start)
        if held not in self.document.selection:
            self.document.select([held])
        self._names = sorted(self.document.selection.intersection(self.scene.nodes))
        self._home = self.document.project.knowledge.tier_of.get(held)

    def _destination(self, point: QPoint) -> Zone | None:
        zone = self.scene.plan.zone_at(self.view.mapToScene(point))
        return None if zone is None or zone.tier == self._home else zone

    def move(self, point: QPoint) -> None:
        self.scene.shift(self._names, self.view.mapToScene(point) - self.origin)
        if (zone := self._destination(point)) is None:
            self.mark_zone(None)
            return
        tiers, who = self.document.project.knowledge.tiers, listed(self._names)
        words = f"Put {who} in " + ("no tier" if zone.tier is None else f"“{tiers[zone.tier].name}”")
        change = partial(tier_edits.assign, names=self._names, index=zone.tier)
        self.mark_zone(zone, self.announce(point, zone.tier, words, change))

    def tidy(self) -> None:
        self.scene.shift(self._names, QPointF())
        self.mark_zone(None)

    def finish(self, point: QPoint) -> None:
        offset = self.view.mapToScene(point) - self.origin
        if (zone := self._destination(point)) is None:
            self.canvas.placement.move(self._names, offset)
        else:
            self.canvas.placement.drop(self._names, offset, zone)


class DrawLink(Gesture):
    def __init__(self, canvas: "Canvas", start: QPoint, source: str, tool: LinkTool) -> None:
        super().__init__(canvas, start)
        self._source, self._tool, self._preview = source, tool, LinkItem(canvas.scene)
        self._illegal = tool.illegal_targets(self.document.project, source)

    def _target(self, point: QPoint) -> str | None:
        name = self.scene.node_at(self.view.mapToScene(point), margin=4)
        return None if name == self._source else name

    def move(self, point: QPoint) -> None:
        for name in self._illegal.intersection(self.scene.nodes):
            self.scene.nodes[name].setOpacity(0.35)
        box, at, target = self.scene.boxes[self._source], self.view.mapToScene(point), self._target(point)
        end, refused = (at.x(), at.y()), False
        if target is None:
            self.canvas.bubble.hide()
        else:
            words = self._tool.sentence.format(self._source, target)
            change = partial(self._tool.apply, source=self._source, target=target)
            refused = self.announce(point, target, words, change) == "bad"
            end = self.scene.boxes[target].edge_towards(box.x, box.y, 1)
        look = LinkLook(self._tool.style, 2.0, dim=refused)
        self._preview.show(look, (box.edge_towards(*end), end), self.scene.colours)

    def tidy(self) -> None:
        self._preview.remove()
        self.canvas.bubble.hide()
        self.scene.shift(self._illegal, QPointF())

    def finish(self, point: QPoint) -> None:
        if (target := self._target(point)) is not None:
            self.canvas.commands.link(self._tool, self._source, target)
        else:
            self.canvas.notify("Let go on another variable to link the two. To move a variable, choose Move.")


class MoveTier(Gesture):
    def __init__(self, canvas: "Canvas", start: QPoint, index: int) -> None:
        super().__init__(canvas, start)
        self._index = index

    def _destination(self, point: QPoint) -> int:
        y, bands = self.view.mapToScene(point).y(), self.scene.plan.zones[:-1]
        return next((place for place, zone in enumerate(bands) if y < zone.rect.bottom()), len(bands) - 1)

    def move(self, point: QPoint) -> None:
        place, tiers = self._destination(point), self.document.project.knowledge.tiers
        if place == self._index:
            self.mark_zone(None)
            return
        side = "before" if place < self._index else "after"
        words = f"Move “{tiers[self._index].name}” {side} “{tiers[place].name}”"
        change = partial(tier_edits.move_tier, index=self._index, destination=place)
        self.mark_zone(self.scene.plan.zones[place], self.announce(point, place, words, change))

    def tidy(self) -> None:
        self.mark_zone(None)

    def finish(self, point: QPoint) -> None:
        self.canvas.tiers.move(self._index, self._destination(point))
