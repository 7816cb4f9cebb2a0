"""What the checks of the Trust step share: a job with Stop, and a word when its result is out of date."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QWidget

from bnstudio.gui.canvas.overlay import Overlay
from bnstudio.gui.job_bar import JobBar
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.widgets import Banner, boxed, button, column, label, row
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.workflow.staleness import affects_figures

Work = Callable[[Project, Monitor], Any]


class Check(QWidget):
    """A subclass says what to run in `work`, keeps the result in `finish`, and shows it in `present`."""

    drawn = Signal(object)

    def __init__(self, studio: Studio, job: str, verb: str, explanation: str) -> None:
        super().__init__()
        self.studio, self.document = studio, studio.document
        self.slot = studio.jobs.slot(job)
        self.start_button = button(verb, self.start, primary=True)
        self.progress, self.banner = JobBar(self.slot), Banner()
        self.explanation = label(explanation, "hint")
        self.slot.running_changed.connect(self.refresh)
        self.document.opened.connect(self.forget)
        self.document.changed.connect(self._follow)

    def arrange(self, options: list[QWidget], results: QLayout, above: QWidget | None = None) -> None:
        self.controls, self.results = boxed(row(self.start_button, None, *options)), boxed(results)
        parts = (self.explanation, self.controls, above, self.progress, self.banner, self.results)
        layout = column(*(part for part in parts if part is not None))
        layout.setStretchFactor(self.results, 1)
        layout.addStretch(0)
        layout.setContentsMargins(0, 10, 0, 0)
        self.setLayout(layout)

    def can_start(self) -> bool:
        return self.document.project.dataset is not None and not self.slot.running

    def start(self) -> None:
        project = self.document.project
        job = self.studio.engine.job(project, partial(self.work(), project))
        self.slot.start(job, partial(self.finish, project))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if self.isVisible():
            self.controls.setVisible(not self.slot.running)
            self.start_button.setEnabled(self.can_start())
            self.drawn.emit(self.present(self.document.project))

    def _follow(self, before: Project, after: Project) -> None:
        if affects_figures(before, after) or before.stability is not after.stability:
            self.refresh()

    def forget(self) -> None:
        self.slot.cancel()

    def work(self) -> Work:
        raise NotImplementedError

    def finish(self, project: Project, result: Any) -> None:
        """`project` is the one that the result was computed from."""
        raise NotImplementedError

    def present(self, project: Project) -> Overlay:
        raise NotImplementedError
