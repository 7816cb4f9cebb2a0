"""The main window, which puts its parts together. None of them knows it as more than a widget."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QShowEvent
from PySide6.QtWidgets import QMainWindow

from bnstudio.gui.actions import Action, Menus
from bnstudio.gui.help import help_actions
from bnstudio.gui.job_bar import Activity
from bnstudio.gui.jobs import Jobs
from bnstudio.gui.pages import Pages
from bnstudio.gui.preferences import preferences
from bnstudio.gui.project_files import ProjectFiles
from bnstudio.gui.recent_menu import RecentMenu
from bnstudio.gui.safety.guard import Guard
from bnstudio.gui.safety.own_file import OwnFile
from bnstudio.gui.theme import THEMES, theme
from bnstudio.gui.widgets import label

if TYPE_CHECKING:
    from bnstudio.gui.document import Document
    from bnstudio.gui.workspace import Workspace

FIRST_SIZE = (1360, 820)
FIRST_PAINT_MS = 60


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.jobs, self.menus, self.summary = Jobs(self), Menus(self), label(role="hint", wrap=False)
        self.statusBar().addWidget(self.summary)
        self.statusBar().addPermanentWidget(Activity(self.jobs))
        self.statusBar().setContentsMargins(8, 0, 0, 0)
        self._pages, own_file = Pages(self.jobs, self._build_workspace), OwnFile()
        self.start_page, self.notify = self._pages.start_page, self._pages.notify
        self.with_workspace = self._pages.with_workspace
        self.files = ProjectFiles(self, self.jobs, self._pages, own_file)
        self.guard = Guard(self, self.jobs, self._pages, own_file, self.files.may_discard)
        self.setCentralWidget(self._pages)
        self.setAcceptDrops(True)
        recent = RecentMenu(self)
        owners = (self.files, recent, self.guard)
        actions = [action for owner in owners for action in owner.menu_actions()]
        self.menus.add([*actions, *self._theme_actions(), *help_actions(self)])
        recent.attach()
        self._connect_parts(recent)
        self._show_title()
        geometry = preferences().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableSize()
            self.resize(min(FIRST_SIZE[0], room.width()), min(FIRST_SIZE[1], room.height() - 30))
        self._soon = QTimer(self, singleShot=True, interval=FIRST_PAINT_MS)
        self._soon.timeout.connect(self._pages.load)

    def _connect_parts(self, recent: RecentMenu) -> None:
        self.start_page.table_asked.connect(self.files.choose_table)
        self.start_page.file_asked.connect(self.files.choose_any)
        self.start_page.example_chosen.connect(self.files.open_example)
        self.start_page.recent_chosen.connect(self.files.open_path)
        recent.chosen.connect(self.files.open_path)
        recent.cleared.connect(self.start_page.show_recent)
        self._pages.emptied.connect(self._show_title)
        self.jobs.failed.connect(lambda message: self.notify(message, "bad"))

    @property
    def workspace(self) -> "Workspace | None":
        """None until its libraries have loaded."""
        return self._pages.workspace

    @property
    def document(self) -> "Document | None":
        """None while the start page shows."""
        return self._pages.document

    def _build_workspace(self) -> "Workspace":
        from bnstudio.gui.workspace import Workspace

        workspace = Workspace(self, self.jobs, self.notify, self.files.may_discard, self.files.open_path)
        workspace.summary_changed.connect(self.summary.setText)
        workspace.actions_changed.connect(self.menus.refresh)
        workspace.document.file_changed.connect(self._show_title)
        self.guard.watch(workspace.document)
        self.menus.add(map(self._needing_a_project, workspace.menu_actions()))
        return workspace

    def _needing_a_project(self, action: Action) -> Action:
        if action.at_start:
            return action
        return replace(action, enabled=lambda: self.document is not None and action.enabled())

    def _show_title(self) -> None:
        document = self.document
        title = "" if document is None else document.title.replace("[*]", "[*][*]") + "[*] – "
        self.setWindowTitle(f"{title}BN Studio")
        self.setWindowModified(document is not None and document.modified)
        self.menus.refresh()

    def _theme_actions(self) -> list[Action]:
        def choose(choice: str) -> None:
            preferences().setValue("theme", choice)
            theme().apply(choice)

        def is_chosen(choice: str) -> bool:
            return theme().choice == choice

        return [
            Action(
                "View/Theme",
                name.capitalize(),
                partial(choose, name),
                group=90,
                checked=partial(is_chosen, name),
            )
            for name in THEMES
        ]

    def showEvent(self, event: QShowEvent) -> None:
        self._soon.start()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            event.acceptProposedAction()
            # After the drop has ended: a question asked during it would hang the file manager.
            QTimer.singleShot(0, self, lambda: self.files.open_path(paths[0]))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self._soon.stop()
        self.guard.close()
        preferences().setValue("geometry", self.saveGeometry())
        self.jobs.shut_down(0)
        event.accept()
