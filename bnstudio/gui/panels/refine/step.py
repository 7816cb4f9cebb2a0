"""The panel of the Refine step: where to look, why, and better parents for the selected nodes."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from bnstudio.gui.actions import Action
from bnstudio.gui.canvas.overlay import Overlay
from bnstudio.gui.job_bar import JobBar
from bnstudio.gui.panels.refine.highlights import HighlightsTab
from bnstudio.gui.panels.refine.history import HistoryTab
from bnstudio.gui.panels.refine.proposal import ProposalPage
from bnstudio.gui.panels.refine.questions import ExplainTab
from bnstudio.gui.panels.refine.reviewer import Reviewer
from bnstudio.gui.panels.refine.rules import RulesTab
from bnstudio.gui.panels.step import Step, Studio
from bnstudio.gui.widgets import boxed, button, column, label, row
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.wording import counted, listed
from bnstudio.workflow.probabilities import refit, refittable
from bnstudio.workflow.refinement import PendingChange, propose, try_parents, with_neighbours
from bnstudio.workflow.staleness import affects_review

SELECT_FIRST = "Select variables: only the arcs into them may change."


class RefineStep(Step):
    title = "Refine"
    purpose = "Look again at doubtful nodes and improve just those"

    def __init__(self, studio: Studio) -> None:
        super().__init__(studio)
        self.reviewer, self.slot = Reviewer(studio, self), studio.jobs.slot("Refining")
        self._accepted: Network | None = None
        self.highlights, self.explain = (
            HighlightsTab(studio, self.reviewer, self.refit),
            ExplainTab(studio, self.reviewer),
        )
        self.rules, self.history = RulesTab(studio, self.reviewer), HistoryTab(studio)
        self.proposal = ProposalPage(studio)
        self.tabs, self._pages = QTabWidget(documentMode=True), QStackedWidget()
        self.tabs.tabBar().setDrawBase(False)
        self.tabs.setAccessibleName("Ways to examine the network")
        titles = ("Where to look", "Explain", "Rule costs", "History")
        for title, tab in zip(titles, (self.highlights, self.explain, self.rules, self.history), strict=True):
            tab.setContentsMargins(0, 8, 0, 0)
            self.tabs.addTab(tab, title)
        self._selection_bar = self._build_selection_bar()
        self._pages.addWidget(boxed(column(self.tabs, self._selection_bar)))
        self._pages.addWidget(self.proposal)
        self._heading = label(role="title")
        self.setLayout(column(self._heading, self._pages, JobBar(self.slot), margin=14))

        self.explain.tried.connect(self._try)
        self.proposal.taken.connect(self._keep_badges)
        self.proposal.retry.connect(self._retry)
        self.document.changed.connect(self._follow)
        self.document.selection_changed.connect(self._leave_empty_proposal)
        for signal in (self.document.selection_changed, self.reviewer.changed, self.slot.running_changed):
            signal.connect(self._refresh_selection)
        for signal in (self.proposal.changed, self.history.overlay_changed, self.tabs.currentChanged):
            signal.connect(self._refresh_page)
        self._refresh_page()
        self._refresh_selection()

    def _build_selection_bar(self) -> QWidget:
        self.selected = label()
        self._all = button(
            "All highlighted", self.select_highlighted, tip="Select every variable with a halo (Ctrl+H)"
        )
        self._more = button(
            "Add neighbours", self.add_neighbours, tip="Also select their parents and children (Ctrl+Shift+H)"
        )
        self.refine_button = button(
            "Refine", self.refine, primary=True, tip="Find the best parents for the selection (Ctrl+R)"
        )
        return boxed(column(self.selected, row(self._all, self._more, None, self.refine_button, spacing=4)))

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        self.reviewer.watch(active)

    def _follow(self, before: Project, after: Project) -> None:
        if affects_review(before, after):
            self.slot.cancel()
            self.proposal.dismiss()
            self._refresh_page()
            self._refresh_selection()

    def _leave_empty_proposal(self) -> None:
        """A proposal with nothing to gain is about the old selection, and has no changes to lose."""
        if not self.proposal.nodes.cards:
            self.proposal.dismiss()

    def _refresh_page(self) -> None:
        proposed, tab = self.proposal.pending is not None, self.tabs.currentWidget()
        self._pages.setCurrentIndex(int(proposed))
        self._heading.setText("Proposal" if proposed else "Refine the network")
        self._selection_bar.setVisible(tab in (self.highlights, self.explain))
        usual = Overlay(highlights=True, deltas=self.document.project.network is self._accepted)
        compared = self.history.overlay if tab is self.history else None
        self.set_overlay(self.proposal.overlay if proposed else compared or usual)

    def _refresh_selection(self) -> None:
        names = sorted(self.document.selection)
        self.selected.setText(f"Selected: {listed(names)}" if names else SELECT_FIRST)
        self._all.setEnabled(bool(self._highlighted()))
        self._more.setEnabled(bool(names))
        self.refine_button.setEnabled(self.can_refine())

    def _keep_badges(self) -> None:
        self._accepted = self.document.project.network
        self._refresh_page()

    def _highlighted(self) -> list[str]:
        found = self.reviewer.review
        return [highlight.node for highlight in found.highlights] if found else []

    def select_highlighted(self) -> None:
        self.document.select(self._highlighted())

    def add_neighbours(self) -> None:
        self.document.select(with_neighbours(self.document.project.network, self.document.selection))

    def _has_data(self) -> bool:
        return self.document.project.dataset is not None

    def can_refine(self) -> bool:
        return bool(self.document.selection) and self._has_data() and not self.studio.canvas.searching

    def refine(self) -> None:
        self._refine(self.document.selection)

    def _refine(self, nodes: Collection[str], longer: bool = False) -> None:
        self._propose(lambda project, monitor: propose(project, nodes, monitor, longer=longer))

    def _retry(self, longer: bool) -> None:
        if (pending := self.proposal.pending) is not None:
            self.document.select(
                pending.nodes if longer else with_neighbours(pending.change.before, pending.nodes)
            )
            self._refine(self.document.selection, longer)

    def _try(self, name: str, parents: Sequence[str]) -> None:
        self._propose(lambda project, _: try_parents(project, name, parents))

    def _propose(self, make: Callable[[Project, Monitor], PendingChange]) -> None:
        project, engine = self.document.project, self.studio.engine
        self.studio.show_step("refine")
        self.slot.start(engine.job(project, partial(make, project)), self.proposal.show_pending)

    def _refittable(self) -> list[str]:
        """The kept tables that the data cover: those of the selection, or without one, all."""
        selection = self.document.selection
        return [name for name in refittable(self.document.project) if name in selection or not selection]

    def refit(self, names: Sequence[str]) -> None:
        tables = counted(len(names), "probability table")
        if self.document.edit(f"Refit {tables}", partial(refit, names=names)):
            self.studio.notify(
                f"Fitted {tables} to the data.", "good", ("Undo", self.document.undo_stack.undo)
            )

    def show_tab(self, tab: QWidget) -> None:
        self.proposal.dismiss()
        self.studio.show_step("refine")
        self.tabs.setCurrentWidget(tab)

    def menu_actions(self) -> Sequence[Action]:
        def action(text: str, run: Callable[[], object], keys: str, enabled: Callable[[], object]) -> Action:
            return Action("Network", text, run, keys, lambda: bool(enabled()), 20)

        return [
            action("&Refine the selection", self.refine, "Ctrl+R", self.can_refine),
            action("&Explain the selection", partial(self.show_tab, self.explain), "Ctrl+E", self._has_data),
            action("Re&fit probability tables", lambda: self.refit(self._refittable()), "", self._refittable),
            action(
                "&History", partial(self.show_tab, self.history), "", lambda: self.document.project.history
            ),
            Action("Edit", "Select all &highlighted", self.select_highlighted, "Ctrl+H", group=20),
            Action("Edit", "Add &neighbours to the selection", self.add_neighbours, "Ctrl+Shift+H", group=20),
        ]

    def context_actions(self) -> Sequence[Action]:
        count, explain = len(self.document.selection), partial(self.show_tab, self.explain)
        if self.document.selected_link is not None:
            return [Action("", "Why?", explain, enabled=self._has_data, group=60)]
        question = "Other parents" if count == 1 else "Why linked, or not?"
        return [
            Action("", "Refine", self.refine, enabled=self.can_refine, group=60),
            Action("", "Add neighbours", self.add_neighbours, enabled=lambda: count > 0, group=60),
            Action("", question, explain, enabled=lambda: 0 < count < 3 and self._has_data(), group=60),
        ]
