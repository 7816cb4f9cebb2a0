"""The findings so far, and every probability in a table that can be worked from the keyboard."""

from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QButtonGroup, QRadioButton, QWidget

from bnstudio.gui.canvas.node_item import percent
from bnstudio.gui.panels.ask.marks import badge
from bnstudio.gui.panels.ask.session import Findings, Reply, Session
from bnstudio.gui.panels.step import Studio
from bnstudio.gui.tables import RowsTable, ViewColumn
from bnstudio.gui.widgets import boxed, button, clear, column, label, row, scrolled, set_tone, tool_button
from bnstudio.gui.wording import tooltip

MOST_FINDINGS_SHOWN = 3
VISIBLE_CHANGE = 0.0005


def points(change: float) -> str:
    return f"{'▲' if change > 0 else '▼'} {100 * abs(change):.1f}" if abs(change) >= VISIBLE_CHANGE else ""


COLUMNS = (
    ViewColumn("Variable"),
    ViewColumn("State", width=9),
    ViewColumn("Typical", "The chance without any finding", 7, percent),
    ViewColumn("Now", "The chance given your findings", 7, percent),
    ViewColumn("Last step", "Percentage points that your last change of findings moved it", 8, points),
)
MODES = (
    ("I observe it", "You learn this about a case. It tells you about its causes as well as its effects."),
    ("I intervene", "You make it happen, as with a treatment. Only its effects can change."),
)


class Answers(QWidget):
    def __init__(self, studio: Studio, session: Session) -> None:
        super().__init__()
        self._studio, self._session = studio, session
        self._listed: Findings | None = None
        self.summary = label()
        self.table = RowsTable("Probability of each state. Press Enter to choose a state.", COLUMNS)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.doubleClicked.connect(self._toggle)
        for key in ("Return", "Enter", "Space"):
            shortcut = QShortcut(
                QKeySequence(key), self.table, lambda: self._toggle(self.table.currentIndex())
            )
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.table.selectionModel().selectionChanged.connect(self._lead)
        layout = column(self._modes(), self._findings_card(), self.summary, self.table)
        layout.setStretch(3, 1)
        self.setLayout(layout)
        session.changed.connect(self._refresh)
        studio.document.selection_changed.connect(self._follow)
        self._refresh()

    def _modes(self) -> QWidget:
        self.modes = QButtonGroup(self)
        for number, (words, meaning) in enumerate(MODES):
            choice = QRadioButton(words)
            choice.setChecked(not number)
            choice.setToolTip(tooltip(meaning))
            self.modes.addButton(choice, number)
        self.modes.idToggled.connect(self._set_mode)
        return boxed(row(label("A click means", "hint", False), *self.modes.buttons(), None, spacing=10))

    def _findings_card(self) -> QWidget:
        self._lines = column(spacing=0)
        self._list = scrolled(content := boxed(self._lines))
        for widget in (self._list.viewport(), content):
            widget.setAutoFillBackground(False)
        self._clear = button("Clear all", partial(self._session.ask, {}))
        layout = row(self._list, column(self._clear, None), margin=8)
        return boxed(layout, "card")

    def _set_mode(self) -> None:
        self._session.intervening = bool(self.modes.checkedId())

    def _toggle(self, index: QModelIndex) -> None:
        if index.isValid():
            self._session.toggle(*self.table.rows.rows[index.row()][-1])

    def _lead(self) -> None:
        if self.table.hasFocus() and (names := [line[-1][0] for line in self.table.selected_rows()]):
            self._studio.document.select(names)
            self._studio.canvas.reveal(names)

    def _follow(self) -> None:
        selection = self._studio.document.selection
        if selection.isdisjoint(line[-1][0] for line in self.table.selected_rows()):
            self.table.clearSelection()
            places = [place for place, line in enumerate(self.table.rows.rows) if line[-1][0] in selection]
            if len(selection) == 1 and places:
                self.table.scrollTo(self.table.rows.index(places[-1], 0))
                self.table.selectRow(places[0])

    def _refresh(self) -> None:
        reply = self._session.reply
        self._list_findings(reply)
        self.summary.setText(_summary(reply))
        self.summary.setVisible(bool(self.summary.text()))
        self._fill_table(reply)

    def _list_findings(self, reply: Reply) -> None:
        findings = {} if reply.answer is None else reply.findings
        if findings == self._listed:
            return
        self._listed = findings
        clear(self._lines)
        for name, finding in reversed(list(findings.items())):
            title, (words, tone) = reply.network.variable(name).title, badge(finding)
            kind, text = (
                label(words.capitalize(), "heading", False),
                label(f"{title} = {finding.state}", wrap=False),
            )
            set_tone(kind, tone)
            text.setMinimumWidth(40)
            text.setToolTip(tooltip(text.text()))
            line = row(
                kind, text, tool_button("close", f"Take back {title}", partial(self._session.take_back, name))
            )
            line.setStretch(1, 1)
            self._lines.addLayout(line)
        if not findings:
            self._lines.addWidget(label("No findings yet, so the bars describe a typical case.", "hint"))
        self._clear.setVisible(bool(findings))
        height = self._clear.sizeHint().height()
        self._list.setFixedHeight(height * min(max(1, len(findings)), MOST_FINDINGS_SHOWN))

    def _fill_table(self, reply: Reply) -> None:
        lines = []
        if reply.answer is not None and reply.prior is not None:
            for variable in sorted(reply.network.variables, key=lambda variable: variable.title.casefold()):
                name = variable.name
                for state, share in reply.answer.marginals[name].items():
                    first = reply.prior.marginals[name][state]
                    lines.append(
                        (variable.title, state, first, share, reply.change(name, state), (name, state))
                    )
        current = [line[-1] for line in self.table.selected_rows()]
        scrolled_to = self.table.verticalScrollBar().value()
        self.table.rows.set_rows(lines)
        for place, line in enumerate(self.table.rows.rows):
            if line[-1] in current:
                self.table.selectRow(place)
        self.table.verticalScrollBar().setValue(scrolled_to)


def _summary(reply: Reply) -> str:
    if reply.answer is None or reply.before is None or not reply.findings:
        return ""
    free = [variable for variable in reply.network.variables if variable.name not in reply.findings]
    moves = [(reply.change(v.name, state), v.name, state) for v in free for state in v.states]
    change, name, state = max(moves, default=(0.0, "", ""))
    if change < max(VISIBLE_CHANGE, reply.answer.margin):
        return "That changed no other variable noticeably."
    before, now = (percent(answer.marginals[name][state]) for answer in (reply.before, reply.answer))
    return f"Biggest rise: {reply.network.variable(name).title} = {state}, from {before} to {now}."
