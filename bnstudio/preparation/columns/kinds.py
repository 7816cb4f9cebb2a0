"""Whether a column holds categories, an ordered scale or measurements, and the numbers that go with that."""

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.preparation import MISSING, OTHER
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.model.quantity import Quantity, VariableKind
from bnstudio.preparation.columns.cells import numbers_of
from bnstudio.preparation.columns.spelling import have_an_order


def variable_kind(column: PreparedColumn) -> VariableKind:
    """The user's choice, or else a guess."""
    plan = column.plan
    if plan.variable_kind is not None:
        return plan.variable_kind
    if plan.kind == "numbers":
        return "measurement"
    states = [state for state in plan.states if state not in (MISSING, OTHER)]
    ordered = plan.kind == "dates" or column.cells.column.ordered or have_an_order(states, plan.decimal)
    return "scale" if ordered and len(states) > 2 else "categories"


def quantity_of(
    column: PreparedColumn, states: tuple[str, ...], codes: NDArray[np.uint8], kept: NDArray[np.bool_] | None
) -> Quantity | None:
    """`codes` index `states`, for the rows that are `kept`. None for categories."""
    kind = variable_kind(column)
    if kind == "categories":
        return None
    if kind == "measurement" and column.plan.kind == "numbers":
        source = column.cells.column
        values = np.full(len(source.values), np.nan)
        values[column.cells.places] = np.where(column.marked, np.nan, numbers_of(column.cells, column.plan))
        return Quantity(kind, values, source.codes if kept is None else source.codes[kept])
    levels = [np.nan if state in (MISSING, OTHER) else place for place, state in enumerate(states)]
    return Quantity(kind, np.array(levels, dtype=np.float64), codes)
