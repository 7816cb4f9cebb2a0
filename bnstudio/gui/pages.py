"""What fills the window: the start page at once, and the workspace as soon as its libraries have loaded."""

import gc
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget

from bnstudio.gui.jobs import Jobs
from bnstudio.gui.start_page import StartPage
from bnstudio.gui.theme import Tone
from bnstudio.gui.widgets import Choice

if TYPE_CHECKING:
    from bnstudio.gui.document import Document
    from bnstudio.gui.workspace import Workspace


class Pages(QStackedWidget):
    """`build` makes the workspace, and is called once its module has been imported in the background."""

    emptied = Signal()
    """The project was closed, and the start page shows again."""

    def __init__(self, jobs: Jobs, build: Callable[[], "Workspace"]) -> None:
        super().__init__()
        self.start_page = StartPage()
        self.workspace: Workspace | None = None
        self._build, self._loading = build, jobs.slot("Starting")
        self._waiting: list[Callable[[Workspace], object]] = []
        self.addWidget(self.start_page)

    @property
    def document(self) -> "Document | None":
        """None while the start page shows."""
        if self.workspace is None or self.currentWidget() is not self.workspace:
            return None
        return self.workspace.document

    def with_workspace(self, then: Callable[["Workspace"], object]) -> None:
        if self.workspace is not None:
            then(self.workspace)
        else:
            self._waiting.append(then)
            self.load()

    def load(self) -> None:
        if self.workspace is None and not self._loading.running:
            self._loading.start(
                lambda _: import_module("bnstudio.gui.workspace"), lambda _: self._add_workspace()
            )

    def _add_workspace(self) -> None:
        self.workspace = workspace = self._build()
        self.addWidget(workspace)
        workspace.document.opened.connect(lambda: self.setCurrentWidget(workspace))
        gc.freeze()  # The libraries stay for good, and going through them would stall full collections.
        while self._waiting:
            self._waiting.pop(0)(workspace)

    def notify(self, text: str, tone: Tone = "accent", *choices: Choice) -> None:
        if self.workspace is not None and self.document is not None:
            self.workspace.canvas.notify(text, tone, *choices)
        else:
            self.start_page.banner.say(text, tone, *choices)

    def empty(self) -> None:
        if self.workspace is not None:
            self.workspace.empty()
            self.start_page.banner.hide()
            self.setCurrentWidget(self.start_page)
            self.emptied.emit()
