"""Says, in every step, when the network breaks the knowledge or the last search is out of date."""

from collections.abc import Callable
from functools import partial

from bnstudio.gui.panels.step import Studio
from bnstudio.gui.widgets import Banner
from bnstudio.model.change import arc_differences
from bnstudio.model.project import Project
from bnstudio.model.run import Run
from bnstudio.model.wording import counted
from bnstudio.workflow.repairs import repair
from bnstudio.workflow.staleness import affects_review


class Standing(Banner):
    def __init__(self, studio: Studio, learn: Callable[[], object]) -> None:
        super().__init__()
        self._studio, self._learn = studio, learn
        self._repairing = studio.jobs.slot("Repairing")
        self._searching = False
        self._said: object = None
        studio.document.changed.connect(self._refresh)
        studio.analysis.changed.connect(self._refresh)

    def set_searching(self, searching: bool) -> None:
        self._searching = searching
        self._refresh()

    def _refresh(self) -> None:
        broken, stale = self._studio.analysis.violations, self._studio.analysis.figures.stale
        if self._said == (state := (broken, stale, self._searching)):
            return
        self._said = state
        if broken and not self._searching:
            more = f" ({counted(len(broken) - 1, 'more conflict')}.)" if len(broken) > 1 else ""
            self.say(broken[0].message + more, "bad", ("Repair", self.repair))
        else:
            self.say("" if self._searching else stale, "warning", ("Learn again", self._learn))

    def repair(self) -> None:
        studio, project = self._studio, self._studio.document.project
        work = studio.engine.job(project, partial(repair, project))
        self._repairing.start(work, partial(self._apply, project))

    def _apply(self, start: Project, run: Run | None) -> None:
        document = self._studio.document
        if run is None or affects_review(start, document.project):
            return
        added, removed, turned = map(len, arc_differences(run.outcome.arcs, start.network.arcs))
        counts = {"removed": removed, "reversed": turned, "added": added}
        if document.edit("Repair the network", lambda project: project.with_run(run)):
            changes = ", ".join(
                f"{counted(number, 'arc')} {verb}" for verb, number in counts.items() if number
            )
            self._studio.notify(
                f"Repaired in the cheapest way found: {changes}.", "good", ("Undo", document.undo_stack.undo)
            )
