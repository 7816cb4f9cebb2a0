"""A dataset as the codes see it. Light to import."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.dataset import Dataset

Derived = TypeVar("Derived")
Check = Callable[[], None]  # Called often during long work. It may raise to give up.


def never_stop() -> None:
    return None


class Cases:
    """Numbers the variables in the order of their names, and keeps what the codes derive from the rows.

    None of that depends on knowledge or settings, so all scorers of one dataset can share it.
    """

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.rows = dataset.rows
        self.names = tuple(sorted(dataset.names))
        self.sizes = np.array([len(dataset.variable(name).states) for name in self.names], dtype=np.int64)
        # Searches add prices as whole units, so that sums are exact. These leave room in 64 bits for any sum.
        self.units_per_bit = 2.0 ** min(36, 59 - (self.rows * max(64, 8 * len(self.names))).bit_length())
        # A random number for each variable. The key of a set in a hash table is the sum over its members.
        self.keys = np.random.PCG64(0).random_raw(len(self.names)).view(np.int64)
        self._derived: dict[object, Any] = {}
        self._deriving = threading.RLock()

    @cached_property
    def measured(self) -> NDArray[np.bool_]:
        """Which variables are measurements that vary, with a number in every row."""
        quantities = self.dataset.quantities
        return np.array([name in quantities and quantities[name].is_whole_measurement for name in self.names])

    def derived(self, build: Callable[["Cases", Check], Derived], check: Check = never_stop) -> Derived:
        """What `build` makes of these cases. It runs once, in whichever thread asks first."""
        if build not in self._derived:
            while not self._deriving.acquire(timeout=0.02):
                check()
            try:
                if build not in self._derived:
                    self._derived[build] = build(self, check)
            finally:
                self._deriving.release()
        return self._derived[build]
