"""Runs a search in the background, shows its best so far, and makes its result one undo step."""

from functools import partial
from itertools import count

from PySide6.QtCore import QObject, Signal

from bnstudio.gui.engine import Engine
from bnstudio.gui.panels.step import Studio
from bnstudio.model.monitor import Monitor, Progress
from bnstudio.model.project import Project
from bnstudio.model.run import Run
from bnstudio.workflow.learning import check_learnable, learn, search_method
from bnstudio.workflow.staleness import affects_search

REARRANGE_ABOVE = 0.3  # The share of new links past which the old arrangement no longer suits the network.


class Searches(QObject):
    started = Signal()

    def __init__(self, studio: Studio) -> None:
        super().__init__(studio.document)
        self._studio, self._document = studio, studio.document
        self._proving, self._numbers = False, count()
        self.slot = studio.jobs.slot("Learning")
        self.slot.progressed.connect(self._show_best)
        self.slot.running_changed.connect(self._end_live_view)
        self._document.opened.connect(self.slot.cancel)
        self._document.changed.connect(self._follow)

    def can_start(self) -> bool:
        return self._document.project.dataset is not None and not self.slot.running

    def learn(self) -> None:
        self._start(proving=False)

    def prove(self) -> None:
        self._start(proving=True)

    def _start(self, proving: bool) -> None:
        project = self._document.project
        self._proving = proving
        self._studio.show_step("learn")
        self._studio.canvas.toast.hide()
        self._studio.canvas.view.setFocus()
        self._studio.canvas.show_live(project.network.arcs)
        work = partial(_search, self._studio.engine, project, proving)
        self.slot.start(work, self._finish)
        self.started.emit()

    def _follow(self, before: Project, after: Project) -> None:
        """A search under rules that no longer hold would show, and end in, a network that breaks them."""
        if self.slot.running and affects_search(before, after):
            self.slot.cancel()
            if self.can_start():
                self._start(self._proving)

    def _show_best(self, progress: Progress) -> None:
        if progress.arcs is not None:
            self._studio.canvas.show_live(progress.arcs)

    def _end_live_view(self, running: bool) -> None:
        if not running:
            self._studio.canvas.show_live(None)

    def _finish(self, run: Run) -> None:
        known, arcs = {frozenset(arc) for arc in self._document.project.network.arcs}, run.outcome.arcs
        step, placement = f"search {next(self._numbers)}", self._studio.canvas.placement
        if not self._document.edit("Learn", lambda project: project.with_run(run), merge=step):
            return
        if sum(frozenset(arc) not in known for arc in arcs) <= REARRANGE_ABOVE * len(arcs):
            return
        if self._document.project.hand_placed:
            words = "The variables stay where you put them. Arranging them may make the arcs easier to read."
            self._studio.notify(words, "accent", ("Arrange", placement.arrange))
        else:
            placement.arrange_unasked(merge=step)


def _search(engine: Engine, project: Project, proving: bool, monitor: Monitor) -> Run:
    check_learnable(project)  # Before a first compilation, which takes long.
    engine.prepare(monitor)
    engine.prepare(monitor, search_method(project, proving))
    return learn(project, monitor, prove=proving)
