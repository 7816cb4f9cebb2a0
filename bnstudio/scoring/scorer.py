"""The paper's local description length (equations 1 and 4 to 8), in bits."""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bnstudio.infer.fitting import family_counts
from bnstudio.model.dataset import Dataset
from bnstudio.model.network import Network
from bnstudio.model.scores import NetworkScore, NodeScore
from bnstudio.model.settings import Settings
from bnstudio.scoring import rates

if TYPE_CHECKING:
    from bnstudio.scoring.counting import Records

Floats = NDArray[np.float64]

REMEMBERED_FAMILIES = 1 << 16
MAX_OWN_SLOTS = 1 << 23  # Of 16 bytes each.


class Scorer:
    """Scores families on one dataset, from any thread. Variables are numbered in the order of their names.

    Making one is free. `node` and `network` count with numpy and never wait for a compiler, so the window
    can use them. The other scores come from compiled code, through a cache of bounded size that holds
    entropies alone, and so outlasts any change of knowledge or settings.
    """

    def __init__(
        self, dataset: Dataset, settings: Settings | None = None, variable_count: int | None = None
    ) -> None:
        self.dataset = dataset
        self.settings = settings or Settings()
        self.names = tuple(sorted(dataset.names))
        self.index = {name: number for number, name in enumerate(self.names)}
        self.sizes = np.array([len(dataset.variable(name).states) for name in self.names], dtype=np.int64)
        self.rows = dataset.rows
        self.variable_count = variable_count or len(self.names)
        self._left_bits = lru_cache(REMEMBERED_FAMILIES)(partial(_left_bits, dataset))
        self._layout: list[tuple[Records, NDArray[np.int64]]] = []  # Filled once, and shared by copies.
        self._laying_out = threading.Lock()

    @property
    def parameter_bits(self) -> float:
        """The paper's d."""
        return rates.parameter_bits(self.settings, self.rows)

    @property
    def parent_bits(self) -> float:
        return rates.parent_bits(self.settings, self.variable_count)

    @cached_property
    def entropy_bits(self) -> Floats:
        """N times each variable's entropy."""
        return np.array([self._left_bits(name, ()) for name in self.names])

    def layout(self, check: Callable[[], None] = lambda: None) -> tuple["Records", NDArray[np.int64]]:
        """What compiled code counts in, and each variable's entropy in its units.

        The first call builds them, calling `check` often, which may raise to give up.
        """
        if not self._layout:
            from bnstudio.scoring.layout import lay_out  # numba takes a second to import.

            while not self._laying_out.acquire(timeout=0.02):
                check()
            try:
                if not self._layout:
                    self._layout.append(lay_out(self.dataset, self.names, check))
            finally:
                self._laying_out.release()
        return self._layout[0]

    def model_bits(self, child: int, parents: Sequence[int]) -> float:
        cells = math.prod(int(self.sizes[parent]) for parent in parents)
        return len(parents) * self.parent_bits + self.parameter_bits * (int(self.sizes[child]) - 1) * cells

    def family(self, child: int, parents: Sequence[int]) -> float:
        """The dl of a node with these parents; infinite if its table would be too large."""
        return float(self.families(child, [parents])[0])

    def extensions(self, child: int, parents: Sequence[int], candidates: ArrayLike) -> Floats:
        """The dl with each candidate added to the parents in turn."""
        extras = np.asarray(candidates)
        sets = np.empty((len(extras), len(parents) + 1), dtype=np.int64)
        sets[:, :-1], sets[:, -1] = parents, extras
        return self.families(child, sets)

    def families(self, child: int, parent_sets: ArrayLike) -> Floats:
        """The dl for each row of distinct parents, other than the child. Short rows are padded with -1.

        It is quickest when neighbouring rows differ in their last parent only.
        """
        from bnstudio.scoring.layout import family_dls

        sets = np.array(parent_sets, dtype=np.int64, order="C")
        if len(sets) == 0:
            return np.empty(0)
        if not 0 <= child < len(self.names) or sets.max(initial=0) >= len(self.names):
            raise IndexError("There is no variable of that number.")
        records, entropy = self.layout()
        return family_dls(records, int(child), sets, entropy[child], self.parent_bits, self.parameter_bits)

    def node(self, name: str, parent_names: Iterable[str]) -> NodeScore:
        parents = tuple(sorted(parent_names))
        saved = max(0.0, self._left_bits(name, ()) - self._left_bits(name, parents))
        return NodeScore(parents, self.model_bits(self.index[name], [self.index[p] for p in parents]), saved)

    def network(self, network: Network) -> NetworkScore:
        """Scores the nodes whose whole family is in the data."""
        nodes = {
            name: self.node(name, parents)
            for name, parents in network.parents.items()
            if all(member in self.index for member in (name, *parents))
        }
        return NetworkScore(nodes, {name: self._left_bits(name, ()) for name in nodes})

    def with_settings(self, settings: Settings) -> "Scorer":
        """Shares the counts and the cache."""
        twin = copy(self)
        twin.settings = settings
        return twin

    def with_own_cache(self, sets: int) -> "Scorer":
        """For a job that scores about so many sets of variables, and would flush the shared cache."""
        records, entropy = self.layout()
        slots = min(MAX_OWN_SLOTS, 1 << (4 * sets).bit_length())
        twin = copy(self)
        twin._layout = [(records._replace(cache=np.zeros(2 * slots, dtype=np.int64)), entropy)]
        return twin


def _left_bits(dataset: Dataset, child: str, parents: tuple[str, ...]) -> float:
    """N times the child's entropy given its parents."""
    counts = family_counts(dataset, child, parents)
    counts = counts.reshape(-1, counts.shape[-1])
    rows, states = np.nonzero(counts)
    cases = counts[rows, states]
    return float((cases * np.log2(counts.sum(axis=1)[rows] / cases)).sum())
