"""A table, how it was prepared, and the discrete cases that came of it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.data_table import DataTable
from bnstudio.model.dataset import Dataset
from bnstudio.model.note import Note
from bnstudio.model.preparation import REASONS, Preparation
from bnstudio.model.prepared_column import PreparedColumn

_MOST_ROUTINE = 10
_SUMMARIES = {
    "bins": "Numbers were binned in {:,} columns",
    "gaps": "Missing cells form a state of their own in {:,} columns",
    "constant": "Nothing can be linked to {:,} columns that never vary",
}


@dataclass(frozen=True, eq=False)
class Prepared:
    """`preparation` has a finished plan for each of `columns`: all of the table's but that of the counts.

    `plan_notes` say what the plans did; they are not read until `notes` or `warnings` is. `kept` marks the
    table's rows that are in the dataset, or is None if all are. `news` are notes on how this table differs
    from the network or the earlier table that it was matched to.
    """

    table: DataTable
    preparation: Preparation = field(repr=False)
    dataset: Dataset = field(repr=False)
    columns: Mapping[str, PreparedColumn] = field(repr=False)
    plan_notes: Iterable[Note] = field(repr=False)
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
    def cases(self) -> int:
        """How many cases the table holds, before any are dropped."""
        return self.table.cases(self.weights)

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """Every decision that was made. `str(note)` is its sentence."""
        reading = [Note(remark.text, "reading", doubt=remark.doubt) for remark in self.table.reading.remarks]
        return (*reading, *self.news, *self.plan_notes)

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
