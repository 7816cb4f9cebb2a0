"""Keeps the scene's items in step with a picture and a floor plan, and says what lies at a point."""

import math
import time
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from PySide6.QtCore import QObject, QPointF, QTimer, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsScene

from bnstudio.gui.canvas.boxes import Box
from bnstudio.gui.canvas.floor_plan import FloorPlan
from bnstudio.gui.canvas.link_item import LinkItem
from bnstudio.gui.canvas.node_item import NodeItem
from bnstudio.gui.canvas.picture import Picture
from bnstudio.gui.canvas.routing import Route
from bnstudio.gui.canvas.zone_item import ZoneItem
from bnstudio.gui.document import CanvasLink
from bnstudio.gui.theme import Colours
from bnstudio.model.rules import Tier
from bnstudio.model.variable import Arc, Point

PARALLEL_GAP = 13.0
SLICE_SECONDS, FEW_LINKS = 0.008, 50
TRACE_ABOVE = 60  # Among more links than this, those of a selected node glow so that the eye can follow them.


def pair_of(link: CanvasLink) -> Arc:
    """Links between the same two nodes share a route, whichever way they point."""
    return (link.source, link.target) if link.source < link.target else (link.target, link.source)


class NetworkScene(QGraphicsScene):
    """A scene that is not `interactive` leaves out the hints and buttons, for export."""

    detail_changed = Signal()

    def __init__(self, colours: Colours, interactive: bool = True, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.colours, self._interactive = colours, interactive
        self.picture, self.plan = Picture(), FloorPlan({})
        self.nodes: dict[str, NodeItem] = {}
        self.links: dict[CanvasLink, LinkItem] = {}
        self.zones: list[ZoneItem] = []
        self.boxes: dict[str, Box] = {}
        self.routes: dict[Arc, Route] = {}
        self.bundles: dict[Arc, list[CanvasLink]] = {}
        self._selection: Collection[str] = ()
        self._selected_link: CanvasLink | None = None
        self._setting: object = None
        self._traced: Collection[str] = ()
        self.detailed = True
        self._undrawn: dict[CanvasLink, None] = {}
        self._next_slice = QTimer(self, singleShot=True, interval=1)
        self._next_slice.timeout.connect(self._draw_links)

    def present(self, picture: Picture, plan: FloorPlan, tiers: Sequence[Tier]) -> None:
        moved = {name for name, box in plan.boxes.items() if self.plan.boxes.get(name) != box}
        old, old_bundles, setting = self.picture, self.bundles, (plan, tiers, self.colours)
        only_looks_change, self._setting = setting == self._setting, setting
        self.picture, self.plan = picture, plan
        for name in self.nodes.keys() - picture.nodes.keys():
            self.removeItem(self.nodes.pop(name))
        for name in picture.nodes:
            if name not in self.nodes:
                self.nodes[name] = NodeItem(cached=self._interactive)
                self.addItem(self.nodes[name])
        for link in self.links.keys() - picture.links.keys():
            self.links.pop(link).remove()
        self.bundles = defaultdict(list)
        for link in picture.links:
            self.bundles[pair_of(link)].append(link)
            if link not in self.links:
                self.links[link] = LinkItem(self)
        self.routes = {
            pair: route
            for pair, route in self.routes.items()
            if pair in self.bundles and moved.isdisjoint(pair)
        }
        if only_looks_change:
            names = [name for name, look in picture.nodes.items() if old.nodes.get(name) != look]
            regrouped = {pair for pair, bundle in self.bundles.items() if old_bundles.get(pair) != bundle}
            links = [
                link
                for link, look in picture.links.items()
                if old.links.get(link) != look or pair_of(link) in regrouped
            ]
            self._draw(names, links)
        else:
            self.boxes = dict(plan.boxes)
            self.setBackgroundBrush(QColor(self.colours.canvas))
            self._present_zones(tiers)
            self._draw(self.nodes, self.links)

    def _present_zones(self, tiers: Sequence[Tier]) -> None:
        while self.zones:
            self.removeItem(self.zones.pop())
        free = self.nodes.keys() - {name for tier in tiers for name in tier.members}
        for zone in self.plan.zones:
            tier = None if zone.tier is None else tiers[zone.tier]
            empty = not (free if tier is None else tier.members)
            if self._interactive or tier is not None or not empty:
                self.zones.append(ZoneItem(zone, tier, empty, self.colours, self._interactive))
                self.addItem(self.zones[-1])

    def show_selection(self, names: Collection[str], link: CanvasLink | None) -> None:
        changed = set(names).symmetric_difference(self._selection).intersection(self.nodes)
        traced = names if len(names) == 1 and len(self.links) > TRACE_ABOVE else ()
        links = [each for each in (link, self._selected_link) if each is not None]
        links += self._links_at(set(traced).symmetric_difference(self._traced))
        self._selection, self._selected_link, self._traced = names, link, traced
        self._draw(changed, links)

    def _links_at(self, names: Collection[str]) -> list[CanvasLink]:
        return [link for link in self.links if link.source in names or link.target in names]

    def show_routes(self, routes: Mapping[Arc, Route]) -> None:
        changed = [link for link in self.links if routes.get(pair_of(link)) != self.routes.get(pair_of(link))]
        self.routes = dict(routes)
        self._draw((), changed)

    def set_detailed(self, detailed: bool) -> None:
        if detailed != self.detailed:
            self.detailed = detailed
            self._draw(self.nodes, self.links)
            self.detail_changed.emit()

    def shift(self, names: Collection[str], offset: QPointF) -> None:
        """Show nodes away from their places while they are dragged."""
        names = {name for name in names if name in self.nodes}
        for name in names:
            box = self.plan.boxes[name]
            self.boxes[name] = box._replace(x=box.x + offset.x(), y=box.y + offset.y())
        self._draw(names, self._links_at(names))

    def _draw(self, names: Iterable[str], links: Iterable[CanvasLink]) -> None:
        for name in names:
            selected = name in self._selection
            self.nodes[name].present(
                self.picture.nodes[name], self.boxes[name], self.colours, selected, self.detailed
            )
        self._undrawn.update(dict.fromkeys(links))
        if len(self._undrawn) <= FEW_LINKS or not self._interactive:
            self._draw_links()
        elif not self._next_slice.isActive():
            self._next_slice.start()

    def _draw_links(self) -> None:
        """A slice at a time, so that hundreds of changed links never hold up the window."""
        deadline = time.perf_counter() + (SLICE_SECONDS if self._interactive else math.inf)
        while self._undrawn and time.perf_counter() < deadline:
            link, _ = self._undrawn.popitem()
            if link in self.links:
                glows = (
                    link == self._selected_link or link.source in self._traced or link.target in self._traced
                )
                self.links[link].show(
                    self.picture.links[link], self._points(link), self.colours, glows, self.detailed
                )
        if self._undrawn:
            self._next_slice.start()

    def _points(self, link: CanvasLink) -> tuple[Point, ...]:
        pair = pair_of(link)
        first, second = self.boxes[pair[0]], self.boxes[pair[1]]
        in_place = first == self.plan.boxes[pair[0]] and second == self.plan.boxes[pair[1]]
        points = self.routes.get(pair) if in_place else None
        points = points or (
            first.edge_towards(second.x, second.y, 1),
            second.edge_towards(first.x, first.y, 1),
        )
        if len(bundle := self.bundles[pair]) > 1:
            aside = (bundle.index(link) - (len(bundle) - 1) / 2) * PARALLEL_GAP
            angle = math.atan2(second.y - first.y, second.x - first.x)
            points = tuple((x - aside * math.sin(angle), y + aside * math.cos(angle)) for x, y in points)
        return points if link.source == pair[0] else points[::-1]

    def node_at(self, point: QPointF, margin: float = 0.0) -> str | None:
        x, y = point.x(), point.y()
        return next((name for name, box in self.boxes.items() if box.contains(x, y, margin)), None)

    def link_at(self, point: QPointF, reach: float) -> CanvasLink | None:
        near = [link for link, item in self.links.items() if item.is_near(point, reach)]
        closer = [link for link in near if self.links[link].is_near(point, reach / 2)]
        return next(iter(closer or near), None)
