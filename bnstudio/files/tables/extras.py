"""Parquet, SPSS and Stata files, whose libraries are extras."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from bnstudio.files.tables.errors import NotATable
from bnstudio.files.tables.frames import column_from_series
from bnstudio.files.tables.grid import assemble
from bnstudio.files.tables.stream import check_bytes
from bnstudio.files.tables.values import cell_text
from bnstudio.model.data_table import Column, DataTable, check_size
from bnstudio.model.reading import Reading, ReadOptions
from bnstudio.preparation.columns.guess import MOST_UNBINNED

_EXTRAS = {
    "Parquet": ("pyarrow", "parquet"),
    "SPSS": ("pyreadstat", "stats"),
    "Stata": ("pyreadstat", "stats"),
}


def check_installed(kind: str) -> None:
    if kind in _EXTRAS and find_spec(_EXTRAS[kind][0]) is None:
        library, extra = _EXTRAS[kind]
        raise NotATable(
            f'Reading {kind} files needs an extra. Install it with: pip install "bnstudio[{extra}]" '
            f"(or: pip install {library})"
        )


def read_parquet(path: Path, name: str, options: ReadOptions) -> DataTable:
    import pyarrow.parquet as pq

    file = pq.ParquetFile(path)
    names = [column for column in file.schema_arrow.names if not column.startswith("__index_level_")]
    check_size(file.metadata.num_rows, len(names))
    check_bytes(sum(file.metadata.row_group(group).total_byte_size for group in range(file.num_row_groups)))
    # One column at a time, so that only its text is ever in memory whole.
    cells = (file.read([column]).column(0).to_pandas(integer_object_nulls=True) for column in names)
    return assemble(names, list(map(column_from_series, cells)), name, Reading(options), tidy=False)


def read_labelled(kind: str, path: Path, name: str, options: ReadOptions) -> DataTable:
    import pyreadstat

    read = pyreadstat.read_sav if kind == "SPSS" else pyreadstat.read_dta
    _, described = read(str(path), metadataonly=True, encoding=options.encoding)
    check_size(described.number_rows or 0, described.number_columns)
    frame, described = read(str(path), encoding=options.encoding)
    labels, measures = described.variable_value_labels, described.variable_measure
    columns = [
        _labelled(column_from_series(cells), labels.get(column, {}), measures.get(column) == "ordinal")
        for column, cells in frame.items()
    ]
    return assemble(list(frame.columns), columns, name, Reading(options), tidy=False)


def _labelled(column: Column, labels: dict[Any, str], ordinal: bool) -> Column:
    """Codes become their labels, in the codes' order. A measurement with a labelled value stays one."""
    if not labels:
        return column
    by_text = {cell_text(code): label for code, label in labels.items() if label}
    order = sorted(range(len(column.values)), key=lambda place: _code_order(column.values[place]))
    texts = Column.of("", (by_text.get(column.values[place], column.values[place]) for place in order))
    unlabelled = sum(value not in by_text for value in column.values)
    codes, ordered = texts.codes[np.argsort(order)][column.codes], unlabelled <= MOST_UNBINNED
    return replace(texts, codes=codes, ordered=ordered, ordinal=ordered and ordinal)


def _code_order(text: str) -> tuple[float, str]:
    try:
        return float(text), text
    except ValueError:
        return float("inf"), text
