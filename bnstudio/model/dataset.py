"""Complete, discrete cases: what the score counts."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.errors import BNStudioError, LimitError, unknown_name
from bnstudio.model.limits import MAX_STATES
from bnstudio.model.quantity import Quantity, VariableKind
from bnstudio.model.settings import Settings
from bnstudio.model.variable import Variable, first_repeat

_MOST_CASES = 2**53  # Past this, a float no longer tells one count from the next.


@dataclass(frozen=True, eq=False)
class Dataset:
    """`codes[v, r]` is the state of variable v in record r, which stands for `weights[r]` rows.

    `quantities` has the numbers of each scale and measurement, by name. Other variables are categories.
    """

    variables: tuple[Variable, ...]
    codes: NDArray[np.uint8]
    weights: NDArray[np.int64] | None = None
    quantities: Mapping[str, Quantity] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "variables", tuple(self.variables))
        if not self.variables:
            raise BNStudioError("The table has no columns to learn from.")
        if (name := first_repeat(self.names)) is not None:
            raise BNStudioError(f"Two variables are named “{name}”.")
        if self.codes.ndim != 2 or len(self.codes) != len(self.variables):
            raise BNStudioError("The data needs one column for each variable.")
        if self.weights is not None:
            if self.weights.shape != (self.records,) or (self.weights < 0).any():
                raise BNStudioError("Each row needs one count, of zero or more.")
            if not _are_whole(self.weights):
                raise BNStudioError("The count of each row must be a whole number, such as 1 or 20.")
            if self.weights.sum(dtype=np.float64) > _MOST_CASES:
                raise LimitError(f"The counts of the rows add up to more than {_MOST_CASES:,}.")
            self._freeze("weights", np.int64)
        if self.rows == 0:
            raise BNStudioError("The table has no rows to learn from.")
        for variable, column in zip(self.variables, self.codes, strict=True):
            if len(variable.states) > MAX_STATES:
                raise LimitError(f"“{variable.name}” has more than {MAX_STATES} states. Merge some of them.")
            if not _are_codes(column, len(variable.states)):
                raise BNStudioError(f"“{variable.name}” has a value that is not one of its states.")
        self._freeze("codes", np.uint8)
        if any(
            name not in self.index or len(q.places) != self.records for name, q in self.quantities.items()
        ):
            raise BNStudioError("A scale or a measurement needs a variable, and one number for each row.")

    def _freeze(self, attribute: str, dtype: type) -> None:
        array: NDArray[np.generic] = np.ascontiguousarray(getattr(self, attribute), dtype=dtype).view()
        array.flags.writeable = False
        object.__setattr__(self, attribute, array)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self.variables)

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    @property
    def records(self) -> int:
        return self.codes.shape[1]

    @cached_property
    def rows(self) -> int:
        """N: the number of cases, with weights expanded."""
        return self.records if self.weights is None else int(self.weights.sum())

    @cached_property
    def fingerprint(self) -> str:
        """Tells whether a result was made on these very data."""
        digest = hashlib.sha256(repr([(v.name, v.states) for v in self.variables]).encode())
        digest.update(self.codes.data)
        if self.weights is not None:
            digest.update(self.weights.astype("<i8").data)
        return digest.hexdigest()[:16]

    @cached_property
    def _fingerprint_with_numbers(self) -> str:
        digest = hashlib.sha256(self.fingerprint.encode())
        for name in self.names:
            digest.update(self.kind_of(name).encode())
            if name in self.quantities:
                digest.update(self.quantities[name].ranks().astype("<i4").data)
        return digest.hexdigest()[:16]

    def fingerprint_under(self, settings: Settings) -> str:
        """Like `fingerprint`, which covers the states alone, but of all that this score looks at."""
        return self._fingerprint_with_numbers if settings.reads_numbers else self.fingerprint

    def kind_of(self, name: str) -> VariableKind:
        return self.quantities[name].kind if name in self.quantities else "categories"

    def covers(self, *names: str) -> bool:
        """Whether all of these variables are in the data."""
        return all(name in self.index for name in names)

    def position(self, name: str) -> int:
        if name not in self.index:
            raise BNStudioError(unknown_name(name, self.names))
        return self.index[name]

    def variable(self, name: str) -> Variable:
        return self.variables[self.position(name)]

    def column(self, name: str) -> NDArray[np.uint8]:
        return self.codes[self.position(name)]

    def select(self, names: Iterable[str]) -> "Dataset":
        positions = [self.position(name) for name in names]
        variables = tuple(self.variables[position] for position in positions)
        quantities = {v.name: self.quantities[v.name] for v in variables if v.name in self.quantities}
        return Dataset(variables, self.codes[positions], self.weights, quantities)

    def take(
        self,
        records: NDArray[np.intp],
        weights: NDArray[np.int64] | None,
        on_step: Callable[[], None] = lambda: None,
    ) -> "Dataset":
        """These records, with new weights. `on_step` is called often, and may raise to give up."""
        codes, quantities = np.empty((len(self.names), len(records)), dtype=np.uint8), {}
        for name, source, target in zip(self.names, self.codes, codes, strict=True):
            on_step()
            source.take(records, out=target)
            if name in self.quantities:
                quantities[name] = self.quantities[name].take(records)
        return Dataset(self.variables, codes, weights, quantities)


def _are_whole(values: NDArray[Any]) -> bool:
    """Casting to integers would cut 1.9 to 1 without a word."""
    if values.dtype.kind == "f":
        return bool((np.isfinite(values) & (values == np.floor(values))).all())
    return values.dtype.kind in "biu"


def _are_codes(values: NDArray[Any], states: int) -> bool:
    """Casting to bytes would turn -1 into 255."""
    return (
        _are_whole(values) and int(values.max()) < states and (values.dtype.kind == "u" or values.min() >= 0)
    )
