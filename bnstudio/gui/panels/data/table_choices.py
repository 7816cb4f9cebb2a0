"""Choices about the whole table: what counts as missing, rows with gaps, and a column of counts."""

from PySide6.QtWidgets import QWidget

from bnstudio.gui.panels.data.changes import DataChanges
from bnstudio.gui.panels.data.controls import Field, OptionBox, split_markers
from bnstudio.gui.panels.data.overview import DataOverview
from bnstudio.gui.widgets import button, column, label, row
from bnstudio.model.preparation import MISSING
from bnstudio.model.wording import counted
from bnstudio.preparation.columns import edits


class TableChoices(QWidget):
    def __init__(self, changes: DataChanges) -> None:
        super().__init__()
        self._changes = changes
        self._gappy: list[str] = []
        self.markers = Field("Values that mean missing", self._set_markers)
        self.weights = OptionBox("Column of counts", self.set_weights)
        self._gaps = label(role="hint")
        self.drop = button("Drop them", lambda: self._set_gaps(True))
        self.keep = button("Keep all rows with gaps", lambda: self._set_gaps(False))
        sections = (
            (
                label("What counts as missing", "heading"),
                label(
                    "Empty cells, and these values in any column. Add your own codes, such as -99 or 999, "
                    "with commas between them.",
                    "hint",
                ),
                self.markers,
            ),
            (label("Rows with gaps", "heading"), self._gaps, row(self.drop, self.keep, None)),
            (
                label("Counts", "heading"),
                label(
                    "In a frequency table each row stands for many cases, and a column says how many.", "hint"
                ),
                self.weights,
            ),
        )
        self.setLayout(column(*(column(*parts, spacing=5) for parts in sections), None, spacing=20))

    def present(self, overview: DataOverview) -> None:
        data = overview.data
        self.markers.present(", ".join(data.preparation.markers))
        choices = {name: f"“{name}” holds the counts" for name in data.table.names}
        self.weights.present({None: "Each row is one case", **choices}, data.preparation.weights)
        self._gappy = [heading for heading, prepared in data.columns.items() if prepared.gap_count]
        rows, lost = data.dataset.rows, data.cases - data.dataset.rows
        words = "No row in use has a gap."
        if overview.incomplete:
            words = (
                f"{overview.incomplete:,} of {counted(rows, 'row')} have a gap somewhere. Without them "
                f"there would be {rows - overview.incomplete:,}. You can also decide column by column."
            )
        self._gaps.setText(words + f" {lost:,} have been dropped." * bool(lost))
        self.drop.setEnabled(0 < overview.incomplete < rows)
        self.keep.setEnabled(any(MISSING in plan.dropped for plan in data.preparation.columns))

    def set_weights(self, heading: str | None) -> None:
        self._changes.of_table("Choose the column of counts", weights=heading)

    def _set_markers(self, text: str) -> None:
        self._changes.of_table("Change what counts as missing", markers=split_markers(text))

    def _set_gaps(self, drop: bool) -> None:
        text = "Drop rows with gaps" if drop else "Keep rows with gaps"
        self._changes.of_columns(self._gappy, text, lambda current: edits.with_gaps_dropped(current, drop))
