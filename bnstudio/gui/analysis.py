"""The figures of the network on the canvas, kept up to date in the background."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from bnstudio.gui.document import Document
from bnstudio.gui.engine import Engine
from bnstudio.gui.jobs import Jobs
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.violations import Violation
from bnstudio.workflow.figures import Figures, broken_rules, network_figures
from bnstudio.workflow.staleness import affects_figures


class Analysis(QObject):
    """`violations` always match the project. `figures` lag a moment behind it, until `current` is true."""

    changed = Signal()

    def __init__(self, document: Document, engine: Engine, jobs: Jobs) -> None:
        super().__init__(document)
        self.figures = Figures()
        self.violations: list[Violation] = []
        self.current = True
        self._engine, self._slot = engine, jobs.slot()
        document.changed.connect(self._update)

    def _update(self, before: Project, project: Project) -> None:
        if not affects_figures(before, project):
            return
        if before.dataset is not project.dataset or before.network.names != project.network.names:
            self.figures = Figures()
        self.violations = broken_rules(project)
        self.current = False
        self._slot.start(self._engine.job(project, partial(_compute, project)), self._show)

    def _show(self, figures: Figures) -> None:
        self.figures, self.current = figures, True
        self.changed.emit()


def _compute(project: Project, monitor: Monitor) -> Figures:
    project.hash_ahead()
    return network_figures(project, monitor)
