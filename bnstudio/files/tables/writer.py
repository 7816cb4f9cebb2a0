"""Discrete cases as delimited text or a DataFrame."""

import gzip
import math
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from bnstudio.files.atomic import atomic_write
from bnstudio.files.tables.frames import MERELY_LISTED
from bnstudio.files.text import FilePath, suffix
from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.preparation.columns.numbers import parse_number

if TYPE_CHECKING:
    import pandas as pd

_SEPARATORS = {".csv": ",", ".tsv": "\t", ".tab": "\t", ".txt": "\t"}
_BLOCK_CELLS = 1 << 19


def separator_for(path: FilePath) -> str:
    if suffix(path) not in _SEPARATORS:
        raise BNStudioError(
            f"A table is written as .csv, .tsv or .txt, packed or not, not as “{Path(path).name}”."
        )
    return _SEPARATORS[suffix(path)]


def write_dataset(dataset: Dataset, path: FilePath, monitor: Monitor | None = None) -> None:
    """Atomically, in the format that the extension names, and packed if it ends in `.gz`."""
    separator = separator_for(path)
    with atomic_write(Path(path)) as file:
        if Path(path).suffix.lower() == ".gz":
            packed: Any
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                write_rows(dataset, packed, separator, monitor)
        else:
            write_rows(dataset, file, separator, monitor)


def write_rows(
    dataset: Dataset, file: IO[bytes], separator: str = ",", monitor: Monitor | None = None
) -> None:
    """UTF-8, with a header. Weights go in a last column."""
    names = [*dataset.names, *[_count_heading(dataset)] * (dataset.weights is not None)]
    file.write((separator.join(_as_cell(name, separator) for name in names) + "\n").encode())
    cells = [np.array([_as_cell(s, separator) for s in v.states], dtype=object) for v in dataset.variables]
    step = _BLOCK_CELLS // len(names) + 1
    for start in range(0, dataset.records, step):
        (monitor or Monitor()).step(start / dataset.records, "Writing rows")
        block = slice(start, start + step)
        columns = [texts[codes[block]].tolist() for texts, codes in zip(cells, dataset.codes, strict=True)]
        if dataset.weights is not None:
            columns.append(list(map(str, dataset.weights[block].tolist())))
        file.write(("\n".join(map(separator.join, zip(*columns, strict=True))) + "\n").encode())


def _as_cell(text: str, separator: str) -> str:
    """An apostrophe stops a spreadsheet from running text as a formula. Our reader takes it off again.

    Narrower than `spreadsheet.guarded`: states such as -1 or + are data, which other programs must read.
    """
    if text[:1] in "=+-@" and text.strip("+-") and math.isnan(parse_number(text)):
        text = "'" + text
    if any(mark in text for mark in (separator, '"', "\n", "\r", ";", "\t")):
        return '"' + text.replace('"', '""') + '"'
    return text


def _count_heading(dataset: Dataset) -> str:
    heading = "count"
    while heading in dataset.index:
        heading += "_"
    return heading


def frame_from_dataset(dataset: Dataset) -> "pd.DataFrame":
    """One ordered categorical for each variable, and a last column for any weights."""
    import pandas as pd

    columns: dict[str, Any] = {
        variable.name: pd.Categorical.from_codes(
            codes.astype(np.int16), pd.Index(variable.states), ordered=True
        )
        for variable, codes in zip(dataset.variables, dataset.codes, strict=True)
    }
    if dataset.weights is not None:
        columns[_count_heading(dataset)] = dataset.weights
    frame = pd.DataFrame(columns)
    frame.attrs[MERELY_LISTED] = [name for name in dataset.names if name not in dataset.quantities]
    return frame
