"""Edits of the preparation. Each is worked out in the background, in turn, and becomes one undo step."""

from collections import deque
from collections.abc import Callable, Collection
from typing import Any

from PySide6.QtCore import QObject, Signal

from bnstudio.gui.panels.step import Studio
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.preparation import ColumnPlan, Preparation
from bnstudio.model.prepared import Prepared
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.model.project import Project
from bnstudio.preparation.columns import edits
from bnstudio.preparation.prepared import prepare
from bnstudio.workflow.following import with_data, without_variables

Change = Callable[[Prepared], Preparation]
ColumnChange = Callable[[PreparedColumn], ColumnPlan]


class DataChanges(QObject):
    ended = Signal()
    """Even if the change was refused or stopped, the controls should now show the project again."""

    def __init__(self, studio: Studio, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._slot = studio.document, studio.jobs.slot("Preparing the table")
        self._waiting: deque[tuple[str, Change, Collection[str], Callable[[], object] | None]] = deque()
        self._document.opened.connect(self._forget)
        self._slot.running_changed.connect(self._job_ended)

    def of_table(self, text: str, **choices: Any) -> None:
        self.make(text, lambda data: data.preparation.with_table_choices(**choices))

    def of_column(self, heading: str, text: str, change: ColumnChange) -> None:
        self.of_columns([heading], text, change)

    def of_columns(self, headings: Collection[str], text: str, change: ColumnChange) -> None:
        def changed(data: Prepared) -> Preparation:
            columns = (data.columns[heading] for heading in headings if heading in data.columns)
            return data.preparation.with_plans(*map(change, columns))

        self.make(text, changed)

    def leave_out(self, names: Collection[str], text: str, then: Callable[[], object]) -> None:
        """Variables without a column simply leave the network."""

        def changed(data: Prepared) -> Preparation:
            columns = (column for column in data.columns.values() if column.plan.name in names)
            return data.preparation.with_plans(*(edits.included(column, False) for column in columns))

        if self._document.project.data is not None:
            self.make(text, changed, names, then)
        elif self._document.edit(text, lambda project: without_variables(project, names)):
            then()

    def make(
        self,
        text: str,
        change: Change,
        removed: Collection[str] = (),
        then: Callable[[], object] | None = None,
    ) -> None:
        self._waiting.append((text, change, removed, then))
        if not self._slot.running:
            self._start_next()

    def _start_next(self) -> None:
        before = self._document.project.data
        if before is None or not self._waiting:
            self._waiting.clear()
            return
        text, change, removed, then = self._waiting.popleft()

        def work(monitor: Monitor) -> Prepared:
            preparation = change(before)
            if preparation == before.preparation:
                return before
            data = prepare(before.table, preparation, monitor, before)
            _ = data.dataset.fingerprint, before.dataset.fingerprint  # Slow for long tables, and needed next.
            return data

        def apply(data: Prepared) -> None:
            def follow(project: Project) -> Project:
                return without_variables(project if data is before else with_data(project, data), removed)

            if self._document.project.data is not before:  # Undone or replaced meanwhile.
                self._waiting.clear()
            elif self._document.edit(text, follow) and then is not None:
                then()
            self._start_next()

        self._slot.start(work, apply, self._refuse)

    def _refuse(self, error: BNStudioError) -> None:
        self._waiting.clear()
        self._document.refused.emit(str(error))

    def _job_ended(self, running: bool) -> None:
        if not running:
            self.ended.emit()

    def _forget(self) -> None:
        self._waiting.clear()
        self._slot.cancel()
