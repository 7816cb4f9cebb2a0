"""A searchable list of the variables, for putting many into a tier at once."""

from PySide6.QtWidgets import QLineEdit, QWidget

from bnstudio.gui.actions import pop_up_menu
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.tables import VariableTable, ViewColumn
from bnstudio.gui.widgets import button, column, row
from bnstudio.model.project import Project


class VariableList(QWidget):
    def __init__(self, studio: Studio) -> None:
        super().__init__()
        self._document, self._commands = studio.document, studio.canvas.tiers
        self.search = QLineEdit(placeholderText="Search the variables", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the variables")
        self.table = VariableTable("Variables", [ViewColumn("Variable"), ViewColumn("Tier")], studio.document)
        self.assign = button(
            "Put in tier…", self._offer_tiers, tip="Select variables here or on the canvas first"
        )
        select_shown = button(
            "Select all", self.table.selectAll, tip="All the variables that the search shows"
        )
        self.setLayout(column(row(self.search, select_shown, self.assign), self.table, spacing=6))
        self.search.textChanged.connect(self._fill)
        self.search.returnPressed.connect(self.table.selectAll)
        self.table.picked.connect(studio.canvas.reveal)
        self._document.changed.connect(self._follow)
        self._document.selection_changed.connect(self._enable)
        self._document.opened.connect(self.search.clear)
        self._enable()

    def _follow(self, before: Project, after: Project) -> None:
        if before.knowledge is not after.knowledge or before.network.variables != after.network.variables:
            self._fill()

    def _fill(self) -> None:
        project, wanted = self._document.project, self.search.text().strip().casefold()
        tier_of = {name: tier.name for tier in project.knowledge.tiers for name in tier.members}
        shown = [v for v in project.network.variables if wanted in f"{v.name}\n{v.label}".casefold()]
        self.table.rows.set_rows([(v.title, tier_of.get(v.name), v.name) for v in shown])

    def _enable(self) -> None:
        self.assign.setEnabled(bool(self._document.selection))

    def _offer_tiers(self) -> None:
        pop_up_menu(
            self, self._commands.assign_actions(), self.assign.mapToGlobal(self.assign.rect().bottomLeft())
        )
