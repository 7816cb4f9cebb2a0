"""The mapping step: which column stands for which variable, and which value for which state."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from bnstudio.gui.panels.data.controls import Field, OptionBox, form
from bnstudio.gui.tables import RowsTable, ViewColumn
from bnstudio.gui.theme import Tone
from bnstudio.gui.widgets import boxed, clear, column, label, row, scrolled, set_tone
from bnstudio.model.preparation import Bins
from bnstudio.model.wording import counted
from bnstudio.preparation.columns.bins import format_cuts, parse_cuts
from bnstudio.preparation.columns.states import state_for
from bnstudio.preparation.matching import Matching

MOST_LABELS = 60
MATCHED, ABSENT = "Matched", "No column"


def _tone(status: str) -> Tone:
    return "good" if status == MATCHED else "neutral" if status == ABSENT else "warning"


class MappingPage(QWidget):
    changed = Signal(object)
    """A function from the present `Matching` to the next."""

    def __init__(self) -> None:
        super().__init__()
        self._matching: Matching | None = None
        self._name = ""
        self._order: list[str] = []
        columns = [ViewColumn("Variable"), ViewColumn("Column"), ViewColumn("", width=13, tone=_tone)]
        self.table = RowsTable("The network's variables", columns)
        self.table.setSelectionMode(RowsTable.SelectionMode.SingleSelection)
        self.table.selectionModel().selectionChanged.connect(self._choose)
        self._title, self._hint = label(role="heading"), label(role="hint")
        self.column = OptionBox("Column", self._set_column)
        self.cuts = Field("Cut points", self._set_cuts, "120; 140")
        self._form, self._labels = form({"Column": self.column, "Cut at": self.cuts}), QGridLayout()
        detail = column(self._title, self._form, self._hint, self._labels, None)
        detail.setContentsMargins(0, 0, 4, 0)
        layout = row(self.table, scrolled(boxed(detail)), spacing=14)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def present(self, matching: Matching) -> None:
        if self._matching is None or self._matching.profile is not matching.profile:
            # Those that need the user come first, and then stay where they are.
            self._order = sorted(
                matching.variables, key=lambda n: (n not in matching.unknown, n in matching.matched)
            )
            self._name = self._order[0]
        self._matching, rows, name = matching, [], self._name
        for variable in self._order:
            found, unknown = matching.matched.get(variable), len(matching.unknown.get(variable, ()))
            status = ABSENT if found is None else counted(unknown, "new state") if unknown else MATCHED
            rows.append((variable, found and found.plan.column, status))
        self.table.rows.set_rows(rows)
        self.table.selectRow([shown[0] for shown in self.table.rows.rows].index(name))
        self._present_variable()

    def _choose(self) -> None:
        if (selected := self.table.selected_rows()) and selected[0][0] != self._name:
            self._name = selected[0][0]
            self._present_variable()

    def _present_variable(self) -> None:
        matching, name = self._matching, self._name
        assert matching is not None
        found, states = matching.matched.get(name), matching.variables[name].states
        self._title.setText(name)
        headings = [*matching.spare, *matching.profile.cells]
        self.column.present(
            {None: "None in this table", **{h: h for h in headings}}, found and found.plan.column
        )
        self._form.setRowVisible(self.cuts, found is not None and found.plan.kind == "numbers")
        clear(self._labels)
        if found is None:
            self._hint.setText(
                "Without a column, this node and its children are greyed and left as they are."
            )
            return
        self.cuts.present(format_cuts(found.plan.bins.cuts or ()))
        unknown, counts = matching.unknown.get(name, {}), found.label_counts
        targets = dict(zip(found.labels, state_for(found.plan, found.labels), strict=True))
        labels = sorted((text for text in found.labels if counts[text]), key=lambda text: text not in unknown)
        more = f" The first {MOST_LABELS} are shown." * (len(labels) > MOST_LABELS)
        self._hint.setText(f"Each value in the table, and the state that it stands for.{more}")
        for place, text in enumerate(labels[:MOST_LABELS]):
            words = label(f"{text} ({counts[text]:,})")
            set_tone(words, "warning" if text in unknown else None)
            choices: dict[str | None, str] = {state: state for state in states}
            for new in dict.fromkeys((targets[text], text)):
                if new is not None and new not in choices:
                    choices[new] = f"Add as a new state “{new}”"
            choice = OptionBox(f"State for {text}", partial(self._set_state, text))
            choice.present({**choices, None: f"Drop {counted(counts[text], 'row')}"}, targets[text])
            self._labels.addWidget(words, place, 0)
            self._labels.addWidget(choice, place, 1)
        self._labels.setColumnStretch(0, 2)
        self._labels.setColumnStretch(1, 3)

    def _emit(self, change: Callable[[Matching, str], Matching]) -> None:
        name = self._name
        self.changed.emit(lambda matching: change(matching, name))

    def _set_column(self, heading: str | None) -> None:
        self._emit(lambda matching, name: matching.with_column(name, heading))

    def _set_state(self, text: str, state: str | None) -> None:
        self._emit(lambda matching, name: matching.with_label(name, text, state))

    def _set_cuts(self, text: str) -> None:
        def cut(matching: Matching, name: str) -> Matching:
            plan = matching.matched[name].plan
            return matching.with_plan(replace(plan, bins=Bins("own", cuts=parse_cuts(text))))

        self._emit(cut)
