"""Everything about one column that the user can change."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QRadioButton, QWidget

from bnstudio.gui.panels.data.changes import DataChanges
from bnstudio.gui.panels.data.controls import Field, Number, OptionBox, form, split_markers
from bnstudio.gui.panels.data.histogram import Histogram
from bnstudio.gui.panels.data.kind_hint import kind_hint
from bnstudio.gui.panels.data.note_list import NoteList
from bnstudio.gui.panels.data.overview import DataOverview, Outline
from bnstudio.gui.panels.data.state_list import StateList
from bnstudio.gui.widgets import boxed, button, column, label, row
from bnstudio.gui.wording import tooltip
from bnstudio.model.errors import BNStudioError
from bnstudio.model.limits import MAX_STATES
from bnstudio.model.preparation import MISSING, Bins, ColumnPlan, Cut, Kind, Method
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.model.quantity import KIND_NAMES, VariableKind
from bnstudio.model.wording import counted
from bnstudio.preparation.columns import edits
from bnstudio.preparation.columns.bins import format_cuts, parse_cuts
from bnstudio.workflow.data_changes import ColumnChange

READINGS = {
    "categories": "A state for each value",
    "numbers": "Numbers, put in bins",
    "dates": "Dates, put in periods",
}
METHODS = {"quantile": "Equally many cases", "width": "Equal width", "own": "My own cut points"}
PERIODS = {
    **{period: period.capitalize() for period in ("day", "month", "quarter", "year", "decade")},
    "weekday": "Day of the week",
    "month of year": "Month of the year",
}
ORDERS = {True: "1 February (day first)", False: "2 January (month first)"}
_SHOWN_BY_CONTROLS = ("bins", "gaps", "dates", "day and month")


class ColumnEditor(QWidget):
    def __init__(self, changes: DataChanges) -> None:
        super().__init__()
        self._changes, self._heading = changes, ""
        self.name, self.kind = Field("Name", self._rename), OptionBox("Kind", self._set_kind)
        self.kind_hint, self.reading = label(role="hint"), OptionBox("Read as", self._set_reading)
        self.sort_states = button("List the states in this order", self._sort_states)
        self.histogram, self.method = Histogram(), OptionBox("How to bin", self._set_method)
        self.histogram.cuts_changed.connect(self._set_cuts)
        self.count = Number("Number of bins", 2, MAX_STATES - 1, self._set_count)
        self.cuts = Field("Cut points", self._type_cuts, "120; 140")
        self.cuts.setToolTip(
            tooltip("A value on a cut point goes to the bin above. Write >140 to keep it below.")
        )
        self.period = OptionBox("Period", lambda period: self._set_dates(period=period))
        self.order = OptionBox("Order of day and month", lambda first: self._set_dates(day_first=first))
        self.states, self.notes = StateList(self._change), NoteList(changes, lambda _: ())
        self.keep_gaps = QRadioButton("Keep them, as a state of their own")
        self.drop_gaps = QRadioButton("Drop those rows")
        self.keep_gaps.clicked.connect(lambda: self._set_gaps(False))
        self.drop_gaps.clicked.connect(lambda: self._set_gaps(True))
        self.markers = Field("Values that mean missing in this column", self._set_markers, "-99, 999")
        self._gap_title = label(role="heading")
        bins = row(self.count, self.method)
        bins.setStretch(1, 1)
        self._numbers = boxed(column(self.histogram, form({"Bins": bins, "Cut at": self.cuts}), spacing=4))
        self._dates = boxed(form({"Group by": self.period, "1/2/2024 is": self.order}))
        self._gap_choice = boxed(column(self.keep_gaps, self.drop_gaps, spacing=2))
        gaps = column(self._gap_title, self._gap_choice, form({"Also missing": self.markers}), spacing=4)
        self._used = boxed(column(self._numbers, self._dates, self.states, gaps))
        self._form = form({"Name": self.name, "Read as": self.reading, "Kind": self.kind})
        top = column(self._form, self.kind_hint, spacing=4)
        top.addWidget(self.sort_states, alignment=Qt.AlignmentFlag.AlignLeft)
        layout = column(top, self.notes, self._used, None)
        layout.setContentsMargins(0, 0, 4, 0)
        self.setLayout(layout)

    def present(self, overview: DataOverview, heading: str, adaptive: bool) -> None:
        prepared = overview.data.columns[heading]
        plan, self._heading = prepared.plan, heading
        self.name.present(plan.name)
        self.name.setToolTip(tooltip(f"The heading in the table is “{heading}”."))
        self._present_kind(prepared, overview.outlines[heading], adaptive)
        self.notes.present(
            [n for n in overview.notes.get(heading, ()) if n.doubt or n.topic not in _SHOWN_BY_CONTROLS]
        )
        self._used.setVisible(not plan.left_out)
        self._numbers.setVisible(plan.kind == "numbers")
        self._dates.setVisible(plan.kind == "dates")
        if plan.left_out:
            return
        cuts = plan.bins.cuts or ()
        self.histogram.present(overview.outlines[heading], cuts)
        self.method.present(METHODS, plan.bins.method)
        self.count.present(len(cuts) + 1 if plan.bins.method == "own" else plan.bins.count)
        self.cuts.present(format_cuts(cuts))
        self.period.present(PERIODS, plan.period)
        self.order.present(ORDERS, plan.day_first)
        self.states.present(prepared)
        self._present_gaps(overview, prepared)

    def _present_kind(self, prepared: PreparedColumn, outline: Outline, adaptive: bool) -> None:
        plan = prepared.plan
        self.reading.present(READINGS, plan.kind)
        self._form.setRowVisible(self.reading, outline.has_digits or plan.kind != "categories")
        self._form.setRowVisible(self.kind, not plan.left_out)
        self.kind_hint.setVisible(not plan.left_out)
        self.sort_states.setVisible(not prepared.is_listed_low_to_high)
        if not plan.left_out:
            measurable = outline.measurable or plan.variable_kind == "measurement"
            kinds = {kind: words for kind, words in KIND_NAMES.items() if measurable or kind != "measurement"}
            self.kind.present(kinds, plan.variable_kind)
            self.kind_hint.setText(kind_hint(prepared, adaptive))

    def _present_gaps(self, overview: DataOverview, prepared: PreparedColumn) -> None:
        gaps, dropped = prepared.gap_count, MISSING in prepared.plan.dropped
        self._gap_title.setText(counted(gaps, "missing cell") if gaps else "No missing cells")
        self._gap_choice.setVisible(bool(gaps))
        (self.drop_gaps if dropped else self.keep_gaps).setChecked(True)
        lost, rows = overview.data.rows_with_gaps(self._heading), overview.data.dataset.rows
        self.drop_gaps.setText("Drop those rows" + f" (loses {lost:,} of {rows:,})" * (not dropped))
        self.markers.present(", ".join(prepared.plan.markers))

    def _change(self, text: str, change: ColumnChange) -> None:
        self._changes.of_column(self._heading, text, change)

    def _rename(self, name: str) -> None:
        def renamed(current: PreparedColumn) -> ColumnPlan:
            return edits.changed(current, name=name.strip())

        self._change("Rename a variable", renamed)

    def _set_kind(self, kind: VariableKind) -> None:
        self._change("Change a column's kind", lambda current: edits.with_variable_kind(current, kind))

    def _sort_states(self) -> None:
        self._change("Reorder states", edits.in_scale_order)

    def _set_reading(self, kind: Kind) -> None:
        self._change(f"Read a column as {kind}", lambda current: edits.with_kind(current, kind))

    def _set_method(self, method: Method) -> None:
        def rebinned(current: PreparedColumn) -> ColumnPlan:
            bins = current.plan.bins
            count = max(2, len(bins.cuts or ()) + 1) if bins.method == "own" else bins.count
            return edits.with_bins(current, Bins(method, count, bins.cuts if method == "own" else None))

        self._change("Change the bins", rebinned)

    def _set_count(self, count: int) -> None:
        def rebinned(current: PreparedColumn) -> ColumnPlan:
            method = current.plan.bins.method
            return edits.with_bins(current, Bins("quantile" if method == "own" else method, count))

        self._change("Change the number of bins", rebinned)

    def _set_cuts(self, cuts: tuple[Cut, ...]) -> None:
        self._change("Move cut points", lambda current: edits.with_bins(current, Bins("own", cuts=cuts)))

    def _type_cuts(self, text: str) -> None:
        def rebinned(current: PreparedColumn) -> ColumnPlan:
            if not (cuts := parse_cuts(text)):
                raise BNStudioError("Type at least one cut point, such as 140.")
            return edits.with_bins(current, replace(current.plan.bins, method="own", cuts=cuts))

        self._change("Set cut points", rebinned)

    def _set_dates(self, **changes: Any) -> None:
        self._change("Change the periods", lambda current: edits.with_period(current, **changes))

    def _set_gaps(self, drop: bool) -> None:
        text = "Drop rows with gaps" if drop else "Keep rows with gaps"
        self._change(text, lambda current: edits.with_gaps_dropped(current, drop))

    def _set_markers(self, text: str) -> None:
        def marked(current: PreparedColumn) -> ColumnPlan:
            usual = [marker for marker in current.markers if marker not in current.plan.not_markers]
            return edits.with_markers(current, [*usual, *split_markers(text)])

        self._change("Change what counts as missing", marked)
