"""An open project: the steps along the top, the canvas, and the panel of the step in front."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabBar, QWidget

from bnstudio.gui.actions import Action
from bnstudio.gui.analysis import Analysis
from bnstudio.gui.canvas.canvas import Canvas
from bnstudio.gui.document import Document
from bnstudio.gui.engine import Engine
from bnstudio.gui.exchange.exchange import Exchange
from bnstudio.gui.jobs import Jobs
from bnstudio.gui.panels.ask.step import AskStep
from bnstudio.gui.panels.data.step import DataStep
from bnstudio.gui.panels.knowledge.step import KnowledgeStep
from bnstudio.gui.panels.learn.step import LearnStep
from bnstudio.gui.panels.refine.step import RefineStep
from bnstudio.gui.panels.step import Notify, Step, Studio
from bnstudio.gui.panels.trust.step import TrustStep
from bnstudio.gui.preferences import preferences
from bnstudio.gui.standing import Standing
from bnstudio.gui.widgets import boxed, button, column, row, tool_button
from bnstudio.gui.wording import tooltip
from bnstudio.model.project import Project
from bnstudio.model.wording import counted

MOST_NODES_WITH_BARS = 15  # With more, a first view with probability bars could not show the whole network.


class Workspace(QWidget):
    summary_changed = Signal(str)
    """A few figures of the project, for the status bar."""
    actions_changed = Signal()
    """Which of `menu_actions` are enabled or checked may have changed."""

    def __init__(
        self,
        window: QWidget,
        jobs: Jobs,
        notify: Notify,
        may_discard: Callable[[], bool],
        open_path: Callable[[Path], None],
    ) -> None:
        super().__init__()
        self._window = window
        self.document, engine = Document(self), Engine(jobs)
        analysis = Analysis(self.document, engine, jobs)
        self.canvas = Canvas(self.document, analysis, jobs)
        self.studio = studio = Studio(
            window, self.document, jobs, engine, analysis, self.canvas, notify, self.show_step,
            may_discard, open_path,
        )  # fmt: skip
        self.exchange, self.data, self.learn = Exchange(studio), DataStep(studio), LearnStep(studio)
        self.steps: dict[str, Step] = {
            "data": self.data,
            "knowledge": KnowledgeStep(studio),
            "learn": self.learn,
            "refine": RefineStep(studio),
            "ask": AskStep(studio),
            "trust": TrustStep(studio),
        }
        self.standing = Standing(studio, self.learn.searches.learn)
        self._key = "knowledge"
        self._build()
        self.canvas.commands.delete_nodes = self.data.leave_out
        self.canvas.commands.step_actions = lambda: [
            a for step in self.steps.values() for a in step.context_actions()
        ]
        self.document.refused.connect(lambda message: notify(message, "bad"))
        self.document.opened.connect(self._choose_first_step)
        self.document.changed.connect(self._show_summary)
        self.learn.searches.slot.running_changed.connect(self.standing.set_searching)
        document = self.document
        for signal in (
            document.undo_stack.indexChanged,
            document.file_changed,
            document.selection_changed,
            analysis.changed,
            jobs.activity_changed,
        ):
            signal.connect(self._refresh_controls)
        self.show_step("knowledge")

    def _build(self) -> None:
        self.tabs, self._panels = (
            QTabBar(drawBase=False, expanding=False),
            QStackedWidget(),
        )
        self.tabs.setObjectName("steps")
        self.tabs.setAccessibleName("Steps")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for place, step in enumerate(self.steps.values()):
            self.tabs.addTab(f"{place + 1}  {step.title}")
            self.tabs.setTabToolTip(place, tooltip(step.purpose))
            self._panels.addWidget(step)
            step.overlay_changed.connect(self._show_overlay)
        self.tabs.currentChanged.connect(lambda place: self.show_step(list(self.steps)[place]))
        self._undo = tool_button("undo", "Undo", self.document.undo_stack.undo)
        self._redo = tool_button("redo", "Redo", self.document.undo_stack.redo)
        self.learn_button = button(
            "Learn",
            self.learn.searches.learn,
            primary=True,
            icon="play",
            tip="Search for the best network (F5)",
        )
        top = row(self.tabs, None, self._undo, self._redo, self.learn_button)
        top.setContentsMargins(4, 0, 12, 0)
        self._side = boxed(column(self.standing, self._panels, spacing=0))
        self._side.setMinimumWidth(340)
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
        self._splitter.addWidget(self.canvas)
        self._splitter.addWidget(self._side)
        self._splitter.setStretchFactor(0, 1)
        self._splitter.splitterMoved.connect(
            lambda: preferences().setValue(self._width_key(), self._side.width())
        )
        layout = column(boxed(top, "bar"), self._splitter, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    @property
    def step(self) -> Step:
        return self.steps[self._key]

    def _width_key(self) -> str:
        """Steps of the same usual width share one, so that the canvas stays put between them."""
        return f"panel_width/{self.step.panel_width}"

    def show_step(self, key: str) -> None:
        if key == self._key and self.step.active:
            return
        self.step.set_active(False)
        self._key = key
        self.step.set_active(True)
        self._panels.setCurrentWidget(self.step)
        self.tabs.setCurrentIndex(list(self.steps).index(key))
        stored = preferences().value(self._width_key(), self.step.panel_width, int)
        width = min(stored if isinstance(stored, int) else 0, self._window.width() * 2 // 3)
        if width != self._side.width() or not self.isVisible():
            self._splitter.setSizes([self._window.width() - width - 1, width])
        self.canvas.set_tool(None)
        self._show_overlay()
        self._refresh_controls()

    def empty(self) -> None:
        self.document.open(Project(), "")

    def _choose_first_step(self, project: Project) -> None:
        if project.dataset is None:
            small = len(project.network.names) <= MOST_NODES_WITH_BARS
            self.show_step("ask" if project.network.tables and small else "learn")
        elif project.last_search is not None:
            self.show_step("learn")
        else:
            self.show_step("refine" if project.network.tables else "knowledge")

    def _show_overlay(self) -> None:
        self.canvas.set_overlay(self.step.overlay)

    def _show_summary(self) -> None:
        project = self.document.project
        parts = [counted(len(project.network.names), "variable"), counted(len(project.network.arcs), "arc")]
        parts.append("no data" if project.dataset is None else counted(project.dataset.rows, "case"))
        self.summary_changed.emit(" · ".join(parts) if project.network.names else "")

    def _refresh_controls(self) -> None:
        stack = self.document.undo_stack
        for control, verb, text in (
            (self._undo, "Undo", stack.undoText()),
            (self._redo, "Redo", stack.redoText()),
        ):
            control.setEnabled(bool(text))
            control.setToolTip(tooltip(f"{verb}: {text}" if text else verb))
        self.learn_button.setEnabled(self.learn.searches.can_start())
        self.actions_changed.emit()

    def menu_actions(self) -> list[Action]:
        stack, keys = self.document.undo_stack, QKeySequence.StandardKey
        own = [
            Action("Edit", "&Undo", stack.undo, keys.Undo, stack.canUndo, 10),
            Action("Edit", "&Redo", stack.redo, "Ctrl+Shift+Z Ctrl+Y", stack.canRedo, 10),
            *(
                Action("View", step.title, partial(self.show_step, key), f"Ctrl+{place}", group=5)
                for place, (key, step) in enumerate(self.steps.items(), start=1)
            ),
            Action(
                "Network",
                "Re&pair",
                self.standing.repair,
                "",
                lambda: bool(self.studio.analysis.violations),
                20,
            ),
        ]
        steps = [action for step in self.steps.values() for action in step.menu_actions()]
        return [*own, *self.canvas.commands.menu_actions(), *self.exchange.menu_actions(), *steps]
