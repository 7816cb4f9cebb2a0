"""Opening a table, pasting one, attaching one to the open network, and reading one again."""

from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication

from bnstudio.files.tables import read_table, table_from_text
from bnstudio.files.tables.errors import NotATable
from bnstudio.files.tables.reader import PASTED
from bnstudio.files.tables.recipe import read_like
from bnstudio.gui.file_dialogs import TABLES, choose_to_open
from bnstudio.gui.panels.data.dialog import Source, TableDialog
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.widgets import ask
from bnstudio.model.data_table import DataTable
from bnstudio.model.errors import BNStudioError, LimitError
from bnstudio.model.monitor import Monitor
from bnstudio.model.prepared import Prepared
from bnstudio.model.project import Project
from bnstudio.model.reading import ReadOptions
from bnstudio.preparation.prepared import prepare
from bnstudio.workflow.data_tables import Attachment, attach, new_project, prepare_reread, with_reread

NEW, ATTACH = "Start a new project", "Attach it to this network"


class TableOpener(QObject):
    ended = Signal()

    def __init__(self, studio: Studio, parent: QObject) -> None:
        super().__init__(parent)
        self._studio, self._document = studio, studio.document
        self._slot, self._dialog_slot = studio.jobs.slot("Reading the table"), studio.jobs.slot()
        self._sources: WeakKeyDictionary[DataTable, Source] = WeakKeyDictionary()
        self._document.opened.connect(self._slot.cancel)
        self._slot.running_changed.connect(lambda running: None if running else self.ended.emit())

    def open_path(self, path: Path) -> None:
        self._offer(Source(path.name, partial(read_table, path)), path)

    def paste(self) -> None:
        copied = QApplication.clipboard().mimeData()
        files = [url.toLocalFile() for url in copied.urls() if url.isLocalFile()] if copied else []
        if files:
            self._studio.open_path(Path(files[0]))
        else:
            self._offer(Source(PASTED, partial(table_from_text, QApplication.clipboard().text())))

    def choose_to_attach(self) -> None:
        if path := choose_to_open(self._studio.window, "Attach a table", TABLES):
            self._ask_for_help(self._like_present(path), self._document.project)

    def _like_present(self, path: Path) -> Source:
        """A newer export is read as the present table was."""
        data = self._document.project.data
        return Source(path.name, partial(read_like, path, None if data is None else data.preparation))

    def _offer(self, source: Source, path: Path | None = None) -> None:
        """The file is read before anything is asked, so one that is no table costs the user nothing."""

        def choose(table: DataTable) -> None:
            answer: str | None = NEW
            if self._document.project.network.names:
                question = f"What do you want to do with “{source.title}”?"
                answer = ask(self._studio.window, "Open a table", question, NEW, ATTACH, "Cancel")
            if answer == NEW:
                self._slot.start(partial(prepare, table, None), partial(self._open, source), refuse)
            elif answer == ATTACH:
                data = self._document.project.data
                corrected = (
                    path is not None and data is not None and data.preparation.reading != ReadOptions()
                )
                known = self._like_present(path) if path and corrected else _already_read(source, table)
                self._ask_for_help(known, self._document.project)

        def refuse(error: BNStudioError) -> None:
            retry = ("Read it another way…", partial(self._ask_for_help, source, None))
            hopeless = isinstance(error, LimitError | NotATable)
            self._studio.notify(str(error), "bad", *[retry] * (not hopeless))

        self._slot.start(partial(source.read, ReadOptions()), choose, refuse)

    def _ask_for_help(
        self, source: Source, project: Project | None, options: ReadOptions | None = None
    ) -> None:
        dialog = TableDialog(self._studio.window, self._dialog_slot, self._studio.engine, source, project)
        dialog.prepared.connect(partial(self._open, source))
        dialog.matched.connect(partial(self._attach, source))
        dialog.open()
        dialog.read(options or ReadOptions())

    def _attach(self, source: Source, attachment: Attachment) -> None:
        self._sources[attachment.data.table] = source
        if self._document.edit(f"Attach {source.title}", partial(attach, attachment=attachment)):
            self._studio.show_step("refine" if attachment.network.arcs else "data")
            self._studio.notify(f"The network now uses “{source.title}”.")

    def _open(self, source: Source, data: Prepared) -> None:
        if self._studio.may_discard():
            self._sources[data.table] = source
            title = Path(source.title.removesuffix(".gz")).stem
            self._document.open(new_project(data), title, modified=not data.table.path)
            self._studio.show_step("data")

    def can_reread(self, table: DataTable) -> bool:
        return table in self._sources

    def reread(self, options: ReadOptions) -> None:
        """Read the project's own file again. What the user chose for a column carries over."""
        project = self._document.project
        before = project.data
        assert before is not None
        source = self._sources[before.table]
        if project.network.tables:
            self._ask_for_help(source, project, options)
            self.ended.emit()
            return

        def work(monitor: Monitor) -> Prepared:
            data = prepare_reread(before, source.read(options, monitor), monitor)
            project.hash_ahead(data)
            return data

        def apply(data: Prepared) -> None:
            self._sources[data.table] = source
            if self._document.project.data is before:
                self._document.edit("Read the table again", partial(with_reread, data=data))

        def refuse(error: BNStudioError) -> None:
            self._studio.notify(
                str(error), "bad", ("Correct more…", partial(self._ask_for_help, source, None, options))
            )

        self._slot.start(work, apply, refuse)


def _already_read(source: Source, table: DataTable) -> Source:
    def read(options: ReadOptions, monitor: Monitor) -> DataTable:
        return table if options == table.reading.chosen else source.read(options, monitor)

    return Source(source.title, read)
