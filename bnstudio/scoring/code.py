"""What it takes to be a code: one way to describe a node's column, given its parents'. Light to import."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.dataset import Dataset
from bnstudio.model.limits import MAX_TABLE_CELLS
from bnstudio.model.network import ProbabilityTable
from bnstudio.model.settings import Settings
from bnstudio.scoring.cases import Cases, Check


class Price(NamedTuple):
    """What a code's parameters cost, and what they save beside the column's entropy. Both are in bits."""

    parameter_bits: float
    saved_bits: float
    code: str
    description: str

    @property
    def net_bits(self) -> float:
        return self.parameter_bits - self.saved_bits


class Kernels(NamedTuple):
    """A code's compiled part, for one thread. `scoring.query` says what the two `entry` functions must do.

    `state` is a named tuple of arrays and numbers, which both are given.
    """

    price: Callable[..., None]
    bound: Callable[..., None]
    state: tuple[object, ...]
    keep: object = None  # Whatever else must live as long as they are used.


class Code(ABC):
    """Variables are given by their numbers in `cases`, and parents in rising order.

    Making a code is free: work waits for `prepare`.
    """

    def __init__(self, cases: Cases, settings: Settings) -> None:
        self.cases, self.settings = cases, settings

    @abstractmethod
    def prepare(self, check: Check) -> None:
        """Derives from the rows whatever the kernels need."""

    @abstractmethod
    def kernels(self, halt: NDArray[np.int64]) -> Kernels:
        """Once `halt[0]` is set, they return soon, and their answers are void."""

    @abstractmethod
    def price(self, child: int, parents: Sequence[int], to_beat: float) -> Price | None:
        """None if this code cannot describe the family, or is sure that its `net_bits` exceed `to_beat`."""

    @abstractmethod
    def probabilities(self, child: int, parents: Sequence[int], smoothing: float) -> ProbabilityTable:
        """The table that this code's fit gives, for a family that it has priced."""

    def entropy_bits(self, child: int) -> float:
        """What the column takes with no parents, as finely as this code sees it."""
        return 0.0

    def effort(self, child: int) -> float:
        """How long pricing one of the node's families takes, as a multiple of counting its table."""
        return 1.0

    def most_growth(self, child: int, required: Sequence[int]) -> float:
        """More parents cannot pay once they multiply the configurations of the required ones by this."""
        return math.inf

    @property
    def affordable_cells(self) -> int:
        """A heuristic search may pass over families whose probability table has more cells than this."""
        return MAX_TABLE_CELLS

    def pilot_sample(self) -> Dataset | None:
        """A random part of the rows for a heuristic search to start on, if all of them would make it slow."""
        return None

    def with_own_cache(self, families: int) -> Self:
        """For a job that prices so many families that it would flush the shared cache."""
        return self
