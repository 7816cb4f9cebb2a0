"""Carrying out one column's plan: from cells to labels, and from labels to states."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.errors import LimitError
from bnstudio.model.limits import MAX_STATES
from bnstudio.model.preparation import MISSING, OTHER, ColumnPlan
from bnstudio.model.prepared_column import DROPPED, ColumnProfile, LabelledColumn, PreparedColumn
from bnstudio.preparation.columns.bins import bin_labels, bin_of, find_cuts
from bnstudio.preparation.columns.cells import dates_of, gaps_of, numbers_of
from bnstudio.preparation.columns.dates import period_of
from bnstudio.preparation.columns.kinds import with_kind_guessed
from bnstudio.preparation.columns.spelling import in_reading_order, spelling_key


def carry_out(cells: ColumnProfile, plan: ColumnPlan, markers: tuple[str, ...]) -> PreparedColumn:
    if plan.left_out:
        marked, none = gaps_of(cells, plan, markers), np.zeros(0, dtype=np.intp)
        return PreparedColumn(plan, cells, markers, marked, np.zeros_like(marked), marked, (), none, none)
    labelled = label_cells(cells, plan, markers)
    states, state_of = _states(plan, labelled.label_counts)
    parts: dict[str, Any] = {**vars(labelled), "plan": replace(labelled.plan, states=states)}
    column = PreparedColumn(**parts, state_of=state_of)
    return replace(column, plan=with_kind_guessed(column))


def label_cells(cells: ColumnProfile, plan: ColumnPlan, markers: tuple[str, ...]) -> LabelledColumn:
    marked = gaps_of(cells, plan, markers)
    label_of = np.full(len(marked), -1, dtype=np.intp)
    labels: list[str] = []
    if plan.kind == "numbers":
        plan, labels = _label_bins(cells, plan, marked, label_of)
    elif plan.kind == "dates":
        labels = _label_periods(cells, plan, marked, label_of)
    words = (label_of < 0) & ~marked
    strays = words & (plan.kind != "categories")
    if plan.kind == "categories" or plan.keep_strays:
        _label_words(cells, plan, words, label_of, labels)
    gaps = label_of < 0
    if gaps.any():
        label_of[gaps] = len(labels)
        labels.append(MISSING)
    return LabelledColumn(plan, cells, markers, marked, strays, gaps, tuple(labels), label_of)


def _label_bins(
    cells: ColumnProfile, plan: ColumnPlan, marked: NDArray[np.bool_], label_of: NDArray[np.intp]
) -> tuple[ColumnPlan, list[str]]:
    values = numbers_of(cells, plan)
    known = ~marked & ~np.isnan(values)
    cuts = plan.bins.cuts
    if cuts is None:
        cuts = find_cuts(plan.bins, values[known], cells.counts[known])
    label_of[known] = bin_of(values[known], cuts)
    return replace(plan, bins=replace(plan.bins, cuts=cuts)), bin_labels(cuts)


def _label_periods(
    cells: ColumnProfile, plan: ColumnPlan, marked: NDArray[np.bool_], label_of: NDArray[np.intp]
) -> list[str]:
    days = [None if gap else day for day, gap in zip(dates_of(cells, plan.day_first), marked, strict=True)]
    periods = {day: period_of(day, plan.period) for day in set(days) if day is not None}
    ranks = {period: rank for rank, period in enumerate(sorted(set(periods.values())))}
    label_of[:] = [-1 if day is None else ranks[periods[day]] for day in days]
    return [label for _, label in ranks]


def _label_words(
    cells: ColumnProfile,
    plan: ColumnPlan,
    words: NDArray[np.bool_],
    label_of: NDArray[np.intp],
    labels: list[str],
) -> None:
    """Add a label for each group of spellings: one that the plan already uses, or else the commonest."""
    groups: dict[str | float, list[int]] = {}
    for place in np.flatnonzero(words).tolist():
        groups.setdefault(spelling_key(cells.texts[place], plan.spelling, plan.decimal), []).append(place)
    in_use = (*plan.states, *plan.dropped, *(label for label, _ in plan.renames))
    known = {spelling_key(label, plan.spelling, plan.decimal): label for label in in_use if label != MISSING}
    named = {known.get(key) or _usual_spelling(cells, key, places): places for key, places in groups.items()}
    position = {label: place for place, label in enumerate(labels)}
    if len(named) > 20 * MAX_STATES:
        order = sorted(named)
    else:
        order = list(named) if cells.column.ordered else in_reading_order(named, plan.decimal)
    for label in order:
        if position.setdefault(label, len(labels)) == len(labels):
            labels.append(label)
        label_of[named[label]] = position[label]


def _usual_spelling(cells: ColumnProfile, key: str | float, places: list[int]) -> str:
    cases: dict[str, int] = {}
    for place in places:
        cases[cells.texts[place]] = cases.get(cells.texts[place], 0) + int(cells.counts[place])
    is_number = isinstance(key, float)
    return min(cases, key=lambda text: (len(text) * is_number, -cases[text], text.isupper(), text))


def state_for(plan: ColumnPlan, labels: tuple[str, ...]) -> list[str | None]:
    """Each label's state, or None if its rows are dropped."""
    renames, listed, dropped = dict(plan.renames), set(plan.states), set(plan.dropped)
    targets: list[str | None] = []
    for label in labels:
        state = renames.get(label, label)
        pooled = plan.pool and state not in listed and state != MISSING
        targets.append(None if label in dropped else renames.get(OTHER, OTHER) if pooled else state)
    return targets


def _states(plan: ColumnPlan, counts: dict[str, int]) -> tuple[tuple[str, ...], NDArray[np.intp]]:
    targets, listed = state_for(plan, tuple(counts)), set(plan.states)
    used = dict.fromkeys(s for s, cases in zip(targets, counts.values(), strict=True) if s and cases)
    states = [state for state in plan.states if plan.declared or state in used]
    if not (plan.declared or plan.pool) and states == [state for state in used if state in listed]:
        states = list(used)  # The order is still the natural one, so new states slot into it.
    else:
        states += [state for state in used if state not in listed]
    if len(states) - (MISSING in states) >= MAX_STATES:
        raise LimitError(
            f"“{plan.name}” would have {len(states):,} states, and the limit is {MAX_STATES - 1}. Pool its "
            "rare states, or leave it out."
        )
    index: dict[str | None, int] = {state: place for place, state in enumerate(states)}
    return tuple(states), np.array([index.get(state, DROPPED) for state in targets], dtype=np.intp)
