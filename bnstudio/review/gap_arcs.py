"""Arcs that say little more than that two columns are missing together."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.monitor import Monitor
from bnstudio.model.preparation import MISSING
from bnstudio.model.prepared import Prepared
from bnstudio.model.settings import Settings
from bnstudio.model.variable import Arc
from bnstudio.model.wording import arrow, shortened
from bnstudio.scoring import rates
from bnstudio.scoring.table_code import shared_bits


def missing_together(prepared: Prepared, arcs: Iterable[Arc], monitor: Monitor | None = None) -> list[Arc]:
    """The arcs whose ends have gaps in the same rows, and would not be linked by their other rows."""
    dataset = prepared.dataset
    gap_states = {}
    for column in prepared.columns.values():
        name = column.plan.name
        own = [state for state, labels in column.members.items() if labels == [MISSING]]
        if own and not column.plan.left_out and own[0] in dataset.variable(name).states:
            gap_states[name] = dataset.variable(name).states.index(own[0])
    found = []
    for source, target in sorted(arcs):
        if source in gap_states and target in gap_states:
            (monitor or Monitor()).check()
            height, width = (len(dataset.variable(name).states) for name in (source, target))
            cells = dataset.column(source).astype(np.intp) * width + dataset.column(target)
            counts = np.bincount(cells, dataset.weights, height * width).reshape(height, width)
            if _rests_on_gaps(counts.astype(np.float64), gap_states[source], gap_states[target]):
                found.append((source, target))
    return found


def _rests_on_gaps(counts: NDArray[np.float64], row: int, column: int) -> bool:
    complete = np.delete(np.delete(counts, row, axis=0), column, axis=1)
    both, total = counts[row, column], counts.sum()
    one, other = counts[row].sum(), counts[:, column].sum()
    pattern = np.array([[both, one - both], [other - both, complete.sum()]])
    price = rates.table_price(
        rates.parameter_bits(Settings(), int(total)), complete.shape[1], complete.shape[0] - 1
    )
    together = both * total > one * other and shared_bits(pattern) > 0.5 * shared_bits(counts)
    return bool(together and shared_bits(complete) <= price)


def gap_warnings(prepared: Prepared, arcs: Iterable[Arc]) -> list[str]:
    """One sentence if there are such arcs, else none."""
    found = missing_together(prepared, arcs)
    return [describe_gap_arcs(found)] if found else []


def describe_gap_arcs(arcs: Iterable[Arc]) -> str:
    found = list(map(arrow, arcs))
    start = "An arc merely links" if len(found) == 1 else f"{len(found):,} arcs merely link"
    return (
        f"{start} columns that are missing together: {shortened(found, 8)}. That shows how the data "
        "were collected, not how the values are related. Drop those rows, or leave a column out."
    )
