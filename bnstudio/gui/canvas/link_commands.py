"""What the user can do with arcs and with rules about pairs."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from bnstudio.gui.actions import Action
from bnstudio.gui.canvas.link_dialog import LinkDialog
from bnstudio.gui.canvas.tools import REQUIRE, LinkTool
from bnstudio.gui.document import CanvasLink, Document
from bnstudio.model.project import Project
from bnstudio.model.rules import Rule
from bnstudio.model.variable import Arc
from bnstudio.model.wording import listed
from bnstudio.workflow import edits


class LinkCommands:
    """While `searching`, the arcs on show are not the project's, so they cannot be edited."""

    def __init__(
        self,
        document: Document,
        parent: QWidget,
        notify: Callable[[str], object],
        searching: Callable[[], bool],
    ) -> None:
        self._document, self._parent, self._notify, self._searching = document, parent, notify, searching

    def link(self, tool: LinkTool, source: str, target: str) -> None:
        before = set(self._document.project.network.arcs) - {(target, source)}
        change = partial(tool.apply, source=source, target=target)
        if self._document.edit(tool.sentence.format(source, target), change) and tool is REQUIRE:
            lost = [f"{a} → {b}" for a, b in sorted(before.difference(self._document.project.network.arcs))]
            if lost:
                self._notify(f"Removed {listed(lost)}, which would have closed a loop with your arc.")

    def add_rule(self) -> None:
        dialog = LinkDialog(self._document.project, self._document.selection, self._parent)
        if dialog.exec():
            self.link(*dialog.choice())
        dialog.deleteLater()

    def _arc(self) -> Arc | None:
        link = self._document.selected_link
        if link is None or link.kind != "arc" or self._searching():
            return None
        return link[1:] if link[1:] in self._document.project.network.arcs else None

    def _is_required(self) -> bool:
        return self._arc() in self._document.project.knowledge.required

    def _edit_arc(self, verb: str, change: Callable[[Project, Arc], Project], then: str = "") -> None:
        if (arc := self._arc()) is None:
            return
        if self._document.edit(f"{verb} {arc[0]} → {arc[1]}", lambda project: change(project, arc)):
            self._document.select(
                (), {"same": CanvasLink("arc", *arc), "turned": CanvasLink("arc", *arc[::-1])}.get(then)
            )

    def link_actions(self) -> list[Action]:
        def require(project: Project, arc: Arc) -> Project:
            return edits.add_rule(project, "required", arc)

        def release(project: Project, arc: Arc) -> Project:
            return edits.remove_rules(project, Rule("required", *arc))

        def on_arc() -> bool:
            return self._arc() is not None

        menu, edit = "Edit/Selected arc", self._edit_arc
        return [
            Action(
                menu,
                "Require",
                partial(edit, "Require", require, "same"),
                "Shift+R",
                lambda: on_arc() and not self._is_required(),
                30,
            ),
            Action(
                menu,
                "Stop requiring",
                partial(edit, "Stop requiring", release, "same"),
                "",
                self._is_required,
                30,
            ),
            Action(menu, "Forbid", partial(edit, "Forbid", edits.forbid_arc), "Shift+F", on_arc, 30),
            Action(
                menu, "Reverse", partial(edit, "Reverse", edits.reverse_arc, "turned"), "Shift+V", on_arc, 30
            ),
            Action(menu, "Remove", self.remove, "", self.can_remove, 30),
        ]

    def can_remove(self) -> bool:
        link = self._document.selected_link
        return link is not None and (link.kind != "arc" or self._arc() is not None)

    def remove(self) -> None:
        link = self._document.selected_link
        if link is None:
            return
        if link.kind == "arc":
            self._edit_arc("Remove", edits.remove_arc)
        else:
            _, source, target = link
            both_ways = [Rule("forbidden", source, target), Rule("forbidden", target, source)]
            rules = both_ways if link.kind == "forbidden" else [Rule("before", source, target)]
            self._document.edit("Remove a rule", lambda project: edits.remove_rules(project, *rules))
