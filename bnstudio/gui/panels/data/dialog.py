"""A table that needs the user's help: to be read at all, or to be matched to the open network."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QTabWidget, QWidget

from bnstudio.gui.engine import Engine
from bnstudio.gui.job_bar import JobBar
from bnstudio.gui.jobs import JobSlot
from bnstudio.gui.panels.data.mapping import MappingPage
from bnstudio.gui.panels.data.preview import Preview
from bnstudio.gui.widgets import Banner, button, column, label, row
from bnstudio.gui.wording import caption
from bnstudio.model.data_table import DataTable
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.prepared import Prepared
from bnstudio.model.project import Project
from bnstudio.model.reading import ReadOptions
from bnstudio.model.wording import counted, listed
from bnstudio.preparation.matching import Matching
from bnstudio.preparation.prepared import prepare
from bnstudio.workflow.data_tables import Attachment, match_table, prepare_attachment


@dataclass(frozen=True)
class Source:
    """Where a table comes from, so that it can be read again in another way."""

    title: str
    read: Callable[[ReadOptions, Monitor], DataTable]


class TableDialog(QDialog):
    """With a `project`, the table is matched to its network."""

    prepared = Signal(object)
    """Without a project: the prepared table."""
    matched = Signal(object)
    """With one: the `Attachment`."""

    def __init__(
        self, parent: QWidget, slot: JobSlot, engine: Engine, source: Source, project: Project | None
    ) -> None:
        super().__init__(parent)
        self._slot, self._engine, self._source, self._project = slot, engine, source, project
        self._table: DataTable | None = None
        self._matching: Matching | None = None
        self._changes: list[Callable[[Matching], Matching]] = []
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Attach a table" if project else "Read the table")
        self.summary, self.banner = label(role="hint"), Banner()
        self.preview, self.mapping, self.tabs = Preview(), MappingPage(), QTabWidget(tabBarAutoHide=True)
        self.preview.corrected.connect(self.read)
        self.mapping.changed.connect(self._change)
        self.add_spare, self.keep_tables = (
            QCheckBox(),
            QCheckBox("Keep the probabilities of the earlier table"),
        )
        self.keep_tables.setToolTip(
            "Refine then shows which nodes no longer fit. Otherwise all are fitted afresh."
        )
        learned = project is not None and project.data is not None and bool(project.network.arcs)
        self.add_spare.setChecked(project is not None and project.data is not None)
        self.keep_tables.setChecked(learned)
        self.accept_button = button("Attach" if project else "Open", self._finish, primary=True)
        self.accept_button.setDefault(False)
        for page, title in ((self.mapping, "Match"), (self.preview, "Preview"))[project is None :]:
            self.tabs.addTab(page, title)
            if (inner := page.layout()) is not None:
                inner.setContentsMargins(0, 8, 0, 0)
        options = column(self.add_spare, self.keep_tables, spacing=2)
        buttons = row(options, None, button("Cancel", self.reject), self.accept_button)
        layout = column(
            label(source.title, "title"),
            self.summary,
            self.banner,
            self.tabs,
            JobBar(slot),
            buttons,
            margin=14,
        )
        layout.setStretchFactor(self.tabs, 1)
        self.setLayout(layout)
        self.keep_tables.setVisible(learned)
        self.add_spare.hide()
        self.tabs.hide()
        self.resize(860, 560)
        slot.running_changed.connect(self._enable)
        self.finished.connect(slot.cancel)

    def read(self, options: ReadOptions) -> None:
        project, source = self._project, self._source

        def work(monitor: Monitor) -> tuple[DataTable, Matching | None]:
            table = source.read(options, monitor)
            return table, None if project is None else match_table(project, table, monitor)

        def show(found: tuple[DataTable, Matching | None]) -> None:
            self._table, matching = found
            self.preview.present(self._table, None, True)
            self._show(matching)

        def refuse(error: BNStudioError) -> None:
            self._table = self._matching = None
            self.preview.present_failure(options, getattr(error, "sheets", ()))
            self.tabs.setCurrentWidget(self.preview)
            self._show(None)
            self._refuse(error)

        self._changes.clear()
        self._slot.start(work, show, refuse)

    def _change(self, change: Callable[[Matching], Matching]) -> None:
        """A change made while another is being worked out starts both again."""
        self._changes.append(change)
        start, changes = self._matching, tuple(self._changes)

        def work(_: Monitor) -> Matching | None:
            matching = start
            for each in changes:
                matching = matching and each(matching)
            return matching

        self._slot.start(work, self._show, self._refuse)

    def _show(self, matching: Matching | None) -> None:
        self._matching, table = matching, self._table
        self._changes.clear()
        self.tabs.show()
        self.mapping.setEnabled(matching is not None)
        words = [f"{counted(table.rows, 'row')}, {counted(len(table.columns), 'column')}."] if table else []
        doubts = [remark.text for remark in table.reading.remarks if remark.doubt] if table else []
        if matching is not None:
            self.mapping.present(matching)
            words.append(
                f"Found {len(matching.matched):,} of {counted(len(matching.variables), 'variable')}."
            )
            spare = [h for h in matching.spare if not matching.defaults.plans[h].left_out]
            self.add_spare.setText(
                caption(f"Add the other columns as variables: {listed([h[:20] for h in spare])}")
            )
            self.add_spare.setVisible(bool(spare))
            if unknown := list(matching.unknown):
                doubts.append(
                    f"The table has values that the network lacks, in {listed(unknown)}. "
                    "They become new states unless you say otherwise."
                )
        self.summary.setText(" ".join(words))
        self.banner.say(" ".join(doubts), "warning")
        self._enable()

    def _refuse(self, error: BNStudioError) -> None:
        self._changes.clear()
        self.banner.say(str(error), "bad")

    def _enable(self) -> None:
        usable = self._table is not None and (self._matching is None or bool(self._matching.matched))
        self.accept_button.setEnabled(usable and not self._slot.running)

    def _finish(self) -> None:
        table, matching, project = self._table, self._matching, self._project
        add_spare, keep = self.add_spare.isChecked(), self.keep_tables.isChecked()
        assert table is not None

        def work(monitor: Monitor) -> Prepared | Attachment:
            if matching is None or project is None:
                return prepare(table, monitor=monitor)
            return prepare_attachment(
                project, matching, monitor, add_spare=add_spare, keep_probabilities=keep
            )

        def done(result: Prepared | Attachment) -> None:
            self.accept()
            (self.matched if isinstance(result, Attachment) else self.prepared).emit(result)

        self._slot.start(self._engine.job(project, work) if project and keep else work, done, self._refuse)
