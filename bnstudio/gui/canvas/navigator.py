"""Getting about the picture: finding nodes, and walking from one node or link to the next."""

import math
from collections.abc import Collection

from PySide6.QtCore import QObject, QPoint, QPointF, QRectF

from bnstudio.gui.canvas.boxes import bounds
from bnstudio.gui.canvas.placement import Placement
from bnstudio.gui.canvas.view import CanvasView
from bnstudio.gui.document import Document

READABLE_ZOOM = 0.8


class Navigator(QObject):
    def __init__(self, document: Document, view: CanvasView, placement: Placement) -> None:
        super().__init__(view)
        self._document, self._view, self._placement = document, view, placement
        self._scene = view.network_scene
        self._last_selection: frozenset[str] = frozenset()
        document.selection_changed.connect(self._remember_selection)

    def _remember_selection(self) -> None:
        if self._document.selected_link is None:
            self._last_selection = self._document.selection

    def reveal(self, names: Collection[str], readable: bool = False) -> None:
        """Bring nodes into view if they are out of it or, where they must be `readable`, too small."""
        if self._placement.neighbourhood is not None and not self._scene.boxes.keys() >= set(names):
            self._placement.show_only(None)
        boxes = [self._scene.boxes[name] for name in names if name in self._scene.boxes]
        left, top, right, bottom = bounds(boxes)
        rect, too_small = (
            QRectF(QPointF(left, top), QPointF(right, bottom)),
            readable and self._view.zoom < 0.55,
        )
        if boxes and (too_small or not self._view.visible_rect.contains(rect)):
            self._view.look_at(rect.center(), READABLE_ZOOM if too_small else None)

    def go_to(self, name: str) -> None:
        self._document.select([name])
        self.reveal([name], readable=True)
        self._view.setFocus()

    def select_towards(self, direction: QPoint) -> None:
        """The arrow keys walk from node to node."""
        boxes = self._scene.boxes
        here = next((boxes[name] for name in sorted(self._document.selection) if name in boxes), None)

        def cost(name: str) -> float:
            if here is None:
                return boxes[name].y + boxes[name].x / 100
            dx, dy = boxes[name].x - here.x, boxes[name].y - here.y
            ahead, aside = (
                dx * direction.x() + dy * direction.y(),
                abs(dx * direction.y() - dy * direction.x()),
            )
            return ahead + 2 * aside if ahead > 1 else math.inf

        if boxes and cost(best := min(boxes, key=cost)) < math.inf:
            self._document.select([best])
            self.reveal([best])

    def select_next_link(self) -> None:
        """Steps through the links at the node that was selected last, or through all."""
        current, anchor = self._document.selected_link, self._last_selection
        links = sorted(link for link in self._scene.links if not anchor or anchor.intersection(link[1:]))
        if links:
            self._document.select(
                (), links[(links.index(current) + 1) % len(links) if current in links else 0]
            )

    def toggle_neighbourhood(self) -> None:
        network, placement = self._document.project.network, self._placement
        if placement.neighbourhood is not None:
            placement.show_only(None)
        else:
            chosen = self._document.selection
            placement.show_only(chosen.union(*(network.parents[n] + network.children[n] for n in chosen)))
