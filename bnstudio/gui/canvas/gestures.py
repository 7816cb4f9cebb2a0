"""Each drag is one small object, and ends in at most one undo step."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF
from PySide6.QtWidgets import QRubberBand

from bnstudio.gui.canvas.drop_hint import DropHint
from bnstudio.gui.canvas.floor_plan import Zone
from bnstudio.gui.canvas.link_item import LinkItem
from bnstudio.gui.canvas.picture import LinkLook
from bnstudio.gui.canvas.placement import Placement
from bnstudio.gui.canvas.tools import LinkTool
from bnstudio.gui.canvas.view import CanvasView
from bnstudio.gui.document import Document
from bnstudio.model.project import Project
from bnstudio.model.rules import Tier
from bnstudio.model.wording import listed
from bnstudio.workflow import tier_edits


class Gesture:
    """Made once the pointer has really moved. Points are in the view's pixels."""

    def __init__(self, view: CanvasView, start: QPoint) -> None:
        self.view, self.scene = view, view.network_scene
        self.start, self.origin = start, view.mapToScene(start)

    def move(self, point: QPoint) -> None:
        """Show what a release here would do."""

    def tidy(self) -> None:
        """Take away whatever `move` showed."""

    def finish(self, point: QPoint) -> None:
        """Act. `tidy` has been called."""


class Pan(Gesture):
    def move(self, point: QPoint) -> None:
        self.view.pan_by(point - self.start)
        self.start = point


class RubberBand(Gesture):
    def __init__(self, view: CanvasView, start: QPoint, document: Document, adding: bool) -> None:
        super().__init__(view, start)
        self._document = document
        self._kept = self._document.selection if adding else frozenset()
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
        self.scene.show_selection(self._document.selection, self._document.selected_link)

    def finish(self, point: QPoint) -> None:
        self._document.select(self._caught(point))


class MoveNodes(Gesture):
    """The selection changes tier only when the node in hand is dropped outside its own zone."""

    def __init__(
        self,
        view: CanvasView,
        start: QPoint,
        document: Document,
        hint: DropHint,
        placement: Placement,
        held: str,
    ) -> None:
        super().__init__(view, start)
        self._document, self._hint, self._placement = document, hint, placement
        if held not in self._document.selection:
            self._document.select([held])
        self._names = sorted(self._document.selection.intersection(self.scene.nodes))
        self._home = self._document.project.knowledge.tier_of.get(held)

    def _destination(self, point: QPoint) -> Zone | None:
        zone = self.scene.plan.zone_at(self.view.mapToScene(point))
        return None if zone is None or zone.tier == self._home else zone

    def move(self, point: QPoint) -> None:
        self.scene.shift(self._names, self.view.mapToScene(point) - self.origin)
        if (zone := self._destination(point)) is None:
            self._hint.mark_zone(None)
            return
        tiers, who = self._document.project.knowledge.tiers, listed(self._names)
        words = f"Put {who} in " + ("no tier" if zone.tier is None else f"“{tiers[zone.tier].name}”")
        change = partial(tier_edits.assign, names=self._names, index=zone.tier)
        self._hint.mark_zone(zone, self._hint.announce(point, zone.tier, words, change))

    def tidy(self) -> None:
        self.scene.shift(self._names, QPointF())
        self._hint.mark_zone(None)

    def finish(self, point: QPoint) -> None:
        offset = self.view.mapToScene(point) - self.origin
        if (zone := self._destination(point)) is None:
            self._placement.move(self._names, offset)
        else:
            self._placement.drop(self._names, offset, zone)


class DrawLink(Gesture):
    """`dropped` takes the node under the pointer at the end, or None."""

    def __init__(
        self,
        view: CanvasView,
        start: QPoint,
        project: Project,
        hint: DropHint,
        source: str,
        tool: LinkTool,
        dropped: Callable[[str | None], object],
    ) -> None:
        super().__init__(view, start)
        self._hint, self._dropped = hint, dropped
        self._source, self._tool, self._preview = source, tool, LinkItem(self.scene)
        self._illegal = tool.illegal_targets(project, source)

    def _target(self, point: QPoint) -> str | None:
        name = self.scene.node_at(self.view.mapToScene(point), margin=4)
        return None if name == self._source else name

    def move(self, point: QPoint) -> None:
        for name in self._illegal.intersection(self.scene.nodes):
            self.scene.nodes[name].setOpacity(0.35)
        box, at, target = self.scene.boxes[self._source], self.view.mapToScene(point), self._target(point)
        end, refused = (at.x(), at.y()), False
        if target is None:
            self._hint.hide()
        else:
            words = self._tool.sentence.format(self._source, target)
            change = partial(self._tool.apply, source=self._source, target=target)
            refused = self._hint.announce(point, target, words, change) == "bad"
            end = self.scene.boxes[target].edge_towards(box.x, box.y, 1)
        look = LinkLook(self._tool.style, 2.0, dim=refused)
        self._preview.show(look, (box.edge_towards(*end), end), self.scene.colours)

    def tidy(self) -> None:
        self._preview.remove()
        self._hint.hide()
        self.scene.shift(self._illegal, QPointF())

    def finish(self, point: QPoint) -> None:
        self._dropped(self._target(point))


class MoveTier(Gesture):
    """`dropped` takes the tier's new place."""

    def __init__(
        self,
        view: CanvasView,
        start: QPoint,
        tiers: Sequence[Tier],
        hint: DropHint,
        index: int,
        dropped: Callable[[int], object],
    ) -> None:
        super().__init__(view, start)
        self._tiers, self._hint, self._index, self._dropped = tiers, hint, index, dropped

    def _destination(self, point: QPoint) -> int:
        y, bands = self.view.mapToScene(point).y(), self.scene.plan.zones[:-1]
        return next((place for place, zone in enumerate(bands) if y < zone.rect.bottom()), len(bands) - 1)

    def move(self, point: QPoint) -> None:
        place, tiers = self._destination(point), self._tiers
        if place == self._index:
            self._hint.mark_zone(None)
            return
        side = "before" if place < self._index else "after"
        words = f"Move “{tiers[self._index].name}” {side} “{tiers[place].name}”"
        change = partial(tier_edits.move_tier, index=self._index, destination=place)
        self._hint.mark_zone(self.scene.plan.zones[place], self._hint.announce(point, place, words, change))

    def tidy(self) -> None:
        self._hint.mark_zone(None)

    def finish(self, point: QPoint) -> None:
        self._dropped(self._destination(point))
