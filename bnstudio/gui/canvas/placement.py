"""The edits that move nodes, and the passing view of just one neighbourhood."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QPointF, Signal

from bnstudio.gui.canvas.arranger import layout_for, start_drawing_process
from bnstudio.gui.canvas.floor_plan import Zone, settle
from bnstudio.gui.canvas.scene import NetworkScene
from bnstudio.gui.document import Document
from bnstudio.gui.jobs import Jobs
from bnstudio.model.project import Project
from bnstudio.model.variable import Point
from bnstudio.model.wording import listed
from bnstudio.workflow import tier_edits


class Placement(QObject):
    """A neighbourhood has positions of its own, which never enter the project."""

    changed = Signal()
    arranged = Signal()

    def __init__(self, document: Document, scene: NetworkScene, jobs: Jobs) -> None:
        super().__init__(document)
        self._document, self._scene = document, scene
        self._slot = jobs.slot("Arranging")
        self.neighbourhood: dict[str, Point] | None = None
        document.opened.connect(self._arrange_if_unplaced)
        jobs.slot().start(start_drawing_process, lambda _: None)

    @property
    def positions(self) -> Mapping[str, Point]:
        return self._document.project.positions if self.neighbourhood is None else self.neighbourhood

    def move(self, names: Sequence[str], offset: QPointF, merge: str = "") -> None:
        positions = self.positions
        wanted = {
            n: (positions[n][0] + offset.x(), positions[n][1] + offset.y()) for n in names if n in positions
        }
        moved = settle(self._document.project, positions, wanted)
        if self.neighbourhood is not None:
            self.neighbourhood = moved
            self.changed.emit()
        elif moved != positions:
            text = f"Move {listed(names)}"
            self._document.edit(text, lambda p: replace(p, positions=moved, hand_placed=True), merge and text)

    def drop(self, names: Sequence[str], offset: QPointF, zone: Zone) -> None:
        """One node lands where it is let go. Several line up in the first free places."""

        def change(project: Project) -> Project:
            assigned = tier_edits.assign(project, names, zone.tier)
            if len(names) > 1 or self.neighbourhood is not None:
                return assigned
            box = self._scene.plan.boxes[names[0]]
            wanted = (box.x + offset.x() - zone.origin[0], box.y + offset.y() - zone.origin[1])
            return replace(assigned, positions=settle(assigned, project.positions, {names[0]: wanted}))

        self._document.edit(f"Change the tier of {listed(names)}", change)

    def arrange(self) -> None:
        def change(start: Project, positions: dict[str, Point]) -> None:
            now = self._document.project
            if now.knowledge.tiers == start.knowledge.tiers and now.network.names == start.network.names:
                self._document.edit("Arrange", partial(replace, positions=positions, hand_placed=False))
                self.arranged.emit()

        if self.neighbourhood is None:
            self._lay_out(change)
        else:
            self.show_only(self.neighbourhood)

    def arrange_unasked(self, merge: str = "") -> None:
        """As part of the undo step with this `merge` key, or of opening. Any edit meanwhile calls it off."""

        def change(start: Project, positions: dict[str, Point]) -> None:
            if self._document.project is not start:
                return
            if merge:
                self._document.edit("Arrange", partial(replace, positions=positions), merge)
            else:
                self._document.amend(replace(start, positions=positions))
            self.arranged.emit()

        self._lay_out(change)

    def _lay_out(self, then: Callable[[Project, dict[str, Point]], None]) -> None:
        start = self._document.project
        layout = layout_for(start)
        self._slot.start(lambda monitor: layout(monitor, start.network.arcs), partial(then, start))

    def _arrange_if_unplaced(self, as_given: Project) -> None:
        self._slot.cancel()
        self.neighbourhood = None
        if as_given.network.arcs and not as_given.positions and not as_given.network.positions:
            self.arrange_unasked()

    def show_only(self, names: Collection[str] | None) -> None:
        def finish(positions: dict[str, Point] | None) -> None:
            self.neighbourhood = positions
            self.changed.emit()
            self.arranged.emit()

        self._slot.cancel()
        if names is None:
            finish(None)
        else:
            layout, arcs = layout_for(self._document.project, names), self._document.project.network.arcs
            self._slot.start(lambda monitor: layout(monitor, arcs), finish)
