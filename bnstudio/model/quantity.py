"""The numbers behind the states of an ordered variable."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

VariableKind = Literal["categories", "scale", "measurement"]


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
    def _rank_of_value(self) -> NDArray[np.int32]:
        used = (np.bincount(self.places, minlength=len(self.values)) > 0) & ~np.isnan(self.values)
        ranks = np.full(len(self.values), -1, dtype=np.int32)
        ranks[used] = np.unique(self.values[used], return_inverse=True)[1]
        return ranks

    @property
    def is_whole_measurement(self) -> bool:
        """Whether it is a measurement that varies, with no record off the scale."""
        return self.kind == "measurement" and self._rank_of_value.max() > 0 and self.ranks().min() >= 0

    def ranks(self) -> NDArray[np.int32]:
        """For each record, how many different numbers are lower than its own; -1 if it is off the scale."""
        return self._rank_of_value.take(self.places)

    def take(self, records: NDArray[np.intp]) -> "Quantity":
        return replace(self, places=self.places.take(records))
