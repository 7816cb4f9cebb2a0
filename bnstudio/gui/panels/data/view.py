"""The four pages about the project's table: its cells, its columns, the notes and the options."""

from functools import partial

from PySide6.QtWidgets import QSizePolicy, QTabWidget, QWidget

from bnstudio.gui.document import Document
from bnstudio.gui.panels.data.changes import DataChanges
from bnstudio.gui.panels.data.column_editor import ColumnEditor
from bnstudio.gui.panels.data.column_list import ColumnList
from bnstudio.gui.panels.data.note_list import NoteList
from bnstudio.gui.panels.data.opening import TableOpener
from bnstudio.gui.panels.data.overview import DataOverview
from bnstudio.gui.panels.data.preview import Preview
from bnstudio.gui.panels.data.table_choices import TableChoices
from bnstudio.gui.widgets import Banner, Choice, boxed, column, label, row, scrolled
from bnstudio.model.note import Note
from bnstudio.model.wording import counted

PREVIEW, COLUMNS, NOTES, OPTIONS = range(4)


class DataView(QWidget):
    """Only the page in front is kept up to date."""

    def __init__(self, document: Document, changes: DataChanges, opener: TableOpener) -> None:
        super().__init__()
        self._document, self._opener = document, opener
        self._overview: DataOverview | None = None
        self._all_notes: list[Note] = []
        self.title, self.summary, self.banner = label(role="title"), label(role="hint"), Banner()
        self.preview, self.columns, self.editor = Preview(), ColumnList(changes), ColumnEditor(changes)
        self.notes, self.options = NoteList(changes, self._choices_for), TableChoices(changes)
        self._no_notes = label("Every column is used just as it was typed.", "hint")
        both = row(self.columns, scrolled(self.editor), spacing=12)
        both.setStretch(0, 5)
        both.setStretch(1, 6)
        notes = scrolled(boxed(column(self._no_notes, self.notes, None)))
        self.tabs = QTabWidget()
        pages = (column(self.banner, self.preview), both, column(notes), column(scrolled(self.options)))
        for page, title in zip(pages, ("Preview", "Columns", "Notes", "Options"), strict=True):
            page.setContentsMargins(0, 8, 0, 0)
            self.tabs.addTab(boxed(page), title)
        self.tabs.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        layout = column(column(self.title, self.summary, spacing=2), self.tabs, spacing=6)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.tabs.currentChanged.connect(self._present_page)
        self.preview.corrected.connect(opener.reread)
        self.preview.column_clicked.connect(self.show_column)
        self.columns.chosen.connect(self._column_chosen)

    def present(self, overview: DataOverview, gap_warning: str) -> None:
        self._overview, data = overview, overview.data
        self._all_notes = [*[Note(gap_warning, "together", doubt=True)] * bool(gap_warning), *data.notes]
        self.title.setText(data.table.source or "The table")
        parts = [counted(data.dataset.rows, "case"), counted(len(data.dataset.names), "variable")]
        if left_out := sum(prepared.plan.left_out is not None for prepared in data.columns.values()):
            parts.append(f"{counted(left_out, 'column')} left out")
        if lost := data.cases - data.dataset.rows:
            parts.append(f"{counted(lost, 'row')} dropped")
        self.summary.setText(" · ".join(parts))
        self.tabs.setTabText(NOTES, f"Notes ({len(self._all_notes):,})" if self._all_notes else "Notes")
        self._present_page()

    def _present_page(self) -> None:
        if (overview := self._overview) is None:
            return
        page, data = self.tabs.currentIndex(), overview.data
        doubts = sum(note.doubt for note in self._all_notes)
        words = f"{counted(doubts, 'thing is', 'things are')} worth a check." if doubts else ""
        self.banner.say(words, "warning", ("Show", partial(self.tabs.setCurrentIndex, NOTES)))
        if page == PREVIEW:
            self.preview.present(data.table, data, self._opener.can_reread(data.table))
        elif page == COLUMNS:
            self.columns.present(overview)
            self._present_column()
        elif page == NOTES:
            self._no_notes.setVisible(not self._all_notes)
            self.notes.present(sorted(self._all_notes, key=lambda note: note.topic in ("bins", "gaps")))
        else:
            self.options.present(overview)

    def _present_column(self) -> None:
        overview, heading = self._overview, self.columns.heading
        if overview is not None and heading in overview.data.columns:
            self.editor.present(overview, heading, self._document.project.settings.reads_numbers)

    def _column_chosen(self) -> None:
        self._present_column()
        if self._overview is not None and self.columns.view.hasFocus():
            self._document.select([self._overview.data.columns[self.columns.heading].plan.name])

    def show_column(self, heading: str) -> None:
        if self._overview is not None:
            self.tabs.setCurrentIndex(COLUMNS if heading in self._overview.data.columns else OPTIONS)
            self.columns.choose(heading)

    def aim_at(self, heading: str) -> None:
        """Like `show_column`, but also before there is anything to show."""
        self.columns.heading = heading
        self.tabs.setCurrentIndex(COLUMNS)
        self.columns.choose(heading)

    def forget(self) -> None:
        self._overview, self.columns.heading = None, ""
        self.columns.search.clear()
        self.columns.present(None)
        self.preview.forget()
        self.tabs.setCurrentIndex(PREVIEW)

    def _choices_for(self, note: Note) -> list[Choice]:
        if note.topic == "reading":
            return [("Change how it is read", partial(self.tabs.setCurrentIndex, PREVIEW))]
        if note.topic == "counts":
            return [("Use it as the counts", partial(self.options.set_weights, note.column))]
        if note.topic == "weights":
            return [("Use it as a variable", partial(self.options.set_weights, None))]
        if note.topic in ("rows", "together"):
            return [("Rows with gaps…", partial(self.tabs.setCurrentIndex, OPTIONS))]
        return [("Show the column", partial(self.show_column, note.column))] * bool(note.column)
