"""The paper's code: a probability for each state in each configuration of the parents.

Lam and Bacchus (1993), equations 1 and 5. This part counts with numpy and never waits for a compiler.
"""

import math
from collections.abc import Callable, Sequence
from copy import copy
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import NDArray

from bnstudio.infer.fitting import family_counts, smoothed
from bnstudio.model.dataset import Dataset
from bnstudio.model.limits import MAX_TABLE_CELLS
from bnstudio.model.network import ProbabilityTable
from bnstudio.model.settings import Settings
from bnstudio.scoring import rates
from bnstudio.scoring.cases import Cases, Check, never_stop
from bnstudio.scoring.code import Code, Kernels, Price

if TYPE_CHECKING:
    from bnstudio.scoring.counting import Layout
    from bnstudio.scoring.table_kernels import TableState

# Imaginary cases in a row, for each unit of smoothing. More suits weak effects, less near-certain ones.
LEANING = 3.0
REMEMBERED_FAMILIES = 1 << 16
MAX_OWN_SLOTS = 1 << 23  # Of 16 bytes each.


class TableCode(Code):
    def __init__(self, cases: Cases, settings: Settings) -> None:
        super().__init__(cases, settings)
        self.parameter_bits = rates.parameter_bits(settings, cases.rows)
        self._own_cache: NDArray[np.int64] | None = None

    @cached_property
    def _describes(self) -> NDArray[np.bool_]:
        """Where other codes can see a measurement's numbers, its bins must not decide its parents."""
        return (
            ~self.cases.measured if self.settings.reads_numbers else np.ones(len(self.cases.names), np.bool_)
        )

    def layout(self, check: Check = never_stop) -> "Layout":
        from bnstudio.scoring.layout import lay_out  # numba takes a second to import.

        shared = self.cases.derived(lay_out, check)
        return shared if self._own_cache is None else shared._replace(cache=self._own_cache)

    def prepare(self, check: Check) -> None:
        self.layout(check)

    def state(self, halt: NDArray[np.int64]) -> "TableState":
        from bnstudio.scoring.table_kernels import new_state

        return new_state(self.layout(), self._describes, self.cases.rows, self.parameter_bits, halt)

    def kernels(self, halt: NDArray[np.int64]) -> Kernels:
        from bnstudio.scoring import table_kernels

        return Kernels(table_kernels.price, table_kernels.bound, self.state(halt))

    def price(self, child: int, parents: Sequence[int], to_beat: float) -> Price | None:
        bits = self._table_bits(child, parents)
        if not self._describes[child] or bits - self.entropy_bits(child) > to_beat:
            return None
        names, left = self.cases.names, self.cases.derived(_remembered_entropies)
        saved = left(names[child], ()) - left(names[child], tuple(names[parent] for parent in parents))
        return Price(bits, max(0.0, saved), "table", "a table")

    def probabilities(self, child: int, parents: Sequence[int], smoothing: float) -> ProbabilityTable:
        """The adaptive score allows thinner rows, so there they lean on the node's overall shares."""
        names = self.cases.names
        counts = family_counts(self.cases.dataset, names[child], [names[parent] for parent in parents])
        if not (parents and self.settings.reads_numbers):
            return smoothed(counts, smoothing)
        overall = smoothed(counts.reshape(-1, counts.shape[-1]).sum(axis=0), smoothing)
        return smoothed(counts, smoothing * LEANING, overall)

    def entropy_bits(self, child: int) -> float:
        """N times the variable's entropy."""
        return self.cases.derived(_remembered_entropies)(self.cases.names[child], ())

    def most_growth(self, child: int, required: Sequence[int]) -> float:
        """The new rows of the table must cost less than the child's whole entropy."""
        layout, bits = self.layout(), self._table_bits(child, required)
        entropy = layout.entropy[child] / layout.scale
        return 1 + entropy / (bits or 1) if bits > 0 or entropy == 0 else math.inf

    @property
    def affordable_cells(self) -> int:
        """No larger table pays for itself unless parameters cost less than a bit."""
        return min(MAX_TABLE_CELLS, max(1 << 16, 32 * self.cases.rows))

    def with_own_cache(self, families: int) -> Self:
        # A set of variables is met once for each of its members, and is counted only the first time.
        slots = min(MAX_OWN_SLOTS, 1 << (4 * (families // 3)).bit_length())
        twin = copy(self)
        twin._own_cache = np.zeros(2 * slots, dtype=np.int64)
        return twin

    def _table_bits(self, child: int, parents: Sequence[int]) -> float:
        configurations = math.prod(int(self.cases.sizes[parent]) for parent in parents)
        return rates.table_price(self.parameter_bits, int(self.cases.sizes[child]), configurations)


def _remembered_entropies(cases: Cases, _: Check) -> Callable[[str, tuple[str, ...]], float]:
    return lru_cache(REMEMBERED_FAMILIES)(partial(_conditional_entropy, cases.dataset))


def _conditional_entropy(dataset: Dataset, child: str, parents: tuple[str, ...]) -> float:
    """N times the child's entropy given its parents."""
    counts = family_counts(dataset, child, parents)
    counts = counts.reshape(-1, counts.shape[-1])
    rows, states = np.nonzero(counts)
    cases = counts[rows, states]
    return float((cases * np.log2(counts.sum(axis=1)[rows] / cases)).sum())


def shared_bits(counts: NDArray[np.float64]) -> float:
    """N times the mutual information of the rows and columns of a contingency table."""
    seen = counts > 0
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / max(counts.sum(), 1)
    return float((counts[seen] * np.log2(counts[seen] / expected[seen])).sum())
