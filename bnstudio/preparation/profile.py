"""A first look at a table: each column's values, and a plan for every column that lacks one."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.data_table import DataTable
from bnstudio.model.monitor import Monitor
from bnstudio.model.preparation import ColumnPlan, Preparation
from bnstudio.model.prepared_column import ColumnProfile
from bnstudio.preparation.columns.cells import decimal_votes_of, profile_column
from bnstudio.preparation.columns.counts import row_counts
from bnstudio.preparation.columns.guess import guess_day_first, guess_decimal, guess_plan


@dataclass(frozen=True, eq=False)
class TableProfile:
    """`cells` has every column but that of the counts, which `weights` holds for each row."""

    table: DataTable
    preparation: Preparation
    cells: Mapping[str, ColumnProfile]
    weights: NDArray[np.int64] | None

    def in_own_locale(self) -> "TableProfile":
        """For plans made on another export, which may have used another decimal mark or order of dates."""
        table_votes = decimal_votes(self.cells.values())
        plans = (
            _localised(self.preparation.plans[name], own, table_votes) for name, own in self.cells.items()
        )
        return replace(self, preparation=self.preparation.with_plans(*plans))


def _localised(plan: ColumnPlan, cells: ColumnProfile, table_votes: Counter[str]) -> ColumnPlan:
    if plan.kind == "dates":
        return replace(plan, day_first=guess_day_first(cells, plan.day_first))
    votes = decimal_votes_of(cells) or (Counter() if plan.edited else table_votes)
    decimal = guess_decimal(votes, plan.decimal)
    return plan if decimal == plan.decimal else replace(plan, decimal=decimal)


def profile_table(
    table: DataTable, preparation: Preparation, monitor: Monitor, earlier: TableProfile | None = None
) -> TableProfile:
    if earlier and earlier.table is table and earlier.preparation.weights == preparation.weights:
        cells, weights = dict(earlier.cells), earlier.weights
    else:
        cells, weights = {}, row_counts(table, preparation.weights)
        for place, column in enumerate(table.columns):
            monitor.step(0.2 * place / len(table.columns), "Counting values")
            if column.name != preparation.weights:
                cells[column.name] = profile_column(column, weights)
    unplanned = [own for name, own in cells.items() if name not in preparation.plans]
    votes = decimal_votes(cells.values() if unplanned else ())
    decimal = guess_decimal(votes, "," if table.reading.used.separator == ";" else ".")
    guesses = []
    for place, own in enumerate(unplanned):
        monitor.step(0.2 + 0.3 * place / len(unplanned), "Looking at the columns")
        guesses.append(guess_plan(own, preparation.markers, decimal))
    return TableProfile(table, preparation.with_plans(*guesses), cells, weights)


def decimal_votes(columns: Iterable[ColumnProfile]) -> Counter[str]:
    votes: Counter[str] = Counter()
    for cells in columns:
        votes.update(decimal_votes_of(cells))
    return votes
