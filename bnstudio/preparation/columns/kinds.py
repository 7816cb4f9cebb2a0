"""Whether a column holds categories, an ordered scale or measurements: the guess, written into its plan."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bnstudio.model.preparation import MISSING, OTHER, ColumnPlan
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.preparation.columns.scale_words import plain_words
from bnstudio.preparation.columns.scales import answers_among, are_cyclic, low_to_high

# Two states are the same thing in either order.
_FEWEST_LEVELS = 3
_MOST_STEPS = 30  # Longer lists are of names, and reading each would slow the loading.
_STRAY_SHARE = 0.02
_NAMES_THINGS = re.compile(
    r"(.* )?(id|code|type)|type of .*|region|country|county|district|province|city|site|cent(re|er)|"
    r"race|ethnicity|ethnic group|religion|language|nationality|gender|sex|marital( status)?|occupation|"
    r"industry|department|brand|colou?r|species|diagnosis|cluster|"
    r"(birth )?month( of (the )?(year|birth))?|week ?day|day of (the )?week|dow|season"
)


def with_kind_guessed(column: PreparedColumn) -> ColumnPlan:
    """The plan with whatever it left open about its kind filled in. What it already says stands."""
    plan = column.plan
    if plan.own_order is None:
        plan = replace(plan, own_order=_was_reordered(column))
    kind = plan.variable_kind or ("measurement" if plan.kind == "numbers" else None)
    if kind == "categories" or (kind == "measurement" and plan.kind != "categories"):
        return replace(plan, variable_kind=kind)
    states = [state for state in plan.states if state != MISSING]
    if kind is not None and {*plan.levels, *plan.off_scale}.issuperset(states):
        return plan
    found = _order_of(column)
    if kind is None and (found is None or len(found) < _FEWEST_LEVELS or _only_names_things(column, found)):
        return replace(plan, variable_kind="categories")
    levels = _levels(column, plan, found)
    off_scale = tuple(state for state in states if state not in levels)
    return replace(plan, variable_kind=kind or "scale", levels=levels, off_scale=off_scale)


def _was_reordered(column: PreparedColumn) -> bool:
    """For plans that were saved before this was recorded."""
    plan = column.plan
    if not plan.edited or plan.declared or plan.pool:
        return False
    firsts = [column.labels.index(own[0]) for own in column.members.values() if own not in ([], [MISSING])]
    return firsts != sorted(firsts)


def _levels(column: PreparedColumn, plan: ColumnPlan, found: Sequence[str] | None) -> tuple[str, ...]:
    """The plan may have levels already, from an earlier export that lacked some of these states."""
    answers = [state for state in found or _answers(column) if state not in plan.off_scale]
    earlier = [state for state in plan.levels if state in plan.states]
    as_listed = plan.kind_chosen and earlier == [state for state in plan.states if state in earlier]
    if plan.own_order or (found is None and (as_listed or not earlier)):
        return tuple(state for state in plan.states if state in answers or state in earlier)
    fits = found is not None and [state for state in answers if state in earlier] == earlier
    return tuple(answers if fits else earlier)


def _answers(column: PreparedColumn) -> tuple[str, ...]:
    """The states that could be on a scale, by their own names and by those of their labels."""
    decimal, members = column.plan.decimal, column.members
    if column.plan.renames:
        labels = set(answers_among(column.labels, decimal))
        members = {state: own for state, own in members.items() if not own or not labels.isdisjoint(own)}
    return tuple(state for state in answers_among(tuple(members), decimal) if state != _pool(column.plan))


def _pool(plan: ColumnPlan) -> str:
    return dict(plan.renames).get(OTHER, OTHER)


def _order_of(column: PreparedColumn) -> Sequence[str] | None:
    """The states from low to high, less those that are off the scale. None if they show no order."""
    plan, source = column.plan, column.cells.column
    if plan.kind != "categories":
        unread = {column.labels[place] for place in np.unique(column.label_of[column.strays | column.gaps])}
        return _states_along(column, [label for label in column.labels if label not in unread])
    if source.ordinal:
        return _states_along(column, answers_among(column.labels, plan.decimal))
    if len(plan.states) > _MOST_STEPS and plan.variable_kind is None:
        return None
    states = _answers(column)
    if len(states) < 2:
        return None
    if (found := low_to_high(states, plan.decimal, source.ordered)) is not None:
        return found
    if plan.renames:  # States that were renamed or merged are still made of their labels.
        kept = tuple(label for label in column.labels if label not in plan.dropped)
        if labels := low_to_high(answers_among(kept, plan.decimal), plan.decimal, source.ordered):
            return _states_along(column, labels)
    return _order_but_for_a_stray(column, states)


def _order_but_for_a_stray(column: PreparedColumn, states: tuple[str, ...]) -> Sequence[str] | None:
    """One rare slip of the keyboard does not undo a scale."""
    if not _FEWEST_LEVELS + 1 < len(states) <= 12:
        return None
    counts = column.state_counts
    rarest = min(states, key=lambda state: (counts[state], state))
    if counts[rarest] > _STRAY_SHARE * sum(counts.values()) or not any(map(str.isalpha, rarest)):
        return None
    others = tuple(state for state in states if state != rarest)
    return low_to_high(others, column.plan.decimal, column.cells.column.ordered)


def _states_along(column: PreparedColumn, labels: Sequence[str]) -> list[str] | None:
    """The states in the order of these labels. None if a merge has joined labels that are not neighbours."""
    places, spans = {label: place for place, label in enumerate(labels)}, []
    off_scale = (MISSING, _pool(column.plan))
    for state, members in column.members.items():
        if state not in off_scale and (own := [places[label] for label in members if label in places]):
            spans.append((min(own), max(own), state))
    spans.sort()
    return None if any(a[1] > b[0] for a, b in pairwise(spans)) else [state for _, _, state in spans]


def _only_names_things(column: PreparedColumn, levels: Sequence[str]) -> bool:
    """Whether an order is only that of the calendar, or of the numbers that were given to regions."""
    plan = column.plan
    if plan.kind == "dates":
        return plan.period in ("weekday", "month of year")
    if column.cells.column.ordinal:
        return are_cyclic(levels)
    labels = [label for state in levels for label in column.members[state]]
    return all(map(str.isdigit, labels)) and bool(_NAMES_THINGS.fullmatch(plain_words(plan.column)))
