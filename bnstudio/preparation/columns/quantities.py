"""The numbers behind a scale or a measurement, as its finished plan has them."""

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.preparation import MISSING
from bnstudio.model.prepared_column import DROPPED, PreparedColumn
from bnstudio.model.quantity import Quantity
from bnstudio.preparation.columns.cells import dates_of, numbers_of


def is_finer_than_its_states(column: PreparedColumn) -> bool:
    return column.plan.variable_kind == "measurement" and column.plan.kind != "categories"


def levels_of(column: PreparedColumn, states: tuple[str, ...], codes: NDArray[np.uint8]) -> Quantity | None:
    """One number for each of `states`, which `codes` index. None for categories, or if nothing has order."""
    kind, places = column.plan.variable_kind, {state: n for n, state in enumerate(column.plan.levels)}
    if kind is None or kind == "categories" or sum(state in places for state in states) < 2:
        return None
    return Quantity(kind, np.array([places.get(state, np.nan) for state in states], dtype=np.float64), codes)


def measurements_of(column: PreparedColumn, kept: NDArray[np.bool_] | None) -> Quantity | None:
    """Each number lies in one state, and a state's rows all have numbers or all lack them.

    None if no cell holds a number.
    """
    plan, cells = column.plan, column.cells
    if plan.kind == "dates":
        read = np.array([day.toordinal() if day else np.nan for day in dates_of(cells, plan.day_first)])
    else:
        read = numbers_of(cells, plan)
    state_of = column.state_of[column.label_of]
    unused = column.marked | (state_of == DROPPED)
    if MISSING in plan.states:
        unused |= state_of == plan.states.index(MISSING)
    numbers = np.where(unused, np.nan, read)
    lacking = np.isnan(numbers)
    if lacking.all():
        return None
    for state in np.unique(state_of[lacking]).tolist():
        # Gaps or words that were merged into a bin are taken for typical of it.
        inside = state_of == state
        if (known := inside & ~lacking).any():
            middle = np.quantile(numbers[known], 0.5, weights=cells.counts[known], method="inverted_cdf")
            numbers[inside & lacking] = middle
    source = cells.column
    values = np.full(len(source.values), np.nan)
    values[cells.places] = numbers
    return Quantity("measurement", values, source.codes if kept is None else source.codes[kept])
