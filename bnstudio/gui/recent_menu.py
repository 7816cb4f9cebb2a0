"""File ▸ Open recent, whose entries change while the window is open."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from bnstudio.gui.actions import Action, make_action
from bnstudio.gui.preferences import forget_projects, recent_projects
from bnstudio.gui.wording import caption

TITLE = "Open &recent"


class RecentMenu(QObject):
    chosen = Signal(object)
    """The project's path."""
    cleared = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._entries: list[QAction] = []

    def menu_actions(self) -> list[Action]:
        return [Action(f"File/{TITLE}", "Clear the list", self._clear, group=10)]

    def attach(self) -> None:
        """Once the window's menus have been built."""
        menu = next(menu for menu in self._window.findChildren(QMenu) if menu.title() == TITLE)
        menu.aboutToShow.connect(partial(self._fill, menu))

    def _fill(self, menu: QMenu) -> None:
        for entry in self._entries:
            menu.removeAction(entry)
            entry.deleteLater()
        self._entries = []
        for number, path in enumerate(recent_projects(), start=1):
            text = f"&{number}  " + caption(f"{path.stem}  ({path.parent.name})")
            action = Action("", text, partial(self.chosen.emit, path))
            self._entries.append(make_action(action, self))
        if self._entries:
            self._entries.append(line := QAction(self))
            line.setSeparator(True)
        menu.insertActions(menu.actions()[0], self._entries)

    def _clear(self) -> None:
        forget_projects()
        self.cleared.emit()
