"""The panel of the Data step."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer

from bnstudio.files.tables.recipe import write_preparation
from bnstudio.files.tables.writer import write_dataset
from bnstudio.gui.actions import Action
from bnstudio.gui.canvas.overlay import ArcMark, Overlay
from bnstudio.gui.file_dialogs import choose_to_save
from bnstudio.gui.panels.data.changes import DataChanges
from bnstudio.gui.panels.data.gap_watch import GapWatch
from bnstudio.gui.panels.data.opening import TableOpener
from bnstudio.gui.panels.data.overview import DataOverview, overview_of
from bnstudio.gui.panels.data.view import NOTES, DataView
from bnstudio.gui.panels.step import Step, Studio
from bnstudio.gui.widgets import boxed, button, column, label, row
from bnstudio.model.project import Project
from bnstudio.model.wording import counted, listed


class DataStep(Step):
    title = "Data"
    purpose = "See and control how the table became variables"
    panel_width = 680

    def __init__(self, studio: Studio) -> None:
        super().__init__(studio)
        self._overview: DataOverview | None = None
        self._looking, self._writing = studio.jobs.slot(), studio.jobs.slot("Writing the table")
        self.changes, self.opener = DataChanges(studio, self), TableOpener(studio, self)
        self.view, self._gaps = DataView(self.document, self.changes, self.opener), GapWatch(studio, self)
        attach = self.opener.choose_to_attach
        another = button("Attach another table…", attach, tip="A newer export, or other cases (Ctrl+D)")
        onwards = button("Continue", partial(studio.show_step, "knowledge"), primary=True)
        self._full = boxed(column(self.view, row(another, None, onwards)))
        hint = "This network has no data yet. Attach a table to see how well it fits, and to refine it."
        first = row(button("Attach a table…", attach, primary=True), None)
        self._empty = boxed(column(label("No table", "title"), label(hint, "hint"), first, None))
        self.setLayout(column(self._full, self._empty, margin=14))
        self._full.hide()
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._refresh)
        self.changes.ended.connect(self._soon.start)
        self.opener.ended.connect(self._soon.start)
        self.document.changed.connect(self._follow_data)
        self.document.opened.connect(self._start_afresh)
        self.document.selection_changed.connect(self._follow_selection)
        self._gaps.changed.connect(self._mark_gap_arcs)
        self._gaps.learned.connect(self._warn_of_gap_arcs)

    def open_table(self, path: Path) -> None:
        self.opener.open_path(path)

    def leave_out(self, names: Sequence[str]) -> None:
        project, words = self.document.project, listed(sorted(names))
        covered = project.dataset is not None and project.dataset.covers(*names)
        way_back = (
            "To use a column again, tick it under Data, Columns." if covered else "Undo brings it back."
        )
        tell = partial(self.studio.notify, f"Left out {words}. {way_back}")
        self.changes.leave_out(frozenset(names), f"Leave out {words}", tell)

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        self._refresh()

    def _start_afresh(self) -> None:
        self._overview = None
        self._looking.cancel()
        self._full.hide()
        self.view.forget()

    def _follow_data(self, before: Project, after: Project) -> None:
        if after.data is not before.data or after.settings.reads_numbers != before.settings.reads_numbers:
            self._refresh()

    def _refresh(self) -> None:
        data = self.document.project.data
        if not self.active:
            return
        self._empty.setVisible(data is None)
        if data is None:
            self._full.hide()
        elif self._overview is not None and self._overview.data is data:
            self._looking.cancel()
            self._present(self._overview)
        else:
            self._looking.start(partial(overview_of, data), self._present)

    def _present(self, overview: DataOverview) -> None:
        if overview.data is self.document.project.data:
            self._overview = overview
            self._full.show()
            self.view.present(overview, self._gaps.warning)

    def _selected_heading(self) -> str | None:
        data, selection = self.document.project.data, self.document.selection
        if data is None or len(selection) != 1:
            return None
        return next((heading for heading, own in data.columns.items() if own.plan.name in selection), None)

    def _follow_selection(self) -> None:
        if self.active and (heading := self._selected_heading()) is not None:
            self.view.show_column(heading)

    def _edit_selected(self) -> None:
        self.view.aim_at(self._selected_heading() or "")
        self.studio.show_step("data")

    def _mark_gap_arcs(self) -> None:
        mark = ArcMark(label="gaps", tooltip="This arc merely links columns that are missing together.")
        self.set_overlay(Overlay(arcs=dict.fromkeys(self._gaps.arcs, mark)))
        self._refresh()

    def _warn_of_gap_arcs(self) -> None:
        def show() -> None:
            self.view.tabs.setCurrentIndex(NOTES)
            self.studio.show_step("data")

        arcs = counted(len(self._gaps.arcs), "arc merely links", "arcs merely link")
        self.studio.notify(f"{arcs} columns that are missing together.", "warning", ("Show", show))

    def _export(self, rows: bool) -> None:
        data, window = self.document.project.data, self.studio.window
        assert data is not None
        name = f"{self.document.title} {'prepared' if rows else 'preparation'}"
        kinds = ("Comma-separated (*.csv)", "Tab-separated (*.tsv)") if rows else ("Preparation (*.json)",)
        if path := choose_to_save(window, "Export", name, *kinds):
            self._writing.start(
                partial(write_dataset, data.dataset, path)
                if rows
                else lambda _: write_preparation(data.preparation, path),
                lambda _: self.studio.notify(f"Wrote “{path.name}”."),
            )

    def menu_actions(self) -> list[Action]:
        def has_data() -> bool:
            return self.document.project.data is not None

        return [
            Action("File", "Paste a &table", self.opener.paste, "Ctrl+V", group=10, at_start=True),
            Action(
                "File",
                "Attach a ta&ble…",
                self.opener.choose_to_attach,
                "Ctrl+D",
                lambda: bool(self.document.project.network.names),
                30,
            ),
            Action("File/Export", "The prepared table…", partial(self._export, True), "", has_data, 40),
            Action(
                "File/Export", "How the table was prepared…", partial(self._export, False), "", has_data, 40
            ),
        ]

    def context_actions(self) -> list[Action]:
        return [
            Action(
                "", "Edit states and bins…", self._edit_selected, "", lambda: bool(self._selected_heading())
            )
        ]
