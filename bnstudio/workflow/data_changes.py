"""Changes to how a project's table is prepared."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from bnstudio.model.monitor import Monitor
from bnstudio.model.preparation import ColumnPlan, Preparation
from bnstudio.model.prepared import Prepared
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.model.project import Project
from bnstudio.preparation.columns import edits
from bnstudio.preparation.prepared import prepare
from bnstudio.workflow.following import with_data, without_variables

ColumnChange = Callable[[PreparedColumn], ColumnPlan]


@dataclass(frozen=True)
class DataChange:
    """A function from one project to the next. `replan` gives the new preparation; `removed` variables go.

    Its two halves can be called apart: `prepared` is slow, and the network may be edited while it runs.
    """

    replan: Callable[[Prepared], Preparation]
    removed: Collection[str] = ()

    def __call__(self, project: Project, monitor: Monitor | None = None) -> Project:
        if project.data is None:
            return without_variables(project, self.removed)
        return self.applied(project, self.prepared(project.data, monitor))

    def prepared(self, before: Prepared, monitor: Monitor | None = None) -> Prepared:
        """The table as it is after the change: `before` itself, if that changes nothing."""
        preparation = self.replan(before)
        if preparation == before.preparation:
            return before
        return prepare(before.table, preparation, monitor, before)

    def applied(self, project: Project, data: Prepared) -> Project:
        """`data` is what `prepared` made of the project's own."""
        return without_variables(project if data is project.data else with_data(project, data), self.removed)


def change_table(**choices: Any) -> DataChange:
    """Set the `markers` that mean "missing", or the heading of the `weights`."""
    return DataChange(lambda data: data.preparation.with_table_choices(**choices))


def change_columns(headings: Collection[str], change: ColumnChange) -> DataChange:
    """`change` is usually one of `preparation.columns.edits`. Headings without a plan are passed over."""

    def replan(data: Prepared) -> Preparation:
        columns = (data.columns[heading] for heading in headings if heading in data.columns)
        return data.preparation.with_plans(*map(change, columns))

    return DataChange(replan)


def leave_out(names: Collection[str]) -> DataChange:
    """Variables without a column simply leave the network."""

    def replan(data: Prepared) -> Preparation:
        columns = (column for column in data.columns.values() if column.plan.name in names)
        return data.preparation.with_plans(*(edits.included(column, False) for column in columns))

    return DataChange(replan, names)
