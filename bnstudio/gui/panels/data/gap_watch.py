"""Looking out for arcs that merely link columns which are missing together."""

from PySide6.QtCore import QObject, Signal

from bnstudio.gui.panels.step import Studio
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.variable import Arc
from bnstudio.review.gap_arcs import describe_gap_arcs, missing_together


class GapWatch(QObject):
    changed = Signal()
    learned = Signal()
    """A search has just come up with such arcs."""

    def __init__(self, studio: Studio, parent: QObject) -> None:
        super().__init__(parent)
        self.arcs: list[Arc] = []
        self._slot = studio.jobs.slot()
        studio.document.changed.connect(self._look)

    @property
    def warning(self) -> str:
        return describe_gap_arcs(self.arcs) if self.arcs else ""

    def _look(self, before: Project, after: Project) -> None:
        data, arcs = after.data, after.network.arcs
        if data is before.data and arcs == before.network.arcs:
            return
        searched = data is before.data and len(after.history) > len(before.history)

        def work(monitor: Monitor) -> list[Arc]:
            return [] if data is None else missing_together(data, arcs, monitor)

        def show(found: list[Arc]) -> None:
            if found != self.arcs:
                self.arcs = found
                self.changed.emit()
            if found and searched:
                self.learned.emit()

        if arcs:
            self._slot.start(work, show)
        else:
            self._slot.cancel()
            show([])
