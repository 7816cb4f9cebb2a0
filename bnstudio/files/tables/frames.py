"""Tables from data that is already in memory."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bnstudio.files.tables.grid import assemble
from bnstudio.files.tables.values import cell_text
from bnstudio.model.data_table import Column, DataTable, check_size
from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.reading import Reading
from bnstudio.preparation.columns.cells import trimmed

if TYPE_CHECKING:
    import pandas as pd

# In a frame's `attrs`: the columns that are ordered only so that their states stay as a network lists them.
MERELY_LISTED = "bnstudio_merely_listed"


def table_from_frame(frame: "pd.DataFrame", source: str = "DataFrame") -> DataTable:
    """The index is not used. An ordered categorical keeps its order."""
    check_size(*frame.shape)
    if frame.empty:
        raise BNStudioError("The table has no rows to learn from.")
    names = [_heading(name) for name in frame.columns]
    listed = set(frame.attrs.get(MERELY_LISTED, ()))
    frame = frame.copy(deep=False)
    frame.attrs = {}  # Pandas would copy them for every column.
    columns = [column_from_series(cells, name in listed) for name, cells in frame.items()]
    return assemble(names, columns, source, Reading(), False)


def _heading(name: Any) -> str:
    parts = name if isinstance(name, tuple) else (name,)
    return " ".join(filter(None, (trimmed(cell_text(part)) for part in parts)))


def column_from_series(cells: "pd.Series[Any]", merely_listed: bool = False) -> Column:
    import pandas as pd

    values: Any
    if isinstance(cells.dtype, pd.CategoricalDtype):
        codes, values = cells.cat.codes.to_numpy(), cells.cat.categories
    else:
        if cells.dtype == object and pd.api.types.infer_dtype(cells) != "string":
            cells = cells.map(cell_text, na_action="ignore")  # Else True would equal 1, and lists would fail.
        codes, values = pd.factorize(cells)
    if str(values.dtype).lower() in ("float32", "float16"):
        values = np.asarray(values).astype(str).astype(np.float64)  # 0.1, not 0.100000001490116.
    texts = Column.of("", [*map(cell_text, values.tolist()), *[""] * bool((codes < 0).any())])
    ordered = bool(getattr(cells.dtype, "ordered", False))
    return replace(texts, codes=texts.codes[codes], ordered=ordered, ordinal=ordered and not merely_listed)


def table_from_dataset(dataset: Dataset, source: str = "Sampled cases") -> DataTable:
    """One row for each case, with the states in their declared order."""
    codes = dataset.codes if dataset.weights is None else dataset.codes.repeat(dataset.weights, axis=1)
    pairs = zip(dataset.variables, codes, strict=True)
    return DataTable(tuple(Column(v.name, v.states, cells, ordered=True) for v, cells in pairs), source)
