"""How well networks learned like this one predict cases that they have not seen."""

from typing import Any

from PySide6.QtWidgets import QSpinBox

from bnstudio.gui.canvas.overlay import NodeMark, Overlay
from bnstudio.gui.panels.shaded import Cell, Grid, ShadedTable
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.panels.trust.check import Check, Work
from bnstudio.gui.panels.variable_box import VariableBox
from bnstudio.gui.tables import VariableTable, ViewColumn
from bnstudio.gui.widgets import column, label, row
from bnstudio.gui.wording import tooltip
from bnstudio.model.project import Project
from bnstudio.model.wording import precise_figure
from bnstudio.workflow.scorers import required_dataset
from bnstudio.workflow.staleness import validation_out_of_date
from bnstudio.workflow.trust import FOLDS, MAX_FOLDS, Validation, validate_held_out

EXPLANATION = "Does it hold for new cases? This hides part of your table, learns from the rest, and checks."
FIT = "Held-out log-likelihood in bits per case. Closer to 0 is better."
CLEAR = 2  # Standard errors from which a gap between two fits is put into words as real.


COLUMNS = (
    ViewColumn("Fit (nearer 0 is better)", FIT),
    ViewColumn("Learned", f"Learned under your knowledge. {FIT}", 8, precise_figure),
    ViewColumn("Data alone", f"Learned without your knowledge. {FIT}", 10, precise_figure),
    ViewColumn("No arcs", f"Every variable on its own. {FIT}", 8, precise_figure),
)


class PredictionCheck(Check):
    def __init__(self, studio: Studio) -> None:
        super().__init__(studio, "Testing on unseen cases", "Test on unseen cases", EXPLANATION)
        self.found: tuple[Project, Validation] | None = None
        self.folds = QSpinBox(minimum=2, maximum=MAX_FOLDS, value=FOLDS)
        self.folds.setAccessibleName("Folds")
        self.folds.setToolTip(tooltip("The table is cut into this many parts, and each is hidden in turn."))
        self.summary, self.accuracy = label(), label()
        self.table = VariableTable("Held-out fit of each variable", COLUMNS, self.document)
        self.target = VariableBox("Variable to predict", self.document)
        self.target.currentIndexChanged.connect(self._show_target)
        self.matrix = ShadedTable("Confusion matrix: actual states down, predicted states across")
        chooser = row(
            label("Predict", "heading", False), self.target, label("from the others", "hint", False)
        )
        chooser.setStretch(1, 1)
        results = column(self.summary, self.table, chooser, self.accuracy, self.matrix)
        results.setStretchFactor(self.table, 4)
        results.setStretchFactor(self.matrix, 3)
        self.arrange([label("Folds", "hint", False), self.folds], results)

    def work(self) -> Work:
        folds = self.folds.value()
        return lambda project, monitor: validate_held_out(
            project, monitor, folds, required_dataset(project).names
        )

    def finish(self, project: Project, result: Any) -> None:
        self.found = project, result
        self.refresh()

    def forget(self) -> None:
        super().forget()
        self.found = None

    def present(self, project: Project) -> Overlay:
        self.results.setVisible(self.found is not None)
        self.explanation.setVisible(self.found is None)
        if self.found is None:
            self.banner.say("")
            return Overlay()
        then, found = self.found
        caveat = validation_out_of_date(then, project) or " ".join(found.warnings)
        self.banner.say("" if self.slot.running else caveat, "warning")
        self.summary.setText(_verdict(found, bool(then.active_knowledge.rules)))
        fits = (found.learned, found.without_knowledge, found.empty)
        variables = [variable for variable in then.network.variables if variable.name in found.states]
        lines = [(v.title, *(fit.nodes[v.name] for fit in fits), v.name) for v in variables]
        self.table.rows.set_rows([("All variables", *(fit.log_likelihood for fit in fits), ""), *lines])
        self.target.offer(variables)
        self._show_target()
        marks = {name: _mark(found, name) for name in found.states}
        return Overlay(marks, rules=False, note="Badges: unseen cases predicted correctly")

    def _show_target(self) -> None:
        if self.found is None or (target := self.target.variable) is None:
            return
        found = self.found[1]
        states, counts = found.states[target], found.learned.confusion[target]

        def cell(actual: int, place: int) -> Cell:
            if not place:
                return Cell(states[actual])
            cases, total = int(counts[actual, place - 1]), int(counts[actual].sum())
            tip = (
                f"Were {states[actual]}: {total:,} cases. Of those, predicted {states[place - 1]}: {cases:,}."
            )
            return Cell(f"{cases:,}", cases / max(1, total), "good" if place - 1 == actual else "bad", tip)

        self.matrix.present(
            Grid(len(states), [("Was ↓ predicted →", states)], states, cell), f"{counts.sum():,}"
        )
        self.accuracy.setText(_accuracy(found, target))


def _accuracy(found: Validation, name: str) -> str:
    learned, guess = found.learned.accuracy(name), found.empty.accuracy(name)
    return f"Right in {learned:.1%} of unseen cases. Always naming the commonest state gets {guess:.1%}."


def _mark(found: Validation, name: str) -> NodeMark:
    learned = found.learned.accuracy(name)
    better = learned >= found.empty.accuracy(name) + 0.01
    return NodeMark(f"{learned:.0%}", "good" if better else "neutral", tooltip=_accuracy(found, name))


def _verdict(found: Validation, has_knowledge: bool) -> str:
    gain, error = found.learned.gain_over(found.empty)
    if gain > CLEAR * error:
        words = f"The arcs help: each unseen case fits {precise_figure(gain)} bits better than with none."
    else:
        words = "The arcs do not clearly help to predict unseen cases."
    if not has_knowledge:
        return words
    gain, error = found.learned.gain_over(found.without_knowledge)
    if abs(gain) <= max(CLEAR * error, 0.0005):
        return f"{words} Your knowledge makes no clear difference to that."
    return (
        f"{words} Your knowledge {'gains' if gain > 0 else 'costs'} {precise_figure(abs(gain))} bits a case."
    )
