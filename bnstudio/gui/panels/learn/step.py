"""The panel that shows the search while it runs, and each node's bits afterwards."""

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QStackedWidget, QWidget

from bnstudio.gui.actions import Action
from bnstudio.gui.canvas.overlay import Overlay
from bnstudio.gui.job_bar import JobBar
from bnstudio.gui.panels.learn.curve import Curve
from bnstudio.gui.panels.learn.node_table import NodeTable
from bnstudio.gui.panels.learn.options import OptionsDialog
from bnstudio.gui.panels.learn.score_switch import ScoreSwitch
from bnstudio.gui.panels.learn.searches import Searches
from bnstudio.gui.panels.learn.verdict import verdict
from bnstudio.gui.panels.step import Step, Studio
from bnstudio.gui.widgets import boxed, button, column, label, row, set_tone, tool_button
from bnstudio.gui.wording import BITS_EXPLAINED, tooltip
from bnstudio.model.monitor import Progress
from bnstudio.model.wording import bits_figure, precise_figure
from bnstudio.workflow.learning import limit_of_proof
from bnstudio.workflow.staleness import current_search


class LearnStep(Step):
    title = "Learn"
    purpose = "Search for the best network, and read what each variable costs"

    def __init__(self, studio: Studio) -> None:
        super().__init__(studio)
        self.overlay = Overlay(deltas=True, highlights=True)
        self.searches = Searches(studio)
        self._trace: list[tuple[float, float]] = []
        self._began = 0.0
        self._pages = QStackedWidget()
        self._pages.addWidget(self._invitation())
        self._pages.addWidget(self._results())
        options = tool_button("tune-variant", "Search options", self.choose_options, "Options")
        self.score = ScoreSwitch(self.document)
        title = row(label("Learn the network", "title", False), None, options)
        self.setLayout(column(title, self.score, self._pages, margin=14))
        self.searches.started.connect(self._begin)
        self.searches.slot.progressed.connect(self._show_progress)
        # Several of these come at once as a search starts or ends, and laying out the panel is slow.
        soon = QTimer(self, singleShot=True, interval=4)
        soon.timeout.connect(self._refresh)
        for signal in (self.searches.slot.running_changed, self.document.changed, studio.analysis.changed):
            signal.connect(lambda: soon.start())
        self._refresh()

    def _invitation(self) -> QWidget:
        self._start = button("Learn", self.searches.learn, primary=True, icon="play")
        self._attach = button("Go to Data", partial(self.studio.show_step, "data"), primary=True)
        self._lead = label()
        explained = label(BITS_EXPLAINED, "hint")
        return boxed(column(self._lead, row(self._start, self._attach, None), explained, None, spacing=14))

    def _results(self) -> QWidget:
        self.figure, self.verdict, self.curve = label(role="figure", wrap=False), label(), Curve()
        self.figure.setAccessibleName("Relative description length")
        caption = label(
            "Description length (DL): the yes-or-no answers, or bits, needed to write down the network "
            "and your table. Lower is better.",
            "hint",
        )
        self.progress = JobBar(self.searches.slot)
        self.table = NodeTable(self.document)
        self.table.picked.connect(self.studio.canvas.reveal)
        self.prove = button(
            "Prove this is the best",
            self.searches.prove,
            tip="Ends with a proof or a better network. Stopped, it says how many bits you could gain.",
        )
        onwards = button("Next: refine", partial(self.studio.show_step, "refine"))
        card = column(self.figure, caption, self.verdict, self.progress, self.curve, margin=10, spacing=6)
        self._details = boxed(column(self.table, row(self.prove, None, onwards)))
        layout = column(boxed(card, "card"), self._details, None)
        layout.setStretch(1, 1000)
        return boxed(layout)

    def menu_actions(self) -> Sequence[Action]:
        searches = self.searches
        return [
            Action("Network", "&Learn", searches.learn, "F5 Ctrl+L", searches.can_start, 10),
            Action(
                "Network", "&Stop learning", searches.slot.stop, "Ctrl+.", lambda: searches.slot.running, 10
            ),
            Action("Network", "Prove this is the &best", searches.prove, "", searches.can_start, 10),
            Action("Network", "Search &options…", self.choose_options, group=10),
        ]

    def choose_options(self) -> None:
        dialog = OptionsDialog(self.document.project, self)
        if dialog.exec() and (settings := dialog.settings()) != self.document.project.settings:
            self.document.edit(
                "Change the search options", lambda project: replace(project, settings=settings)
            )
        dialog.deleteLater()

    def _begin(self) -> None:
        self._trace, self._began = [], time.perf_counter()
        self.figure.setText("Searching…")
        self.curve.present((), 0)

    def _show_progress(self, progress: Progress) -> None:
        seconds = time.perf_counter() - self._began
        if progress.relative_dl is not None:
            self._trace.append((seconds, progress.relative_dl))
            self._show_figure(progress.relative_dl)
        self.curve.present(self._trace, seconds)

    def _show_figure(self, relative_dl: float) -> None:
        self.figure.setText(f"{bits_figure(relative_dl)} bits")

    def _refresh(self) -> None:
        project, running = self.document.project, self.searches.slot.running
        has_data = project.dataset is not None
        self._lead.setText(
            "The search looks for the network that explains your table best while obeying all your knowledge."
            if has_data
            else "This network has no data. Attach a table to see how well it fits and to improve it, "
            "or go straight to Ask to question it."
        )
        self._start.setVisible(has_data)
        self._attach.setVisible(not has_data)
        nothing_yet = project.last_search is None and set(project.network.arcs) <= set(
            project.knowledge.required
        )
        self._pages.setCurrentIndex(int(running or (has_data and not nothing_yet)))
        if running:
            self._details.hide()
            self.verdict.hide()
            self.curve.show()
        elif self.studio.analysis.current:
            self._show_result()

    def _show_result(self) -> None:
        project, figures = self.document.project, self.studio.analysis.figures
        if figures.score is None:
            return
        run, (sentence, tone) = current_search(project), verdict(project)
        self._show_figure(figures.score.relative_dl)
        relative, total = map(precise_figure, (figures.score.relative_dl, figures.score.total_dl))
        whole = (
            f"This is the relative DL: {relative} bits. "
            f"With the part that no network can change, it is {total} bits."
        )
        self.figure.setToolTip(tooltip(f"{BITS_EXPLAINED}\n\n{whole}"))
        self.verdict.setText(sentence)
        self.verdict.setToolTip(tooltip("" if run is None else limit_of_proof(run)))
        self.verdict.show()
        set_tone(self.verdict, None if tone == "neutral" else tone)
        self.prove.setEnabled(run is None or not run.outcome.optimal)
        self.curve.setVisible(run is not None and len(run.outcome.trace) > 1)
        if run is not None:
            self.curve.present(run.outcome.trace, run.outcome.seconds)
        self.table.present(project.network, figures)
        self._details.show()
