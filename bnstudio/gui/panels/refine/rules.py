"""What each of the expert's rules costs."""

from functools import partial

from PySide6.QtWidgets import QWidget

from bnstudio.gui.job_bar import JobBar
from bnstudio.gui.panels.refine.cards import Card, CardList
from bnstudio.gui.panels.refine.reviewer import Reviewer
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.widgets import button, column, label, row
from bnstudio.model.project import Project
from bnstudio.model.rules import PAIR_KINDS, Rule
from bnstudio.model.wording import bits_text, counted
from bnstudio.workflow.edits import remove_rules
from bnstudio.workflow.explanations import RuleCost, dearest_first, price_rules
from bnstudio.workflow.staleness import affects_review

HINT = "A rule costs the bits that the network would save without it. A costly rule can still be right."
NO_RULES = "You have given no rules. Those you add in the Knowledge step are priced here."


class RulesTab(QWidget):
    def __init__(self, studio: Studio, reviewer: Reviewer) -> None:
        super().__init__()
        self._studio, self._reviewer, self._slot = studio, reviewer, studio.jobs.slot("Pricing rules")
        self._searched: dict[Rule, RuleCost] = {}
        self._verdict, self.list = label(), CardList("Rules and their costs", several=True)
        self._search = button(
            "", self._search_fully, tip="Learn the whole network again without each rule in turn"
        )
        self._drop = button("Drop rule", self._drop_selected)
        layout = column(
            self._verdict,
            label(HINT, "hint"),
            self.list,
            JobBar(self._slot),
            row(self._search, None, self._drop),
            None,
        )
        layout.setStretchFactor(self.list, 1000)
        self.setLayout(layout)
        self.list.picked.connect(self._pick)
        reviewer.changed.connect(self._refresh)
        self._slot.running_changed.connect(self._refresh_buttons)
        studio.document.changed.connect(self._follow)
        self._refresh()

    def _follow(self, before: Project, after: Project) -> None:
        if affects_review(before, after):
            self._slot.cancel()
            self._searched = {}

    def _refresh(self) -> None:
        found, project = self._reviewer.review, self._studio.document.project
        costs = dearest_first(self._searched.get(c.rule, c) for c in (found.rule_costs if found else ()))
        selected = set(self.list.selected_keys())
        self.list.show_cards([_card(cost) for cost in costs])
        self.list.select_where(selected.__contains__)
        costly = sum(bool(cost.bits) for cost in costs)
        if not project.active_knowledge.rules:
            verdict = NO_RULES
        elif not costs:
            verdict = (
                "Attach a table to price your rules." if project.dataset is None else "Pricing your rules…"
            )
        else:
            verdict = f"The data disagree with {costly or 'none'} of your {counted(len(costs), 'rule')}."
        self._verdict.setText(verdict)
        for part in (self.list, self._search, self._drop):
            part.setVisible(bool(costs))
        self._refresh_buttons()

    def _refresh_buttons(self) -> None:
        count = len(self.list.selectedIndexes())
        self._search.setText(f"Full search for {counted(count, 'rule') if count else 'all'}")
        self._search.setEnabled(not self._slot.running)
        self._drop.setEnabled(count > 0)

    def _pick(self) -> None:
        rules = [rule for rule in self.list.selected_keys() if rule.kind != "within"]
        names = {rule.source for rule in rules} | {rule.target for rule in rules if rule.kind in PAIR_KINDS}
        self._studio.document.select(names)
        self._studio.canvas.reveal(names)
        self._refresh_buttons()

    def _search_fully(self) -> None:
        project, rules = self._studio.document.project, self.list.selected_keys() or None
        work = partial(price_rules, project, full_search=True, rules=rules)
        self._slot.start(self._studio.engine.job(project, work), self._show_searched)

    def _show_searched(self, costs: tuple[RuleCost, ...]) -> None:
        self._searched |= {cost.rule: cost for cost in costs}
        self._refresh()

    def _drop_selected(self) -> None:
        rules = self.list.selected_keys()
        document, words = self._studio.document, f"Drop {counted(len(rules), 'rule')}"
        if document.edit(words, lambda project: remove_rules(project, *rules)):
            self._studio.notify(
                "Dropped. Refine or learn again to see what changes.",
                "accent",
                ("Undo", document.undo_stack.undo),
            )


def _card(cost: RuleCost) -> Card:
    text = cost.basis.capitalize() + (f". Without it, {cost.change}." if cost.change else ".")
    tag = "" if cost.bits is None else bits_text(cost.bits) if cost.bits else "free"
    return Card(cost.rule, str(cost.rule), tag, "warning" if cost.bits else "neutral", text, cost.sentence)
