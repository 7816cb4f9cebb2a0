"""The Explain tab: one variable's other parents, or why two are linked or not. It follows the selection."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from bnstudio.gui.canvas.overlay import delta_mark
from bnstudio.gui.panels.refine.cards import Card, CardList
from bnstudio.gui.panels.refine.reviewer import Reviewer
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.widgets import boxed, column, label, row, scrolled
from bnstudio.gui.wording import described
from bnstudio.model.errors import BNStudioError
from bnstudio.model.project import Project
from bnstudio.model.wording import counted, signed_bits
from bnstudio.review.wording import listing, parents_edit
from bnstudio.workflow.explanations import Alternative, LinkExplanation, explain_pair, other_parents
from bnstudio.workflow.staleness import affects_review

INVITATION = (
    "Select one variable to see what other parents it could have. "
    "Select two, or an arc, to ask why they are linked or not."
)
OPEN_DIRECTIONS = (
    "Neither the data nor your knowledge fixes the direction of {}, marked with a question mark. Do not read "
    "those as causes. A rule or a tier can settle them."
)


class ExplainTab(QWidget):
    tried = Signal(str, object)
    """A variable, and the parents that the user wants to try for it."""

    def __init__(self, studio: Studio, reviewer: Reviewer) -> None:
        super().__init__()
        self._studio, self._reviewer, self._slot = studio, reviewer, studio.jobs.slot()
        self._subject: tuple[str, ...] = ()
        self._names: tuple[str, ...] = ()
        self.first, self.second = self._chooser("Variable"), self._chooser("Second variable")
        self.heading, self.answer = label(role="heading"), label()
        self.description = label(role="hint")
        self._list_hint = label("Other parents it could have (+ fits worse). Click to try.", "hint")
        self.list = CardList("Other parents")
        self._words = scrolled(boxed(column(self.heading, self.description, self.answer, None, spacing=4)))
        choosers = row(self.first, label("and", wrap=False), self.second)
        choosers.setStretch(0, 1)
        choosers.setStretch(2, 1)
        layout = column(choosers, self._words, self._list_hint, self.list)
        layout.setStretchFactor(self._words, 1)
        layout.setStretchFactor(self.list, 3)
        self.setLayout(layout)
        self.list.chosen.connect(self._try)
        studio.document.selection_changed.connect(self._ask)
        studio.document.changed.connect(self._follow)
        studio.analysis.changed.connect(lambda: self._describe_node() if self._subject else self._ask())
        reviewer.changed.connect(self._describe_node)

    def _chooser(self, name: str) -> QComboBox:
        box = QComboBox(minimumContentsLength=6)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setAccessibleName(name)
        box.activated.connect(self._choose)
        return box

    def _choose(self) -> None:
        self._subject = tuple(
            self._names[box.currentIndex() - 1] for box in (self.first, self.second) if box.currentIndex()
        )
        self._studio.document.select(self._subject)
        self._studio.canvas.reveal(self._subject)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._ask()

    def _follow(self, before: Project, after: Project) -> None:
        if affects_review(before, after):
            self._ask()

    def _ask(self) -> None:
        self._slot.cancel()
        if not self.isVisible():
            return
        document, engine = self._studio.document, self._studio.engine
        project, link = document.project, document.selected_link
        names = document.selection if link is None else {link.source, link.target}
        # Whichever was chosen first stays in the first box.
        ordered = sorted(names, key=lambda name: (name not in self._subject[:1], name))
        self._subject = subject = tuple(ordered) if len(names) <= 2 else ()
        self._show_subject(project)
        self._say("", "" if subject else INVITATION + self._about_directions())
        if len(subject) == 1:
            self._describe_node()
            self._slot.start(
                engine.job(project, partial(other_parents, project, subject[0])),
                self._show_alternatives,
                self._show_failure,
            )
        elif subject:
            self._slot.start(
                engine.job(project, lambda _: explain_pair(project, subject[0], subject[1])),
                self._show_link,
                self._show_failure,
            )

    def _about_directions(self) -> str:
        count = len(self._studio.analysis.figures.open_arcs)
        return f"\n\n{OPEN_DIRECTIONS.format(counted(count, 'arc'))}" if count else ""

    def _show_subject(self, project: Project) -> None:
        names = tuple(sorted(project.network.names, key=str.casefold))
        for place, (box, empty) in enumerate(
            ((self.first, "Choose a variable"), (self.second, "(no other)"))
        ):
            if names != self._names or not box.count():
                box.clear()
                box.addItems([empty, *names])
            box.setCurrentIndex(names.index(self._subject[place]) + 1 if place < len(self._subject) else 0)
        self._names = names

    def _say(self, heading: str, answer: str) -> None:
        self.heading.setText(heading)
        self.heading.setVisible(bool(heading))
        self.description.hide()
        self.answer.setText(answer)
        self.list.show_cards([])
        self.list.hide()
        self._list_hint.hide()

    def _describe_node(self) -> None:
        network, found = self._studio.document.project.network, self._reviewer.review
        if len(self._subject) != 1 or (name := self._subject[0]) not in network.parents:
            return
        parents = sorted(network.parents[name])
        self.heading.setText(
            f"{name} depends on {', '.join(parents)}" if parents else f"{name} has no parents"
        )
        self.heading.show()
        analysis = self._studio.analysis
        description = analysis.figures.descriptions.get(name, "") if analysis.current else ""
        self.description.setText(described(description))
        self.description.setVisible(bool(description))
        if found is not None and name not in found.unscored:
            remarks = [finding.sentence for finding in found.findings if finding.node == name]
            self.answer.setText("\n".join(remarks) or "Nothing about it stands out.")

    def _show_alternatives(self, found: tuple[Alternative, ...]) -> None:
        current = self._studio.document.project.network.parents[self._subject[0]]
        self.list.show_cards([_card(other, current) for other in found])
        self.list.setVisible(bool(found))
        self._list_hint.setVisible(bool(found))

    def _show_link(self, link: LinkExplanation) -> None:
        self._say(link.question, "\n\n".join(link.sentences))

    def _show_failure(self, error: BNStudioError) -> None:
        self.answer.setText(str(error))

    def _try(self, other: Alternative) -> None:
        if other.blocked:
            self._studio.notify(f"That is not possible: {other.blocked}.", "warning")
        else:
            self.tried.emit(self._subject[0], other.parents)


def _card(other: Alternative, current: tuple[str, ...]) -> Card:
    title, tip = parents_edit(current, other.parents), f"Parents: {listing(other.parents, 'none')}"
    if other.blocked:
        return Card(
            other,
            title,
            signed_bits(other.delta),
            "neutral",
            f"Not possible: {other.blocked}.",
            f"{title}\n{tip}",
            muted=True,
        )
    tone = delta_mark(other.delta).tone if other.delta < 0 else "neutral"
    return Card(other, title, signed_bits(other.delta), tone, tip, f"{title}\n{tip}")
