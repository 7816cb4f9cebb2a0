"""Keeps the highlights up to date in the background, whichever step is in front."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from bnstudio.gui.panels.step import Studio
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.workflow.explanations import Review, price_rules, review_network, review_without_rules
from bnstudio.workflow.staleness import affects_review

MANY_RULES = 60  # Pricing more takes seconds, which the other highlights should not wait for.


class Reviewer(QObject):
    """`review` is the last one made, which lags behind the project while `slot` is running."""

    changed = Signal()

    def __init__(self, studio: Studio, parent: QObject) -> None:
        super().__init__(parent)
        self._studio, self.slot = studio, studio.jobs.slot()
        self.review: Review | None = None
        self.failure = ""
        self._watched = False
        studio.document.changed.connect(self._follow)

    def watch(self, watched: bool) -> None:
        self._watched = watched
        if watched and self.review is None and not self.slot.running:
            self._start(self._studio.document.project)

    def _follow(self, before: Project, after: Project) -> None:
        if not affects_review(before, after) and before.stability is after.stability:
            return
        if before.dataset is not after.dataset or before.network.names != after.network.names:
            self._show(None)
        self._start(after)

    def _start(self, project: Project) -> None:
        # Before any search nearly every node has something to gain, which is no news.
        learned = project.history or set(project.network.arcs) - set(project.knowledge.required)
        if project.dataset is None or not (self._watched or learned or project.network.tables):
            self.slot.cancel()
            self._show(None)
            return

        def price(found: Review, monitor: Monitor) -> Review:
            return found.with_costs(price_rules(project, monitor))

        def show_then_price(found: Review) -> None:
            self.slot.start(partial(price, found), self._show, self._fail)
            self._show(found)

        job = partial(self._studio.engine.job, project)
        if len(project.knowledge.rules) > MANY_RULES:
            self.slot.start(job(partial(review_without_rules, project)), show_then_price, self._fail)
        else:
            self.slot.start(job(partial(review_network, project)), self._show, self._fail)

    def _fail(self, error: BNStudioError) -> None:
        self._show(None, str(error))

    def _show(self, found: Review | None, failure: str = "") -> None:
        self.review, self.failure = found, failure
        self._studio.canvas.set_highlights({h.node: h.sentence for h in found.highlights} if found else {})
        self.changed.emit()
