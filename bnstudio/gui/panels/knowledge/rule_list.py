"""The rules about pairs of variables, as a list."""

from PySide6.QtWidgets import QWidget

from bnstudio.gui.document import CanvasLink
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.tables import RowsTable, ViewColumn
from bnstudio.gui.widgets import button, column, label, row
from bnstudio.model.project import Project
from bnstudio.model.rules import PAIR_KINDS
from bnstudio.workflow.edits import remove_rules


class RuleList(QWidget):
    def __init__(self, studio: Studio) -> None:
        super().__init__()
        self._document, self._canvas = studio.document, studio.canvas
        self.table = RowsTable("Rules", [ViewColumn("Rule", width=10), ViewColumn("From"), ViewColumn("To")])
        self.remove = button("Remove", self._remove)
        hint = label(
            "Choose Require, Forbid, No link or Before above the canvas, then drag from one variable "
            "to another.",
            "hint",
        )
        add = button("Add a rule…", studio.canvas.links.add_rule, icon="plus")
        self.setLayout(column(hint, row(add, None, self.remove), self.table, spacing=6))
        self.table.selectionModel().selectionChanged.connect(self._show_selection)
        self._document.changed.connect(self._follow)
        self.remove.setEnabled(False)

    def _follow(self, before: Project, after: Project) -> None:
        if before.knowledge is not after.knowledge:
            rules = [rule for rule in after.knowledge.rules if rule.kind in PAIR_KINDS]
            self.table.rows.set_rows(
                [(rule.kind.capitalize(), rule.source, rule.target, rule) for rule in rules]
            )
            self.remove.setEnabled(bool(self.table.selected_rows()))

    def _show_selection(self) -> None:
        rules = [each[-1] for each in self.table.selected_rows()]
        self.remove.setEnabled(bool(rules))
        if len(rules) == 1:
            kind, source, target = rules[0]
            link = CanvasLink("arc" if kind == "required" else kind, source, target)
            self._document.select((), link if link in self._canvas.scene.links else None)
            self._canvas.reveal([source, target])

    def _remove(self) -> None:
        rules = [each[-1] for each in self.table.selected_rows()]
        self._document.edit("Remove rules", lambda project: remove_rules(project, *rules))
