"""The ranked list of nodes that deserve a look."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from bnstudio.gui.panels.refine.cards import Card, CardList
from bnstudio.gui.panels.refine.reviewer import Reviewer
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.theme import Tone
from bnstudio.gui.widgets import Banner, button, column, label, row
from bnstudio.model.monitor import Progress
from bnstudio.model.wording import counted
from bnstudio.review.wording import describe_left_alone
from bnstudio.workflow.explanations import REASONS, Review

TONES: dict[str, Tone] = {"gain": "good", "table": "bad", "rule": "warning"}
BITS = "The fewer bits (yes-or-no answers) a network needs to describe your data, the better it is."
ALL_WELL = (
    "No variable stands out. None has better parents, a rule that the data disagree with, a close call or "
    "thin evidence. You can still select any and refine them together."
)


class HighlightsTab(QWidget):
    def __init__(self, studio: Studio, reviewer: Reviewer, refit: Callable[[Sequence[str]], object]) -> None:
        super().__init__()
        self._studio, self._reviewer, self._refit = studio, reviewer, refit
        self.status, self._footnote = label(role="hint"), label(role="hint")
        self.list, self.outdated = CardList("Variables worth a look", several=True), Banner()
        self._attach = button("Go to Data", partial(studio.show_step, "data"))
        layout = column(self.status, row(self._attach, None), self.outdated, self.list, self._footnote, None)
        layout.setStretchFactor(self.list, 1000)
        self.setLayout(layout)
        self.list.picked.connect(self._lead)
        studio.document.selection_changed.connect(self._follow)
        reviewer.changed.connect(self._refresh)
        reviewer.slot.running_changed.connect(self._refresh)
        reviewer.slot.progressed.connect(self._show_progress)
        self._refresh()

    def _refresh(self) -> None:
        found, has_data = self._reviewer.review, self._studio.document.project.dataset is not None
        if not has_data:
            status = "Attach a table of cases, and this shows where the network does not fit them."
        elif found is None or self._reviewer.slot.running:
            status = self._reviewer.failure or "Looking at each variable…"
        elif found.highlights:
            status = f"{counted(len(found.highlights), 'variable')} worth a look. {BITS}"
        else:
            status = ALL_WELL
        self.status.setText(status)
        self._attach.setVisible(not has_data)
        self.list.show_cards(_cards(found) if found else [])
        self.list.setVisible(bool(self.list.cards))
        self._follow()
        unscored = found.unscored if found else ()
        notes = [describe_left_alone(unscored)] if unscored else []
        if found and found.passed_over:
            notes.append(f"Milder doubts about {found.passed_over:,} more show under Explain.")
        self._footnote.setText("\n".join(notes))
        self._footnote.setVisible(bool(notes))
        stale = [h.node for h in found.highlights if h.reason == "table"] if found else []
        words = f"The data have moved away from {counted(len(stale), 'probability table')}." if stale else ""
        self.outdated.say(words, "warning", ("Refit", partial(self._refit, stale)))

    def _show_progress(self, progress: Progress) -> None:
        share = "" if progress.fraction is None else f" {progress.fraction:.0%}"
        self.status.setText(f"{progress.text.rstrip('…')}…{share}")

    def _lead(self) -> None:
        names = self.list.selected_keys()
        self._studio.document.select(names)
        self._studio.canvas.reveal(names, readable=len(names) == 1)

    def _follow(self) -> None:
        self.list.select_where(self._studio.document.selection.__contains__)


def _cards(found: Review) -> list[Card]:
    everything: dict[str, list[str]] = {}
    for finding in found.findings:
        everything.setdefault(finding.node, [finding.node]).append(finding.sentence)
    return [
        Card(
            h.node,
            h.node,
            REASONS[h.reason],
            TONES.get(h.reason, "neutral"),
            h.sentence,
            "\n".join(everything[h.node]),
        )
        for h in found.highlights
    ]
