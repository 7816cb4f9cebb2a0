"""The open project. Edits flow one way: gesture, undo command, new project, signal, view."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from bnstudio.model.errors import BNStudioError
from bnstudio.model.project import Project

UNDO_LIMIT = 500


class CanvasLink(NamedTuple):
    """A line on the canvas: an "arc", or a "forbidden" or "before" rule."""

    kind: str
    source: str
    target: str


class _Change(QUndoCommand):
    def __init__(self, document: "Document", text: str, after: Project, merge: str) -> None:
        super().__init__(text)
        self._show, self._before, self._after, self._merge = document._show, document.project, after, merge

    def id(self) -> int:
        return 1 if self._merge else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Change) or other._merge != self._merge:
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


class Document(QObject):
    changed = Signal(object, object)
    """The project before and after. Values that did not change are the same objects."""
    opened = Signal(object)
    """Another project took the place of this one: here as it was given. `changed` follows."""
    refused = Signal(str)
    selection_changed = Signal()
    file_changed = Signal()
    """The path, or whether there are unsaved changes."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project()
        self.path: Path | None = None
        self.title = ""
        self.selection: frozenset[str] = frozenset()
        self.selected_link: CanvasLink | None = None
        self.place_nodes: Callable[[Project, Project], Project] = lambda _before, after: after
        self.undo_stack = QUndoStack(self, undoLimit=UNDO_LIMIT)
        self._saved: Project | None = self.project

    @property
    def modified(self) -> bool:
        return self.project is not self._saved

    def open(self, project: Project, title: str, path: Path | None = None, modified: bool = False) -> None:
        """Start afresh. `path` is the project's own file, never that of a table or network."""
        self.select(())
        self.undo_stack.clear()
        before, self.project = self.project, self.place_nodes(project, project)
        self.path, self.title, self._saved = path, title, None if modified else self.project
        self.opened.emit(project)
        self.changed.emit(before, self.project)
        self.file_changed.emit()

    def amend(self, project: Project) -> None:
        """Finish opening: a change that is neither an undo step nor worth saving."""
        self._saved = project if self._saved is self.project else self._saved
        self._show(project)

    def mark_saved(self, project: Project, path: Path) -> None:
        """`project` is what was written, which edits made during the save may have left behind."""
        self.path, self.title, self._saved = path, path.stem, project
        self.file_changed.emit()

    def edit(self, text: str, change: Callable[[Project], Project], merge: str = "") -> bool:
        """Make one undoable step, or show why not. Consecutive edits with the same `merge` key become one."""
        try:
            after = change(self.project)
        except BNStudioError as error:
            self.refused.emit(str(error))
            return False
        if after is not self.project:
            self.undo_stack.push(_Change(self, text, self.place_nodes(self.project, after), merge))
        return True

    def select(self, names: Iterable[str], link: CanvasLink | None = None) -> None:
        chosen = frozenset(names).intersection(self.project.network.parents)
        if (chosen, link) != (self.selection, self.selected_link):
            self.selection, self.selected_link = chosen, link
            self.selection_changed.emit()

    def _show(self, project: Project) -> None:
        before, self.project = self.project, project
        selected = (self.selection, self.selected_link)
        self.selection = self.selection.intersection(project.network.parents)
        if self.selected_link is not None and not _has_link(project, self.selected_link):
            self.selected_link = None
        self.changed.emit(before, project)
        if selected != (self.selection, self.selected_link):
            self.selection_changed.emit()
        self.file_changed.emit()


def _has_link(project: Project, link: CanvasLink) -> bool:
    pairs = project.network.arcs if link.kind == "arc" else getattr(project.active_knowledge, link.kind)
    return (link.source, link.target) in pairs
