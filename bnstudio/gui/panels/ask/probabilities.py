"""One variable's probability table, with the cases behind each row, the smoothing, and refitting."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from bnstudio.gui.canvas.node_item import percent
from bnstudio.gui.panels.ask.session import Reply, Session
from bnstudio.gui.panels.shaded import Cell, Grid, ShadedTable
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.panels.variable_box import VariableBox
from bnstudio.gui.widgets import boxed, button, column, label, row
from bnstudio.gui.wording import described, tooltip
from bnstudio.model.project import Project
from bnstudio.model.wording import counted, listed
from bnstudio.workflow.figures import described_node
from bnstudio.workflow.probabilities import cases_by_row, refit, refittable

SMOOTHING = (
    "Imaginary cases that are added to the table, so that what was never seen is not called impossible. "
    "With 0, a table that is counted holds the plain shares in your data."
)


class Probabilities(QWidget):
    def __init__(self, studio: Studio, session: Session) -> None:
        super().__init__()
        self._document, self._session = studio.document, session
        self._slot, self._shown = studio.jobs.slot(), (object(), "")
        self.variable = VariableBox("Variable whose table is shown", studio.document)
        self.table, self.about = ShadedTable("Probability table"), label(role="hint")
        self.smoothing = QDoubleSpinBox(decimals=2, maximum=1000, singleStep=0.5)
        self.smoothing.setKeyboardTracking(False)
        self.smoothing.setAccessibleName("Smoothing")
        self.smoothing.setToolTip(tooltip(SMOOTHING))
        self.smoothing.valueChanged.connect(self._smooth)
        self._smoothing_row = boxed(
            row(
                label("Smoothing", wrap=False),
                self.smoothing,
                label("extra cases a row", "hint", False),
                None,
            )
        )
        tip = "Replace the probabilities that came with the network by those of your data"
        self._refit = button("Refit this table", lambda: self.refit([self.variable.variable or ""]), tip=tip)
        self._refit_all = button(
            "Refit all tables", lambda: self.refit(refittable(self._document.project)), tip=tip
        )
        chooser = row(label("Table of", wrap=False), self.variable)
        chooser.setStretch(1, 1)
        refits = row(self._refit, self._refit_all, None)
        self.setLayout(column(chooser, self.about, self.table, self._smoothing_row, refits))
        self.variable.currentIndexChanged.connect(self._refresh)
        session.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def refit(self, names: Collection[str]) -> None:
        self._document.edit("Refit probabilities", lambda project: refit(project, names))

    def _smooth(self, cases: float) -> None:
        def change(project: Project) -> Project:
            return replace(project, settings=replace(project.settings, smoothing=cases))

        self._document.edit("Change the smoothing", change, merge="smoothing")

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        reply, project = self._session.reply, self._document.project
        self.variable.offer(project.network.variables)
        name, stale = self.variable.variable, refittable(project)
        with QSignalBlocker(self.smoothing):
            self.smoothing.setValue(project.settings.smoothing)
        self._smoothing_row.setVisible(project.dataset is not None)
        self._refit.setVisible(bool(stale))
        self._refit.setEnabled(name in stale)
        self._refit_all.setVisible(bool(stale))
        if self._shown == (wanted := (reply.network, name or "")):
            return
        self._shown = wanted
        if name is None or name not in reply.network.tables:
            self._slot.cancel()
            self._present((Grid(), "This variable has no probabilities yet." * bool(reply.network.names)))
        else:
            self._slot.start(lambda _: _describe(reply, name), self._present)

    def _present(self, found: tuple[Grid, str]) -> None:
        self.table.present(found[0], ">99.9%")
        self.about.setText(found[1])


def _describe(reply: Reply, name: str) -> tuple[Grid, str]:
    network = reply.network
    table, states = network.tables[name], network.variable(name).states
    parents = [network.variable(parent) for parent in network.parents[name]]
    rows, fitted = table.size // len(states), name not in reply.project.network.tables
    cases = cases_by_row(reply.project, network, name)
    node = described_node(reply.project, name) if fitted else None

    def cell(line: int, place: int) -> Cell:
        given = np.unravel_index(line, table.shape[:-1])
        if place < len(parents):
            return Cell(parents[place].states[given[place]])
        unseen = cases is not None and not cases[line]
        if (state := place - len(parents)) < len(states):
            share = float(table[given][state])
            if unseen and fitted:
                guess = "Estimated from the other cases" if np.ptp(table[given]) else "An even guess"
                return Cell(percent(share), tone="neutral", tip=f"{guess}: no case has this combination.")
            return Cell(percent(share), share, tip=f"{share:.6g}")
        assert cases is not None
        return Cell("none", tone="warning") if unseen else Cell(f"{cases[line]:,}")

    labels = [(parent.title, parent.states) for parent in parents]
    grid = Grid(rows, labels, [*states, *([] if cases is None else ["Cases"])], cell)
    given = f", given {listed([parent.title for parent in parents])}" if parents else ""
    source = "Counted in your data." if fitted else "As the network came."
    if node is not None:
        source = f"Fitted to your data. {described(node.description)}"
    words = f"The chance of each state{given}. {source}"
    if cases is not None and (empty := int((cases == 0).sum())):
        words += f" No case is behind {empty:,} of its {counted(rows, 'row')}."
    return grid, words
