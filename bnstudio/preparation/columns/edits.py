"""The changes that a user can make to a column. Each gives the column's new plan."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bnstudio.model.errors import BNStudioError, LimitError
from bnstudio.model.limits import MAX_STATES
from bnstudio.model.preparation import MISSING, OTHER, Bins, ColumnPlan, Kind, reopened, with_kind_reopened
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.model.quantity import VariableKind
from bnstudio.preparation.columns.bins import bin_labels
from bnstudio.preparation.columns.cells import numbers_of
from bnstudio.preparation.columns.guess import as_dates, as_numbers
from bnstudio.preparation.columns.states import label_cells


def changed(column: PreparedColumn, **changes: Any) -> ColumnPlan:
    """A guess of the kind rests on the states, so it lapses with any change that may touch them."""
    plan = replace(column.plan, edited=True, **changes)
    same = all(getattr(column.plan, key) == changes[key] for key in changes.keys() - {"name", "left_out"})
    return plan if same else with_kind_reopened(plan)


def accepting(plan: ColumnPlan, topic: str) -> ColumnPlan:
    """The user has seen the doubt on this topic, and settled it."""
    return replace(plan, accepted=tuple(sorted({*plan.accepted, topic})), edited=True)


def relabelled(column: PreparedColumn, **changes: Any) -> ColumnPlan:
    """For changes that give the cells other labels, so that what was said about the old ones lapses."""
    plan = column.plan
    fresh: dict[str, Any] = {
        "states": (),
        "pool": False,
        "declared": False,
        "own_order": False,
        "renames": tuple(pair for pair in plan.renames if pair[0] == MISSING),
        "dropped": tuple(label for label in plan.dropped if label == MISSING),
    }
    return changed(column, **fresh | changes)


def reread(column: PreparedColumn, **changes: Any) -> ColumnPlan:
    """For changes to which cells count, or to what they are worth. Automatic cut points follow."""
    return reopened(changed(column, **changes))


def respelled(column: PreparedColumn, spelling: str) -> ColumnPlan:
    return changed(column, spelling=spelling, states=(), pool=False, declared=False, own_order=False)


def included(column: PreparedColumn, include: bool) -> ColumnPlan:
    if not include:
        return leaving_out(column.plan)
    return _within_limit(column, changed(column, left_out=None))


def leaving_out(plan: ColumnPlan) -> ColumnPlan:
    return replace(plan, left_out="choice", edited=True)


def with_kind(column: PreparedColumn, kind: Kind) -> ColumnPlan:
    plan = relabelled(column, kind=kind, bins=Bins(), left_out=None)
    if kind == "numbers":
        plan = as_numbers(column.cells, plan)
    elif kind == "dates":
        plan = as_dates(column.cells, plan, ~column.marked)
    if kind != "categories" and label_cells(column.cells, plan, column.markers).gaps.all():
        raise BNStudioError(f"“{plan.name}” holds no {kind}.")
    return _within_limit(column, plan)


def can_be_measured(column: PreparedColumn) -> bool:
    """Whether it is read as numbers or dates, or most of its values are numbers."""
    if column.plan.kind != "categories":
        return True
    values = numbers_of(column.cells, column.plan)[~column.marked]
    return 2 * int(np.isnan(values).sum()) < len(values)


def with_variable_kind(column: PreparedColumn, kind: VariableKind) -> ColumnPlan:
    """The states stay as they are, and so does every result of a score that looks only at them."""
    if kind == "measurement" and not can_be_measured(column):
        raise BNStudioError(
            f"“{column.plan.name}” cannot be a measurement, as most of its values are not numbers. If they "
            "have an order, make it a scale."
        )
    return replace(changed(column), variable_kind=kind, kind_chosen=True)


def _within_limit(column: PreparedColumn, plan: ColumnPlan) -> ColumnPlan:
    """Where there would be too many states, the rarest are pooled."""
    counts = label_cells(column.cells, plan, column.markers).label_counts
    counts.pop(MISSING, None)
    if len(counts) < MAX_STATES or plan.pool:
        return plan
    commonest = set(sorted(counts, key=lambda label: (-counts[label], label))[: MAX_STATES - 2])
    return replace(plan, states=tuple(label for label in counts if label in commonest), pool=True, renames=())


def with_bins(column: PreparedColumn, bins: Bins) -> ColumnPlan:
    """Bins keep their names as long as their number stays the same."""
    plan = label_cells(column.cells, relabelled(column, bins=bins), column.markers).plan
    old, new = bin_labels(column.plan.bins.cuts or ()), bin_labels(plan.bins.cuts or ())
    if len(old) != len(new):
        return plan
    moved = dict(zip(old, new, strict=True))
    return changed(
        column,
        bins=plan.bins,
        renames=tuple((moved.get(label, label), state) for label, state in column.plan.renames),
        dropped=tuple(moved.get(label, label) for label in column.plan.dropped),
        states=tuple(dict.fromkeys(moved.get(state, state) for state in column.plan.states)),
    )


def with_period(column: PreparedColumn, **changes: Any) -> ColumnPlan:
    plan = relabelled(column, **changes)
    periods = len(label_cells(column.cells, plan, column.markers).labels)
    if periods >= MAX_STATES:
        raise LimitError(f"“{plan.name}” spans more than {MAX_STATES - 1} such periods. Choose a longer one.")
    return plan


def merged(column: PreparedColumn, states: Collection[str], name: str) -> ColumnPlan:
    """One state called `name` in place of these. Merging a single state renames it."""
    plan, name = column.plan, name.strip()
    if not name:
        raise BNStudioError("A state needs a name.")
    if name in plan.states and name not in states:
        raise BNStudioError(
            f"“{plan.name}” already has a state “{name}”. To join them, select both and merge."
        )
    renames = {label: name if state in states else state for label, state in plan.renames}
    renames |= {state: name for state in states if state not in renames}
    order = dict.fromkeys(name if state in states else state for state in plan.states)
    pairs = tuple(sorted((label, state) for label, state in renames.items() if label != state))
    return changed(column, renames=pairs, states=tuple(order))


def split(column: PreparedColumn, state: str) -> ColumnPlan:
    """Undo the merging, pooling or renaming that made this state."""
    plan, members = column.plan, column.members[state]
    order = [part for old in plan.states for part in (members if old == state else [old])]
    pooled = plan.pool and state == dict(plan.renames).get(OTHER, OTHER)
    renames = tuple(pair for pair in plan.renames if pair[1] != state)
    return changed(column, renames=renames, states=tuple(dict.fromkeys(order)), pool=plan.pool and not pooled)


def reordered(column: PreparedColumn, states: Sequence[str]) -> ColumnPlan:
    # Where the gaps are listed says nothing about the order of a scale.
    moved = _answered(column, states) != _answered(column, column.plan.states)
    return changed(column, states=tuple(states), own_order=column.plan.own_order or moved)


def _answered(column: PreparedColumn, states: Sequence[str]) -> list[str]:
    return [state for state in states if state != MISSING and state not in column.plan.off_scale]


def in_scale_order(column: PreparedColumn) -> ColumnPlan:
    """List the states from low to high, with those that are off the scale last."""
    plan = column.plan
    levels = [state for state in plan.levels if state in plan.states]
    return reordered(column, [*levels, *(state for state in plan.states if state not in levels)])


def rare_states(column: PreparedColumn, fewer_than: int) -> list[str]:
    return [s for s, cases in column.state_counts.items() if cases < fewer_than and s not in (MISSING, OTHER)]


def pooled(column: PreparedColumn, rare: Collection[str]) -> ColumnPlan:
    """These states become one, which also takes any new value in a later export."""
    states = [state for state in column.plan.states if state not in rare]
    if OTHER not in states:
        states.insert(len(states) - (states[-1:] == [MISSING]), OTHER)
    return changed(column, states=tuple(states), pool=True)


def with_gaps_dropped(column: PreparedColumn, drop: bool) -> ColumnPlan:
    return dropping_gaps(column.plan, drop)


def dropping_gaps(plan: ColumnPlan, drop: bool) -> ColumnPlan:
    others = tuple(label for label in plan.dropped if label != MISSING)
    return replace(plan, dropped=(*others, MISSING) if drop else others, edited=True)


def with_markers(column: PreparedColumn, markers: Collection[str]) -> ColumnPlan:
    """Exactly these mean "missing" in this column."""
    return reread(
        column,
        markers=tuple(marker for marker in markers if marker not in column.markers),
        not_markers=tuple(marker for marker in column.markers if marker not in markers),
    )


def markers_of(column: PreparedColumn) -> list[str]:
    plan = column.plan
    return [m for m in dict.fromkeys((*plan.markers, *column.markers)) if m not in plan.not_markers]
