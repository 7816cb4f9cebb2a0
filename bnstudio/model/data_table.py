"""A table as its user typed it: every cell is text, and nothing has been interpreted yet."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.errors import BNStudioError, LimitError, unknown_name
from bnstudio.model.reading import Reading
from bnstudio.model.serialisation import decode, encode
from bnstudio.model.variable import first_repeat

MAX_COLUMNS = 5_000
MAX_ROWS = 20_000_000
MAX_CELLS = 1_000_000_000

Codes = NDArray[np.unsignedinteger[Any]]


def check_size(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise LimitError(
            f"The table has more than {MAX_COLUMNS:,} columns, which is the limit. Keep only the columns you "
            "need. If each column is one case, turn the table so that each row is."
        )
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        size = f"{MAX_ROWS:,} rows" if rows > MAX_ROWS else f"{MAX_CELLS:,} cells"
        raise LimitError(
            f"The table has more than {size}, which is the limit. Use a random sample of the rows, or keep "
            "each different row once, with a column of counts."
        )


def code_type(values: int) -> np.dtype[Any]:
    return np.min_scalar_type(max(values - 1, 0))


@dataclass(frozen=True, eq=False)
class Column:
    """Row r holds `values[codes[r]]`.

    `ordered` says that the source declared `values` as states, in this order, and `ordinal` that it
    declared this order to run from low to high. An `unnamed` column had no heading, and its name was made up.
    """

    name: str
    values: tuple[str, ...]
    codes: Codes = field(repr=False)
    ordered: bool = False
    unnamed: bool = False
    ordinal: bool = False

    def __post_init__(self) -> None:
        codes = self.codes
        fits = codes.ndim == 1 and codes.dtype.kind in "iu"
        if not fits or (codes.size and not 0 <= int(codes.min()) <= int(codes.max()) < len(self.values)):
            raise BNStudioError(f"The cells of “{self.name}” are damaged.")
        codes = np.ascontiguousarray(codes, dtype=code_type(len(self.values))).view()
        codes.flags.writeable = False
        object.__setattr__(self, "codes", codes)

    @classmethod
    def of(cls, name: str, cells: Iterable[str]) -> "Column":
        places: dict[str, int] = {}
        codes = np.array([places.setdefault(cell, len(places)) for cell in cells], dtype=np.uint32)
        return cls(name, tuple(places), codes)

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        """How many rows hold each value."""
        return np.bincount(self.codes, minlength=len(self.values))

    def cell(self, row: int) -> str:
        return self.values[self.codes[row]]


@dataclass(frozen=True, eq=False)
class DataTable:
    """`source` is a file's name, or a few words on where else the table came from.

    `path` lets the file be read again in another way. It is not saved, as it means nothing elsewhere.
    """

    columns: tuple[Column, ...] = field(repr=False)
    source: str = ""
    reading: Reading = field(default=Reading(), repr=False)
    path: str = ""

    def __post_init__(self) -> None:
        if not self.columns or not self.rows:
            raise BNStudioError("The table has no rows to learn from.")
        check_size(self.rows, len(self.columns))
        if (name := first_repeat(self.names)) is not None:
            raise BNStudioError(f"Two columns are named “{name}”. Rename or remove one of them.")
        if not all(self.names) or any(len(column.codes) != self.rows for column in self.columns):
            raise BNStudioError("Each column of a table needs a name and one cell for each row.")

    @property
    def rows(self) -> int:
        return len(self.columns[0].codes)

    def cases(self, weights: NDArray[np.int64] | None) -> int:
        """How many cases the rows stand for, given the count of each."""
        return self.rows if weights is None else int(weights.sum())

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    def column(self, name: str) -> Column:
        if name not in self._by_name:
            raise BNStudioError(unknown_name(name, self.names, "column"))
        return self._by_name[name]

    def to_parts(self) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
        """A description for JSON, and arrays of whole numbers.

        `text` is the UTF-8 of all columns' values end to end, `lengths` has each one's length in characters,
        and `codes_0`, `codes_1`... hold the columns' cells.
        """
        headings = tuple(
            _Heading(c.name, len(c.values), c.ordered, c.unnamed, c.ordinal) for c in self.columns
        )
        values = [value for column in self.columns for value in column.values]
        arrays: dict[str, NDArray[Any]] = {
            "text": np.frombuffer("".join(values).encode("utf-8", "surrogatepass"), dtype=np.uint8),
            "lengths": np.fromiter(map(len, values), dtype=np.uint32, count=len(values)),
        }
        arrays.update({f"codes_{place}": column.codes for place, column in enumerate(self.columns)})
        return encode(_Description(headings, self.source, self.reading)), arrays

    @classmethod
    def from_parts(cls, description: Any, arrays: Mapping[str, NDArray[Any]]) -> "DataTable":
        saved = decode(_Description, description, "The saved table")
        check_size(0, len(saved.columns))
        try:
            values = _split_text(arrays["text"], arrays["lengths"])
            codes = [arrays[f"codes_{place}"] for place in range(len(saved.columns))]
        except (KeyError, ValueError):
            raise BNStudioError("The saved table is damaged: some of its cells are missing.") from None
        sizes = [heading.values for heading in saved.columns]
        if sum(sizes) != len(values) or min(sizes, default=0) < 1:
            raise BNStudioError("The saved table is damaged: its cells do not match its columns.")
        spans = pairwise(np.cumsum([0, *sizes]).tolist())
        columns = tuple(
            Column(head.name, tuple(values[start:end]), cells, head.ordered, head.unnamed, head.ordinal)
            for head, cells, (start, end) in zip(saved.columns, codes, spans, strict=True)
        )
        return cls(columns, saved.source, saved.reading)


@dataclass(frozen=True)
class _Heading:
    name: str
    values: int
    ordered: bool = False
    unnamed: bool = False
    ordinal: bool = False


@dataclass(frozen=True)
class _Description:
    columns: tuple[_Heading, ...]
    source: str = ""
    reading: Reading = field(default=Reading())


def _split_text(encoded: NDArray[Any], lengths: NDArray[Any]) -> list[str]:
    text = encoded.tobytes().decode("utf-8", "surrogatepass")
    if lengths.ndim != 1 or lengths.dtype.kind != "u" or int(lengths.sum()) != len(text):
        raise ValueError("the lengths do not add up")
    return [text[start:end] for start, end in pairwise([0, *np.cumsum(lengths, dtype=np.int64).tolist()])]
