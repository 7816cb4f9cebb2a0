"""What the Data step shows of a prepared table, worked out off the window's thread."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from bnstudio.model.monitor import Monitor
from bnstudio.model.note import Note
from bnstudio.model.preparation import MISSING, REASONS
from bnstudio.model.prepared import Prepared
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.model.wording import counted
from bnstudio.preparation.columns.cells import numbers_of, sample_of
from bnstudio.preparation.columns.edits import can_be_measured

MOST_BARS = 40
_STATE_WORDS = {"numbers": "bin", "dates": "period"}


@dataclass(frozen=True)
class Outline:
    """Cases in each bar. For numbers the bars are of equal width, from `low` to `high`.

    The end bars also hold any values far beyond those. `has_digits` and `measurable` decide which choices
    are worth offering for the column.
    """

    bars: tuple[int, ...] = ()
    low: float = 0.0
    high: float = 1.0
    has_digits: bool = False
    measurable: bool = False


@dataclass(frozen=True)
class DataOverview:
    """`incomplete` counts the cases in use that have a gap somewhere."""

    data: Prepared
    outlines: Mapping[str, Outline]
    notes: Mapping[str, list[Note]]
    incomplete: int


_outlines: WeakKeyDictionary[PreparedColumn, Outline] = WeakKeyDictionary()


def overview_of(data: Prepared, monitor: Monitor) -> DataOverview:
    outlines = {}
    for heading, column in data.columns.items():
        monitor.check()
        if column not in _outlines:
            digits = any(map(str.isdigit, "".join(sample_of(column.cells))))
            measurable = digits and not column.plan.left_out and can_be_measured(column)
            _outlines[column] = replace(_outline(column), has_digits=digits, measurable=measurable)
        outlines[heading] = _outlines[column]
    notes: dict[str, list[Note]] = {}
    for note in data.notes:
        notes.setdefault(note.column, []).append(note)
    gappy = [
        heading for heading, column in data.columns.items() if column.gap_count and not column.plan.left_out
    ]
    return DataOverview(data, outlines, notes, data.rows_with_gaps(*gappy))


def _outline(column: PreparedColumn) -> Outline:
    if column.plan.left_out:
        return Outline()
    if column.plan.kind != "numbers":
        return Outline(tuple(cases for state, cases in column.state_counts.items() if state != MISSING))
    values = numbers_of(column.cells, column.plan)
    known = ~column.gaps & ~np.isnan(values)
    values, counts = values[known], column.cells.counts[known]
    if not len(values):
        return Outline()
    low, high, bars = float(values.min()), float(values.max()), MOST_BARS
    near, far = np.quantile(values, [0.01, 0.99], weights=counts, method="inverted_cdf").tolist()
    if far > near:  # One wild value must not squeeze all the others into a single bar.
        low, high = max(low, near - 2 * (far - near)), min(high, far + 2 * (far - near))
    if (
        not (values % 1).any() and high - low < 1e6
    ):  # Whole bars of whole numbers, or the picture would be a comb.
        width = (high - low) // MOST_BARS + 1
        bars = int((high - low) // width) + 1
        high = low + bars * width
    high = high if high > low else low + max(1.0, abs(low))
    places = ((values.clip(low, high) - low) / (high - low) * bars + 1e-9).astype(np.intp).clip(0, bars - 1)
    return Outline(tuple(np.bincount(places, counts, bars).astype(np.int64).tolist()), low, high)


def describe(column: PreparedColumn) -> str:
    """A column's kind in a few words, or why it is not used."""
    plan = column.plan
    if plan.left_out:
        return f"Left out: {REASONS[plan.left_out]}"
    states = sum(state != MISSING for state in plan.states)
    if plan.variable_kind == "scale":
        return f"Scale, {counted(len(column.levels), _STATE_WORDS.get(plan.kind, 'level'))}"
    if plan.variable_kind == "measurement":
        return f"Measurement, {counted(states, _STATE_WORDS.get(plan.kind, 'value'))}"
    return counted(states, "category", "categories")
