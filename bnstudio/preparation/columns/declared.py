"""Fitting a column to the states that a network declares for its variable."""

from collections.abc import Iterator
from dataclasses import replace

from bnstudio.model.limits import MAX_STATES
from bnstudio.model.preparation import MISSING, OTHER, Bins, ColumnPlan, with_kind_reopened
from bnstudio.model.prepared_column import ColumnProfile, LabelledColumn
from bnstudio.model.variable import Variable
from bnstudio.preparation.columns.bins import bin_labels, cuts_from_labels
from bnstudio.preparation.columns.dates import PERIODS
from bnstudio.preparation.columns.guess import as_numbers
from bnstudio.preparation.columns.spelling import NO, YES, name_key, spelling_key
from bnstudio.preparation.columns.states import label_cells, state_for


def unknown_labels(column: LabelledColumn) -> dict[str, int]:
    """The labels that lead to no listed state, with their cases."""
    states = {None, *column.plan.states}
    found = zip(column.label_counts.items(), state_for(column.plan, column.labels), strict=True)
    return {label: cases for (label, cases), state in found if cases and state not in states}


def fit_plan(
    cells: ColumnProfile, plan: ColumnPlan, variable: Variable, markers: tuple[str, ...]
) -> LabelledColumn:
    """Of the ways to read the column, the first that leaves the fewest cases without a state."""
    plan = replace(plan, name=variable.name, left_out=None, edited=True)
    if not variable.states:
        return label_cells(cells, plan, markers)
    best, fewest = None, 0
    for candidate in _candidates(cells, plan, variable.states, markers):
        column = _with_like_labels(label_cells(cells, candidate, markers))
        lost = _cases_without_own_state(column)
        if best is None or lost < fewest:
            best, fewest = column, lost
        if not lost:
            break
    assert best is not None
    return best


def _cases_without_own_state(column: LabelledColumn) -> int:
    """A pool would take any label at all, so it is no sign of a good reading."""
    unpooled = unknown_labels(replace(column, plan=replace(column.plan, pool=False)))
    strays = int(column.cells.counts[column.strays & column.gaps].sum())
    return sum(cases for label, cases in unpooled.items() if label != MISSING) + strays


def _candidates(
    cells: ColumnProfile, plan: ColumnPlan, states: tuple[str, ...], markers: tuple[str, ...]
) -> Iterator[ColumnPlan]:
    distinct = len({spelling_key(state, plan.spelling, plan.decimal) for state in states}) == len(states)
    real = [state for state in states if state in markers]  # A network may well have a state named "NA".
    plan = replace(
        plan,
        states=states,
        declared=True,
        spelling=plan.spelling if distinct else "exact",
        not_markers=tuple(dict.fromkeys((*plan.not_markers, *real))),
        pool=OTHER in states or (plan.pool and dict(plan.renames).get(OTHER) in states),
    )
    settled = plan.kind != "numbers" or plan.bins.cuts is not None
    if settled:
        yield plan
    plain = replace(plan, renames=(), dropped=tuple(label for label in plan.dropped if label == MISSING))
    plain = with_kind_reopened(plain)
    if ranges := cuts_from_labels([state for state in states if name_key(state) != "missing"]):
        cuts, names = ranges
        if len(cuts) + 1 < MAX_STATES:
            pairs = zip(bin_labels(cuts), names, strict=True)
            renames = tuple((label, name) for label, name in pairs if name and name != label)
            yield replace(as_numbers(cells, plain), bins=Bins("own", cuts=cuts), renames=renames, pool=False)
    if not settled:
        yield replace(plan, bins=Bins(count=max(2, min(len(set(states) - {MISSING}), MAX_STATES - 1))))
    if plan.kind == "dates":
        yield from (replace(plain, period=period) for period in PERIODS)
    if len(cells.texts) <= 4 * MAX_STATES:
        yield replace(plain, kind="categories")


def _with_like_labels(column: LabelledColumn) -> LabelledColumn:
    """Send a label to the one state that differs from it only in case, punctuation, or yes for true."""
    plan, unknown = column.plan, unknown_labels(column)
    taken = set(column.labels)
    alike: dict[str, list[str]] = {}
    for state in plan.states:
        alike.setdefault(_likeness(state), []).append(state)
    renames = dict(plan.renames)
    for label in unknown:
        states = alike.get(_likeness(label), [])
        # A table that has both Aa and aa means two things by them.
        if len(states) == 1 and not (states[0] in taken and states[0].casefold() == label.casefold()):
            renames[label] = states[0]
    return replace(column, plan=replace(plan, renames=tuple(renames.items())))


def _likeness(label: str) -> str:
    key = name_key(label) if any(map(str.isalpha, label)) else label
    return "yes" if key in YES else "no" if key in NO else key
