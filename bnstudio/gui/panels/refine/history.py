"""Earlier networks: compare any two on the canvas, and go back to one."""

from datetime import datetime
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from bnstudio.gui.canvas.overlay import Overlay
from bnstudio.gui.panels.refine.cards import Card, CardList
from bnstudio.gui.panels.refine.change_view import change_overlay, node_cards
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.widgets import button, column, label, row
from bnstudio.model.change import Change
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.run import Run
from bnstudio.model.wording import bits_figure, counted
from bnstudio.review.wording import describe_change, describe_gain
from bnstudio.workflow.figures import network_score
from bnstudio.workflow.history import compare_entries, describe_entry, remember, restore
from bnstudio.workflow.staleness import affects_review, made_on_present_data, priced_as_now

HINT = "Select an entry to compare it with the network now, or Ctrl-click two to compare them."
EMPTY = "Every search and refinement is kept here, so that you can compare them and go back."


class HistoryTab(QWidget):
    overlay_changed = Signal()

    def __init__(self, studio: Studio) -> None:
        super().__init__()
        self._studio, self._slot = studio, studio.jobs.slot()
        self.overlay: Overlay | None = None
        self._dl_now = 0.0
        self._hint, self.list = label(role="hint"), CardList("History", several=True)
        self.verdict, self.nodes = label(role="heading"), CardList("Differences, by node")
        self._restore = button(
            "Restore", partial(self._go_back, False), tip="Take its arcs, and keep your rules"
        )
        self._with_rules = button("Restore with its rules", partial(self._go_back, True))
        layout = column(
            self._hint, self.list, self.verdict, self.nodes, row(None, self._with_rules, self._restore), None
        )
        layout.setStretchFactor(self.list, 1000)
        layout.setStretchFactor(self.nodes, 1000)
        self.setLayout(layout)
        self.list.picked.connect(self._compare)
        self.nodes.chosen.connect(lambda name: studio.canvas.reveal([name]))
        studio.document.changed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _follow(self, before: Project, after: Project) -> None:
        if before.history is not after.history or affects_review(before, after):
            self.list.clearSelection()
            self._refresh()

    def _refresh(self) -> None:
        project = self._studio.document.project
        if self.isVisible():
            self.list.show_cards([_card(project, place) for place in reversed(range(len(project.history)))])
        self.list.setVisible(bool(project.history))
        self._hint.setText(HINT if project.history else EMPTY)
        self._compare()

    def _compare(self) -> None:
        self._slot.cancel()
        self._show(None, "")
        project, places = self._studio.document.project, sorted(self.list.selected_keys())
        if not 1 <= len(places) <= 2 or places[-1] >= len(project.history):
            return

        def work(_: Monitor) -> tuple[Change, float]:
            runs = [project.history[place] for place in places]
            return compare_entries(project, *runs), network_score(project).relative_dl

        def show(result: tuple[Change, float]) -> None:
            change, self._dl_now = result
            self._show(change, f"From {places[0] + 1} to {places[1] + 1 if len(places) == 2 else 'now'}")

        self._slot.start(self._studio.engine.job(project, work), show)

    def _show(self, change: Change | None, span: str) -> None:
        project, runs = self._studio.document.project, self._selected_runs()
        differs = change is not None and bool(change.nodes)
        if change is not None:
            gain = f" {describe_gain(change)}." if differs else ""
            self.verdict.setText(f"{span}: {describe_change(change).lower()}.{gain}")
            self.nodes.show_cards(node_cards(change))
        single = change is not None and len(runs) == 1
        self.verdict.setVisible(change is not None)
        self.nodes.setVisible(differs)
        self._restore.setVisible(single and differs)
        self._with_rules.setVisible(single and runs[0].knowledge != project.active_knowledge)
        self.overlay = None if change is None else change_overlay(change, project.network, span)
        self.overlay_changed.emit()

    def _selected_runs(self) -> list[Run]:
        history = self._studio.document.project.history
        return [history[place] for place in self.list.selected_keys() if place < len(history)]

    def _go_back(self, with_rules: bool) -> None:
        (run,), document = self._selected_runs(), self._studio.document
        if document.edit(
            "Restore an earlier network",
            lambda project: restore(remember(project, self._dl_now), run, with_rules=with_rules),
        ):
            self._studio.notify("The earlier network is back.", "good", ("Undo", document.undo_stack.undo))


def _card(project: Project, place: int) -> Card:
    run = project.history[place]
    facts = [_when(run.time), counted(len(run.outcome.arcs), "arc")]
    if run.outcome.arcs == project.network.arcs:
        facts.append("as now")
    # A description length means nothing beside one of other data or another score.
    if priced_as_now(run, project):
        tag = f"DL {bits_figure(run.outcome.relative_dl)}"
    elif made_on_present_data(run, project):
        tag = "other score"
    else:
        tag = "other data" if run.data else ""
    return Card(
        place, f"{place + 1}. {describe_entry(project, run)}", tag, text=" · ".join(filter(None, facts))
    )


def _when(time: str) -> str:
    try:
        return f"{datetime.fromisoformat(time):%d %b %Y, %H:%M}".lstrip("0")
    except ValueError:
        return ""
