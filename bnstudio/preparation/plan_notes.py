"""What the plans did to a whole table, in words."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from bnstudio.model.note import Note
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.model.wording import counted
from bnstudio.preparation.columns.counts import likely_counts
from bnstudio.preparation.columns.notes import column_notes
from bnstudio.preparation.profile import TableProfile, decimal_votes


@dataclass(frozen=True, eq=False)
class PlanNotes:
    """Worked out as they are read: that takes a pass over all values, which opening a project can spare."""

    profile: TableProfile
    columns: Mapping[str, PreparedColumn]
    cases_kept: int

    def __iter__(self) -> Iterator[Note]:
        yield from self._row_notes()
        cells = [column.cells for column in self.columns.values() if column.plan.kind == "numbers"]
        decimal_known = len(decimal_votes(cells)) == 1
        for column in self.columns.values():
            yield from column_notes(column, decimal_known)

    def _row_notes(self) -> Iterator[Note]:
        cases = self.profile.table.cases(self.profile.weights)
        if (name := self.profile.preparation.weights) is not None:
            text = f"“{name}” gives the count of each row: {counted(cases, 'case')} in all."
            yield Note(text, "weights", name)
        elif (name := likely_counts(self.columns.values())) is not None:
            text = f"“{name}” looks like the count of each row (its weight), but was kept as a variable."
            yield Note(text, "counts", name, doubt="counts" not in self.columns[name].plan.accepted)
        if lost := cases - self.cases_kept:
            yield Note(f"Dropped {lost:,} of {counted(cases, 'row')} in all.", "rows")
