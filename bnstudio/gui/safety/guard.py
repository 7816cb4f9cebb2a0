"""What a window does so that no work is lost."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from bnstudio.gui.actions import Action
from bnstudio.gui.jobs import Jobs
from bnstudio.gui.pages import Pages
from bnstudio.gui.safety.autosave import Autosave
from bnstudio.gui.safety.copies import Copy, abandoned_copies
from bnstudio.gui.safety.own_file import OwnFile
from bnstudio.gui.widgets import ask
from bnstudio.model.errors import BNStudioError

if TYPE_CHECKING:
    from bnstudio.gui.document import Document
    from bnstudio.gui.workspace import Workspace
    from bnstudio.model.project import Project

OFFER_DELAY_MS = 100  # The start page is painted first.


class Guard(QObject):
    def __init__(
        self, window: QWidget, jobs: Jobs, pages: Pages, own_file: OwnFile, may_discard: Callable[[], bool]
    ) -> None:
        super().__init__(window)
        self._window, self._jobs, self._pages = window, jobs, pages
        self.own_file, self._may_discard = own_file, may_discard
        self.autosave: Autosave | None = None
        self._recovering = jobs.slot("Recovering")
        self._offer = QTimer(self, singleShot=True, interval=OFFER_DELAY_MS)
        self._offer.timeout.connect(self._offer_recovery)
        self._offer.start()

    def menu_actions(self) -> list[Action]:
        return [Action("File", "Reco&ver unsaved work…", self._recover_on_request, group=15)]

    def watch(self, document: "Document") -> None:
        document.opened.connect(self.own_file.on_opened)
        self.autosave = Autosave(document, self._jobs, self.own_file)
        self.autosave.failed.connect(lambda message: self._pages.notify(message, "warning"))

    def close(self) -> None:
        """The window is closing with the user's consent."""
        self._offer.stop()
        if self.autosave is not None:
            self.autosave.discard()

    def _recover_on_request(self) -> None:
        if not self._offer_recovery():
            self._pages.notify("There is no unsaved work to recover.")

    def _offer_recovery(self) -> bool:
        """Returns whether there was anything to offer."""
        copies = abandoned_copies()
        for place, copy in enumerate(copies, start=1):
            # Held while the question is open, so that no other window asks it too.
            if not (copy.claim() and copy.path.exists()):
                continue
            answer = self._ask_about(copy, len(copies) - place)
            if answer == "Recover":
                self._pages.with_workspace(partial(self._recover, copy))
                break
            if answer == "Delete it":
                copy.delete()
            copy.release()
        return bool(copies)

    def _ask_about(self, copy: Copy, more: int) -> str | None:
        text = (
            f"BN Studio closed unexpectedly while “{copy.origin().title}” had unsaved changes. "
            f"A copy was kept on {copy.time():%d %B %Y at %H:%M}."
        )
        if more:
            text += f"\n\nOlder copies of other work: {more}. File ▸ Recover unsaved work offers them."
        return ask(self._window, "Recover your work?", text, "Recover", "Delete it", "Not now")

    def _recover(self, copy: Copy, workspace: "Workspace") -> None:
        origin = copy.origin()

        def show(project: "Project") -> None:
            if self.autosave is None or not self._may_discard():
                copy.release()
                return
            workspace.document.open(project, origin.title, Path(origin.path) if origin.path else None, True)
            self.autosave.adopt(copy)
            self._pages.notify("Your work is back. Save it to keep it.", "good")

        def refuse(error: BNStudioError) -> None:
            copy.release()
            self._pages.notify(str(error), "bad")

        self._recovering.start(partial(self.own_file.load, copy.path, stamp=origin.stamp), show, refuse)
