"""Edits of the preparation. Each is worked out in the background, in turn, and becomes one undo step."""

from collections import deque
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from bnstudio.gui.panels.step import Studio
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.prepared import Prepared
from bnstudio.workflow.data_changes import ColumnChange, DataChange, change_columns, change_table, leave_out


class DataChanges(QObject):
    ended = Signal()
    """Even if the change was refused or stopped, the controls should now show the project again."""

    def __init__(self, studio: Studio, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._slot = studio.document, studio.jobs.slot("Preparing the table")
        self._waiting: deque[tuple[str, DataChange, Callable[[], object] | None]] = deque()
        self._document.opened.connect(self._forget)
        self._slot.running_changed.connect(self._job_ended)

    def of_table(self, text: str, **choices: Any) -> None:
        self._make(text, change_table(**choices))

    def of_column(self, heading: str, text: str, change: ColumnChange) -> None:
        self.of_columns([heading], text, change)

    def of_columns(self, headings: Collection[str], text: str, change: ColumnChange) -> None:
        self._make(text, change_columns(headings, change))

    def leave_out(self, names: Collection[str], text: str, then: Callable[[], object]) -> None:
        if self._document.project.data is not None:
            self._make(text, leave_out(names), then)
        elif self._document.edit(text, leave_out(names)):
            then()

    def _make(self, text: str, change: DataChange, then: Callable[[], object] | None = None) -> None:
        self._waiting.append((text, change, then))
        if not self._slot.running:
            self._start_next()

    def _start_next(self) -> None:
        project = self._document.project
        before = project.data
        if before is None or not self._waiting:
            self._waiting.clear()
            return
        text, change, then = self._waiting.popleft()

        def work(monitor: Monitor) -> Prepared:
            data = change.prepared(before, monitor)
            project.hash_ahead(data)
            return data

        def apply(data: Prepared) -> None:
            if self._document.project.data is not before:  # Undone or replaced meanwhile.
                self._waiting.clear()
            elif self._document.edit(text, partial(change.applied, data=data)) and then is not None:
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
