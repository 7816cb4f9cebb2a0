"""The numbers behind the states of an ordered variable."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

VariableKind = Literal["categories", "scale", "measurement"]
KIND_NAMES: dict[VariableKind, str] = {
    "categories": "Categories",
    "scale": "Ordered scale",
    "measurement": "Measurement",
}


@dataclass(frozen=True, eq=False)
class Quantity:
    """Record r has the number `values[places[r]]`. Only the order of the numbers matters.

    On a "scale" each state has one number. A "measurement" is finer than its bins. NaN marks a state that
    is off the scale, such as a gap or "don't know".
    """

    kind: Literal["scale", "measurement"]
    values: NDArray[np.float64] = field(repr=False)
    places: NDArray[np.integer[Any]] = field(repr=False)

    @cached_property
    def _by_size(self) -> NDArray[np.intp]:
        """Sorting is the slow part, so parts that are taken share it."""
        return np.argsort(self.values)

    @cached_property
    def _rank_of_value(self) -> NDArray[np.int32]:
        used = np.zeros(len(self.values), dtype=np.bool_)
        used[self.places] = True
        order = self._by_size[(used & ~np.isnan(self.values))[self._by_size]]
        rising = self.values[order]
        ranks = np.full(len(self.values), -1, dtype=np.int32)
        ranks[order] = np.cumsum(np.append(False, rising[1:] > rising[:-1]))[: len(order)]
        return ranks

    @property
    def is_whole_measurement(self) -> bool:
        """Whether it is a measurement that varies, with no record off the scale."""
        return self.kind == "measurement" and self._rank_of_value.max() > 0 and self.ranks().min() >= 0

    def ranks(self) -> NDArray[np.int32]:
        """For each record, how many different numbers are lower than its own; -1 if it is off the scale."""
        return self._rank_of_value.take(self.places)

    def take(self, records: NDArray[np.intp]) -> "Quantity":
        taken = replace(self, places=self.places.take(records))
        vars(taken)["_by_size"] = self._by_size
        return taken
