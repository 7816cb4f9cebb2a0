"""The canvas's commands, as records for the menus, the context menu and the bar under a selected link."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, QPoint, Signal
from PySide6.QtGui import QKeySequence

from bnstudio.gui.actions import Action, pop_up_menu
from bnstudio.gui.canvas.editors import Editors
from bnstudio.gui.canvas.navigator import Navigator
from bnstudio.gui.canvas.tool_choice import ToolChoice
from bnstudio.gui.canvas.tools import LINK_TOOLS
from bnstudio.gui.canvas.view import CanvasView
from bnstudio.gui.document import Document

Keys = QKeySequence.StandardKey


class Commands(QObject):
    """The workspace supplies `step_actions` and `delete_nodes`, which belong to the steps."""

    find_asked = Signal()

    def __init__(
        self,
        document: Document,
        view: CanvasView,
        choice: ToolChoice,
        editors: Editors,
        navigator: Navigator,
        searching: Callable[[], bool],
    ) -> None:
        super().__init__(view)
        self._document, self._view, self._choice = document, view, choice
        self._links, self._tiers, self._placement = editors.links, editors.tiers, editors.placement
        self._navigator, self._searching = navigator, searching
        self.step_actions: Callable[[], Sequence[Action]] = list
        self.delete_nodes: Callable[[Sequence[str]], object] = lambda _names: None

    def delete(self) -> None:
        if self._document.selected_link is None:
            self.delete_nodes(sorted(self._document.selection))
        else:
            self._links.remove()

    def on_selected_link(self) -> list[Action]:
        """All that can be done to it just now."""
        return _enabled([*self._links.link_actions(), *self.step_actions()])

    def _assign_by_key(self, number: int) -> None:
        self._tiers.assign(self._document.selection, number - 1 if number else None)

    def _selection_actions(self) -> list[Action]:
        document, placement = self._document, self._placement
        return [
            Action(
                "Knowledge",
                "Add a &rule…",
                self._links.add_rule,
                "Ctrl+K",
                lambda: len(document.project.network.names) > 1,
                10,
            ),
            Action(
                "View",
                "Show only the &neighbourhood",
                self._navigator.toggle_neighbourhood,
                "Ctrl+Shift+N",
                lambda: bool(document.selection) or placement.neighbourhood is not None,
                20,
                lambda: placement.neighbourhood is not None,
            ),
        ]

    def _picture_actions(self) -> list[Action]:
        return [
            Action("Knowledge", "Add a &tier", self._tiers.add, "Ctrl+T", group=10),
            Action("View", "&Fit to the window", self._view.fit, "Ctrl+0", group=10),
            Action("View", "&Arrange", self._placement.arrange, "Ctrl+G", lambda: not self._searching(), 20),
        ]

    def menu_actions(self) -> list[Action]:
        document = self._document

        def can_assign(number: int) -> bool:
            return bool(document.selection) and number <= len(document.project.knowledge.tiers)

        return [
            Action(
                "Edit",
                "&Delete",
                self.delete,
                "Del Backspace",
                lambda: bool(document.selection) or self._links.can_remove(),
                20,
            ),
            Action(
                "Edit",
                "Select &all",
                lambda: document.select(self._view.network_scene.nodes),
                Keys.SelectAll,
                group=20,
            ),
            Action("Edit", "Select the next &link", self._navigator.select_next_link, "L", group=20),
            Action("Edit", "&Find a variable", self.find_asked.emit, Keys.Find, group=20),
            *self._links.link_actions(),
            Action("View", "Zoom &in", lambda: self._view.zoom_by(1.25), "Ctrl++ Ctrl+=", group=10),
            Action("View", "Zoom &out", lambda: self._view.zoom_by(0.8), Keys.ZoomOut, group=10),
            *self._picture_actions(),
            *self._selection_actions(),
            *(
                Action(
                    "Knowledge/Put the selection in",
                    f"Tier {number}" if number else "No tier",
                    partial(self._assign_by_key, number),
                    str(number),
                    partial(can_assign, number),
                    10,
                )
                for number in (*range(1, 10), 0)
            ),
            *(
                Action(
                    "Knowledge/Dragging will",
                    "Move" if tool is None else tool.words,
                    partial(self._choice.choose, tool),
                    "M" if tool is None else tool.key,
                    group=10,
                    checked=partial(self._choice.holds, tool),
                )
                for tool in (None, *LINK_TOOLS)
            ),
        ]

    def pop_up(self, where: QPoint, tier: int | None) -> None:
        document = self._document
        if tier is not None:
            pop_up_menu(self._view, self._tiers.tier_actions(tier), where)
        elif document.selected_link is not None:
            pop_up_menu(self._view, self.on_selected_link(), where)
        elif document.selection:
            leave_out = Action("", "Leave out", self.delete, group=90)
            actions = _enabled([*self._selection_actions(), *self.step_actions(), leave_out])
            pop_up_menu(self._view, actions, where, {"Put in": self._tiers.assign_actions()})
        else:
            pop_up_menu(self._view, _enabled(self._picture_actions()), where)


def _enabled(actions: Sequence[Action]) -> list[Action]:
    return [action for action in actions if action.enabled()]
