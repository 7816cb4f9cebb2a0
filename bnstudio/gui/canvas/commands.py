"""The canvas's commands, as records for the menus, the context menu and the bar under a selected link."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint
from PySide6.QtGui import QKeySequence

from bnstudio.gui.actions import Action, pop_up_menu
from bnstudio.gui.canvas.link_dialog import LinkDialog
from bnstudio.gui.canvas.tools import LINK_TOOLS, REQUIRE, LinkTool
from bnstudio.gui.document import CanvasLink
from bnstudio.model.project import Project
from bnstudio.model.rules import Rule
from bnstudio.model.variable import Arc
from bnstudio.model.wording import listed
from bnstudio.workflow import edits

if TYPE_CHECKING:
    from bnstudio.gui.canvas.canvas import Canvas

Keys = QKeySequence.StandardKey


class Commands:
    """The workspace supplies `step_actions` and `delete_nodes`, which belong to the steps."""

    def __init__(self, canvas: "Canvas") -> None:
        self._canvas, self._document = canvas, canvas.document
        self.step_actions: Callable[[], Sequence[Action]] = list
        self.delete_nodes: Callable[[Sequence[str]], object] = lambda _names: None

    def link(self, tool: LinkTool, source: str, target: str) -> None:
        before = set(self._document.project.network.arcs) - {(target, source)}
        change = partial(tool.apply, source=source, target=target)
        if self._document.edit(tool.sentence.format(source, target), change) and tool is REQUIRE:
            lost = [f"{a} → {b}" for a, b in sorted(before.difference(self._document.project.network.arcs))]
            if lost:
                self._canvas.notify(f"Removed {listed(lost)}, which would have closed a loop with your arc.")

    def add_rule(self) -> None:
        dialog = LinkDialog(self._document.project, self._document.selection, self._canvas)
        if dialog.exec():
            self.link(*dialog.choice())
        dialog.deleteLater()

    def _arc(self) -> Arc | None:
        link = self._document.selected_link
        if link is None or link.kind != "arc" or self._canvas.searching:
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
            Action(menu, "Remove", self.delete, "", self._can_remove_link, 30),
        ]

    def _can_remove_link(self) -> bool:
        link = self._document.selected_link
        return link is not None and (link.kind != "arc" or self._arc() is not None)

    def delete(self) -> None:
        link = self._document.selected_link
        if link is None:
            self.delete_nodes(sorted(self._document.selection))
        elif link.kind == "arc":
            self._edit_arc("Remove", edits.remove_arc)
        else:
            _, source, target = link
            both_ways = [Rule("forbidden", source, target), Rule("forbidden", target, source)]
            rules = both_ways if link.kind == "forbidden" else [Rule("before", source, target)]
            self._document.edit("Remove a rule", lambda project: edits.remove_rules(project, *rules))

    def select_towards(self, direction: QPoint) -> None:
        """The arrow keys walk from node to node."""
        boxes = self._canvas.scene.boxes
        here = next((boxes[name] for name in sorted(self._document.selection) if name in boxes), None)

        def cost(name: str) -> float:
            if here is None:
                return boxes[name].y + boxes[name].x / 100
            dx, dy = boxes[name].x - here.x, boxes[name].y - here.y
            ahead, aside = (
                dx * direction.x() + dy * direction.y(),
                abs(dx * direction.y() - dy * direction.x()),
            )
            return ahead + 2 * aside if ahead > 1 else math.inf

        if boxes and cost(best := min(boxes, key=cost)) < math.inf:
            self._document.select([best])
            self._canvas.reveal([best])

    def select_next_link(self) -> None:
        """Steps through the links at the node that was selected last, or through all."""
        current, anchor = self._document.selected_link, self._canvas.last_selection
        links = sorted(
            link for link in self._canvas.scene.links if not anchor or anchor.intersection(link[1:])
        )
        if links:
            self._document.select(
                (), links[(links.index(current) + 1) % len(links) if current in links else 0]
            )

    def toggle_neighbourhood(self) -> None:
        network, placement = self._document.project.network, self._canvas.placement
        if placement.neighbourhood is not None:
            placement.show_only(None)
        else:
            chosen = self._document.selection
            placement.show_only(chosen.union(*(network.parents[n] + network.children[n] for n in chosen)))

    def _assign_by_key(self, number: int) -> None:
        self._canvas.tiers.assign(self._document.selection, number - 1 if number else None)

    def _selection_actions(self) -> list[Action]:
        document, placement = self._document, self._canvas.placement
        return [
            Action(
                "Knowledge",
                "Add a &rule…",
                self.add_rule,
                "Ctrl+K",
                lambda: len(document.project.network.names) > 1,
                10,
            ),
            Action(
                "View",
                "Show only the &neighbourhood",
                self.toggle_neighbourhood,
                "Ctrl+Shift+N",
                lambda: bool(document.selection) or placement.neighbourhood is not None,
                20,
                lambda: placement.neighbourhood is not None,
            ),
        ]

    def _picture_actions(self) -> list[Action]:
        canvas = self._canvas
        return [
            Action("Knowledge", "Add a &tier", canvas.tiers.add, "Ctrl+T", group=10),
            Action("View", "&Fit to the window", canvas.view.fit, "Ctrl+0", group=10),
            Action("View", "&Arrange", canvas.placement.arrange, "Ctrl+G", lambda: not canvas.searching, 20),
        ]

    def menu_actions(self) -> list[Action]:
        canvas, document = self._canvas, self._document

        def can_assign(number: int) -> bool:
            return bool(document.selection) and number <= len(document.project.knowledge.tiers)

        def is_tool(tool: LinkTool | None) -> bool:
            return canvas.tool is tool and not canvas.panning

        return [
            Action(
                "Edit",
                "&Delete",
                self.delete,
                "Del Backspace",
                lambda: bool(document.selection) or self._can_remove_link(),
                20,
            ),
            Action(
                "Edit", "Select &all", lambda: document.select(canvas.scene.nodes), Keys.SelectAll, group=20
            ),
            Action("Edit", "Select the next &link", self.select_next_link, "L", group=20),
            Action("Edit", "&Find a variable", canvas.toolbar.start_finding, Keys.Find, group=20),
            *self.link_actions(),
            Action("View", "Zoom &in", lambda: canvas.view.zoom_by(1.25), "Ctrl++ Ctrl+=", group=10),
            Action("View", "Zoom &out", lambda: canvas.view.zoom_by(0.8), Keys.ZoomOut, group=10),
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
                    partial(canvas.set_tool, tool),
                    "M" if tool is None else tool.key,
                    group=10,
                    checked=partial(is_tool, tool),
                )
                for tool in (None, *LINK_TOOLS)
            ),
        ]

    def pop_up(self, where: QPoint, tier: int | None) -> None:
        canvas, document = self._canvas, self._document
        if tier is not None:
            pop_up_menu(canvas, canvas.tiers.tier_actions(tier), where)
        elif document.selected_link is not None:
            pop_up_menu(canvas, _enabled([*self.link_actions(), *self.step_actions()]), where)
        elif document.selection:
            leave_out = Action("", "Leave out", self.delete, group=90)
            actions = _enabled([*self._selection_actions(), *self.step_actions(), leave_out])
            pop_up_menu(canvas, actions, where, {"Put in": canvas.tiers.assign_actions()})
        else:
            pop_up_menu(canvas, _enabled(self._picture_actions()), where)


def _enabled(actions: Sequence[Action]) -> list[Action]:
    return [action for action in actions if action.enabled()]
