"""Notes on what was done to the table, each with the buttons that reverse it."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QFrame, QWidget

from bnstudio.gui.panels.data.changes import DataChanges
from bnstudio.gui.widgets import Choice, boxed, button, clear, column, label, row, set_tone
from bnstudio.model.note import Note, Remedy
from bnstudio.model.preparation import ColumnPlan
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.preparation.columns import edits

PAGE = 25
LONGEST_BUTTON = 30


class NoteList(QWidget):
    """`choices_for` gives a note's further buttons, such as the way to its column."""

    def __init__(self, changes: DataChanges, choices_for: Callable[[Note], Sequence[Choice]]) -> None:
        super().__init__()
        self._changes, self._choices_for = changes, choices_for
        self._notes: list[Note] = []
        self._shown = PAGE
        self._cards = column(spacing=6)
        self.setLayout(self._cards)

    def present(self, notes: Sequence[Note]) -> None:
        """Those to check come first."""
        if (ordered := sorted(notes, key=lambda note: not note.doubt)) != self._notes:
            self._notes = ordered
            self._build()

    def _build(self) -> None:
        clear(self._cards)
        for note in self._notes[: self._shown]:
            self._cards.addWidget(card := self._card(note))
            card.show()
        if (hidden := len(self._notes) - self._shown) > 0:
            self._cards.addLayout(row(button(f"Show more ({hidden:,} left)", self._show_more), None))

    def _show_more(self) -> None:
        self._shown += 2 * PAGE
        self._build()

    def _card(self, note: Note) -> QFrame:
        choices: list[Choice] = [
            (remedy.label, partial(self._apply, note, remedy)) for remedy in note.remedies
        ]
        if note.doubt and note.column and note.topic != "news":
            choices.append(
                ("Leave it so", partial(self._apply, note, Remedy("Accept a guess", edits.changed)))
            )
        buttons = [
            button(words if len(words) <= LONGEST_BUTTON else words[:LONGEST_BUTTON] + "…", run, tip=words)
            for words, run in (*choices, *self._choices_for(note))
        ]
        for made in buttons:
            made.setStyleSheet("padding: 2px 8px")
        layout = column(label(note.text), margin=7, spacing=5)
        if buttons:
            layout.addLayout(row(*buttons, None))
        card = boxed(layout, "card")
        if note.doubt:
            card.setObjectName("banner")
            set_tone(card, "warning")
        return card

    def _apply(self, note: Note, remedy: Remedy) -> None:
        def change(current: PreparedColumn) -> ColumnPlan:
            plan = remedy.change(current)
            return edits.accepting(plan, note.topic) if note.doubt else plan

        self._changes.of_column(note.column, remedy.label, change)
