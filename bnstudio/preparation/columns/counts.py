"""A column of counts, as in a published frequency table."""

import re
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.data_table import DataTable
from bnstudio.model.errors import BNStudioError
from bnstudio.model.preparation import ColumnPlan
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.preparation.columns.cells import numbers_of, profile_column

MAX_CASES = 2_000_000_000
_LONGEST_FREQUENCY_TABLE = 100_000
_COUNT_NAME = re.compile(r"(?i)n|counts?|freq\.?|frequency|f?weights?|cases|number|total|anzahl|_freq_?")


def row_counts(table: DataTable, name: str | None) -> NDArray[np.int64] | None:
    if name is None:
        return None
    cells = profile_column(table.column(name))
    # A count is whole, so 1,234 and 1.234 both group thousands, while 12.000 among 7.000 does not.
    readings = [numbers_of(cells, ColumnPlan(name, decimal=mark)) for mark in (".", ",")]
    faults = [~((values >= 0) & (values == np.floor(values))) for values in readings]
    whole = [values for values, wrong in zip(readings, faults, strict=True) if not wrong.any()]
    if not whole:
        wrong = cells.places[min(faults, key=np.count_nonzero)]
        row = int(np.isin(cells.column.codes, wrong).argmax())
        cell = cells.column.cell(row).strip()
        raise BNStudioError(
            f"“{name}” cannot be the count of each row: row {row + 1:,} of the data "
            f"{f'holds “{cell}”' if cell else 'is empty'}, and a count is a whole number, 0 or more."
        )
    plain = any(text.isdigit() for text in cells.texts)
    values = (max if plain else min)(whole, key=np.sum)
    if not 0 < float(values @ cells.counts) <= MAX_CASES:
        raise BNStudioError(f"The counts in “{name}” must add up to between 1 and {MAX_CASES:,}.")
    by_value = np.zeros(len(cells.column.values), dtype=np.int64)
    by_value[cells.places] = values
    return by_value[cells.column.codes]


def likely_counts(columns: Collection[PreparedColumn]) -> str | None:
    """The heading of a column that is named like counts, in a table whose rows differ without it."""
    for column in columns:
        cells = column.cells
        rows = len(cells.column.codes)
        if rows <= _LONGEST_FREQUENCY_TABLE and _COUNT_NAME.fullmatch(cells.column.name):
            others = [c for c in columns if c is not column and not c.plan.left_out]
            whole = all(re.fullmatch(r"\d[\d,. ]*", text) for text in cells.texts)
            if whole and others and all(c.plan.kind == "categories" for c in others):
                different = set(zip(*(c.cells.column.codes.tolist() for c in others), strict=True))
                if len(different) == rows:
                    return cells.column.name
    return None
