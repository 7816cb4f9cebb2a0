"""Opening and saving. This loads with the start page, so the readers are imported only when needed."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QEventLoop, QObject
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from bnstudio.files.examples import EXAMPLES, Example, open_example
from bnstudio.gui.actions import Action
from bnstudio.gui.file_dialogs import NETWORKS, PROJECTS, TABLES, choose_to_open, choose_to_save
from bnstudio.gui.jobs import Jobs
from bnstudio.gui.pages import Pages
from bnstudio.gui.preferences import remember_project
from bnstudio.gui.safety.own_file import OwnFile
from bnstudio.gui.widgets import ask
from bnstudio.model.errors import BNStudioError

if TYPE_CHECKING:
    from bnstudio.gui.document import Document
    from bnstudio.gui.workspace import Workspace
    from bnstudio.model.project import Project

Keys = QKeySequence.StandardKey


class ProjectFiles(QObject):
    def __init__(self, window: QWidget, jobs: Jobs, pages: Pages, own_file: OwnFile) -> None:
        super().__init__(window)
        self._window, self._pages, self._own_file = window, pages, own_file
        self._opening, self._saving = jobs.slot("Opening"), jobs.slot("Saving")

    def menu_actions(self) -> list[Action]:
        def is_open() -> bool:
            return self._pages.document is not None

        return [
            Action("File", "&Open…", self.choose_any, Keys.Open, group=10),
            *(
                Action("File/Open an example", e.title, partial(self.open_example, e), group=10)
                for e in EXAMPLES
            ),
            Action("File", "&Save", self.save, Keys.Save, is_open, 20),
            Action("File", "Save &as…", self.save_as, "Ctrl+Shift+S", is_open, 20),
            Action("File", "&Close the project", self.close_project, "Ctrl+W", is_open, 90),
            Action("File", "&Quit", self._window.close, "Ctrl+Q", group=90),
        ]

    def choose_table(self) -> None:
        if path := choose_to_open(self._window, "Open a table", TABLES):
            self.open_path(path)

    def choose_any(self) -> None:
        patterns = " ".join(each.partition("(")[2].rstrip(")") for each in (PROJECTS, TABLES, NETWORKS))
        if path := choose_to_open(
            self._window, "Open", f"Anything readable ({patterns})", PROJECTS, TABLES, NETWORKS
        ):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        self._pages.with_workspace(partial(self._open_path, path))

    def _open_path(self, path: Path, workspace: "Workspace") -> None:
        from bnstudio.files.kinds import file_kind
        from bnstudio.files.project import is_project_file

        if not path.exists():
            remember_project(path, still_there=False)
            self._pages.start_page.show_recent()
            self._pages.notify(f"There is no file “{path}”. Has it been moved or renamed?", "bad")
        elif is_project_file(path):
            load = partial(self._own_file.load, path)
            self._opening.start(load, partial(self._show, workspace, path.stem, path))
        elif (kind := file_kind(path)) == "network":
            workspace.exchange.open_network(path)
        elif kind == "knowledge" and self._pages.document is None:
            self._pages.notify(
                f"“{path.name}” holds knowledge. Open its table first, then this file.", "warning"
            )
        elif kind == "knowledge":
            workspace.exchange.import_knowledge(path)
        else:
            workspace.data.open_table(path)

    def open_example(self, example: Example) -> None:
        def start(workspace: "Workspace") -> None:
            from bnstudio.workflow.score_choice import as_new

            show = partial(self._show, workspace, example.title, None)
            self._opening.start(lambda _: as_new(open_example(example.key)), show)

        self._pages.with_workspace(start)

    def _show(self, workspace: "Workspace", title: str, path: Path | None, project: "Project") -> None:
        if self.may_discard():
            workspace.document.open(project, title, path)
            if path is not None:
                remember_project(path)

    def close_project(self) -> None:
        if self.may_discard():
            self._pages.empty()

    def may_discard(self) -> bool:
        """Ask before unsaved changes are lost."""
        document = self._pages.document
        if document is None or not document.modified:
            return True
        question = f"Save the changes to “{document.title}” first?"
        answer = ask(self._window, "Unsaved changes", question, "Save", "Don’t save", "Cancel")
        if answer == "Save":
            # The user may have edited on during a long save.
            return self.save() and self.may_discard()
        return answer is not None

    def save(self) -> bool:
        document = self._pages.document
        if document is None or document.path is None:
            return self.save_as()
        return self._save_to(document.path)

    def save_as(self) -> bool:
        document = self._pages.document
        if document is None:
            return False
        path = choose_to_save(self._window, "Save the project", document.title, PROJECTS)
        return path is not None and self._save_to(path, confirmed=True)

    def _save_to(self, path: Path, confirmed: bool = False) -> bool:
        """Returns once the file is written. The file dialog has `confirmed` replacing any other file."""
        document = self._pages.document
        assert document is not None
        is_own = not confirmed or (document.path is not None and path.resolve() == document.path.resolve())
        if is_own and (how := self._how_to_save(path)) != "here":
            return how == "elsewhere" and self.save_as()

        project, outcomes = document.project, self._write(document, path)
        if outcomes == [None]:
            document.mark_saved(project, path)
            remember_project(path)
            return True
        elsewhere = "Save somewhere else…"
        return (
            bool(outcomes)
            and ask(self._window, "Not saved", str(outcomes[0]), elsewhere, "Cancel") == elsewhere
            and self.save_as()
        )

    def _how_to_save(self, path: Path) -> Literal["here", "elsewhere"] | None:
        """Ask before a version that this window has never seen is overwritten. None cancels."""
        if not self._own_file.changed_elsewhere(path):
            return "here"
        question = (
            f"“{path.name}” was changed by another window or program after you opened it here. "
            "Replacing it would lose those changes."
        )
        keep_both = "Save under another name…"
        answer = ask(self._window, "Changed elsewhere", question, keep_both, "Replace it", "Cancel")
        if answer is None:
            return None
        return "elsewhere" if answer == keep_both else "here"

    def _write(self, document: "Document", path: Path) -> list[BNStudioError | None]:
        """Holds None after success, the error after failure, and nothing if the save was stopped.

        The window keeps painting meanwhile.
        """
        outcomes: list[BNStudioError | None] = []
        loop = QEventLoop()
        save = partial(self._own_file.save, document.project, path)
        self._saving.start(save, outcomes.append, outcomes.append)
        if self._saving.running:
            self._saving.running_changed.connect(loop.quit)
            # A project that is opened meanwhile must not be taken for the one that was saved.
            document.opened.connect(self._saving.cancel)
            loop.exec()
            document.opened.disconnect(self._saving.cancel)
            self._saving.running_changed.disconnect(loop.quit)
        return outcomes
