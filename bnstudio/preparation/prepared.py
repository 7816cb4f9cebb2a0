"""Following the plans: from a table as typed to discrete cases."""

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.data_table import DataTable
from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.preparation import REASONS, Preparation
from bnstudio.model.prepared import Prepared
from bnstudio.model.prepared_column import DROPPED, PreparedColumn
from bnstudio.model.quantity import Quantity
from bnstudio.model.variable import Variable
from bnstudio.preparation.columns.quantities import is_finer_than_its_states, levels_of, measurements_of
from bnstudio.preparation.columns.states import carry_out
from bnstudio.preparation.plan_notes import PlanNotes
from bnstudio.preparation.profile import TableProfile, profile_table


def prepare(
    table: DataTable,
    preparation: Preparation | None = None,
    monitor: Monitor | None = None,
    previous: Prepared | None = None,
) -> Prepared:
    """Follow the plans, guessing those that are lacking. Work done for `previous` is not done again."""
    preparation, monitor = preparation or Preparation(reading=table.reading.chosen), monitor or Monitor()
    earlier = _profile_of(previous) if previous else None
    return follow_plans(profile_table(table, preparation, monitor, earlier), monitor, previous)


def _profile_of(prepared: Prepared) -> TableProfile:
    cells = {name: column.cells for name, column in prepared.columns.items()}
    return TableProfile(prepared.table, prepared.preparation, cells, prepared.weights)


def follow_plans(profile: TableProfile, monitor: Monitor, previous: Prepared | None = None) -> Prepared:
    preparation, weights, columns = profile.preparation, profile.weights, {}
    for place, (name, cells) in enumerate(profile.cells.items()):
        monitor.step(0.5 + 0.3 * place / len(profile.cells), "Preparing the columns")
        given = cells, preparation.plans[name], preparation.markers
        done = previous.columns.get(name) if previous else None
        columns[name] = done if done and (done.cells, done.plan, done.markers) == given else carry_out(*given)
    plans = [column.plan for column in columns.values()]
    used = [column for column in columns.values() if not column.plan.left_out]
    if not used:
        reasons = "".join(f" “{p.name}” is left out: {REASONS[p.left_out or 'choice']}." for p in plans[:3])
        raise BNStudioError(f"No column is left to learn from.{reasons}")
    kept = _kept_rows(used, weights)
    dataset = _dataset(used, weights, kept, monitor, previous)
    notes = PlanNotes(profile, columns, dataset.rows)
    return Prepared(profile.table, preparation.with_plans(*plans), dataset, columns, notes, weights, kept)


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
    previous: Prepared | None,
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
    if previous and np.array_equal(codes, previous.dataset.codes):
        codes = previous.dataset.codes  # Undo keeps every version: share the cells.
    measured, quantities = _measured_before(previous, kept), {}
    for column, variable, cases in zip(columns, variables, codes, strict=True):
        if is_finer_than_its_states(column):
            quantity = measured.get(column) or measurements_of(column, kept)
        else:
            quantity = levels_of(column, variable.states, cases)
        if quantity is not None:
            quantities[variable.name] = quantity
    return Dataset(
        tuple(variables), codes, weights if weights is None or kept is None else weights[kept], quantities
    )


def _measured_before(
    previous: Prepared | None, kept: NDArray[np.bool_] | None
) -> dict[PreparedColumn, Quantity | None]:
    """The numbers of the earlier columns, if they are of the same rows."""
    if previous is None:
        return {}
    before = previous.kept
    same_rows = kept is before if kept is None or before is None else np.array_equal(kept, before)
    known = previous.dataset.quantities if same_rows else {}
    return {column: known.get(column.plan.name) for column in previous.columns.values()}
