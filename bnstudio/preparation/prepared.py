"""A table, how it was prepared, and the discrete cases that came of it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.data_table import DataTable
from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.preparation import Preparation
from bnstudio.model.variable import Variable
from bnstudio.model.wording import counted
from bnstudio.preparation.columns.counts import likely_counts
from bnstudio.preparation.columns.notes import REASONS, Note, column_notes
from bnstudio.preparation.columns.states import DROPPED, PreparedColumn, carry_out
from bnstudio.preparation.profile import TableProfile, decimal_votes, survey

_MOST_ROUTINE = 10
_SUMMARIES = {
    "bins": "Numbers were binned in {:,} columns",
    "gaps": "Missing cells form a state of their own in {:,} columns",
    "constant": "Nothing can be linked to {:,} columns that never vary",
}


@dataclass(frozen=True, eq=False)
class Prepared:
    """`preparation` has a finished plan for each of `columns`: all of the table's but that of the counts.

    `kept` marks the table's rows that are in the dataset, or is None if all are. `news` are notes on how
    this table differs from the network or the earlier table that it was matched to.
    """

    table: DataTable
    preparation: Preparation = field(repr=False)
    dataset: Dataset = field(repr=False)
    columns: Mapping[str, PreparedColumn] = field(repr=False)
    weights: NDArray[np.int64] | None = field(default=None, repr=False)
    kept: NDArray[np.bool_] | None = field(default=None, repr=False)
    news: tuple[Note, ...] = ()

    @cached_property
    def left_out(self) -> dict[str, str]:
        """The names of the columns that are not variables, each with the reason in words."""
        plans = (column.plan for column in self.columns.values())
        reasons = {plan.name: REASONS[plan.left_out] for plan in plans if plan.left_out}
        if self.preparation.weights is not None:
            reasons[self.preparation.weights] = "it holds the count of each row"
        return {name: reason for name, reason in reasons.items() if name not in self.dataset.index}

    @property
    def survey(self) -> TableProfile:
        cells = {name: column.cells for name, column in self.columns.items()}
        return TableProfile(self.table, self.preparation, cells, self.weights)

    @property
    def cases(self) -> int:
        """How many cases the table holds, before any are dropped."""
        return self.table.rows if self.weights is None else int(self.weights.sum())

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """Every decision that was made. `str(note)` is its sentence."""
        reading = [Note(remark.text, "reading", doubt=remark.doubt) for remark in self.table.reading.remarks]
        cells = [column.cells for column in self.columns.values() if column.plan.kind == "numbers"]
        decimal_known = len(decimal_votes(cells)) == 1
        own = [note for column in self.columns.values() for note in column_notes(column, decimal_known)]
        return (*reading, *self.news, *self._row_notes(), *own)

    def _row_notes(self) -> Iterator[Note]:
        if (name := self.preparation.weights) is not None:
            text = f"“{name}” gives the count of each row: {counted(self.cases, 'case')} in all."
            yield Note(text, "weights", name)
        elif (name := likely_counts(self.columns.values())) is not None:
            text = f"“{name}” looks like the count of each row (its weight), but was kept as a variable."
            yield Note(text, "counts", name, doubt="counts" not in self.columns[name].plan.accepted)
        if lost := self.cases - self.dataset.rows:
            yield Note(f"Dropped {lost:,} of {counted(self.cases, 'row')} in all.", "rows")

    @property
    def warnings(self) -> list[str]:
        """The notes for a terminal or a report: routine ones about many columns become one sentence."""
        routine = {topic: [note for note in self.notes if note.topic == topic] for topic in _SUMMARIES}
        many = {topic: notes for topic, notes in routine.items() if len(notes) > _MOST_ROUTINE}
        sentences = [note.text for note in self.notes if note.topic not in many]
        for topic, notes in many.items():
            columns = [self.columns[note.column] for note in notes]
            names = (f"“{c.plan.name}”" + f" ({c.gap_count:,})" * (topic == "gaps") for c in columns)
            sentences.append(f"{_SUMMARIES[topic].format(len(notes))}: {', '.join(names)}.")
        return sentences

    def rows_with_gaps(self, *headings: str) -> int:
        """How many of the cases that are used now would go if these columns' gaps were dropped."""
        rows = np.zeros(self.table.rows, dtype=np.bool_)
        for column in (self.columns[heading] for heading in headings):
            if column.gap_count:
                rows |= column.by_row(column.gaps, np.bool_)
        rows = rows if self.kept is None else rows & self.kept
        return int(rows.sum() if self.weights is None else self.weights[rows].sum())


def prepare(
    table: DataTable,
    preparation: Preparation | None = None,
    monitor: Monitor | None = None,
    previous: Prepared | None = None,
) -> Prepared:
    """Follow the plans, guessing those that are lacking. Work done for `previous` is not done again."""
    preparation, monitor = preparation or Preparation(reading=table.reading.chosen), monitor or Monitor()
    return follow_plans(
        survey(table, preparation, monitor, previous.survey if previous else None), monitor, previous
    )


def follow_plans(surveyed: TableProfile, monitor: Monitor, previous: Prepared | None = None) -> Prepared:
    preparation, weights, columns = surveyed.preparation, surveyed.weights, {}
    for place, (name, cells) in enumerate(surveyed.cells.items()):
        monitor.step(0.5 + 0.3 * place / len(surveyed.cells), "Preparing the columns")
        given = cells, preparation.plans[name], preparation.markers
        done = previous.columns.get(name) if previous else None
        columns[name] = done if done and (done.cells, done.plan, done.markers) == given else carry_out(*given)
    plans = [column.plan for column in columns.values()]
    used = [column for column in columns.values() if not column.plan.left_out]
    if not used:
        reasons = "".join(f" “{p.name}” is left out: {REASONS[p.left_out or 'choice']}." for p in plans[:3])
        raise BNStudioError(f"No column is left to learn from.{reasons}")
    kept = _kept_rows(used, weights)
    dataset = _dataset(used, weights, kept, monitor)
    if previous and np.array_equal(dataset.codes, previous.dataset.codes):
        dataset = replace(dataset, codes=previous.dataset.codes)  # Undo keeps every version: share the cells.
    return Prepared(surveyed.table, preparation.with_plans(*plans), dataset, columns, weights, kept)


def _kept_rows(columns: list[PreparedColumn], weights: NDArray[np.int64] | None) -> NDArray[np.bool_] | None:
    kept = None if weights is None or weights.all() else weights > 0
    for column in columns:
        stays = column.state_of[column.label_of] != DROPPED
        if not stays.all():
            rows = column.by_row(stays, np.bool_)
            kept = rows if kept is None else kept & rows
            if not kept.any():
                raise BNStudioError(f"No rows would be left once those for “{column.plan.name}” are dropped.")
    return kept


def _dataset(
    columns: list[PreparedColumn],
    weights: NDArray[np.int64] | None,
    kept: NDArray[np.bool_] | None,
    monitor: Monitor,
) -> Dataset:
    records = len(columns[0].cells.column.codes) if kept is None else int(kept.sum())
    codes = np.empty((len(columns), records), dtype=np.uint8)
    variables = []
    for place, column in enumerate(columns):
        monitor.step(0.8 + 0.2 * place / len(columns), "Putting the cases together")
        states = column.plan.states
        cases = column.by_row(column.state_of[column.label_of].clip(0), np.uint8)
        codes[place] = cases if kept is None else cases[kept]
        if kept is not None and not column.plan.declared:  # Dropped rows may take a whole state with them.
            seen = np.bincount(codes[place], minlength=len(states)) > 0
            codes[place] = (np.cumsum(seen) - 1)[codes[place]]
            states = tuple(state for state, found in zip(states, seen, strict=True) if found)
        variables.append(Variable(column.plan.name, states))
    return Dataset(tuple(variables), codes, weights if weights is None or kept is None else weights[kept])
