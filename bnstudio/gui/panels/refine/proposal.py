"""The page on which a proposed change is accepted, rejected or accepted in part."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from bnstudio.gui.canvas.overlay import Overlay, delta_mark
from bnstudio.gui.panels.refine.cards import Card, CardList
from bnstudio.gui.panels.refine.change_view import Bars, change_overlay, node_cards
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.widgets import Banner, button, column, label, row, set_tone
from bnstudio.model.errors import BNStudioError
from bnstudio.model.project import Project
from bnstudio.model.wording import counted
from bnstudio.review.wording import describe_change, describe_gain, listing
from bnstudio.workflow.history import remember
from bnstudio.workflow.refinement import PendingChange, accept, with_neighbours

REFIT = "Its parents stay, but its probability table is fitted to the data afresh."


class ProposalPage(QWidget):
    changed = Signal()
    """It was shown, closed, or its ticks changed."""
    taken = Signal()
    retry = Signal(bool)
    """True to search longer, False to take in the neighbours."""

    def __init__(self, studio: Studio) -> None:
        super().__init__()
        self._studio = studio
        self.pending: PendingChange | None = None
        self.overlay = Overlay()
        self.headline, self.summary, self.note = label(role="figure"), label(), label(role="hint")
        self.bars, self.nodes, self.problem = Bars(), CardList("Changes, by node"), Banner()
        self._tick_hint = label("Untick a variable to keep it as it is.", "hint")
        self.accept_button = button("Accept", self.accept, primary=True, tip="Ctrl+Enter")
        QShortcut(QKeySequence("Ctrl+Return"), self, self.accept_button.click)
        self._reject = button("Reject", self.dismiss)
        self._longer = button(
            "Search longer", lambda: self.retry.emit(True), tip="Try many more sets of parents"
        )
        self._wider = button("Try with neighbours", lambda: self.retry.emit(False))
        buttons = row(self._wider, self._longer, None, self._reject, self.accept_button)
        self._layout = column(
            self.headline,
            self.summary,
            self.note,
            self.bars,
            self.nodes,
            self._tick_hint,
            self.problem,
            buttons,
            None,
        )
        self._layout.setStretchFactor(self.nodes, 1000)
        self.setLayout(self._layout)
        self.nodes.itemChanged.connect(self._show_ticked)
        self.nodes.chosen.connect(lambda name: studio.canvas.reveal([name]))

    def show_pending(self, pending: PendingChange) -> None:
        self.pending = pending
        cards = node_cards(pending.change, checked=True)
        cards += [Card(name, name, "new table", "good", REFIT, checked=True) for name in pending.refits]
        self.nodes.show_cards([])
        self.nodes.show_cards(cards)
        note = " ".join([pending.certainty, *(pending.warnings if pending.nodes else ())])
        can_widen = with_neighbours(pending.change.before, pending.nodes) > set(pending.nodes)
        self.note.setText(note)
        self._reject.setText("Reject" if cards else "Back")
        for part, shown in (
            (self.note, note),
            (self.nodes, cards),
            (self.accept_button, cards),
            (self._tick_hint, len(cards) > 1),
            (self._longer, pending.improvable),
            (self._wider, can_widen and not (cards or pending.proved)),
        ):
            part.setVisible(bool(shown))
        self._show_ticked()
        (self.accept_button if cards else self._reject).setFocus()
        self._studio.canvas.reveal(pending.change.nodes)

    def _show_ticked(self) -> None:
        if (pending := self.pending) is None:
            return
        project, ticked = self._studio.document.project, self.nodes.checked_keys()
        try:
            change = pending.change.only_at(ticked, project.active_knowledge)
        except BNStudioError as error:
            change = pending.change
            self.problem.say(str(error), "bad")
        else:
            self.problem.say("")
        legal, refits = not self.problem.text(), [name for name in pending.refits if name in ticked]
        if not self.nodes.cards:
            headline = pending.no_gain if pending.nodes else "Nothing to refine"
            summary = f"No better parents were found for {listing(pending.nodes)}." if pending.nodes else ""
        elif not (legal and ticked):
            headline, summary = (
                "Not possible" if ticked else "No change",
                "Tick the variables that should change.",
            )
        else:
            headline = describe_gain(change) if change.nodes else "New probabilities"
            summary = describe_change(change) + (
                f", {counted(len(refits), 'table')} refitted." if refits else "."
            )
        self.headline.setText(headline)
        set_tone(self.headline, delta_mark(change.delta).tone if legal and change.nodes else None)
        self.summary.setText(summary)
        self.bars.show_change(change, pending.change.nodes)
        self.accept_button.setEnabled(legal and bool(ticked))
        self.overlay = change_overlay(change, project.network, "Badges show bits" if change.nodes else "")
        self.changed.emit()

    def accept(self) -> None:
        if (pending := self.pending) is None or not self.nodes.cards:
            return
        ticked, document = self.nodes.checked_keys(), self._studio.document
        words = f"Accepted. {self.headline.text()}: {self.summary.text().lower()}"

        def change(project: Project) -> Project:
            return accept(remember(project, pending.relative_dl_before), pending, ticked)

        if document.edit(f"Refine {listing(ticked)}", change):
            self.dismiss()
            self.taken.emit()
            self._studio.notify(words, "good", ("Undo", document.undo_stack.undo))

    def dismiss(self) -> None:
        if self.pending is not None:
            self.pending = None
            self.changed.emit()
