"""From the numbers in a file to probability tables, and back."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from bnstudio.files.scanner import error_at
from bnstudio.model.network import ProbabilityTable

Shape = tuple[int, ...]


def numbers(words: Sequence[str], line: int) -> ProbabilityTable:
    try:
        return np.fromiter(map(float, words), np.float64, len(words))
    except ValueError:
        word = next(word for word in words if not is_number(word))
        raise error_at(line, f"expected a number, but found “{word[:30]}”.") from None


def is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


def shaped(
    values: ProbabilityTable, shape: Shape, name: str, line: int, *, child_slowest: bool = False
) -> ProbabilityTable:
    """In both orders, the last parent varies faster than the others."""
    if values.size != math.prod(shape):
        raise error_at(
            line,
            f"the table of “{name}” has {values.size:,} numbers, but its states and parents call for "
            f"{math.prod(shape):,}.",
        )
    if child_slowest:
        return np.moveaxis(values.reshape(shape[-1], *shape[:-1]), 0, -1).copy()
    return values.reshape(shape)


def deterministic(outcomes: Sequence[int], shape: Shape, name: str, line: int) -> ProbabilityTable:
    """One certain state for each row."""
    rows = math.prod(shape[:-1])
    if len(outcomes) != rows:
        raise error_at(line, f"“{name}” lists {len(outcomes):,} results, but its parents call for {rows:,}.")
    table = np.zeros((rows, shape[-1]))
    table[np.arange(rows), outcomes] = 1
    return table.reshape(shape)


def noisy_max(causes: Sequence[ProbabilityTable], leak: ProbabilityTable) -> ProbabilityTable:
    """Each cause and the leak pick a state independently, and the last of those states wins.

    `causes[i][k]` is the distribution that parent i picks from when it is in state k.
    """
    at_most = leak.cumsum()
    for cause in causes:
        at_most = at_most[..., np.newaxis, :] * cause.cumsum(axis=-1)
    return np.diff(at_most, axis=-1, prepend=0).clip(min=0)


def row_texts(table: ProbabilityTable, separator: str = " ") -> Iterator[str]:
    """With as many digits as it takes to read the same numbers back."""
    return (separator.join(map(repr, row)) for row in table.reshape(-1, table.shape[-1]).tolist())


def nested(table: ProbabilityTable, separator: str, indent: str) -> str:
    """A level of brackets for each axis, and a line for each row."""
    parts: Iterable[str] = (f"({row})" for row in row_texts(table, separator))
    joint = f"{separator.strip()}\n{indent}"
    for size in reversed(table.shape[:-1]):
        parts = [f"({joint.join(group)})" for group in zip(*[iter(parts)] * size, strict=True)]
    return next(iter(parts))
